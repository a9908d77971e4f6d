// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The sections and keys of a plant file.
 *
 * The text is read twice. The first pass is silent; with what it found, the second can report each
 * fault at its own line and in order, such as an output named above the profile that lacks it.
 */
#include <stdlib.h>
#include <string.h>

#include "read.h"

static const struct {
	const char *name;
	/* SECTION_NONE for any. */
	enum section section;
} keys[KEY_LABEL] = {
	[KEY_VERSION] = { "version", SECTION_PLANT },
	[KEY_MODE] = { "mode", SECTION_CIRCUIT },
	[KEY_AUTO_ADDRESS] = { "auto-address", SECTION_CIRCUIT },
	[KEY_OFFLINE_SLAVES] = { "offline-slaves", SECTION_CIRCUIT },
	[KEY_NAME] = { "name", SECTION_SLAVE },
	[KEY_PROFILE] = { "profile", SECTION_SLAVE },
	[KEY_ID1] = { "id1", SECTION_SLAVE },
	[KEY_PARAMETER] = { "parameter", SECTION_SLAVE },
	[KEY_DESCRIPTION] = { "description", SECTION_NONE },
};

static const struct {
	const char *example, *keys;
} sections[] = {
	[SECTION_NONE] = { "[slave 1:5]", NULL },
	[SECTION_PLANT] = { "[plant]", "version and description" },
	[SECTION_CIRCUIT] = { "[circuit 1]", "mode, auto-address, offline-slaves and description" },
	[SECTION_SLAVE] = { "[slave 1:5]",
			    "profile, id1, parameter, name, description, in0 to in3, out0 to out3 and ch0 to ch3" },
};

static const char *key_name(int key)
{
	return key < KEY_LABEL ? keys[key].name : asipci_plant_label_keys[key - KEY_LABEL];
}

static void read_entry(struct plant_syntax *syntax, const char *name, char *value)
{
	struct reader *reader = (struct reader *)syntax;
	enum section home = SECTION_SLAVE;
	int key = 0;

	if (reader->section == SECTION_UNKNOWN)
		return;
	while (key < KEYS && !asipci_plant_same(key_name(key), name))
		key++;
	if (key < KEY_LABEL)
		home = keys[key].section;

	if (key == KEYS && reader->section == SECTION_NONE) {
		FAULT(reader, "unknown key %s before the first heading", QUOTED(name));
	} else if (key == KEYS) {
		FAULT(reader, "unknown key %s; this section takes %s", QUOTED(name),
		      sections[reader->section].keys);
	} else if (reader->section == SECTION_NONE ||
		   (home != SECTION_NONE && home != reader->section)) {
		FAULT(reader, "%s belongs under a heading such as %s", key_name(key),
		      sections[home].example);
	} else if (reader->key_line[key]) {
		FAULT(reader, "%s is already given on line %u; delete one of them", key_name(key),
		      reader->key_line[key]);
	} else {
		reader->key_line[key] = syntax->line;
		asipci_plant_read_value(reader, key, key_name(key), value);
	}
}

/* Notes the line of a heading, and refuses a second one for the same thing. */
static bool first_heading(struct reader *reader, unsigned int *line, const char *heading)
{
	if (*line) {
		FAULT(reader, "%s repeats the section on line %u; merge or renumber them",
		      QUOTED(heading), *line);
		return false;
	}
	*line = reader->syntax.line;
	return true;
}

static void begin_circuit(struct reader *reader, const char *heading, const char *text)
{
	long number;

	reader->section = SECTION_CIRCUIT;
	if (asipci_number_parse(text, 1, ASIPCI_CIRCUITS, &number)) {
		FAULT(reader, "there is no circuit %s; write [circuit 1] or [circuit 2]",
		      QUOTED(text));
		return;
	}
	reader->circuit_number = number;
	if (!first_heading(reader, &reader->circuit_line[number - 1], heading))
		return;
	reader->circuit = &reader->plant->circuit[number - 1];
	reader->circuit->given = true;
}

