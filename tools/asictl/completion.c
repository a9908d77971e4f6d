// SPDX-License-Identifier: GPL-2.0-only
/*
 * Completion for bash and zsh. Both scripts hand the command line to "asictl completion --line",
 * so the logic exists once, and they never fall behind the installed tool.
 */

#include <glob.h>
#include <string.h>

#include "asictl.h"

/* Asks the shell to complete a file name. */
#define FILES "<file>"

static const char bash_script[] =
	"# bash completion for asictl\n"
	"_asictl()\n"
	"{\n"
	"\tlocal line=${COMP_LINE:0:COMP_POINT} word typed\n"
	"\n"
	"\t# bash replaces only what follows the last : or =.\n"
	"\ttyped=${line##*[[:space:]]}\n"
	"\tCOMPREPLY=()\n"
	"\twhile IFS= read -r word; do\n"
	"\t\tif [[ $word == '" FILES "' ]]; then\n"
	"\t\t\tcompopt -o default\n"
	"\t\telse\n"
	"\t\t\tCOMPREPLY+=(\"${word:${#typed}-${#2}}\")\n"
	"\t\tfi\n"
	"\tdone < <(\"${1/#\\~/$HOME}\" completion --line \"$line\" 2>/dev/null | cut -f1)\n"
	"}\n"
	"complete -F _asictl asictl\n";

static const char zsh_script[] =
	"#compdef asictl\n"
	"local -a lines\n"
	"\n"
	"lines=(${(f)\"$(${~words[1]} completion --line \"${words[1,CURRENT-1]} $PREFIX\" 2>/dev/null)\"})\n"
	"if [[ $lines[1] == '" FILES "' ]]; then\n"
	"\tcompset -P '--plant='\n"
	"\t_files\n"
	"else\n"
	"\tlines=(${${lines//:/\\\\:}//$'\\t'/:})\n"
	"\t_describe asictl lines\n"
	"fi\n";

struct line {
	/* What the finished words say. */
	struct context ctx;
	const struct option_spec *awaits_value;
	/* The word at the cursor. */
	const char *typed;
};

static void offer(const struct line *line, const char *word, const char *meaning)
{
	if (word && !strncmp(word, line->typed, strlen(line->typed)))
		printf("%s%s%s\n", printable(word), meaning ? "\t" : "", meaning ? meaning : "");
}

static void offer_options(const struct line *line, const struct option_spec *specs)
{
	for (int i = 0; i < MAX_OPTIONS && specs[i].name; i++)
		offer(line, textf("--%s", specs[i].name), NULL);
}

static void offer_cards(const struct line *line)
{
	struct asipci_scan *scan;

	if (asipci_scan_new(&scan) < 0)
		return;
	for (size_t i = 0; i < asipci_scan_count(scan); i++)
		offer(line, asipci_scan_path(scan, i), asipci_scan_location(scan, i));
	asipci_scan_free(scan);
}

static void offer_named_parts(const struct line *line, int slave)
{
	for (int i = 0; i < ASIPCI_CHANNELS; i++) {
		const struct asipci_point points[] = {
			{ slave, ASIPCI_POINT_BIT, i, ASIPCI_INPUT },
			{ slave, ASIPCI_POINT_BIT, i, ASIPCI_OUTPUT },
			{ slave, ASIPCI_POINT_CHANNEL, i, ASIPCI_EITHER },
		};

		for (size_t j = 0; j < ARRAY_SIZE(points); j++)
			offer(line, point_name(line->ctx.plant, &points[j]),
			      point_text(&points[j]));
	}
}

/* What is detected, and what the plant file names. */
static void offer_slaves(struct line *line, bool with_parts)
{
	struct context *ctx = &line->ctx;
	struct asipci_status status = { 0 };

	if (asipci_card_open(&ctx->card, ctx->device, ASIPCI_READ_ONLY) >= 0)
		asipci_card_get_status(ctx->card, &status, 0);
	want_plant(ctx);
	for (int circuit = 1; circuit <= ASIPCI_CIRCUITS; circuit++) {
		for_each_address(address, status.circuit[circuit - 1].detected)
			offer(line, slave_text(ASIPCI_SLAVE_AT(circuit, address)), NULL);
		for_each_address(address,
				 ctx->plant ? asipci_plant_get_slaves(ctx->plant, circuit) : 0) {
			int slave = ASIPCI_SLAVE_AT(circuit, address);

			offer(line, slave_name(ctx->plant, slave), slave_text(slave));
			if (with_parts)
				offer_named_parts(line, slave);
		}
	}
	close_card(ctx);
}

