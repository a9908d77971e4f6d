// SPDX-License-Identifier: GPL-2.0-only
/*
 * The command line. This is not getopt_long(), which accepts abbreviations: "offline 1 --for"
 * would mean --force, and each new option could break a script.
 */

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "asictl.h"

enum {
	DEVICE,
	PLANT,
	JSON,
	HELP,
	VERSION
};

const struct option_spec global_options[] = {
	[DEVICE] = { "device", "CARD",
		     "The card: a number, a node, a PCI address or a simulator's socket. The default is $ASIPCI_DEVICE, else the only card.",
		     'd' },
	[PLANT] = { "plant", "FILE",
		    "The plant file that gives the names. The default is $ASIPCI_PLANT, else /etc/asipci/PCI-ADDRESS.ini, else, with one card, /etc/asipci/plant.ini.",
		    0 },
	[JSON] = { "json", NULL, "Report in JSON.", 0 },
	[HELP] = { "help", NULL, "Show the help, for the tool or for a command.", 'h' },
	[VERSION] = { "version", NULL, "Show the version.", 0 },
	{ 0 },
};

bool is_option(const char *word)
{
	return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]);
}

/* Also finds a value in the same word, as in --plant=FILE or -d0. */
static bool matches(const struct option_spec *spec, const char *word, const char **value)
{
	size_t length = strlen(spec->name);

	if (word[1] != '-') {
		*value = word[2] ? word + 2 : NULL;
		return word[1] == spec->letter && (spec->value || !word[2]);
	}
	word += 2;
	if (strncmp(word, spec->name, length) || (word[length] && word[length] != '='))
		return false;
	*value = word[length] ? word + length + 1 : NULL;
	return true;
}

int find_option(const struct option_spec *specs, const char *word, const char **value)
{
	for (int i = 0; i < MAX_OPTIONS && specs[i].name; i++) {
		if (matches(&specs[i], word, value))
			return i;
	}
	return -1;
}

/* Returns the position of the first operand, or argc. */
static int find_command_word(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		const char *value;
		int index;

		if (!strcmp(argv[i], "--"))
			return i + 1;
		if (!is_option(argv[i]))
			return i;
		index = find_option(global_options, argv[i], &value);
		if (index >= 0 && global_options[index].value && !value)
			i++;
	}
	return argc;
}

/* Takes the option at argv[*at], and its value. */
static int take_option(struct context *ctx, const char **globals, char **argv, int *at)
{
	const struct command *command = ctx->command;
	const struct option_spec *spec = global_options;
	const char *word = argv[*at], *value, **slot = globals;
	int index = find_option(spec, word, &value);

	if (command && command->force && !strcmp(word, "--force")) {
		ctx->force = ASIPCI_FORCE;
		return STATUS_OK;
	}
	if (index < 0 && command) {
		spec = command->options;
		slot = ctx->values;
		index = find_option(spec, word, &value);
	}
	if (index < 0)
		return fail(STATUS_USAGE, "unknown option %s; \"asictl help%s\" lists the options",
			    word, command ? textf(" %s", command->name) : "");
	spec += index;
	slot += index;

	if (!spec->value) {
		*slot = "";
		return value ? fail(STATUS_USAGE, "--%s takes no value", spec->name) : STATUS_OK;
	}
	if (!value)
		value = argv[++*at];
	/* An empty value is most likely a script's unset variable, and must not mean the default.
	 */
	if (!value || !*value)
		return fail(STATUS_USAGE, "--%s needs a value: --%s %s", spec->name, spec->name,
			    spec->value);
	if (*slot && strcmp(*slot, value))
		return fail(STATUS_USAGE, "--%s is given twice; give it once", spec->name);
	*slot = value;
	return STATUS_OK;
}

