// SPDX-License-Identifier: GPL-2.0-only
/* set --hold and --for. */

#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "asictl.h"

/* So that a feed or two may come late. */
#define FEEDS_PER_TIMEOUT 4

struct holding {
	const struct hold *hold;
	struct asipci_card *card;
	struct asipci_claim claims[ASIPCI_CIRCUITS * ASIPCI_ADDRESSES];
	size_t claim_count;
	uint64_t slaves[ASIPCI_CIRCUITS];
	bool dropped;
	int signal;
};

static void list_slaves(struct holding *holding)
{
	for (size_t i = 0; i < holding->hold->count; i++) {
		int slave = holding->hold->points[i].slave;
		uint64_t *list = &holding->slaves[ASIPCI_CIRCUIT_OF(slave) - 1];
		uint64_t bit = ASIPCI_LIST_BIT(ASIPCI_ADDRESS_OF(slave));

		if (!(*list & bit))
			holding->claims[holding->claim_count++].slave = slave;
		*list |= bit;
	}
}

static int arm(const struct holding *holding, int64_t timeout_ns)
{
	return holding->hold->watchdog_ns ? asipci_watchdog_arm(holding->card, timeout_ns) : 0;
}

/* A claim covers whole slaves, whose other outputs are not the hold's to change. */
static int unclaim(const struct holding *holding)
{
	int ret = 0;

	for (size_t i = 0; ret >= 0 && i < holding->claim_count; i++)
		ret = asipci_slave_unclaim(holding->card, holding->claims[i].slave);
	return ret;
}

/* The bits go off first, and together: a pulse does not wait for the mailbox. */
static int switch_off(struct asipci_card *card, const struct hold *hold)
{
	static const int16_t zeros[ASIPCI_CHANNELS];
	const struct asipci_point *point, *end = hold->points + hold->count;
	struct asipci_image *image;
	int ret = asipci_image_new(&image);

	for (point = hold->points; ret >= 0 && point < end; point++) {
		if (point->kind == ASIPCI_POINT_SLAVE)
			ret = asipci_image_set(image, point->slave, 0);
		else if (point->kind == ASIPCI_POINT_BIT)
			ret = asipci_image_set_bit(image, point->slave, point->index, false);
	}
	if (ret >= 0)
		ret = asipci_card_exchange(card, image, 0, 0);
	asipci_image_free(image);

	/* If the card refuses a slave that is gone, the driver zeroes it when it is back. */
	for (point = hold->points; ret >= 0 && point < end; point++) {
		if (point->kind == ASIPCI_POINT_CHANNEL &&
		    asipci_analog_write(card, point->slave, 1U << point->index, zeros, 0) < 0)
			ret = asipci_slave_release(card, point->slave);
	}
	return ret;
}

static int start(struct holding *holding)
{
	const struct hold *hold = holding->hold;
	int ret = asipci_card_watch(holding->card, ASIPCI_WATCH_EVENTS);

	/* Nothing feeds the watchdog during the mailbox commands of a write, so it starts slow. */
	if (ret >= 0)
		ret = arm(holding, ASIPCI_TIMER_MAX_NS);
	if (ret >= 0)
		ret = asipci_card_claim(holding->card, hold->name, holding->claims,
					holding->claim_count);
	if (ret < 0)
		return fail_call(ret, "cannot hold the outputs");

	ret = asipci_points_write(holding->card, hold->points, hold->values, hold->count, 0);
	if (ret < 0) {
		ret = fail_call(ret, "cannot set the outputs");
		unclaim(holding);
		return ret;
	}
	ret = arm(holding, hold->watchdog_ns);
	return ret < 0 ? fail_call(ret, "cannot arm the watchdog") : STATUS_OK;
}

