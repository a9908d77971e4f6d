// SPDX-License-Identifier: GPL-2.0-only

#include "asictl.h"

/* Analog values and outputs bring no events. */
#define POLL_PERIOD ASIPCI_MS(20)
#define LONGEST_SLEEP ASIPCI_MS(3600 * 1000)

struct goal {
	const char *text;
	struct asipci_point point;
	int value;
	bool or_more, or_less, polled;
};

static bool is_reached(const struct goal *goal, int value)
{
	return value == goal->value || (value > goal->value ? goal->or_more : goal->or_less);
}

static int parse_goal(struct context *ctx, struct goal *goal)
{
	int ret = resolve_assignment(ctx, ctx->argv[0], &goal->point, &goal->value);

	goal->text = ctx->argv[0];
	if (!ret && option_value(ctx, "outputs"))
		ret = resolve_output(goal->text, &goal->point);
	goal->polled =
		goal->point.kind == ASIPCI_POINT_CHANNEL || goal->point.direction == ASIPCI_OUTPUT;
	return ret;
}

/*
 * Waits for news, and updates the value. Returns 1, or 0 if there can be none from before the end,
 * or a library error. It goes by the events' times, so being held up makes it miss nothing.
 */
static int next_value(struct asipci_card *card, const struct goal *goal, int64_t end, int *value)
{
	const struct asipci_point *point = &goal->point;
	int64_t period = goal->polled ? POLL_PERIOD : LONGEST_SLEEP, left = end - now_ns();
	struct asipci_event event;
	int ret = asipci_event_read(card, &event, left < 0 ? 0 : left < period ? left : period);

	if (ret < 0)
		return ret;
	if (ret ? event.time_ns > end : left <= 0)
		return 0;
	if (event.lost)
		note("fell behind the inputs, so a short pulse may have gone unseen");
	/* Any other event may mean that the slave or the card has failed, and a read says so. */
	if (!ret || event.lost || event.type != ASIPCI_EVENT_INPUT)
		return asipci_points_read(card, point, value, 1) ?: 1;

	if (event.circuit == ASIPCI_CIRCUIT_OF(point->slave) &&
	    event.slaves & ASIPCI_LIST_BIT(ASIPCI_ADDRESS_OF(point->slave)))
		*value = point->kind == ASIPCI_POINT_BIT ? event.value >> point->index & 1 :
							   event.value;
	return 1;
}

static int await(struct asipci_card *card, const struct goal *goal, int64_t timeout_ns)
{
	int64_t end = timeout_ns == NEVER ? NEVER : now_ns() + timeout_ns;
	unsigned int inputs = goal->polled ? 0 : ASIPCI_WATCH_INPUTS;
	const char *range = goal->or_more ? " or more" : goal->or_less ? " or less" : "";
	int value = 0;
	/* Queueing starts before the first read, so that no pulse fits between the two. */
	int ret = asipci_card_watch(card, ASIPCI_WATCH_EVENTS | inputs);

	if (ret >= 0)
		ret = asipci_points_read(card, &goal->point, &value, 1);
	while (ret >= 0 && !is_reached(goal, value)) {
		ret = next_value(card, goal, end, &value);
		if (!ret)
			return fail(STATUS_UNEXPECTED, "timed out after %s: %s is %d, not %d%s",
				    duration_text(timeout_ns), goal->text, value, goal->value,
				    range);
	}
	return ret < 0 ? fail_call(ret, "cannot wait for %s", goal->text) : STATUS_OK;
}

static int run(struct context *ctx)
{
	struct goal goal = { .or_more = option_value(ctx, "or-more"),
			     .or_less = option_value(ctx, "or-less") };
	const char *timeout = option_value(ctx, "timeout");
	int64_t timeout_ns = NEVER;
	int ret;

	if (goal.or_more && goal.or_less)
		return fail(STATUS_USAGE,
			    "--or-more and --or-less fit any value; give one of them");
	if (timeout && parse_duration("--timeout", timeout, &timeout_ns))
		return STATUS_USAGE;
	ret = parse_goal(ctx, &goal);
	if (!ret)
		ret = open_card(ctx, ASIPCI_READ_ONLY);
	return ret ? ret : await(ctx->card, &goal, timeout_ns);
}

const struct command wait_command = {
	.name = "wait",
	.usage = "TARGET=VALUE [--timeout DURATION]",
	.summary = "Wait until an input has a value",
	.help = "Ends at once if the target has the value already. It sees every pulse of a digital input that the driver sees; analog channels and outputs are read every 20 ms.\n"
		"The status is 3 after the timeout. It is 1 if the slave is not active or drops out, so a lost sensor never passes for one that is off.",
	.options = {
		{ "timeout", "DURATION", "Give up after that long; with 0, look once. The default is to wait for ever.", 0 },
		{ "or-more", NULL, "A greater value will do too.", 0 },
		{ "or-less", NULL, "A smaller value will do too.", 0 },
		{ "outputs", NULL, "Watch the output. The name of an output needs no option.", 0 },
	},
	.examples = {
		{ "wait 1:2.0=1 --timeout 2s", "Gives a sensor two seconds." },
		{ "wait tank.level=20000 --or-more", "Waits until the tank is full." },
	},
	.complete = { "<target>" },
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
