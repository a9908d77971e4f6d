// SPDX-License-Identifier: GPL-2.0-only
/* asictl config: plant files. */

#include <stdlib.h>

#include "config.h"

enum action {
	EXPORT,
	CHECK,
	DIFF,
	APPLY
};

const char *config_path(const struct context *ctx, const char *path)
{
	char *found;
	int ret;

	if (path || ctx->plant_path)
		return path ? path : ctx->plant_path;
	ret = asipci_plant_find(ctx->card, &found);
	if (ret > 0) {
		path = textf("%s", found);
		free(found);
	} else {
		note("%s",
		     ret ? asipci_last_error() :
			   "there is no default plant file in /etc/asipci or $ASIPCI_PLANT; name a file");
	}
	return path;
}

static int run(struct context *ctx)
{
	static const char *const words[] = { "export", "check", "diff", "apply", NULL };
	static int (*const actions[])(struct context *, const char *) = {
		[EXPORT] = config_export,
		[CHECK] = config_check,
		[DIFF] = config_diff,
		[APPLY] = config_apply,
	};
	int action = parse_keyword("action", ctx->argv[0], words);

	if (action < 0)
		return STATUS_USAGE;
	if (option_value(ctx, "dry-run") && action != APPLY)
		return fail_usage(ctx, "--dry-run goes only with apply");
	if (ctx->force && action != APPLY && action != EXPORT)
		return fail_usage(ctx, "--force goes only with apply and export");
	return actions[action](ctx, ctx->argc > 1 ? ctx->argv[1] : NULL);
}

const struct command config_command = {
	.name = "config",
	.usage = "export [FILE]\ncheck [FILE]\ndiff [FILE]\napply [FILE] [--dry-run]",
	.summary = "Save, check, compare or apply a plant file",
	.help = "export writes what the card has projected to FILE or standard output. It keeps the names and descriptions of --plant, else of FILE, else of the default plant file, but no comments. The status is 3 if the card holds something that a plant file cannot say.\n"
		"check lists every fault in the file, and needs no card. diff lists what apply would change, as CARD -> FILE, with status 3 if there is anything. These two and apply take the current plant file if no FILE is given.\n"
		"apply checks everything first, writes only what differs, reads it back, and restores the earlier configuration if a step fails. A change to the projected slaves, or entering protected mode, takes the circuit offline for a moment, so its outputs drop. If apply is killed, the circuit may be left offline; run it again.\n"
		"A circuit that the file does not mention is left alone. See asipci-plant(5) for the format.",
	.options = { { "dry-run", NULL, "With apply: say what would happen, and change nothing", 'n' } },
	.examples = {
		{ "config export line.ini", "Backs up the card, keeping the names in line.ini." },
		{ "config check line.ini", "Finds the mistakes after an edit." },
		{ "config apply --dry-run line.ini", "Says what would change, and whether outputs would drop." },
		{ "config apply line.ini", "Sets up a new card from the backup." },
	},
	.complete = { "export check diff apply", "<file>" },
	.min_operands = 1,
	.max_operands = 2,
	.force = "Apply although a program has a claim on the circuit; export although FILE loses slaves",
	.run = run,
};