static void offer_pci_devices(const struct line *line)
{
	glob_t found;

	if (glob("/sys/bus/pci/devices/*", 0, NULL, &found))
		return;
	for (size_t i = 0; i < found.gl_pathc; i++)
		offer(line, basename(found.gl_pathv[i]), NULL);
	globfree(&found);
}

/* "kind" is an entry of struct command's "complete". */
static void offer_kind(struct line *line, const char *kind)
{
	if (!strcmp(kind, FILES)) {
		puts(FILES);
	} else if (!strcmp(kind, "<command>")) {
		for (size_t i = 0; commands[i]; i++)
			offer(line, commands[i]->name, commands[i]->summary);
	} else if (!strcmp(kind, "<slave>") || !strcmp(kind, "<target>")) {
		offer_slaves(line, !strcmp(kind, "<target>"));
	} else if (!strcmp(kind, "<pci>")) {
		offer_pci_devices(line);
	} else {
		for (int length; (length = strcspn(kind, " ")); kind += strspn(kind, " ")) {
			offer(line, textf("%.*s", length, kind), NULL);
			kind += length;
		}
	}
}

static const struct option_spec *takes_value(const struct option_spec *specs, const char *word)
{
	const char *value;
	int index = find_option(specs, word, &value);

	return index >= 0 && specs[index].value && !value ? &specs[index] : NULL;
}

static void take_word(struct line *line, const char *word)
{
	struct context *ctx = &line->ctx;

	if (line->awaits_value) {
		if (!strcmp(line->awaits_value->name, "device"))
			ctx->device = word;
		else if (!strcmp(line->awaits_value->name, "plant"))
			ctx->plant_path = word;
		line->awaits_value = NULL;
	} else if (is_option(word)) {
		line->awaits_value = takes_value(global_options, word);
		if (!line->awaits_value && ctx->command)
			line->awaits_value = takes_value(ctx->command->options, word);
	} else if (ctx->command) {
		ctx->argc++;
	} else {
		ctx->command = find_command(word);
	}
}

static void complete(struct line *line)
{
	const struct command *command = line->ctx.command;
	int operand = line->ctx.argc;

	if (line->awaits_value) {
		if (!strcmp(line->awaits_value->value, "CARD"))
			offer_cards(line);
		else if (!strcmp(line->awaits_value->value, "FILE"))
			puts(FILES);
	} else if (!strncmp(line->typed, "--plant=", strlen("--plant="))) {
		puts(FILES);
	} else if (*line->typed == '-') {
		offer_options(line, global_options);
		if (command)
			offer_options(line, command->options);
		if (command && command->force)
			offer(line, "--force", NULL);
	} else if (!command) {
		offer_kind(line, "<command>");
	} else {
		const char *first = command->complete[0];

		if (command->max_operands == ANY_NUMBER && first && *first == '<')
			operand = 0;
		if (operand < MAX_COMPLETIONS && command->complete[operand])
			offer_kind(line, command->complete[operand]);
	}
}

static void complete_line(const char *text)
{
	struct line line = { 0 };

	for (text += strcspn(text, " \t");;) {
		int length;

		text += strspn(text, " \t");
		length = strcspn(text, " \t");
		if (!text[length])
			break;
		take_word(&line, textf("%.*s", length, text));
		text += length;
	}
	line.typed = text;
	complete(&line);
}

static int run(struct context *ctx)
{
	static const char *const shells[] = { "bash", "zsh", NULL };
	const char *line = option_value(ctx, "line");
	int shell;

	if (line && !ctx->argc) {
		complete_line(line);
		return STATUS_OK;
	}
	if (line || !ctx->argc)
		return fail_usage(ctx, "give a shell, or --line");
	shell = parse_keyword("shell", ctx->argv[0], shells);
	if (shell < 0)
		return STATUS_USAGE;
	fputs(shell ? zsh_script : bash_script, stdout);
	return STATUS_OK;
}

const struct command completion_command = {
	.name = "completion",
	.usage = "bash|zsh",
	.summary = "Print a shell's completion script",
	.help = "It completes commands, options, the slaves that are connected and the names in the plant file. \"make install\" and the packages install both scripts.",
	.options = { { "line", "TEXT",
		       "For those scripts: list what the last word of a command line may become.",
		       0 } },
	.examples = { { "completion zsh >~/.zfunc/_asictl", "Installs it for one user." } },
	.complete = { "bash zsh" },
	.max_operands = 1,
	.run = run,
};
