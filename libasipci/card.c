// SPDX-License-Identifier: LGPL-2.1-or-later
/* Opening and closing a card, and its identity. */
#include <grp.h>
#include <libudev.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "card.h"

/* Merely opening a foreign device, such as /dev/watchdog, can set something going. */
static bool is_foreign_device(const char *path)
{
	struct udev_device *device;
	const char *subsystem;
	struct udev *udev;
	struct stat st;
	bool foreign;

	if (stat(path, &st) || !S_ISCHR(st.st_mode))
		return false;
	udev = udev_new();
	device = udev ? udev_device_new_from_devnum(udev, 'c', st.st_rdev) : NULL;
	subsystem = device ? udev_device_get_subsystem(device) : NULL;
	foreign = subsystem && strcmp(subsystem, "asipci");
	udev_device_unref(device);
	udev_unref(udev);
	return foreign;
}

static int fail_permission(const char *path, int error)
{
	struct group entry, *group = NULL;
	char strings[4096];
	struct stat st;

	if (stat(path, &st) || !S_ISCHR(st.st_mode))
		return asipci_fail(error, "no permission to open %s; run as the user who owns it",
				   QUOTED(path));
	if (st.st_gid == 0 || !(st.st_mode & S_IWGRP))
		return asipci_fail(
			error,
			"no permission to open %s, which only its owner may use; install the udev rule and join the group asipci (\"asictl doctor\" says how)",
			QUOTED(path));
	getgrgid_r(st.st_gid, &entry, strings, sizeof(strings), &group);
	return asipci_fail(
		error,
		"no permission to open %s; join its group with \"sudo usermod -aG %s $USER\" and log in again",
		QUOTED(path), group ? group->gr_name : "asipci");
}

static int fail_open(const char *path, int error)
{
	if (error == -ENODEV && asipci_is_socket(path))
		return asipci_fail(-ASIPCI_E_NO_CARD,
				   "no simulator listens at %s; start one with \"asisim serve\"",
				   QUOTED(path));
	switch (-error) {
	case EACCES:
	case EPERM:
		return fail_permission(path, error);
	case ENOENT:
	case ENOTDIR:
	case ENODEV:
	case ENXIO:
		return asipci_fail(-ASIPCI_E_NO_CARD,
				   "there is no card at %s; \"asictl list\" shows the cards",
				   QUOTED(path));
	case ENOTTY:
	case EISDIR:
		return asipci_fail(
			-ASIPCI_E_NO_CARD,
			"%s is neither a card nor a simulator; \"asictl list\" shows the cards",
			QUOTED(path));
	case EUSERS:
		return asipci_fail(error,
				   "%s is open %d times, which is the limit; close a program",
				   QUOTED(path), ASIPCI_DEV_MAX_HANDLES);
	default:
		return asipci_fail(error, "cannot open %s: %s", QUOTED(path),
				   asipci_strerror(error));
	}
}

static int connect_to(struct asipci_card *card, bool writable)
{
	struct asipci_dev_info info = { 0 };
	int ret;

	if (is_foreign_device(card->path))
		return -ENOTTY;
	ret = asipci_transport_open(&card->transport, card->path, writable);
	if (ret)
		return ret;
	ret = asipci_transport_call(&card->transport, ASIPCI_DEV_GET_INFO, &info);
	/* A failed card must open, to be looked at and reset. */
	if (ret == -EIO || (!ret && info.capabilities & ASIPCI_DEV_CAP_BASE))
		return 0;
	asipci_transport_close(&card->transport);
	return !ret || ret == -EINVAL ? -ENOTTY : ret;
}

static int open_path(struct asipci_card **result, const char *path, bool writable)
{
	struct asipci_card *card = calloc(1, sizeof(*card) + strlen(path) + 1);
	int ret;

	if (!card)
		return asipci_fail_plain(-ENOMEM);
	stpcpy(card->path, path);
	ret = connect_to(card, writable);
	if (ret) {
		free(card);
		return fail_open(path, ret);
	}
	asipci_lock_init(&card->lock);
	*result = card;
	return 0;
}

int asipci_card_open(struct asipci_card **card, const char *name, enum asipci_access access)
{
	char *path;
	int ret;

	*card = NULL;
	if (access != ASIPCI_READ_ONLY && access != ASIPCI_READ_WRITE)
		return asipci_fail(-EINVAL, "%d is neither ASIPCI_READ_ONLY nor ASIPCI_READ_WRITE",
				   (int)access);
	ret = asipci_find_path(name, &path);
	if (ret)
		return ret;
	ret = open_path(card, path, access == ASIPCI_READ_WRITE);
	free(path);
	return ret;
}

void asipci_card_close(struct asipci_card *card)
{
	if (!card)
		return;
	asipci_transport_close(&card->transport);
	asipci_lock_destroy(&card->lock);
	free(card);
}

const char *asipci_card_get_path(const struct asipci_card *card)
{
	return card->path;
}

/* "text" is zeroed, and longer than the bytes. */
static void copy_text(char *text, const void *raw, size_t length)
{
	const uint8_t *bytes = raw;

	while (length && (bytes[length - 1] == ' ' || !bytes[length - 1]))
		length--;
	for (size_t i = 0; i < length; i++)
		text[i] = bytes[i] >= ' ' && bytes[i] <= '~' ? bytes[i] : '?';
}

/* Section 10.5. The case of the first letter is the program's state, not a feature. */
static uint32_t decode_features(const uint8_t *letters)
{
	static const struct {
		uint8_t position, letter, features;
	} meanings[] = {
		{ 0, 'c', ASIPCI_FEATURE_PLC },
		{ 0, 'C', ASIPCI_FEATURE_PLC },
		{ 0, 'd', ASIPCI_FEATURE_PLC | ASIPCI_FEATURE_PLC_II },
		{ 0, 'D', ASIPCI_FEATURE_PLC | ASIPCI_FEATURE_PLC_II },
		{ 1, 'B', ASIPCI_FEATURE_BUS },
		{ 2, 'F', ASIPCI_FEATURE_ERROR_COUNTERS },
		{ 3, 'E', ASIPCI_FEATURE_EMC_TEST },
		{ 4, 'D', ASIPCI_FEATURE_DIAGNOSIS },
		{ 5, 'C', ASIPCI_FEATURE_OFFLINE_SLAVES },
	};
	uint32_t features = 0;

	for (size_t i = 0; i < ARRAY_SIZE(meanings); i++)
		if (letters[meanings[i].position] == meanings[i].letter)
			features |= meanings[i].features;
	return features;
}

int asipci_card_get_info(struct asipci_card *card, struct asipci_info *info)
{
	struct asipci_dev_info raw = { 0 };
	int ret = asipci_request(card, ASIPCI_DEV_GET_INFO, &raw, NULL);

	memset(info, 0, sizeof(*info));
	if (ret)
		return ret;
	copy_text(info->name, raw.name, sizeof(raw.name));
	copy_text(info->date_code, raw.date_code, sizeof(raw.date_code));
	copy_text(info->feature_letters, raw.features, sizeof(raw.features));
	if (card->transport.simulated)
		stpcpy(info->location, SIMULATOR_LOCATION);
	else
		copy_text(info->location, raw.location, sizeof(info->location) - 1);
	info->features = decode_features(raw.features);
	return 0;
}
