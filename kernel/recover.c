// SPDX-License-Identifier: GPL-2.0-only
/*
 * The way back from a watchdog trip, on which no slave ever sees an old output.
 *
 * The host flags hold both circuits offline while the latch comes off and the outputs go safe. The
 * card may refuse analog values for slaves that are not active, so the circuits then start without
 * data exchange, which is allowed only when those slaves have their safe values too.
 */
#include "internal.h"

/* For the firmware to see a change of the host flags, which it reads once a cycle. */
#define ASIPCI_FLAGS_MS 30
#define ASIPCI_START_MS 2000
#define ASIPCI_ANALOG_MS 10000

/* Waits, and fails if the card does. */
static int asipci_recover_pause(struct asipci_card *card, unsigned int ms)
{
	u64 deadline = ktime_get_ns() + ASIPCI_MS(ms);
	int ret;

	do {
		ret = asipci_card_error(card);
		if (!ret)
			ret = asipci_card_wait(card, deadline);
	} while (!ret);
	return ret == -ETIMEDOUT ? 0 : ret;
}

static void asipci_recover_set_flags(struct asipci_card *card, u8 set, u8 clear)
{
	struct asipci_circuit *circuit;

	asipci_for_each_circuit(circuit, card) {
		u8 flags = card->watchdog.host_flags[circuit->index];

		if (!asipci_card_error(card))
			asipci_scan_write_host_flags(circuit, (flags | set) & ~clear);
	}
}

static int asipci_recover_flush(struct asipci_card *card)
{
	int ret = asipci_analog_flush(card, ASIPCI_ANALOG_MS);

	return ret ? ret : asipci_card_error(card);
}

static int asipci_recover_offline(struct asipci_card *card)
{
	struct asipci_circuit *circuit;
	int ret;

	asipci_recover_set_flags(card, ASIPCI_DEV_HOST_OFFLINE, ASIPCI_DEV_HOST_DATA_EXCHANGE);
	ret = asipci_recover_pause(card, ASIPCI_FLAGS_MS);
	if (ret)
		return ret;

	asipci_for_each_circuit(circuit, card) {
		asipci_outputs_load(circuit);
		asipci_outputs_make_safe(circuit, ASIPCI_SLAVES);
		asipci_analog_make_safe(circuit, ASIPCI_SLAVES);
	}
	ret = asipci_recover_flush(card);
	if (ret)
		return ret;

	asipci_dpram_write8(card, ASIPCI_WATCHDOG_ENABLE, 0);
	return asipci_recover_pause(card, ASIPCI_FLAGS_MS);
}

static bool asipci_recover_starting(struct asipci_card *card)
{
	struct asipci_circuit *circuit;
	bool starting = false;

	asipci_for_each_circuit(circuit, card) {
		const struct asipci_lists *lists = &circuit->lists;

		asipci_scan_refresh(circuit, false);
		if (!(lists->host_flags & ASIPCI_DEV_HOST_OFFLINE) &&
		    !(lists->flags & (ASIPCI_DEV_EC_NORMAL_OPERATION | ASIPCI_DEV_EC_POWER_FAIL)))
			starting = true;
	}
	return starting;
}

static int asipci_recover_online(struct asipci_card *card)
{
	u64 deadline = ktime_get_ns() + ASIPCI_MS(ASIPCI_START_MS);
	struct asipci_circuit *circuit;
	int ret;

	asipci_recover_set_flags(card, 0, ASIPCI_DEV_HOST_DATA_EXCHANGE);
	do {
		ret = asipci_recover_pause(card, 10);
	} while (!ret && asipci_recover_starting(card) && ktime_get_ns() < deadline);
	if (ret)
		return ret;

	asipci_for_each_circuit(circuit, card)
		asipci_analog_retry(circuit);
	ret = asipci_recover_flush(card);

	/* An analog slave whose safe values the card will not take must not get the old ones. */
	asipci_for_each_circuit(circuit, card)
		if (!ret && circuit->analog.refused & circuit->analog.known & circuit->lists.active)
			ret = -EREMOTEIO;
	return ret;
}

static int asipci_recover_card(struct asipci_card *card, u32 flags)
{
	struct asipci_watchdog *watchdog = &card->watchdog;
	unsigned int epoch = card->epoch;
	struct asipci_circuit *circuit;
	int ret;

	ret = asipci_diag_collect(card, BIT(ASIPCI_CHORE_PLC_STATUS));
	if (ret)
		return ret;
	if (card->plc_may_run && !(flags & ASIPCI_DEV_FORCE))
		return -ETXTBSY;

	if (!watchdog->flags_saved)
		asipci_for_each_circuit(circuit, card)
			watchdog->host_flags[circuit->index] = circuit->lists.host_flags;
	watchdog->flags_saved = true;

	ret = asipci_recover_offline(card);
	if (!ret)
		ret = asipci_recover_online(card);
	/* A card that failed and came back while this task slept has been latched anew. */
	if (!ret && card->epoch != epoch)
		ret = -EIO;
	if (ret) {
		/* The flags stay as safe as they are, and the next recovery puts them back. */
		asipci_watchdog_latch_card(card);
		return ret;
	}

	asipci_recover_set_flags(card, 0, 0);
	ret = asipci_card_error(card);
	if (ret)
		return ret;
	watchdog->flags_saved = false;
	watchdog->tripped = false;
	asipci_user_set(&watchdog->culprit, NULL);
	dev_info_ratelimited(card->dev, "watchdog recovered\n");
	asipci_event_card(card, ASIPCI_DEV_EVENT_WATCHDOG_RECOVERED, 0);
	asipci_card_changed(card);
	return 0;
}

int asipci_recover(struct asipci_handle *handle, struct asipci_dev_action *arg)
{
	u64 deadline = ktime_get_ns() + ASIPCI_MS(3 * ASIPCI_ANALOG_MS);
	struct asipci_card *card = handle->card;
	struct asipci_watchdog *watchdog = &card->watchdog;
	int ret = 0;

	asipci_watchdog_check(card, true);
	while (!ret && watchdog->recovering)
		ret = asipci_card_wait(card, deadline);
	if (!ret)
		ret = asipci_card_error(card);

	if (!ret && watchdog->tripped) {
		watchdog->recovering = true;
		ret = asipci_recover_card(card, arg->flags);
		watchdog->recovering = false;
		asipci_card_progress(card);
	}
	if (ret || !handle->tripped)
		return ret;

	handle->tripped = false;
	return asipci_watchdog_feed(handle);
}
