// SPDX-License-Identifier: LGPL-2.1-or-later
/* The value of each key in a plant file, and the rules that it has to meet. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "read.h"

static void keep(struct reader *reader, char **place, const char *value)
{
	free(*place);
	*place = strdup(value);
	if (!*place)
		reader->error = -ENOMEM;
}

/* The profile that the file gives a slave, anywhere; ASIPCI_PROFILE_NONE without a sound one. */
static uint16_t profile_ahead(const struct reader *reader, int slave)
{
	const struct plant_slave *planned = asipci_plant_slave(reader->ahead->plant, slave);

	return planned ? planned->profile : ASIPCI_PROFILE_NONE;
}

static unsigned int line_ahead(const struct reader *reader, int slave)
{
	return reader->ahead->slave_line[ASIPCI_CIRCUIT_OF(slave) - 1][ASIPCI_ADDRESS_OF(slave)];
}

static void read_version(struct reader *reader, const char *value)
{
	reader->version_line = reader->syntax.line;
	if (asipci_number_parse(value, 1, LONG_MAX, &reader->version))
		FAULT(reader, "%s is not a format version; write version = %d", QUOTED(value),
		      PLANT_VERSION);
}

static void read_mode(struct reader *reader, const char *value)
{
	if (asipci_plant_same("config", value) || asipci_plant_same("configuration", value))
		reader->circuit->mode = ASIPCI_MODE_CONFIG;
	else if (!asipci_plant_same("protected", value))
		FAULT(reader, "%s is not a mode; give protected or config", QUOTED(value));
}

static void read_auto_address(struct reader *reader, const char *value)
{
	static const char *const words[] = { "no", "yes", "off", "on", "false", "true", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (asipci_plant_same(words[i], value)) {
			reader->circuit->auto_address_given = true;
			reader->circuit->auto_address = i % 2;
			return;
		}
	}
	FAULT(reader, "auto-address is %s; give yes or no", QUOTED(value));
}

/* Returns the address that an item of a list means, or -1 after a fault. */
static int read_list_item(struct reader *reader, const char *item)
{
	int address = asipci_address_parse(item);
	int slave;

	if (address > 0)
		return address;
	slave = strchr(item, ':') ? asipci_slave_parse(item) :
				    asipci_plant_lookup(reader->ahead->plant, item, strlen(item));
	if (slave < 0 || !ASIPCI_ADDRESS_OF(slave)) {
		FAULT(reader,
		      "offline-slaves has %s, which is neither an address, 1 to 31 or 1B to 31B, nor a slave's name",
		      QUOTED(item));
		return -1;
	}
	if (reader->circuit_number && ASIPCI_CIRCUIT_OF(slave) != reader->circuit_number) {
		FAULT(reader, "offline-slaves has %s, which is on the other circuit; list it there",
		      QUOTED(item));
		return -1;
	}
	return ASIPCI_ADDRESS_OF(slave);
}

static void read_offline_slaves(struct reader *reader, char *value)
{
	reader->circuit->offline_slaves_given = true;
	if (asipci_plant_same("none", value))
		return;
	while (value) {
		const char *item = strsep(&value, "," BLANKS);
		int address = *item ? read_list_item(reader, item) : -1;

		if (address >= 0)
			reader->circuit->offline_slaves |= ASIPCI_LIST_BIT(address);
	}
}

static bool check_name(struct reader *reader, const char *value)
{
	const char *flaw = asipci_plant_name_flaw(value);

	if (flaw)
		FAULT(reader, "%s cannot be a name: %s", QUOTED(value), flaw);
	return !flaw;
}

static void read_name(struct reader *reader, const char *value)
{
	int other;

	if (!check_name(reader, value))
		return;
	other = asipci_plant_lookup(reader->plant, value, strlen(value));
	if (other >= 0)
		FAULT(reader, "slave %s on line %u already has the name %s; choose another",
		      SLAVE_TEXT(other), line_ahead(reader, other), QUOTED(value));
	else
		keep(reader, &reader->slave->name, value);
}