static void begin_slave(struct reader *reader, const char *heading, const char *text)
{
	int slave = asipci_slave_parse(text);
	int index = ASIPCI_CIRCUIT_OF(slave) - 1, address = ASIPCI_ADDRESS_OF(slave);
	struct plant_circuit *circuit;

	reader->section = SECTION_SLAVE;
	if (slave == -ERANGE) {
		FAULT(reader,
		      "slave %s is out of range; give circuit 1 or 2, and address 1 to 31 or 1B to 31B",
		      QUOTED(text));
		return;
	}
	if (slave < 0) {
		FAULT(reader, "%s", asipci_last_error());
		return;
	}
	if (!address) {
		FAULT(reader,
		      "address 0 is where new slaves wait, and cannot be planned; give 1 to 31 or 1B to 31B");
		return;
	}
	if (!first_heading(reader, &reader->slave_line[index][address], heading))
		return;
	if (!(reader->ahead->with_profile[index] & ASIPCI_LIST_BIT(address)))
		FAULT(reader, "slave %s has no profile; add a line such as: profile = S-7.0.F",
		      SLAVE_TEXT(slave));

	circuit = &reader->plant->circuit[index];
	circuit->given = true;
	circuit->slaves |= ASIPCI_LIST_BIT(address);
	reader->circuit_number = index + 1;
	reader->slave_number = slave;
	reader->slave = &circuit->slave[address];
	reader->slave->profile = ASIPCI_PROFILE_NONE;
	reader->slave->parameter = PLANT_DEFAULT_PARAMETER;
}

static void leave_section(struct reader *reader)
{
	asipci_plant_slave_clear(&reader->spare.slave[0]);
	memset(reader->key_line, 0, sizeof(reader->key_line));
	reader->section = SECTION_UNKNOWN;
	reader->circuit_number = 0;
	reader->slave_number = -1;
	reader->circuit = &reader->spare;
	reader->slave = &reader->spare.slave[0];
	reader->id1 = -1;
}

/* What follows the word, or NULL if the heading does not begin with it. */
static const char *after(const char *word, const char *heading)
{
	size_t length = strcspn(heading, BLANKS "0123456789");

	if (!asipci_plant_same_n(word, heading, length))
		return NULL;
	return heading + length + strspn(heading + length, BLANKS);
}

static void read_section(struct plant_syntax *syntax, char *heading)
{
	struct reader *reader = (struct reader *)syntax;

	leave_section(reader);
	if (!heading)
		return;
	if (after("slave", heading))
		begin_slave(reader, heading, after("slave", heading));
	else if (after("circuit", heading))
		begin_circuit(reader, heading, after("circuit", heading));
	else if (!asipci_plant_same("plant", heading))
		FAULT(reader, "unknown section %s; write [plant], [circuit 1] or [slave 1:5]",
		      QUOTED(heading));
	else if (first_heading(reader, &reader->plant_line, heading))
		reader->section = SECTION_PLANT;
}

static int run_pass(struct reader *reader, const struct reader *ahead, const char *text,
		    struct plant_faults *faults)
{
	int ret;

	reader->plant = calloc(1, sizeof(*reader->plant));
	if (!reader->plant)
		return asipci_fail_plain(-ENOMEM);
	reader->syntax.faults = faults;
	reader->syntax.section = read_section;
	reader->syntax.entry = read_entry;
	reader->ahead = ahead;
	leave_section(reader);
	reader->section = SECTION_NONE;
	ret = asipci_plant_scan(&reader->syntax, text);
	leave_section(reader);
	free(reader->spare.description);
	return reader->error ? asipci_fail_plain(reader->error) : ret;
}

static int read_twice(struct reader *first, struct reader *second, const char *text,
		      struct plant_faults *faults)
{
	int ret = run_pass(first, first, text, NULL);

	if (ret)
		return ret;
	/* Whatever else seems wrong with a newer file may well be right. */
	if (first->version > PLANT_VERSION) {
		asipci_plant_fault(
			faults, first->version_line,
			"the file has format version %ld, and asipci %s reads only version %d; upgrade asipci",
			first->version, ASIPCI_VERSION, PLANT_VERSION);
		return -ASIPCI_E_BAD_PLANT;
	}
	ret = run_pass(second, first, text, faults);
	if (ret)
		return ret;
	if (!faults->count && !second->plant->circuit[0].given && !second->plant->circuit[1].given)
		asipci_plant_fault(
			faults, 0,
			"the file is empty: it has no section such as [circuit 1] or [slave 1:5]");
	return faults->count ? -ASIPCI_E_BAD_PLANT : 0;
}

int asipci_plant_read(struct asipci_plant **plant, const char *text, struct plant_faults *faults)
{
	struct reader *passes = calloc(2, sizeof(*passes));
	int ret;

	if (!passes)
		return asipci_fail_plain(-ENOMEM);
	ret = read_twice(&passes[0], &passes[1], text, faults);
	asipci_plant_free(passes[0].plant);
	if (ret)
		asipci_plant_free(passes[1].plant);
	else
		*plant = passes[1].plant;
	free(passes);
	return ret;
}