int parse_command_line(struct context *ctx, int argc, char **argv)
{
	const char *globals[ARRAY_SIZE(global_options)] = { 0 };
	int command_at = find_command_word(argc, argv);
	bool options_end = false;

	if (command_at < argc) {
		ctx->command = find_command(argv[command_at]);
		if (!ctx->command)
			return fail(STATUS_USAGE,
				    "unknown command \"%s\"; \"asictl help\" lists the commands",
				    argv[command_at]);
	}

	ctx->argv = must(calloc(argc + 1, sizeof(*ctx->argv)));
	for (int i = 1; i < argc; i++) {
		if (i == command_at)
			continue;
		if (options_end || !is_option(argv[i]))
			ctx->argv[ctx->argc++] = argv[i];
		else if (!strcmp(argv[i], "--"))
			options_end = true;
		else if (take_option(ctx, globals, argv, &i))
			return STATUS_USAGE;
	}

	ctx->device = globals[DEVICE];
	ctx->plant_path = globals[PLANT];
	ctx->json = globals[JSON];
	ctx->help = globals[HELP];
	ctx->version = globals[VERSION];
	return STATUS_OK;
}

const char *option_value(const struct context *ctx, const char *name)
{
	const struct option_spec *specs = ctx->command->options;

	for (int i = 0; i < MAX_OPTIONS && specs[i].name; i++) {
		if (!strcmp(specs[i].name, name))
			return ctx->values[i];
	}
	abort();
}

int parse_keyword(const char *what, const char *text, const char *const *words)
{
	const char *choices = words[0];

	for (int i = 0; words[i]; i++) {
		if (!strcasecmp(words[i], text))
			return i;
	}
	for (int i = 1; words[i]; i++)
		choices = textf("%s%s%s", choices, words[i + 1] ? ", " : " or ", words[i]);
	note("unknown %s \"%s\"; give %s", what, text, choices);
	return -1;
}

int parse_circuit(const char *text, int *circuit)
{
	long value;

	if (asipci_number_parse(text, 1, ASIPCI_CIRCUITS, &value) < 0)
		return fail(STATUS_USAGE, "there is no circuit \"%s\"; give 1 or 2", text);
	*circuit = value;
	return STATUS_OK;
}

int parse_circuits(const struct context *ctx, int *first, int *last)
{
	*first = 1;
	*last = ASIPCI_CIRCUITS;
	if (!ctx->argc)
		return STATUS_OK;
	if (parse_circuit(ctx->argv[0], first))
		return STATUS_USAGE;
	*last = *first;
	return STATUS_OK;
}

int parse_switch(const char *what, const char *text, bool *on)
{
	static const char *const words[] = { "no", "yes", "off", "on", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (!strcasecmp(text, words[i])) {
			*on = i % 2;
			return STATUS_OK;
		}
	}
	return fail(STATUS_USAGE, "%s cannot be \"%s\"; give yes or no", what, text);
}

char *split_value(char *text)
{
	strsep(&text, "=");
	return text;
}

int parse_number(const char *what, const char *text, long min, long max, long *value)
{
	int ret = asipci_number_parse(text, min, max, value);

	if (ret >= 0)
		return STATUS_OK;
	return fail(STATUS_USAGE, "%s: \"%s\" is %s; give %ld %s %ld", what, text,
		    ret == -ERANGE ? "out of range" : "not a number", min,
		    max == min + 1 ? "or" : "to", max);
}

int parse_duration(const char *what, const char *text, int64_t *ns)
{
	static const struct {
		const char *name;
		double ms;
	} units[] = { { "ms", 1 }, { "s", 1000 }, { "min", 60000 }, { "h", 3600000 } };
	size_t length = strspn(text, "0123456789.");
	char *end;
	double number = strtod(text, &end);

	if (!strcmp(text, "0")) {
		*ns = 0;
		return STATUS_OK;
	}
	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		double ms = number * units[i].ms;

		if (!length || end != text + length || strcasecmp(end, units[i].name))
			continue;
		if (ms > 24 * 3600000)
			return fail(STATUS_USAGE, "%s: %s is too long; the limit is 24h", what,
				    text);
		*ns = (int64_t)(ms * 1e6 + 0.25);
		return STATUS_OK;
	}
	return fail(
		STATUS_USAGE,
		"%s: \"%s\" is not a duration; give a number and ms, s, min or h, such as 500ms",
		what, text);
}