static int take_event(struct holding *holding, const struct asipci_event *event)
{
	uint64_t held = event->circuit ? holding->slaves[event->circuit - 1] : 0;

	switch (event->type) {
	case ASIPCI_EVENT_WATCHDOG_EXPIRED:
		return fail(
			STATUS_FAILED,
			"stopped holding: the watchdog has tripped; see \"asictl watchdog status\"");
	case ASIPCI_EVENT_CARD_FAULT:
		if (card_gives_data(event->value))
			break;
		return fail(STATUS_FAILED, "stopped holding: %s",
			    asipci_fault_describe(event->value));
	case ASIPCI_EVENT_OFFLINE:
		if (held)
			note("circuit %d went offline; its outputs return with it", event->circuit);
		holding->dropped |= held != 0;
		break;
	case ASIPCI_EVENT_SLAVE_LOST:
		for_each_address(address, held & event->slaves) {
			note("%s was lost; its outputs return with it",
			     slave_text(ASIPCI_SLAVE_AT(event->circuit, address)));
			holding->dropped = true;
		}
		break;
	default:
		break;
	}
	return STATUS_OK;
}

static int keep(struct holding *holding, int signal_fd)
{
	const struct hold *hold = holding->hold;
	struct pollfd fds[] = { { .fd = signal_fd, .events = POLLIN },
				{ .fd = asipci_card_get_fd(holding->card), .events = POLLIN } };
	int64_t end = hold->length_ns ? now_ns() + hold->length_ns : NEVER;

	for (;;) {
		int64_t feed = now_ns() + hold->watchdog_ns / FEEDS_PER_TIMEOUT;
		struct signalfd_siginfo info;
		struct asipci_event event = { 0 };
		int ret;

		if (poll_until(fds, ARRAY_SIZE(fds), hold->watchdog_ns && feed < end ? feed : end))
			return STATUS_FAILED;
		ret = hold->watchdog_ns ? asipci_watchdog_feed(holding->card) : 0;
		if (ret >= 0 && fds[1].revents)
			ret = asipci_event_read(holding->card, &event, 0);
		if (ret < 0)
			return fail_call(ret, "stopped holding");
		if (ret && take_event(holding, &event))
			return STATUS_FAILED;
		text_release();

		if (fds[0].revents && read(signal_fd, &info, sizeof(info)) == sizeof(info))
			holding->signal = info.ssi_signo;
		if (holding->signal || now_ns() >= end)
			return STATUS_OK;
	}
}

static int finish(struct holding *holding)
{
	const struct hold *hold = holding->hold;
	int ret = arm(holding, ASIPCI_TIMER_MAX_NS);

	if (ret >= 0)
		ret = switch_off(holding->card, hold);
	if (ret >= 0)
		ret = unclaim(holding);
	if (ret < 0)
		return fail_call(ret, "cannot end the hold in good order");
	if (hold->length_ns && holding->dropped)
		return fail(STATUS_FAILED, "the pulse had a gap; see \"asictl diag\"");
	return STATUS_OK;
}

/* A shell leaves its loop on Ctrl-C only if the command dies of it, and must not pulse again. */
static void die_of(int number)
{
	sigset_t signals;

	signal(number, SIG_DFL);
	sigemptyset(&signals);
	sigaddset(&signals, number);
	sigprocmask(SIG_UNBLOCK, &signals, NULL);
	raise(number);
}

int hold_outputs(struct context *ctx, const struct hold *hold)
{
	struct holding holding = { .hold = hold, .card = ctx->card };
	int signal_fd = catch_stop_signals();
	int ret;

	/* Ctrl-Z would give the prompt back and leave the outputs on. */
	signal(SIGTSTP, SIG_IGN);
	signal(SIGTTOU, SIG_IGN);

	list_slaves(&holding);
	ret = start(&holding);
	if (!ret)
		ret = keep(&holding, signal_fd);
	if (!ret)
		ret = finish(&holding);
	close(signal_fd);

	/* Should the outputs not go safe, the watchdog is all that is left to stop them. */
	if (asipci_card_release(ctx->card) >= 0 && hold->watchdog_ns) {
		int error = asipci_watchdog_disarm(ctx->card);

		if (error < 0 && !ret)
			ret = fail_call(error, "cannot disarm the watchdog");
	}
	if (hold->length_ns && holding.signal) {
		close_card(ctx);
		die_of(holding.signal);
	}
	return ret;
}
