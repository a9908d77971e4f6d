// SPDX-License-Identifier: GPL-2.0-only
/* The watchdog of §7.4, one for both masters. */
#include "card.h"

static void trip(struct model_card *card)
{
	card->counters[COUNT_WATCHDOG_TRIPS]++;
	for (unsigned int i = 0; i < MASTERS; i++) {
		if (card->switches[SW_WATCHDOG_LATCHES])
			card->masters[i].ram.watchdog_latch = true;
		master_go_offline(&card->masters[i]);
	}
	interrupt_signal(card, SOURCE_WATCHDOG);
}

void watchdog_check(struct model_card *card)
{
	bool enabled = card->dpram[AT_WATCHDOG_ENABLE];
	bool expired = enabled && !card->dpram[AT_WATCHDOG_COUNTER];

	if (!firmware_runs(card))
		return;

	card->watchdog_due = enabled && !expired ? (card->now / TICK + 1) * TICK : MODEL_NEVER;
	dpram_publish_features(card);
	if (expired == card->watchdog_expired)
		return;

	card->watchdog_expired = expired;
	if (expired)
		trip(card);
	for (unsigned int i = 0; i < MASTERS; i++)
		master_wake(&card->masters[i]);
}

void watchdog_tick(struct model_card *card)
{
	if (card->dpram[AT_WATCHDOG_ENABLE] && card->dpram[AT_WATCHDOG_COUNTER])
		card->dpram[AT_WATCHDOG_COUNTER]--;
	watchdog_check(card);
}