static void read_label(struct reader *reader, int label, const char *value)
{
	uint16_t profile = profile_ahead(reader, reader->slave_number);
	struct asipci_profile_info info;

	if (profile != ASIPCI_PROFILE_NONE && !asipci_plant_label_fits(profile, label)) {
		asipci_profile_decode(profile, &info);
		FAULT(reader, "slave %s has no %s: its profile %s means %s",
		      SLAVE_TEXT(reader->slave_number), asipci_plant_label_keys[label],
		      PROFILE_TEXT(profile), info.description);
	}
	if (!check_name(reader, value))
		return;
	for (int other = 0; other < LABELS; other++) {
		if (asipci_plant_same(reader->slave->label[other], value)) {
			FAULT(reader, "%s on line %u already has the name %s; choose another",
			      asipci_plant_label_keys[other], reader->key_line[KEY_LABEL + other],
			      QUOTED(value));
			return;
		}
	}
	keep(reader, &reader->slave->label[label], value);
}

/* Returns 0 to 15, or -1 after a fault. Data sheets print a bare hexadecimal digit. */
static int read_nibble(struct reader *reader, const char *key, const char *value)
{
	long number = asipci_digit_value(value[0]);

	if ((number <= 0xf && !value[1]) || !asipci_number_parse(value, 0, 0xf, &number))
		return number;
	FAULT(reader, "%s is %s; give 0 to 15, or 0x0 to 0xF", key, QUOTED(value));
	return -1;
}

static void merge_id1(struct reader *reader)
{
	uint16_t *profile = &reader->slave->profile;

	if (reader->id1 >= 0 && *profile != ASIPCI_PROFILE_NONE)
		*profile = (*profile & ~ID1_MASK) | reader->id1 << ID1_SHIFT;
}

static void check_b_address(struct reader *reader, int slave, uint16_t profile)
{
	int partner = slave - ASIPCI_B;
	uint16_t other = profile_ahead(reader, partner);
	struct asipci_profile_info info;

	asipci_profile_decode(profile, &info);
	if (!info.extended)
		FAULT(reader,
		      "slave %s has ID code %X, but only slaves with ID code A take a B address",
		      SLAVE_TEXT(slave), info.id);
	else if (other != ASIPCI_PROFILE_NONE && !asipci_plant_is_extended(other))
		FAULT(reader,
		      "slave %s shares its number with the standard slave %s on line %u, which needs all of it; move one of them",
		      SLAVE_TEXT(slave), SLAVE_TEXT(partner), line_ahead(reader, partner));
}

static void read_profile(struct reader *reader, const char *value)
{
	int profile = asipci_profile_parse(value);
	int slave = reader->slave_number;

	if (slave >= 0)
		reader->with_profile[reader->circuit_number - 1] |=
			ASIPCI_LIST_BIT(ASIPCI_ADDRESS_OF(slave));
	if (profile < 0) {
		FAULT(reader, "%s", asipci_last_error());
		return;
	}
	reader->slave->profile = profile;
	merge_id1(reader);
	if (slave >= 0 && ASIPCI_ADDRESS_OF(slave) > ASIPCI_B)
		check_b_address(reader, slave, profile);
}

static char **description_of(struct reader *reader)
{
	if (reader->section == SECTION_PLANT)
		return &reader->plant->description;
	if (reader->section == SECTION_CIRCUIT)
		return &reader->circuit->description;
	return &reader->slave->description;
}

void asipci_plant_read_value(struct reader *reader, enum key key, const char *name, char *value)
{
	switch (key) {
	case KEY_VERSION:
		read_version(reader, value);
		break;
	case KEY_MODE:
		read_mode(reader, value);
		break;
	case KEY_AUTO_ADDRESS:
		read_auto_address(reader, value);
		break;
	case KEY_OFFLINE_SLAVES:
		read_offline_slaves(reader, value);
		break;
	case KEY_NAME:
		read_name(reader, value);
		break;
	case KEY_PROFILE:
		read_profile(reader, value);
		break;
	case KEY_ID1:
		reader->id1 = read_nibble(reader, name, value);
		merge_id1(reader);
		break;
	case KEY_PARAMETER:
		reader->slave->parameter = read_nibble(reader, name, value);
		break;
	case KEY_DESCRIPTION:
		if (*value)
			keep(reader, description_of(reader), value);
		break;
	default:
		read_label(reader, key - KEY_LABEL, value);
	}
}
