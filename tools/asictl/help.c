// SPDX-License-Identifier: GPL-2.0-only

#include <string.h>

#include "asictl.h"

#define WIDTH 79
#define OPTION_COLUMN 24

/* Continues a line at "column", wraps it at blanks, and ends it. */
static void wrap(const char *text, int column, int indent)
{
	while (*text) {
		int length = strcspn(text, " \n");

		if (column > indent && column + 1 + length > WIDTH) {
			putchar('\n');
			column = 0;
		}
		column +=
			printf("%*s%.*s", column > indent ? 1 : indent - column, "", length, text);
		text += length;
		if (*text && *text++ == '\n' && *text) {
			fputs("\n\n", stdout);
			column = 0;
		}
	}
	putchar('\n');
}

static void print_entry(const char *label, const char *text, int indent)
{
	int column = printf("  %s", label);

	if (column > indent - 2) {
		putchar('\n');
		column = 0;
	}
	wrap(text, column, indent);
}

static void print_options(const struct option_spec *specs)
{
	for (int i = 0; i < MAX_OPTIONS && specs[i].name; i++) {
		const struct option_spec *spec = &specs[i];

		print_entry(textf("%s--%s %s", spec->letter ? textf("-%c, ", spec->letter) : "",
				  spec->name, spec->value ? spec->value : ""),
			    spec->help, OPTION_COLUMN);
	}
}

void print_usage(FILE *file, const struct command *command)
{
	const char *form = command->usage ? command->usage : "", *lead = "Usage:";

	do {
		int length = strcspn(form, "\n");

		fprintf(file, "%6s asictl %s%s%.*s\n", lead, command->name, length ? " " : "",
			length, form);
		form += length;
		lead = "";
	} while (*form++);
}

void print_help(const struct command *command)
{
	const struct example *examples = command->examples;

	print_usage(stdout, command);
	putchar('\n');
	wrap(textf("%s.\n%s", command->summary, command->help ? command->help : ""), 0, 0);
	if (command->options[0].name || command->force)
		puts("\nOptions:");
	print_options(command->options);
	if (command->force)
		print_entry("--force", command->force, OPTION_COLUMN);
	if (examples[0].line)
		puts("\nExamples:");
	for (int i = 0; i < MAX_EXAMPLES && examples[i].line; i++) {
		printf("  asictl %s\n", examples[i].line);
		wrap(examples[i].meaning, 0, 6);
	}
}

void print_overview(void)
{
	puts("Usage: asictl [-d CARD] [--plant FILE] [--json] COMMAND [ARGUMENT...]\n\n"
	     "Works the two AS-Interface circuits of a VBM-CTR-PCI-DM card.\n\nCommands:");
	for (size_t i = 0; commands[i]; i++)
		print_entry(commands[i]->name, commands[i]->summary, 14);
	puts("\nOptions, before or after the command:");
	print_options(global_options);
	puts("\nAddresses:\n"
	     "  1:5, 2:12B    a slave of circuit 1 or 2\n"
	     "  1:5.2         its bit D2\n"
	     "  1:12.ch0      an analog channel\n"
	     "  conveyor.run  a name from the plant file\n\n"
	     "Examples:\n"
	     "  asictl slaves\n"
	     "  asictl get 1:2.0\n"
	     "  asictl set 1:3.0=1 --for 500ms\n\n"
	     "Exit status: 0 done, 1 failed or refused, 2 wrong usage or bad file, 3 the\n"
	     "plant is not as expected, 4 no card. \"asictl help COMMAND\" tells more.");
}

static int run(struct context *ctx)
{
	const struct command *command = ctx->argc ? find_command(ctx->argv[0]) : NULL;

	if (option_value(ctx, "man"))
		print_manual();
	else if (command)
		print_help(command);
	else if (ctx->argc)
		return fail(STATUS_USAGE,
			    "unknown command \"%s\"; \"asictl help\" lists the commands",
			    ctx->argv[0]);
	else
		print_overview();
	return STATUS_OK;
}

const struct command help_command = {
	.name = "help",
	.usage = "[COMMAND]",
	.summary = "List the commands, or explain one",
	.options = { { "man", NULL, "Print the whole manual page, as source for scdoc.", 0 } },
	.examples = { { "help set", "Shows the options of set, with examples." } },
	.complete = { "<command>" },
	.max_operands = 1,
	.run = run,
};
