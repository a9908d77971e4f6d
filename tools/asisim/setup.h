/* SPDX-License-Identifier: GPL-2.0-only */
/* The options that `run`, `serve` and `vm` share, and the card that they describe. */
#ifndef ASISIM_SETUP_H
#define ASISIM_SETUP_H

#include <stdbool.h>

#include "model/model.h"

#define SETUP_LIST_MAX 64

/* Starts zeroed. The strings stay the caller's. */
struct setup {
	const char *plant;
	bool factory;
	bool empty;
	const char *switches[SETUP_LIST_MAX];
	unsigned int switch_count;
	const char *commands[SETUP_LIST_MAX];
	unsigned int command_count;
};

/* The lines of --help for these options. */
extern const char setup_help[];

/*
 * Looks at argv[0] and, for an option with a value, argv[1]: --set SWITCH=VALUE, --do COMMAND,
 * --factory, --empty, or a word without a dash, which is the plant file. Returns how many words it
 * took, 0 if argv[0] is none of these, or -1 after a message on standard error.
 */
int setup_parse(struct setup *setup, int argc, char *const argv[]);

/* Builds a card, anew for each call. NULL after a message on standard error: exit with 2. */
struct model_card *setup_card(const struct setup *setup);

/* Reports the card's protocol violations on standard error. True if there were none. */
bool setup_verdict(const struct model_card *card);

#endif
