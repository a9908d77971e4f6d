// SPDX-License-Identifier: GPL-2.0-only
/* From the shared options to a card with its plant. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "asisim.h"
#include "setup.h"
#include "wiring.h"

const char setup_help[] =
	"  PLANT               wire and project a plant file, not the built-in plant\n"
	"  --factory           wire the slaves, but leave the card in factory state\n"
	"  --empty             factory state, and no slaves\n"
	"  --set SWITCH=VALUE  choose a reading of the manual; see asisim(1)\n"
	"  --do COMMAND        run a plant command before the driver sees the card\n";

static int append(const char **list, unsigned int *count, int argc, char *const argv[])
{
	if (argc < 2)
		return fail(-1, "%s needs a value; see asisim --help", argv[0]);
	if (*count == SETUP_LIST_MAX)
		return fail(-1, "%s can be given at most %d times", argv[0], SETUP_LIST_MAX);
	list[(*count)++] = argv[1];
	return 2;
}

int setup_parse(struct setup *setup, int argc, char *const argv[])
{
	if (!strcmp(argv[0], "--set"))
		return append(setup->switches, &setup->switch_count, argc, argv);
	if (!strcmp(argv[0], "--do"))
		return append(setup->commands, &setup->command_count, argc, argv);

	if (!strcmp(argv[0], "--factory"))
		setup->factory = true;
	else if (!strcmp(argv[0], "--empty"))
		setup->empty = true;
	else if (argv[0][0] == '-')
		return 0;
	else if (setup->plant)
		return fail(-1, "two plant files, %s and %s; a command goes after --", setup->plant,
			    argv[0]);
	else
		setup->plant = argv[0];
	return 1;
}

static bool apply(struct model_card *card, const char *option, const char *verb, const char *words)
{
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);
	int status;

	if (!out)
		return fail(false, "out of memory");
	status = model_card_do(card, out, "%s %s", verb, words);
	if (!fclose(out) && status)
		fail(0, "%s %s: %.*s", option, words, (int)strcspn(text, "\n"), text);
	free(text);
	return !status;
}

static bool wire(const struct setup *setup, struct model_card *card)
{
	if (setup->plant && !wiring_load(card, setup->plant))
		return false;
	if (!setup->plant && !setup->empty)
		model_card_demo(card);
	if (setup->factory)
		model_card_do(card, NULL, "card factory-reset");
	model_card_settle(card);
	model_card_do(card, NULL, "mark");
	return true;
}

static bool prepare(const struct setup *setup, struct model_card *card)
{
	if (!wire(setup, card))
		return false;

	for (unsigned int i = 0; i < setup->switch_count; i++) {
		if (!strchr(setup->switches[i], '='))
			return fail(false, "--set takes SWITCH=VALUE, not \"%s\"",
				    setup->switches[i]);
		if (!apply(card, "--set", "set", setup->switches[i]))
			return false;
	}
	model_card_settle(card);
	model_card_make_cold(card);

	for (unsigned int i = 0; i < setup->command_count; i++) {
		if (!apply(card, "--do", "", setup->commands[i]))
			return false;
		model_card_settle(card);
	}
	return true;
}

struct model_card *setup_card(const struct setup *setup)
{
	struct model_card *card;

	if (setup->plant && setup->empty) {
		fail(0, "--empty leaves no room for %s; give one of the two", setup->plant);
		return NULL;
	}
	card = model_card_new();
	if (!card) {
		fail(0, "out of memory");
	} else if (!prepare(setup, card)) {
		model_card_free(card);
		card = NULL;
	}
	return card;
}

bool setup_verdict(const struct model_card *card)
{
	uint64_t count = model_card_violations(card);
	const char *text;

	for (unsigned int i = 0; (text = model_card_violation(card, i)); i++)
		fail(0, "protocol violation: %s", text);
	if (count)
		fail(0, "the host broke the card's protocol %" PRIu64 " time%s", count,
		     count == 1 ? "" : "s");
	return !count;
}
