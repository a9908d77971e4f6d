// SPDX-License-Identifier: GPL-2.0-only
/* Events for programs. Each handle has a queue of its own, so a slow reader harms only itself. */
#include <linux/slab.h>

#include "internal.h"

#define ASIPCI_WATCH_QUEUED (ASIPCI_DEV_WATCH_EVENTS | ASIPCI_DEV_WATCH_INPUTS)

static struct asipci_event *asipci_event_slot(struct asipci_handle *handle, u64 sequence)
{
	return &handle->events[sequence & (ASIPCI_DEV_MAX_EVENTS - 1)];
}

void asipci_event_post(struct asipci_card *card, struct asipci_event *event)
{
	u32 kind = event->type == ASIPCI_DEV_EVENT_INPUT ? ASIPCI_DEV_WATCH_INPUTS :
							   ASIPCI_DEV_WATCH_EVENTS;
	struct asipci_handle *handle;
	bool wanted = false;

	event->time_ns = ktime_get_ns();
	list_for_each_entry(handle, &card->handles, node) {
		if (!(handle->watch & kind))
			continue;
		*asipci_event_slot(handle, ++handle->last_sequence) = *event;
		if (handle->queued == ASIPCI_DEV_MAX_EVENTS)
			handle->lost++;
		else
			WRITE_ONCE(handle->queued, handle->queued + 1);
		wanted = true;
	}
	if (wanted)
		wake_up_all(&card->image_wait);
	asipci_notify_post(card, event);
}

void asipci_event_circuit(struct asipci_circuit *circuit, u8 type, u64 slaves, u8 value)
{
	struct asipci_event event = {
		.type = type,
		.circuit = circuit->index,
		.slaves = slaves,
		.value = value,
	};

	asipci_event_post(circuit->card, &event);
}

void asipci_event_card(struct asipci_card *card, u8 type, u8 value)
{
	struct asipci_event event = {
		.type = type,
		.circuit = ASIPCI_DEV_NO_CIRCUIT,
		.value = value,
	};

	asipci_event_post(card, &event);
}

int asipci_event_watch(struct asipci_handle *handle, u32 watch)
{
	if (watch & ASIPCI_WATCH_QUEUED && !handle->events) {
		handle->events =
			kcalloc(ASIPCI_DEV_MAX_EVENTS, sizeof(*handle->events), GFP_KERNEL_ACCOUNT);
		if (!handle->events)
			return -ENOMEM;
	}
	/* First, so that the first reading of the inputs is not taken for changes. */
	if (watch & ASIPCI_DEV_WATCH_INPUTS)
		asipci_inputs_add_reader(handle);
	WRITE_ONCE(handle->watch, watch);
	wake_up_all(&handle->card->image_wait);
	return 0;
}

int asipci_event_read(struct asipci_handle *handle, struct asipci_dev_event *arg)
{
	u64 now = ktime_get_ns(), deadline = now + arg->timeout_ns;
	struct asipci_card *card = handle->card;
	const struct asipci_event *event;
	int ret;

	if (arg->timeout_ns > ASIPCI_DEV_MAX_TIMEOUT_NS)
		return -EINVAL;

	while (!handle->queued) {
		if (card->gone)
			return -ENODEV;
		if (now >= deadline)
			return -EAGAIN;
		mutex_unlock(&card->lock);
		ret = asipci_wait_ns(card->image_wait,
				     READ_ONCE(handle->queued) || READ_ONCE(card->gone),
				     deadline - now);
		mutex_lock(&card->lock);
		if (ret == -ERESTARTSYS)
			return -EINTR;
		now = ktime_get_ns();
	}

	arg->sequence = handle->last_sequence - handle->queued + 1;
	event = asipci_event_slot(handle, arg->sequence);
	arg->time_ns = event->time_ns;
	arg->slaves = event->slaves;
	arg->type = event->type;
	arg->circuit = event->circuit;
	arg->value = event->value;
	arg->previous = event->previous;
	arg->lost = handle->lost;
	handle->lost = 0;
	WRITE_ONCE(handle->queued, handle->queued - 1);
	return 0;
}
