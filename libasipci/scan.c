// SPDX-License-Identifier: LGPL-2.1-or-later
/* Finding cards: through udev, or the one simulator that $ASIPCI_DEVICE names. */
#include <libgen.h>
#include <libudev.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include "card.h"

#define SUBSYSTEM "asipci"

struct entry {
	char *path;
	char location[32];
};

struct asipci_scan {
	struct udev *udev;
	struct udev_monitor *monitor;
	/* The socket's path, if the environment names a simulator. */
	char *simulator;
	/* The monitor's, or an inotify on the socket's folder, or a negated errno. */
	int fd;
	struct entry *entries;
	size_t count;
};

static const char *default_name(void)
{
	const char *name = secure_getenv("ASIPCI_DEVICE");

	return name && name[0] ? name : NULL;
}

bool asipci_is_socket(const char *path)
{
	struct stat st;

	return !stat(path, &st) && S_ISSOCK(st.st_mode);
}

/* A simulator that has ended still hides the real cards, or a test could drive a machine. */
static bool names_simulator(const char *name)
{
	return name && (asipci_is_socket(name) ||
			(strchr(name, '/') && strncmp(name, "/dev/", 5) && access(name, F_OK)));
}

static void clear(struct asipci_scan *scan)
{
	while (scan->count)
		free(scan->entries[--scan->count].path);
}

static int add(struct asipci_scan *scan, const char *path, const char *location)
{
	struct entry *entry = reallocarray(scan->entries, scan->count + 1, sizeof(*entry));

	if (!entry)
		return -ENOMEM;
	scan->entries = entry;
	entry += scan->count;
	entry->path = strdup(path);
	if (!entry->path)
		return -ENOMEM;
	snprintf(entry->location, sizeof(entry->location), "%s", location);
	scan->count++;
	return 0;
}

static int add_device(struct asipci_scan *scan, const char *syspath)
{
	struct udev_device *device = udev_device_new_from_syspath(scan->udev, syspath);
	const char *node = device ? udev_device_get_devnode(device) : NULL;
	int ret = 0;

	/* A card can go between being listed and being looked at. */
	if (node) {
		struct udev_device *parent = udev_device_get_parent(device);

		ret = add(scan, node, parent ? udev_device_get_sysname(parent) : "");
	}
	udev_device_unref(device);
	return ret;
}

static int by_number(const void *a, const void *b)
{
	return strverscmp(((const struct entry *)a)->path, ((const struct entry *)b)->path);
}

static int add_devices(struct asipci_scan *scan)
{
	struct udev_enumerate *devices = udev_enumerate_new(scan->udev);
	struct udev_list_entry *item;
	int ret;

	if (!devices)
		return -ENOMEM;
	ret = udev_enumerate_add_match_subsystem(devices, SUBSYSTEM);
	if (ret >= 0)
		ret = udev_enumerate_scan_devices(devices);
	udev_list_entry_foreach(item, udev_enumerate_get_list_entry(devices))
		if (ret >= 0)
			ret = add_device(scan, udev_list_entry_get_name(item));
	udev_enumerate_unref(devices);
	if (scan->count)
		qsort(scan->entries, scan->count, sizeof(*scan->entries), by_number);
	/* Without /sys, as in some containers, there are no cards to find. */
	return ret == -ENOENT ? 0 : ret;
}

static int list(struct asipci_scan *scan)
{
	int ret = 0;

	clear(scan);
	if (!scan->simulator)
		ret = add_devices(scan);
	else if (asipci_is_socket(scan->simulator))
		ret = add(scan, scan->simulator, SIMULATOR_LOCATION);
	if (ret < 0)
		return asipci_fail(ret, "cannot list the cards: %s", asipci_strerror(ret));
	return 0;
}

static int watch_simulator(const char *path)
{
	char folder[PATH_MAX];
	int fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	int error;

	if (fd < 0)
		return -errno;
	snprintf(folder, sizeof(folder), "%s", path);
	if (inotify_add_watch(fd, dirname(folder), IN_CREATE | IN_DELETE | IN_MOVE) >= 0)
		return fd;
	error = -errno;
	close(fd);
	return error;
}

static int watch_devices(struct asipci_scan *scan)
{
	/* udev reports a node once it has its group. Where it does not run, the kernel must do. */
	const char *source = access("/run/udev/control", F_OK) ? "kernel" : "udev";
	int ret;

	scan->monitor = udev_monitor_new_from_netlink(scan->udev, source);
	if (!scan->monitor)
		return errno ? -errno : -ENOMEM;
	ret = udev_monitor_filter_add_match_subsystem_devtype(scan->monitor, SUBSYSTEM, NULL);
	if (ret >= 0)
		ret = udev_monitor_enable_receiving(scan->monitor);
	return ret < 0 ? ret : udev_monitor_get_fd(scan->monitor);
}

