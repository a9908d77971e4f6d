// SPDX-License-Identifier: LGPL-2.1-or-later
/* A plant as text, always in the same order, so that versions of it compare well. */
#include <stdlib.h>
#include <string.h>

#include "plant.h"

static void write_description(FILE *out, const char *description)
{
	if (!description)
		return;
	if (!asipci_plant_needs_quotes(description)) {
		fprintf(out, "description = %s\n", description);
		return;
	}
	fputs("description = \"", out);
	for (const char *at = description; *at; at++) {
		if (*at == '"')
			fputc('"', out);
		fputc(*at, out);
	}
	fputs("\"\n", out);
}

static void write_slave(FILE *out, int number, const struct plant_slave *slave)
{
	struct asipci_profile_info info;
	char text[ASIPCI_TEXT_SIZE];

	fprintf(out, "\n[slave %s]\n", asipci_plant_slave_format(number, slave->profile, text));
	if (slave->name)
		fprintf(out, "name = %s\n", slave->name);
	write_description(out, slave->description);
	fprintf(out, "profile = %s\n", asipci_profile_format(slave->profile, text));
	asipci_profile_decode(slave->profile, &info);
	if (asipci_profile_parse(text) != slave->profile)
		fprintf(out, "id1 = 0x%X\n", info.id1);
	if (slave->parameter != PLANT_DEFAULT_PARAMETER)
		fprintf(out, "parameter = 0x%X\n", slave->parameter);
	for (int label = 0; label < LABELS; label++)
		if (slave->label[label])
			fprintf(out, "%s = %s\n", asipci_plant_label_keys[label],
				slave->label[label]);
}

static void write_offline_slaves(FILE *out, uint64_t list)
{
	char text[ASIPCI_LIST_TEXT_SIZE];

	fputs("offline-slaves = ", out);
	for (const char *at = asipci_list_format(list, text); *at; at++) {
		if (*at == ' ')
			fputc(',', out);
		fputc(*at, out);
	}
	fputs(*text ? "\n" : "none\n", out);
}

static void write_circuit(FILE *out, int number, const struct plant_circuit *circuit)
{
	fprintf(out, "\n[circuit %d]\n", number);
	write_description(out, circuit->description);
	fprintf(out, "mode = %s\n", circuit->mode == ASIPCI_MODE_CONFIG ? "config" : "protected");
	if (circuit->auto_address_given)
		fprintf(out, "auto-address = %s\n", circuit->auto_address ? "yes" : "no");
	if (circuit->offline_slaves_given)
		write_offline_slaves(out, circuit->offline_slaves);
	for (int n = 0; n < ASIPCI_ADDRESSES; n++) {
		int address = NTH_ADDRESS(n);

		if (circuit->slaves & ASIPCI_LIST_BIT(address))
			write_slave(out, ASIPCI_SLAVE_AT(number, address),
				    &circuit->slave[address]);
	}
}

int asipci_plant_write(const struct asipci_plant *plant, FILE *file)
{
	char *text = NULL;
	size_t size = 0;
	FILE *out = open_memstream(&text, &size);
	int ret;

	if (!out)
		return asipci_fail_plain(-ENOMEM);
	fprintf(out, "[plant]\nversion = %d\n", PLANT_VERSION);
	write_description(out, plant->description);
	for (int i = 0; i < ASIPCI_CIRCUITS; i++)
		if (plant->circuit[i].given)
			write_circuit(out, i + 1, &plant->circuit[i]);
	ret = ferror(out);

	/* By way of memory, so that nothing is written that could not be loaded again. */
	if (fclose(out) || ret)
		ret = asipci_fail_plain(-ENOMEM);
	else if (size > PLANT_MAX_BYTES)
		ret = asipci_fail(
			-EFBIG,
			"the plant file would be larger than 1 MiB; shorten its descriptions");
	else if (fwrite(text, 1, size, file) != size || fflush(file))
		ret = asipci_fail(-errno, "cannot write the plant file: %s",
				  asipci_strerror(-errno));
	free(text);
	return ret;
}
