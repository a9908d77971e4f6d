// SPDX-License-Identifier: GPL-2.0-only
/* PCI devices and their drivers, as sysfs shows them. */

#include <ctype.h>
#include <libudev.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>

#include "setup.h"

#define PCI_BUS "/sys/bus/pci"
/* IORESOURCE_MEM, in the third column of a device's "resource". */
#define RESOURCE_MEMORY 0x200
/* The bridge has 256 bytes of registers, which a memory BAR may round up to a page. */
#define SMALLEST_BAR 256
#define LARGEST_BAR 4096

const char *pci_parse_address(const char *text)
{
	char address[32];
	regex_t pattern;
	bool valid;

	if (regcomp(&pattern, "^([0-9a-f]{4,8}:)?[0-9a-f]{2}:[01][0-9a-f]\\.[0-7]$",
		    REG_EXTENDED | REG_ICASE | REG_NOSUB))
		must(NULL);
	valid = !regexec(&pattern, text, 0, NULL, 0);
	regfree(&pattern);
	if (!valid)
		return NULL;

	snprintf(address, sizeof(address), "%s%s", strchr(text, ':') == text + 2 ? "0000:" : "",
		 text);
	for (char *c = address; *c; c++)
		*c = tolower(*c);
	return keep(address);
}

/* Without its "0x". */
static const char *hexadecimal(struct udev_device *source, const char *attribute)
{
	const char *value = udev_device_get_sysattr_value(source, attribute);

	return value && !strncmp(value, "0x", 2) ? keep(value + 2) : "0000";
}

static void describe_bars(struct pci_device *device, const char *resources)
{
	for (int bar = 0; resources && bar < PCI_BARS; bar++) {
		char *rest;
		uint64_t start = strtoull(resources, &rest, 16), end = strtoull(rest, &rest, 16);

		device->bars[bar].size = end ? end - start + 1 : 0;
		device->bars[bar].is_memory = strtoull(rest, &rest, 16) & RESOURCE_MEMORY;
		resources = rest;
	}
}

static const char *find_node(struct udev_device *source)
{
	struct udev *udev = udev_device_get_udev(source);
	struct udev_enumerate *children = must(udev_enumerate_new(udev));
	struct udev_list_entry *first;
	const char *node = NULL;

	udev_enumerate_add_match_parent(children, source);
	udev_enumerate_add_match_subsystem(children, DRIVER);
	udev_enumerate_scan_devices(children);
	first = udev_enumerate_get_list_entry(children);
	if (first)
		node = textf("/dev%s", strrchr(udev_list_entry_get_name(first), '/'));
	udev_enumerate_unref(children);
	return node;
}

static const char *module_of(const char *driver)
{
	char *path = realpath(textf(PCI_BUS "/drivers/%s/module", driver), NULL);
	const char *name = path ? keep(strrchr(path, '/') + 1) : NULL;

	free(path);
	return name;
}

static bool describe(struct udev *udev, const char *syspath, struct pci_device *device)
{
	struct udev_device *source = udev_device_new_from_syspath(udev, syspath);
	const char *override;

	if (!source)
		return false;
	override = udev_device_get_sysattr_value(source, "driver_override");
	*device = (struct pci_device){
		.address = keep(udev_device_get_sysname(source)),
		.id = textf("%s:%s:%s:%s", hexadecimal(source, "vendor"),
			    hexadecimal(source, "device"), hexadecimal(source, "subsystem_vendor"),
			    hexadecimal(source, "subsystem_device")),
		.class = hexadecimal(source, "class"),
		.revision = hexadecimal(source, "revision"),
		.modalias = keep(udev_device_get_sysattr_value(source, "modalias")),
		.driver = keep(udev_device_get_driver(source)),
		.override = same_text(override, "(null)") ? NULL : keep(override),
		.irq = strtol(udev_device_get_sysattr_value(source, "irq") ?: "0", NULL, 10),
	};
	describe_bars(device, udev_device_get_sysattr_value(source, "resource"));
	if (device->driver)
		device->driver_module = module_of(device->driver);
	if (pci_is_ours(device))
		device->node = find_node(source);
	udev_device_unref(source);
	return true;
}

bool pci_find(const char *address, struct pci_device *device)
{
	struct udev *udev = must(udev_new());
	bool found = describe(udev, textf(PCI_BUS "/devices/%s", address), device);

	udev_unref(udev);
	return found;
}

static int by_address(const void *a, const void *b)
{
	return strcmp(((const struct pci_device *)a)->address,
		      ((const struct pci_device *)b)->address);
}

struct pci_device *pci_list(size_t *count)
{
	struct udev *udev = must(udev_new());
	struct udev_enumerate *all = must(udev_enumerate_new(udev));
	struct pci_device *devices = NULL;
	struct udev_list_entry *item;

	*count = 0;
	udev_enumerate_add_match_subsystem(all, "pci");
	udev_enumerate_scan_devices(all);
	udev_list_entry_foreach(item, udev_enumerate_get_list_entry(all)) {
		devices = must(reallocarray(devices, *count + 1, sizeof(*devices)));
		*count += describe(udev, udev_list_entry_get_name(item), &devices[*count]);
	}
	udev_enumerate_unref(all);
	udev_unref(udev);
	if (devices)
		qsort(devices, *count, sizeof(*devices), by_address);
	return devices;
}

/* An ID, up to a comma, that may leave out the subsystem or give ffffffff for a part of it. */
static bool matches(const char *wanted, const char *id)
{
	for (int field = 0; field < 4; field++) {
		char *wanted_end, *id_end;
		unsigned long value = strtoul(wanted, &wanted_end, 16);
		bool equal = value == strtoul(id, &id_end, 16);

		if (wanted_end == wanted || !(equal || (field > 1 && value == UINT32_MAX)))
			return false;
		if (*wanted_end != ':')
			return field % 2;
		wanted = wanted_end + 1;
		id = id_end + 1;
	}
	return false;
}

bool pci_is_among(const struct pci_device *device, const char *ids)
{
	while (ids) {
		if (matches(ids, device->id))
			return true;
		ids = strchr(ids, ',');
		if (ids)
			ids++;
	}
	return false;
}

bool pci_is_tigerjet(const struct pci_device *device)
{
	return pci_is_among(device, "e159:0001,e159:0002");
}

bool pci_is_asi3_board(const struct pci_device *device)
{
	return pci_is_among(device, "3442:1783,3442:1922");
}

bool pci_has_registers(const struct pci_device *device)
{
	for (int bar = 0; bar < 2; bar++) {
		if (device->bars[bar].size >= SMALLEST_BAR && device->bars[bar].size <= LARGEST_BAR)
			return true;
	}
	return false;
}

bool pci_is_ours(const struct pci_device *device)
{
	return same_text(device->driver, DRIVER);
}

int pci_override(const char *address, const char *driver)
{
	return write_attribute(textf(PCI_BUS "/devices/%s/driver_override", address), driver ?: "");
}

int pci_bind(const char *address, const char *driver)
{
	return write_attribute(textf(PCI_BUS "/drivers/%s/bind", driver), address);
}

int pci_unbind(const char *address)
{
	return write_attribute(textf(PCI_BUS "/devices/%s/driver/unbind", address), address);
}
