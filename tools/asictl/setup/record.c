// SPDX-License-Identifier: GPL-2.0-only
/*
 * What makes a card bind at boot. The module has no alias, so modules-load.d loads it, and
 * modprobe.d gives it the IDs. A soft dependency has modprobe load it before any rival, which then
 * gets only the devices that failed the identity check. A blacklist or an alias would keep the
 * rival from its own cards too.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "setup.h"

#define HEADING \
	"# Written by \"asictl bind\". Do not edit; \"asictl bind --undo\" takes a card out.\n"

static bool is_first_with_id(const struct record *record, size_t index)
{
	for (size_t i = 0; i < index; i++) {
		if (same_text(record->cards[i].id, record->cards[index].id))
			return false;
	}
	return true;
}

const char *record_ids(const struct record *record)
{
	const char *ids = NULL;

	for (size_t i = 0; i < record->card_count; i++) {
		if (is_first_with_id(record, i))
			ids = ids ? textf("%s,%s", ids, record->cards[i].id) : record->cards[i].id;
	}
	return ids;
}

int record_add_card(struct record *record, const struct pci_device *device)
{
	size_t index = 0, ids = 0;

	while (index < record->card_count &&
	       !same_text(record->cards[index].address, device->address))
		index++;
	if (index < MAX_RECORDED_CARDS) {
		record->cards[index].address = device->address;
		record->cards[index].id = device->id;
		record->card_count += index == record->card_count;
	}
	for (size_t i = 0; i < record->card_count; i++)
		ids += is_first_with_id(record, i);
	if (index == MAX_RECORDED_CARDS || ids > MAX_RECORDED_IDS)
		return fail(
			STATUS_FAILED,
			"%s is full, at %d cards or %d different IDs; take one out with \"asictl bind --undo\"",
			RECORD_PATH, MAX_RECORDED_CARDS, MAX_RECORDED_IDS);
	return STATUS_OK;
}

void record_remove_card(struct record *record, size_t index)
{
	record->card_count--;
	memmove(&record->cards[index], &record->cards[index + 1],
		(record->card_count - index) * sizeof(record->cards[0]));
}

void record_add_rival(void *user, const char *module)
{
	struct record *record = user;

	if (!module || same_text(module, DRIVER))
		return;
	for (size_t i = 0; i < record->rival_count; i++) {
		if (same_text(record->rivals[i], module))
			return;
	}
	if (record->rival_count < ARRAY_SIZE(record->rivals))
		record->rivals[record->rival_count++] = keep(module);
}

int record_read(struct record *record)
{
	FILE *file = fopen(RECORD_PATH, "re");
	char line[512], word[64], id[24];
	int ret = STATUS_OK;

	*record = (struct record){ 0 };
	if (!file && errno == ENOENT)
		return STATUS_OK;
	if (!file)
		return fail(STATUS_FAILED, "cannot read %s: %s", RECORD_PATH, strerror(errno));
	while (!ret && fgets(line, sizeof(line), file)) {
		if (sscanf(line, "# card %63s %19[0-9a-f:]", word, id) == 2)
			ret = record_add_card(record, &(struct pci_device){ .address = keep(word),
									    .id = keep(id) });
		else if (sscanf(line, "softdep %63s", word) == 1)
			record_add_rival(record, word);
	}
	fclose(file);
	return ret;
}

/* Returns a descriptor of the file's folder, or -1 after a message. */
static int open_folder(const char *path)
{
	const char *folder = textf("%.*s", (int)(strrchr(path, '/') - path), path);
	mode_t mask = umask(022);
	int fd = -1;

	if ((!mkdir(folder, 0755) || errno == EEXIST) && !access(folder, W_OK))
		fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		note("cannot write in %s: %s", folder, strerror(errno));
	umask(mask);
	return fd;
}

int record_lock(void)
{
	int fd = open_folder(AUTOLOAD_PATH);

	if (fd < 0)
		return STATUS_FAILED;
	close(fd);

	/* This one stays open, and so locked, until the program ends. */
	fd = open_folder(RECORD_PATH);
	if (fd < 0)
		return STATUS_FAILED;
	if (flock(fd, LOCK_EX))
		return fail(STATUS_FAILED, "cannot lock %s: %s", RECORD_PATH, strerror(errno));
	return STATUS_OK;
}

/* NULL removes the file. */
static int store(const char *path, const char *text)
{
	int ret = 0;

	if (text)
		ret = replace_file(path, text);
	else if (unlink(path) && errno != ENOENT)
		ret = -errno;
	return ret ? fail(STATUS_FAILED, "cannot write %s: %s", path, strerror(-ret)) : STATUS_OK;
}

int record_write(const struct record *record)
{
	const char *text = HEADING;
	int ret;

	if (!record->card_count)
		return store(RECORD_PATH, NULL) ?: store(AUTOLOAD_PATH, NULL);

	for (size_t i = 0; i < record->card_count; i++)
		text = textf("%s# card %s %s\n", text, record->cards[i].address,
			     record->cards[i].id);
	text = textf("%soptions " DRIVER " ids=%s\n", text, record_ids(record));
	for (size_t i = 0; i < record->rival_count; i++)
		text = textf("%ssoftdep %s pre: " DRIVER "\n", text, record->rivals[i]);

	/* In this order, since the module does nothing without its IDs. */
	ret = store(AUTOLOAD_PATH, HEADING DRIVER "\n") ?: store(RECORD_PATH, text);
	if (ret && access(RECORD_PATH, F_OK))
		unlink(AUTOLOAD_PATH);
	return ret;
}