static int create(struct asipci_scan **result, bool watch)
{
	struct asipci_scan *scan = calloc(1, sizeof(*scan));
	const char *name = default_name();
	int ret;

	*result = NULL;
	if (!scan)
		return asipci_fail_plain(-ENOMEM);
	scan->fd = -EBADF;
	if (names_simulator(name))
		scan->simulator = strdup(name);
	else
		scan->udev = udev_new();
	if (!scan->simulator && !scan->udev) {
		free(scan);
		return asipci_fail_plain(-ENOMEM);
	}
	/* Watching begins before listing, so that no card comes unseen between the two. */
	if (watch)
		scan->fd = scan->simulator ? watch_simulator(scan->simulator) : watch_devices(scan);
	ret = list(scan);
	if (ret)
		asipci_scan_free(scan);
	else
		*result = scan;
	return ret;
}

int asipci_scan_new(struct asipci_scan **scan)
{
	return create(scan, true);
}

void asipci_scan_free(struct asipci_scan *scan)
{
	if (!scan)
		return;
	clear(scan);
	if (scan->simulator && scan->fd >= 0)
		close(scan->fd);
	udev_monitor_unref(scan->monitor);
	udev_unref(scan->udev);
	free(scan->simulator);
	free(scan->entries);
	free(scan);
}

size_t asipci_scan_count(const struct asipci_scan *scan)
{
	return scan->count;
}

const char *asipci_scan_path(const struct asipci_scan *scan, size_t index)
{
	return index < scan->count ? scan->entries[index].path : NULL;
}

const char *asipci_scan_location(const struct asipci_scan *scan, size_t index)
{
	return index < scan->count ? scan->entries[index].location : NULL;
}

int asipci_scan_get_fd(struct asipci_scan *scan)
{
	if (scan->fd < 0)
		return asipci_fail(scan->fd, "cannot watch for cards: %s",
				   asipci_strerror(scan->fd));
	return scan->fd;
}

int asipci_scan_update(struct asipci_scan *scan)
{
	char events[sizeof(struct inotify_event) + NAME_MAX + 1];
	struct udev_device *device;

	while (scan->simulator && scan->fd >= 0 && read(scan->fd, events, sizeof(events)) > 0)
		;
	while (scan->monitor && (device = udev_monitor_receive_device(scan->monitor)))
		udev_device_unref(device);
	return list(scan);
}

static bool consists_of(const char *name, const char *characters)
{
	return !name[strspn(name, characters)];
}

static bool is_number(const char *name)
{
	return consists_of(name, "0123456789");
}

static bool is_pci_address(const char *name)
{
	return strchr(name, ':') && consists_of(name, "0123456789abcdefABCDEF:.");
}

static bool matches(const struct asipci_scan *scan, const struct entry *entry, const char *name)
{
	const char *number = scan->simulator ? "0" : strstr(entry->path, SUBSYSTEM);

	if (!name)
		return true;
	if (is_number(name))
		return number && strtoul(number + strcspn(number, "0123456789"), NULL, 10) ==
					 strtoul(name, NULL, 10);
	/* lspci leaves out domain 0. */
	return !strcasecmp(entry->location, name) ||
	       (!strncmp(entry->location, "0000:", 5) && !strcasecmp(entry->location + 5, name));
}

static int copy_path(const char *path, char **copy)
{
	*copy = strdup(path);
	return *copy ? 0 : asipci_fail_plain(-ENOMEM);
}

static int choose(const struct asipci_scan *scan, const char *name, char **path)
{
	if (!name && scan->count > 1)
		return asipci_fail(
			-ASIPCI_E_SEVERAL_CARDS,
			"there are %zu cards; choose one with -d or $ASIPCI_DEVICE (\"asictl list\" shows them)",
			scan->count);
	for (size_t i = 0; i < scan->count; i++)
		if (matches(scan, &scan->entries[i], name))
			return copy_path(scan->entries[i].path, path);
	if (name)
		return asipci_fail(-ASIPCI_E_NO_CARD,
				   "there is no card %s; \"asictl list\" shows the cards",
				   QUOTED(name));
	return asipci_fail(
		-ASIPCI_E_NO_CARD,
		"no card was found; \"asictl doctor\" says why, and \"asisim run\" simulates one");
}

int asipci_find_path(const char *name, char **path)
{
	struct asipci_scan *scan;
	int ret;

	if (!name)
		name = default_name();
	/* An unset variable in a script must not fall back to some other card. */
	if (name && !name[0])
		return asipci_fail(
			-ASIPCI_E_NO_CARD,
			"the card's name is empty; give a number, a node, a PCI address or a socket");
	if (name && !is_number(name) && !is_pci_address(name) && strcmp(name, SIMULATOR_LOCATION))
		return copy_path(name, path);
	ret = create(&scan, false);
	if (!scan)
		return ret;
	ret = choose(scan, name, path);
	asipci_scan_free(scan);
	return ret;
}
