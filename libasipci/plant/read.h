/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The state of one pass over a plant file. */
#ifndef ASIPCI_PLANT_READ_H
#define ASIPCI_PLANT_READ_H

#include "plant.h"

enum section {
	SECTION_NONE,
	SECTION_UNKNOWN,
	SECTION_PLANT,
	SECTION_CIRCUIT,
	SECTION_SLAVE,
};

enum key {
	KEY_VERSION,
	KEY_MODE,
	KEY_AUTO_ADDRESS,
	KEY_OFFLINE_SLAVES,
	KEY_NAME,
	KEY_PROFILE,
	KEY_ID1,
	KEY_PARAMETER,
	KEY_DESCRIPTION,
	/* Followed by one for each enum plant_label. */
	KEY_LABEL,
	KEYS = KEY_LABEL + LABELS,
};

struct reader {
	/* First, so that its callbacks find the rest. */
	struct plant_syntax syntax;
	struct asipci_plant *plant;
	/* The finished first pass, which lets the second look ahead. In the first, this one. */
	const struct reader *ahead;
	int error;

	enum section section;
	/* The section's circuit and slave; 0 and -1 where the heading was faulty or repeated. */
	int circuit_number, slave_number;
	/* Where its values go, which is the spare if they are only to be checked. */
	struct plant_circuit *circuit;
	struct plant_slave *slave;
	struct plant_circuit spare;
	int id1;
	unsigned int key_line[KEYS];

	long version;
	unsigned int version_line, plant_line;
	unsigned int circuit_line[ASIPCI_CIRCUITS];
	unsigned int slave_line[ASIPCI_CIRCUITS][ASIPCI_ADDRESSES];
	uint64_t with_profile[ASIPCI_CIRCUITS];
};

#define FAULT(reader, ...) \
	asipci_plant_fault((reader)->syntax.faults, (reader)->syntax.line, __VA_ARGS__)

/* Checks and stores the value of a key that belongs in the present section. */
void asipci_plant_read_value(struct reader *reader, enum key key, const char *name, char *value);

#endif
