// SPDX-License-Identifier: LGPL-2.1-or-later
/* The names of slaves, bits and channels. */
#include <string.h>

#include "plant.h"

static char lower(char c)
{
	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static bool starts_name(char c)
{
	return (lower(c) >= 'a' && lower(c) <= 'z') || c == '_';
}

bool asipci_plant_same_n(const char *word, const char *text, size_t length)
{
	if (!word)
		return false;
	for (size_t i = 0; i < length; i++)
		if (!word[i] || lower(word[i]) != lower(text[i]))
			return false;
	return !word[length];
}

bool asipci_plant_same(const char *word, const char *text)
{
	return asipci_plant_same_n(word, text, strlen(text));
}

/* Whether it is "ch" and a number, in any of a number's spellings that begin with 0. */
static bool is_channel(const char *text)
{
	long number;

	return asipci_plant_same_n("ch", text, 2) && is_digit(text[2]) &&
	       asipci_number_parse(text + 2, 0, 0, &number) != -EINVAL;
}

const char *asipci_plant_name_flaw(const char *text)
{
	if (is_digit(*text))
		return "it would be taken for an address; begin it with a letter";
	for (const char *at = text; *at; at++)
		if (!starts_name(*at) && !is_digit(*at) && *at != '-')
			return "use only the letters a to z, digits, - and _";
	if (!starts_name(*text))
		return "begin it with a letter";
	if (strlen(text) > PLANT_NAME_MAX)
		return "it is longer than 63 characters";
	if (is_channel(text))
		return "it would be taken for a channel's number";
	if (asipci_plant_same("none", text))
		return "that word means an empty list";
	return NULL;
}

int asipci_plant_lookup(const struct asipci_plant *plant, const char *text, size_t length)
{
	for (int i = 0; i < ASIPCI_CIRCUITS; i++)
		for (int address = 0; address < ASIPCI_ADDRESSES; address++)
			if (asipci_plant_same_n(plant->circuit[i].slave[address].name, text,
						length))
				return ASIPCI_SLAVE_AT(i + 1, address);
	return -1;
}

static struct asipci_point label_point(int slave, uint16_t profile, int label)
{
	struct asipci_point point = { .slave = slave, .index = label % 4 };
	struct asipci_profile_info info;

	if (label < LABEL_CHANNEL) {
		point.kind = ASIPCI_POINT_BIT;
		point.direction = label < LABEL_OUT ? ASIPCI_INPUT : ASIPCI_OUTPUT;
		return point;
	}
	asipci_profile_decode(profile, &info);
	point.kind = ASIPCI_POINT_CHANNEL;
	if (!info.analog_inputs || !info.analog_outputs)
		point.direction = info.analog_inputs ? ASIPCI_INPUT : ASIPCI_OUTPUT;
	return point;
}

static int resolve_label(const struct asipci_plant *plant, int slave, const char *text,
			 const char *name, struct asipci_point *point)
{
	const struct plant_slave *planned = asipci_plant_slave(plant, slave);
	char known[LABELS * (PLANT_NAME_MAX + 2) + 1] = "";
	char *end = known;

	for (int label = 0; planned && label < LABELS; label++) {
		if (asipci_plant_same(planned->label[label], name)) {
			*point = label_point(slave, planned->profile, label);
			return 0;
		}
		if (planned->label[label])
			end = stpcpy(stpcpy(end, end == known ? "" : ", "), planned->label[label]);
	}
	if (!*known)
		return asipci_fail(-ENOENT,
				   "%s is unknown: the plant file names no bit or channel of %s",
				   QUOTED(text), SLAVE_TEXT(slave));
	return asipci_fail(-ENOENT, "%s is unknown: the bits and channels of %s are named %s",
			   QUOTED(text), SLAVE_TEXT(slave), known);
}

int asipci_plant_resolve(const struct asipci_plant *plant, const char *text,
			 struct asipci_point *point)
{
	size_t length = strcspn(text, ".");
	const char *rest = text + length;
	bool labelled = *rest && starts_name(rest[1]) && !is_channel(rest + 1);
	char address[64];
	int slave;

	if (!starts_name(*text) || strchr(text, ':')) {
		if (!plant || !labelled || length >= sizeof(address))
			return asipci_point_parse(text, point);
		snprintf(address, sizeof(address), "%.*s", (int)length, text);
		slave = asipci_slave_parse(address);
	} else if (!plant) {
		return asipci_fail(
			-ENOENT,
			"%s is not an address such as 1:5, and there is no plant file to look up names in",
			QUOTED(text));
	} else {
		slave = asipci_plant_lookup(plant, text, length);
		if (slave < 0)
			return asipci_fail(
				-ENOENT,
				"%s is neither an address such as 1:5 nor a name in the plant file",
				QUOTED(text));
	}
	if (slave < 0)
		return slave;
	if (labelled)
		return resolve_label(plant, slave, text, rest + 1, point);
	if (snprintf(address, sizeof(address), "%s%s", SLAVE_TEXT(slave), rest) >=
	    (int)sizeof(address))
		return asipci_fail(-EINVAL, "%s has no such bit or channel", QUOTED(text));
	return asipci_point_parse(address, point);
}

const char *asipci_plant_get_name(const struct asipci_plant *plant,
				  const struct asipci_point *point)
{
	const struct plant_slave *planned = asipci_plant_slave(plant, point->slave);
	const char *input, *output;

	if (!planned)
		return NULL;
	if (point->kind == ASIPCI_POINT_SLAVE)
		return planned->name;
	if (point->index < 0 || point->index > 3)
		return NULL;
	if (point->kind == ASIPCI_POINT_CHANNEL)
		return planned->label[LABEL_CHANNEL + point->index];
	input = planned->label[LABEL_IN + point->index];
	output = planned->label[LABEL_OUT + point->index];
	if (point->direction == ASIPCI_EITHER)
		return input ? input : output;
	return point->direction == ASIPCI_INPUT ? input : output;
}
