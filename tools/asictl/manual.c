// SPDX-License-Identifier: GPL-2.0-only
/* The manual page, as source for scdoc. */

#include <string.h>

#include "asictl.h"

static const char introduction[] =
	"asictl(1)\n\n"
	"# NAME\n\n"
	"asictl - work the AS-Interface circuits of a VBM-CTR-PCI-DM card\n\n"
	"# SYNOPSIS\n\n"
	"*asictl* [*-d* _CARD_] [*--plant* _FILE_] [*--json*] _COMMAND_ [_ARGUMENT_...]\n\n"
	"# DESCRIPTION\n\n"
	"asictl reads sensors, switches actuators, and configures and troubleshoots both circuits of the card. Commands that only read open the card read-only.\n\n"
	"Circuits are 1 and 2. *1:5* (or *1:5A*) and *2:12B* are slaves, *1:5.2* is bit D2, and *1:12.ch0* to *.ch3* are analog channels; a _TARGET_ is any of these. A name from the plant file, such as *conveyor.run*, works wherever an address does. A faulty plant file stops no command that gives only addresses.\n\n"
	"Numbers are decimal, *0x*... or *0b*...; 010 is ten. A _DURATION_ is a number and *ms*, *s*, *min* or *h*, up to 24 hours.\n\n"
	"# OPTIONS\n\n"
	"Options may stand before or after the operands, and these also before the command. They cannot be abbreviated.\n\n";

static const char conclusion[] =
	"# EXIT STATUS\n\n"
	"*0*\n\tDone.\n\n"
	"*1*\n\tFailed or refused.\n\n"
	"*2*\n\tWrong usage or a bad file.\n\n"
	"*3*\n\tThe plant is not as expected (*status*, *config diff*, *wait*).\n\n"
	"*4*\n\tNo card.\n\n"
	"# ENVIRONMENT\n\n"
	"*ASIPCI_DEVICE*\n\tThe card, unless *-d* is given.\n\n"
	"*ASIPCI_PLANT*\n\tThe plant file, unless *--plant* is given.\n\n"
	"*NO_COLOR*\n\tUnless empty, no colour on a terminal either.\n\n"
	"# SEE ALSO\n\n"
	"*asisim*(1), *libasipci*(3), *asipci*(4)\n";

/* Escapes markup. "newline" is what each line end in the text becomes. */
static const char *plain(const char *text, const char *newline)
{
	const char *result = "";

	while (*text) {
		int length = strcspn(text, "*_\\\n");
		const char *special = text + length;

		result = textf("%s%.*s%s", result, length, text,
			       !*special	? "" :
			       *special == '\n' ? newline :
						  textf("\\%c", *special));
		text = *special ? special + 1 : special;
	}
	return result;
}

static void print_options(const struct option_spec *specs)
{
	for (int i = 0; i < MAX_OPTIONS && specs[i].name; i++) {
		const struct option_spec *spec = &specs[i];

		if (spec->letter)
			printf("*-%c*, ", spec->letter);
		printf("*--%s*%s\n\t%s\n\n", spec->name,
		       spec->value ? textf(" _%s_", plain(spec->value, "")) : "",
		       plain(spec->help, " "));
	}
}

static void print_command(const struct command *command)
{
	const char *lead = textf("*asictl %s* ", command->name);
	const struct example *examples = command->examples;

	printf("## %s\n\n%s%s\n\n%s.\n\n", command->name, lead,
	       plain(command->usage ?: "", textf("++\n%s", lead)), plain(command->summary, " "));
	if (command->help)
		printf("%s\n\n", plain(command->help, "\n\n"));
	print_options(command->options);
	if (command->force)
		printf("*--force*\n\t%s\n\n", plain(command->force, " "));
	for (int i = 0; i < MAX_EXAMPLES && examples[i].line; i++)
		printf("$ asictl %s\n\t%s\n\n", plain(examples[i].line, " "),
		       plain(examples[i].meaning, " "));
}

void print_manual(void)
{
	fputs(introduction, stdout);
	print_options(global_options);
	puts("# COMMANDS\n");
	for (size_t i = 0; commands[i]; i++)
		print_command(commands[i]);
	fputs(conclusion, stdout);
}
