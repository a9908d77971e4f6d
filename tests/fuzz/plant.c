// SPDX-License-Identifier: GPL-2.0-only
/*
 * Arbitrary bytes as a plant file. They are refused with a printable reason, or else what is
 * written from them loads again as the same plant, and every name finds its slave.
 */
#include <stdlib.h>
#include <string.h>

#include <asipci.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
	if (!condition)
		abort();
}

static void count_fault(void *count, const char *path, unsigned int line, const char *message)
{
	(void)path;
	(void)line;
	++*(unsigned int *)count;
	require(*message);
	for (; *message; message++)
		require((unsigned char)*message >= ' ' && *message != 0x7f);
}

static char *text_of(const struct asipci_plant *plant)
{
	char *text;
	size_t size;
	FILE *file = open_memstream(&text, &size);

	require(file && !asipci_plant_write(plant, file) && !fclose(file));
	return text;
}

static void check_names(const struct asipci_plant *plant)
{
	for (int i = 0; i < ASIPCI_CIRCUITS * ASIPCI_ADDRESSES; i++) {
		int circuit = 1 + i / ASIPCI_ADDRESSES, address = i % ASIPCI_ADDRESSES;
		struct asipci_point point = { .slave = ASIPCI_SLAVE_AT(circuit, address) }, found;
		const char *name = asipci_plant_get_name(plant, &point);

		if (name)
			require(!asipci_plant_resolve(plant, name, &found) &&
				found.slave == point.slave && found.kind == ASIPCI_POINT_SLAVE);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct asipci_plant *plant, *again;
	struct asipci_point point;
	unsigned int faults = 0;
	char *first, *second;
	int ret = asipci_plant_parse(&plant, data, size, "fuzz.ini", count_fault, &faults);

	require(ret == (faults ? -ASIPCI_E_BAD_PLANT : 0));
	if (ret)
		return 0;
	check_names(plant);
	/* A description is any text, so it serves as what a user might ask for. */
	if (asipci_plant_get_description(plant, ASIPCI_SLAVE(1, 2)))
		asipci_plant_resolve(plant, asipci_plant_get_description(plant, ASIPCI_SLAVE(1, 2)),
				     &point);
	first = text_of(plant);
	require(!asipci_plant_parse(&again, first, strlen(first), "fuzz.ini", NULL, NULL));
	second = text_of(again);
	require(!strcmp(first, second));
	free(first);
	free(second);
	asipci_plant_free(again);
	asipci_plant_free(plant);
	return 0;
}
