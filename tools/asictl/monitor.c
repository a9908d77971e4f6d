// SPDX-License-Identifier: GPL-2.0-only

#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "asictl.h"

#define MAX_CARDS 32
/* Nothing announces a simulator's return, or that udev has let us at a node. */
#define RETRY_PERIOD ASIPCI_MS(500)
/* The most that one card prints before the others, and the signals, get their turn. */
#define BATCH 64

enum {
	SIGNALS,
	OUTPUT,
	SCAN,
	FIRST_CARD
};

struct watched {
	/* The slot is free while this has no card. */
	struct context ctx;
	struct asipci_info info;
};

struct monitor {
	struct context *ctx;
	/* NULL if a card is chosen. */
	struct asipci_scan *scan;
	struct watched cards[MAX_CARDS];
	struct pollfd fds[FIRST_CARD + MAX_CARDS];
	bool started;
	int64_t retry_at;
};

/* At the start a card that cannot be opened is an error; later it is tried again. */
static int attach(struct monitor *monitor, struct watched *slot, const char *device)
{
	unsigned int inputs = option_value(monitor->ctx, "inputs") ? ASIPCI_WATCH_INPUTS : 0;
	struct context *ctx = &slot->ctx;
	int ret = 0;

	*ctx = *monitor->ctx;
	ctx->device = device;
	if (monitor->started) {
		ret = asipci_card_open(&ctx->card, device, ASIPCI_READ_ONLY);
	} else {
		ret = open_card(ctx, ASIPCI_READ_ONLY);
		if (ret)
			return ret;
	}
	if (ret >= 0)
		ret = asipci_card_watch(ctx->card, ASIPCI_WATCH_EVENTS | inputs);
	if (ret >= 0)
		ret = asipci_card_get_info(ctx->card, &slot->info);
	if (ret < 0) {
		ret = monitor->started ? STATUS_OK : fail_call(ret, "cannot watch the card");
		close_card(ctx);
		monitor->retry_at = now_ns() + RETRY_PERIOD;
		return ret;
	}

	ret = want_plant(ctx);
	if (monitor->started) {
		print_card_event(ctx, slot->info.location, "card-added");
		return STATUS_OK;
	}
	if (!ret)
		note("watching %s", asipci_card_get_path(ctx->card));
	return ret;
}

/* Returns a free slot, or NULL if the card has one or there is none. */
static struct watched *slot_for(struct monitor *monitor, const char *path)
{
	struct watched *free_slot = NULL;

	for (int i = MAX_CARDS - 1; i >= 0; i--) {
		struct asipci_card *card = monitor->cards[i].ctx.card;

		if (!card)
			free_slot = &monitor->cards[i];
		else if (!strcmp(asipci_card_get_path(card), path))
			return NULL;
	}
	if (!free_slot)
		note("cannot watch %s as well as %d other cards; use -d", path, MAX_CARDS);
	return free_slot;
}

static int attach_new_cards(struct monitor *monitor)
{
	int ret;

	monitor->retry_at = NEVER;
	if (!monitor->scan) {
		if (monitor->cards[0].ctx.card)
			return STATUS_OK;
		return attach(monitor, &monitor->cards[0], monitor->ctx->device);
	}

	ret = asipci_scan_update(monitor->scan);
	if (ret < 0)
		return fail_call(ret, "cannot list the cards");
	for (size_t i = 0; i < asipci_scan_count(monitor->scan); i++) {
		const char *path = asipci_scan_path(monitor->scan, i);
		struct watched *slot = slot_for(monitor, path);

		ret = slot ? attach(monitor, slot, path) : STATUS_OK;
		if (ret)
			return ret;
	}
	/* Where udev does not run, as in a container, nothing announces a card either. */
	monitor->retry_at = now_ns() + RETRY_PERIOD;
	return STATUS_OK;
}

static int take_events(struct monitor *monitor, struct watched *slot)
{
	struct asipci_event event;
	int ret = 1;

	for (int i = 0; ret > 0 && i < BATCH; i++) {
		ret = asipci_event_read(slot->ctx.card, &event, 0);
		if (ret > 0)
			print_event(&slot->ctx, slot->info.location, &event);
	}
	if (ret == -ASIPCI_E_GONE) {
		print_card_event(&slot->ctx, slot->info.location, "card-removed");
		close_card(&slot->ctx);
		monitor->retry_at = now_ns();
	} else if (ret < 0) {
		return fail_call(ret, "cannot read the events of %s", slot->info.location);
	}
	return STATUS_OK;
}

static int follow(struct monitor *monitor)
{
	struct pollfd *fds = monitor->fds;
	int ret = STATUS_OK;

	/* OUTPUT wakes us when a pipe's reader has gone, so "monitor | head -1" ends at once. */
	while (!ret && !fds[SIGNALS].revents && !fds[OUTPUT].revents) {
		for (int i = 0; i < MAX_CARDS; i++) {
			struct asipci_card *card = monitor->cards[i].ctx.card;

			fds[FIRST_CARD + i] =
				(struct pollfd){ card ? asipci_card_get_fd(card) : -1, POLLIN, 0 };
		}
		ret = poll_until(fds, ARRAY_SIZE(monitor->fds), monitor->retry_at);
		for (int i = 0; !ret && i < MAX_CARDS; i++) {
			if (fds[FIRST_CARD + i].revents)
				ret = take_events(monitor, &monitor->cards[i]);
		}
		if (!ret && (fds[SCAN].revents || now_ns() >= monitor->retry_at))
			ret = attach_new_cards(monitor);
		if (!ret)
			ret = flush_output();
		text_release();
	}
	return ret;
}

static int run(struct context *ctx)
{
	struct monitor monitor = {
		.ctx = ctx,
		.fds = { [SIGNALS] = { .fd = catch_stop_signals(), .events = POLLIN },
			 [OUTPUT] = { .fd = STDOUT_FILENO },
			 [SCAN] = { .fd = -1, .events = POLLIN } },
	};
	int ret = card_is_chosen(ctx) ? STATUS_OK : scan_cards(&monitor.scan);

	if (monitor.scan)
		monitor.fds[SCAN].fd = asipci_scan_get_fd(monitor.scan);
	if (!ret)
		ret = attach_new_cards(&monitor);
	if (!ret && !monitor.cards[0].ctx.card)
		note("waiting for a card; \"asictl doctor\" says why there is none");
	monitor.started = true;
	if (!ret)
		ret = follow(&monitor);

	for (int i = 0; i < MAX_CARDS; i++)
		close_card(&monitor.cards[i].ctx);
	asipci_scan_free(monitor.scan);
	close(monitor.fds[SIGNALS].fd);
	return ret;
}

const struct command monitor_command = {
	.name = "monitor",
	.usage = "[--inputs]",
	.summary = "Print events as they happen",
	.help = "A line for each event, with the time, the card, the event's name and what it concerns; with --json, an object a line. It watches every card unless one is chosen, says on standard error when it is ready, and runs until SIGINT or SIGTERM.\n"
		"Cards may come and go meanwhile (card-added, card-removed). If the reader falls more than 512 events behind, events-lost says how many were dropped.",
	.options = { { "inputs", NULL, "Also print each change of a digital input.", 0 } },
	.examples = {
		{ "monitor --inputs", "Shows which input a sensor is wired to." },
		{ "monitor --json >>events.log", "Keeps a log for the fault that comes at night." },
	},
	.run = run,
};
