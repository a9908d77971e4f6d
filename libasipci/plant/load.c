// SPDX-License-Identifier: LGPL-2.1-or-later
/* Loading a plant from a file or from memory. */
#include <stdlib.h>

#include "plant.h"

static int too_large(struct plant_faults *faults)
{
	asipci_plant_fault(faults, 0, "the file is larger than 1 MiB, the limit for a plant file");
	return -ASIPCI_E_BAD_PLANT;
}

static int finish(const struct plant_faults *faults, int ret)
{
	return ret == -ASIPCI_E_BAD_PLANT ? asipci_fail(ret, "%s", faults->first) : ret;
}

int asipci_plant_parse(struct asipci_plant **plant, const void *data, size_t size, const char *path,
		       asipci_plant_report_fn *report, void *user)
{
	struct plant_faults faults = { .path = path, .report = report, .user = user };
	char *text = NULL;
	int ret;

	*plant = NULL;
	if (size > PLANT_MAX_BYTES)
		ret = too_large(&faults);
	else
		ret = asipci_plant_decode(data, size, &faults, &text);
	if (!ret)
		ret = asipci_plant_read(plant, text, &faults);
	free(text);
	return finish(&faults, ret);
}

static int cannot_read(const char *path, int error)
{
	return asipci_fail(error, "cannot read %s: %s", path, asipci_strerror(error));
}

int asipci_plant_load(struct asipci_plant **plant, const char *path, asipci_plant_report_fn *report,
		      void *user)
{
	FILE *file = fopen(path, "re");
	size_t size;
	char *data;
	int ret;

	*plant = NULL;
	if (!file)
		return cannot_read(path, -errno);
	/* One byte more tells a file that is too large, also where it is a pipe without an end. */
	data = malloc(PLANT_MAX_BYTES + 1);
	if (!data) {
		fclose(file);
		return asipci_fail_plain(-ENOMEM);
	}
	size = fread(data, 1, PLANT_MAX_BYTES + 1, file);
	if (ferror(file))
		ret = cannot_read(path, -errno);
	else
		ret = asipci_plant_parse(plant, data, size, path, report, user);
	free(data);
	fclose(file);
	return ret;
}
