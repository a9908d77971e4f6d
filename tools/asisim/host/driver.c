// SPDX-License-Identifier: GPL-2.0-only
/* What the Linux glue does in the kernel: binding the core to the card, handles, and uevents. */
#include <poll.h>
#include <stdlib.h>

#include "machine.h"

/* It lives until it is unloaded and its last handle is closed. */
struct device {
	struct asipci_card card;
	unsigned int users;
	bool suspended;
};

struct host_handle {
	struct device *device;
	struct asipci_handle *handle;
};

/* Serialises loading, unloading, suspending and resuming. */
static pthread_mutex_t binding = PTHREAD_MUTEX_INITIALIZER;
/* Changes under both "binding" and the machine's lock. */
static struct device *bound;
static bool polled;

void driver_init(bool poll)
{
	polled = poll;
}

static void set_bound(struct device *device)
{
	machine_lock();
	bound = device;
	machine_unlock();
}

static void device_put(struct device *device)
{
	bool last;

	machine_lock();
	last = !--device->users;
	machine_unlock();
	if (!last)
		return;
	asipci_card_destroy(&device->card);
	kfree(device);
}

static int device_probe(void)
{
	struct device *device = kzalloc(sizeof(*device), GFP_KERNEL);
	int ret;

	if (!device)
		return -ENOMEM;
	device->users = 1;
	asipci_card_init(&device->card, device, bus_registers(), NULL, "simulator");
	ret = asipci_card_probe(&device->card);
	if (ret) {
		device_put(device);
		return ret;
	}
	if (!polled)
		sched_set_irq(&device->card);
	asipci_card_start(&device->card, !polled);
	set_bound(device);
	return 0;
}

int host_load(void)
{
	int ret;

	pthread_mutex_lock(&binding);
	ret = bound ? -EEXIST : device_probe();
	pthread_mutex_unlock(&binding);
	sched_settle();
	return ret;
}

void host_unload(void)
{
	struct device *device;

	pthread_mutex_lock(&binding);
	device = bound;
	if (device) {
		set_bound(NULL);
		if (device->suspended)
			asipci_card_resume(&device->card);
		asipci_card_stop(&device->card);
		sched_set_irq(NULL);
		device_put(device);
	}
	pthread_mutex_unlock(&binding);
}

int driver_suspend(bool suspend)
{
	int ret = 0;

	pthread_mutex_lock(&binding);
	if (!bound)
		ret = -ENODEV;
	else if (bound->suspended == suspend)
		ret = -EALREADY;
	else if (suspend)
		asipci_card_suspend(&bound->card);
	else
		asipci_card_resume(&bound->card);
	if (!ret)
		bound->suspended = suspend;
	pthread_mutex_unlock(&binding);
	return ret;
}

int host_open(struct host_handle **handle, bool writable)
{
	struct host_handle *opened = calloc(1, sizeof(*opened));
	int ret = -ENODEV;

	if (!opened)
		return -ENOMEM;
	machine_lock();
	opened->device = bound;
	if (bound)
		bound->users++;
	machine_unlock();

	if (opened->device) {
		opened->handle = asipci_handle_open(&opened->device->card, writable);
		if (!IS_ERR(opened->handle)) {
			*handle = opened;
			return 0;
		}
		ret = (int)PTR_ERR(opened->handle);
		device_put(opened->device);
	}
	free(opened);
	return ret;
}

void host_close(struct host_handle *handle)
{
	asipci_handle_close(handle->handle);
	device_put(handle->device);
	free(handle);
	sched_settle();
}

int host_request(struct host_handle *handle, unsigned int request, void *arg)
{
	int ret = (int)asipci_handle_request(handle->handle, request, arg);

	machine_lock();
	machine.stats.requests++;
	machine_unlock();
	sched_settle();
	return ret == -ERESTARTSYS ? -EINTR : ret;
}

int host_poll(struct host_handle *handle)
{
	__poll_t mask = asipci_handle_poll(handle->handle);

	return (mask & EPOLLIN ? POLLIN : 0) | (mask & EPOLLHUP ? POLLHUP : 0);
}

bool driver_polls_on(const struct host_handle *handle, const wait_queue_head_t *queue)
{
	return queue == &handle->device->card.image_wait;
}

void asipci_send_uevent(struct asipci_card *card, char *env[])
{
	char line[sizeof(machine.uevents.lines[0])];
	size_t len = 0;

	for (; *env; env++)
		len += (size_t)scnprintf(line + len, sizeof(line) - len, "%s%s", len ? " " : "",
					 *env);
	machine_lock();
	machine_record(&machine.uevents, line);
	machine.stats.uevents++;
	machine_unlock();
}
