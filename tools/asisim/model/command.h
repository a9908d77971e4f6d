/* SPDX-License-Identifier: GPL-2.0-only */
/* The plant commands of docs/simulator.md, and the reading of their words. */
#ifndef ASISIM_MODEL_COMMAND_H
#define ASISIM_MODEL_COMMAND_H

#include "card.h"

enum {
	DONE = 0,
	CANNOT = 1,
	MISUSED = 2,
};

/* One use of a command; argv holds the words after its name. */
struct call {
	struct model_card *card;
	const struct command *command;
	int argc;
	char *const *argv;
	FILE *out;
};

struct field {
	const char *name;
	uint64_t number;
	const char *text; /* printed in place of the number, unless NULL */
};

enum {
	TAKES_SLAVE = 1,
	TAKES_BIT = 2,
	TAKES_CHANNEL = 4,
	TAKES_ANY = 7,
};

#define ADDRESS_TEXT 8

/* command.c */
int complain(const struct call *call, int status, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
int usage(const struct call *call);
int print_fields(const struct call *call, const char *name, const struct field *fields,
		 size_t count);

/* words.c. Those that take a call return DONE, or else a status after a message. */
bool is_word(const char *text, const char *word);
const char *value_of(const char *text, const char *key);
const char *optional_word(const struct call *call, int index);
int read_choice(const struct call *call, const char *text, const char *choices, int *index);
int read_number(const struct call *call, const char *text, int64_t min, int64_t max,
		int64_t *number);
int read_duration(const struct call *call, const char *text, uint64_t *ns);
int read_circuits(const struct call *call, const char *text, unsigned int *first,
		  unsigned int *last);
int read_master(const struct call *call, const char *text, struct master **master);
int read_target(const struct call *call, const char *text, size_t length, unsigned int kinds,
		struct target *target);
int read_value(const struct call *call, const struct target *target, const char *text,
	       int64_t *value);
int read_plugged(const struct call *call, const char *text, unsigned int kinds,
		 struct target *target);
int read_profile(const struct call *call, const char *text, uint16_t *codes);
int require_plugged(const struct call *call, const struct target *target);
int require_pin(const struct call *call, const struct target *target, bool input);
const char *address_text(const struct master *master, unsigned int address, char *text);

static inline struct slave *slave_of(const struct target *target)
{
	return &target->master->slaves[target->address];
}

/* work.c */
int read_flap(const struct call *call, unsigned int kinds, int timing, struct flap *flap);
int command_plug(const struct call *call);
int command_unplug(const struct call *call);
int command_glitch(const struct call *call);
int command_input(const struct call *call);
int command_fault(const struct call *call);
int command_power(const struct call *call);
int command_noise(const struct call *call);
int command_flap(const struct call *call);
int command_populate(const struct call *call);
int command_project(const struct call *call);

/* inspect.c */
int command_output(const struct call *call);
int command_parameter(const struct call *call);
int command_slaves(const struct call *call);
int command_state(const struct call *call);
int command_watchdog(const struct call *call);
int command_plc(const struct call *call);
int command_mark(const struct call *call);
int command_history(const struct call *call);
int command_mailbox(const struct call *call);
int command_peek(const struct call *call);
int command_counters(const struct call *call);
int command_violations(const struct call *call);
int command_time(const struct call *call);
int command_pending(const struct call *call);
int command_probe(const struct call *call);

/* faults.c */
int command_card(const struct call *call);
int command_poke(const struct call *call);
int command_next(const struct call *call);

/* switches.c */
int command_set(const struct call *call);

#endif
