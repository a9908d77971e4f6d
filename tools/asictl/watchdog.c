// SPDX-License-Identifier: GPL-2.0-only

#include "asictl.h"

static const struct asipci_owner *owner_of(const struct asipci_status *status)
{
	bool in_use = status->state & (ASIPCI_STATE_WATCHDOG_ARMED | ASIPCI_STATE_WATCHDOG_TRIPPED);

	return in_use && status->watchdog_owner.name[0] ? &status->watchdog_owner : NULL;
}

static bool is_counting(const struct asipci_status *status)
{
	return status->state & ASIPCI_STATE_WATCHDOG_ARMED &&
	       !(status->state & ASIPCI_STATE_WATCHDOG_TRIPPED);
}

static const char *state_name(const struct asipci_status *status)
{
	if (status->state & ASIPCI_STATE_WATCHDOG_TRIPPED)
		return "tripped";
	return is_counting(status) ? "armed" : "off";
}

const char *watchdog_text(const struct asipci_status *status)
{
	const struct asipci_owner *owner = owner_of(status);
	const char *text = state_name(status);

	if (owner)
		text = textf("%s by %s", text, owner_text(owner));
	if (is_counting(status))
		text = textf("%s, %dms left", text, (int)(status->watchdog_left_ns / ASIPCI_MS(1)));
	return text;
}

void json_fill_watchdog(json_object *object, const struct asipci_status *status)
{
	json_add_string(object, "state", state_name(status));
	json_add_owner(object, "owner", owner_of(status));
	json_add_optional(object, "left_ms", is_counting(status),
			  status->watchdog_left_ns / ASIPCI_MS(1));
}

static int run(struct context *ctx)
{
	static const char *const actions[] = { "status", "recover", NULL };
	int recover = ctx->argc ? parse_keyword("action", ctx->argv[0], actions) : 0;
	struct asipci_status status;
	int ret;

	if (recover < 0)
		return STATUS_USAGE;
	ret = open_card(ctx, recover ? ASIPCI_READ_WRITE : ASIPCI_READ_ONLY);
	if (!ret)
		ret = read_status(ctx, &status);
	if (ret)
		return ret;

	if (recover && !(status.state & ASIPCI_STATE_WATCHDOG_TRIPPED)) {
		note("the watchdog has not tripped, so nothing was changed");
	} else if (recover) {
		ret = asipci_watchdog_recover(ctx->card, ctx->force);
		if (ret < 0)
			return fail_call(ret, "cannot recover");
	} else if (ctx->json) {
		json_object *root = json_new();

		json_fill_watchdog(root, &status);
		json_print(root);
	} else {
		puts(watchdog_text(&status));
	}
	return STATUS_OK;
}

const struct command watchdog_command = {
	.name = "watchdog",
	.usage = "status\nrecover",
	.summary = "Show the watchdog, or recover from a trip",
	.help = "The first word of the status is off, armed or tripped. After a trip both circuits are offline and no output can be written, until recover sets every output to its safe value and lets them go online. Without a trip, recover changes nothing.",
	.force = "Recover although the card's PLC program would start again.",
	.examples = {
		{ "watchdog status", "Says which program failed to feed it." },
		{ "watchdog recover", "Brings the plant back, with its outputs off." },
	},
	.complete = { "status recover" },
	.max_operands = 1,
	.run = run,
};
