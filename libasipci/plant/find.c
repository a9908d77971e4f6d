// SPDX-License-Identifier: LGPL-2.1-or-later
/* Which plant file goes with a card. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "plant.h"

#define FOLDER "/etc/asipci/"
#define ONLY_CARD_FILE FOLDER "plant.ini"

static int found(const char *file, char **path)
{
	*path = strdup(file);
	return *path ? 1 : asipci_fail_plain(-ENOMEM);
}

/* A file that cannot be reached counts, so that loading it says why rather than use another. */
static bool exists(const char *file)
{
	return !access(file, F_OK) || (errno != ENOENT && errno != ENOTDIR);
}

static int find_file(const char *location, size_t cards, char **path)
{
	char file[128];

	if (location) {
		snprintf(file, sizeof(file), FOLDER "%s.ini", location);
		if (exists(file))
			return found(file, path);
	}
	return cards <= 1 && exists(ONLY_CARD_FILE) ? found(ONLY_CARD_FILE, path) : 0;
}

int asipci_plant_find(struct asipci_card *card, char **path)
{
	const char *chosen = secure_getenv("ASIPCI_PLANT");
	const char *location = NULL;
	struct asipci_scan *scan;
	struct asipci_info info;
	size_t cards;
	int ret;

	*path = NULL;
	if (chosen && *chosen)
		return found(chosen, path);
	if (!exists(FOLDER))
		return 0;
	if (card) {
		ret = asipci_card_get_info(card, &info);
		if (ret < 0)
			return ret;
		location = info.location;
	}
	ret = asipci_scan_new(&scan);
	if (ret < 0)
		return ret;
	cards = asipci_scan_count(scan);
	if (!card && cards == 1)
		location = asipci_scan_location(scan, 0);
	ret = find_file(location, cards, path);
	asipci_scan_free(scan);
	return ret;
}
