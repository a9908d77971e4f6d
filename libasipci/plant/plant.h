/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the files about plants share. */
#ifndef ASIPCI_PLANT_H
#define ASIPCI_PLANT_H

#include "../internal.h"

#define PLANT_VERSION 1
#define PLANT_MAX_BYTES (1 << 20)
#define PLANT_NAME_MAX 63
#define PLANT_DEFAULT_PARAMETER 0xf
#define ID1_SHIFT 8
#define ID1_MASK (0xf << ID1_SHIFT)
#define BLANKS " \t"

/* The nth address in the order that people count them: 0, 0B, 1, 1B, 2 and so on. */
#define NTH_ADDRESS(n) ((n) / 2 + (n) % 2 * ASIPCI_B)

/* The names that a slave's section can give, four to a group: inN, outN and chN. */
enum plant_label {
	LABEL_IN = 0,
	LABEL_OUT = 4,
	LABEL_CHANNEL = 8,
	LABELS = 12,
};

struct plant_slave {
	uint16_t profile;
	uint8_t parameter;
	char *name;
	char *description;
	char *label[LABELS];
};

struct plant_circuit {
	/* A circuit or setting that the file does not give is left as the card has it. */
	bool given, auto_address_given, offline_slaves_given;
	bool auto_address;
	enum asipci_mode mode;
	uint64_t slaves, offline_slaves;
	char *description;
	struct plant_slave slave[ASIPCI_ADDRESSES];
};

struct asipci_plant {
	char *description;
	struct plant_circuit circuit[ASIPCI_CIRCUITS];
};

/* Where the faults of one file go. */
struct plant_faults {
	const char *path;
	asipci_plant_report_fn *report;
	void *user;
	unsigned int count;
	char first[MESSAGE_SIZE];
};

/* ---- plant.c ---- */

extern const char *const asipci_plant_label_keys[LABELS];

/* With "faults" NULL it says nothing. */
void asipci_plant_fault(struct plant_faults *faults, unsigned int line, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
/* NULL, without a message, for a slave that is not planned. The plant may be NULL. */
const struct plant_slave *asipci_plant_slave(const struct asipci_plant *plant, int slave);
void asipci_plant_slave_clear(struct plant_slave *slave);
/* Whether a slave of that profile has the bit or channel. */
bool asipci_plant_label_fits(uint16_t profile, int label);
/* Whether the slave is of a kind that has a B address as its partner. */
bool asipci_plant_is_extended(uint16_t profile);
/* Writes "1:5A" rather than "1:5" for an A/B slave. */
char *asipci_plant_slave_format(int slave, uint16_t profile, char text[ASIPCI_TEXT_SIZE]);

/* ---- names.c ---- */

/* Compare in any letter case, whatever the program's locale. "word" may be NULL. */
bool asipci_plant_same(const char *word, const char *text);
bool asipci_plant_same_n(const char *word, const char *text, size_t length);
/* The slave with the name that the first "length" bytes spell, or -1. */
int asipci_plant_lookup(const struct asipci_plant *plant, const char *text, size_t length);
/* Why the text cannot be a name, or NULL if it can. */
const char *asipci_plant_name_flaw(const char *text);

/* ---- commission.c ---- */

/* The address for the slave at address 0. The plant may be NULL. */
int asipci_plant_choose_address(const struct asipci_plant *plant, int circuit,
				const struct asipci_survey *survey);

/* ---- decode.c ---- */

/* Makes a UTF-8 string, to free(), with a newline between its lines. */
int asipci_plant_decode(const void *data, size_t size, struct plant_faults *faults, char **text);

/* ---- syntax.c ---- */

/* The functions may change the strings, which last until they return. */
struct plant_syntax {
	struct plant_faults *faults;
	unsigned int line;
	/* The heading is NULL if it was malformed. */
	void (*section)(struct plant_syntax *syntax, char *heading);
	void (*entry)(struct plant_syntax *syntax, const char *key, char *value);
};

int asipci_plant_scan(struct plant_syntax *syntax, const char *text);
/* Whether a description only reads back the same from within quotes. */
bool asipci_plant_needs_quotes(const char *description);

/* ---- read.c ---- */

int asipci_plant_read(struct asipci_plant **plant, const char *text, struct plant_faults *faults);

#endif
