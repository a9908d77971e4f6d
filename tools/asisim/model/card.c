// SPDX-License-Identifier: GPL-2.0-only
/* The card as a whole: power, the firmware's start and stop, and the passing of time. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "card.h"

void card_violation(struct model_card *card, const char *format, ...)
{
	va_list args;

	if (card->violations < VIOLATION_TEXTS) {
		va_start(args, format);
		vsnprintf(card->violation_texts[card->violations], sizeof(card->violation_texts[0]),
			  format, args);
		va_end(args);
	}
	card->violations++;
}

uint64_t model_card_violations(const struct model_card *card)
{
	return card->violations;
}

const char *model_card_violation(const struct model_card *card, unsigned int index)
{
	if (index >= card->violations || index >= VIOLATION_TEXTS)
		return NULL;
	return card->violation_texts[index];
}

uint64_t model_card_accesses(const struct model_card *card)
{
	return card->counters[COUNT_READS] + card->counters[COUNT_WRITES];
}

void card_erase_eeprom(struct model_card *card)
{
	for (unsigned int i = 0; i < MASTERS; i++) {
		struct eeprom *stored = &card->masters[i].stored;

		*stored = (struct eeprom){ .auto_address = true };
		memset(stored->pcd, 0xff, sizeof(stored->pcd));
		memset(stored->pp, 0xff, sizeof(stored->pp));
	}
	card->plc.flags = 0;
}

void firmware_halt(struct model_card *card)
{
	card->booted = false;
	card->stalled = false;
	card->boots_at = MODEL_NEVER;
	card->watchdog_expired = false;
	card->watchdog_due = MODEL_NEVER;
	card->interrupt = (struct interrupt){ 0 };
	card->plc = (struct plc){ .flags = card->plc.flags };
	memset(card->mailboxes, 0, sizeof(card->mailboxes));
	memset(card->dpram, 0, sizeof(card->dpram));
	for (unsigned int i = 0; i < MASTERS; i++)
		master_forget(&card->masters[i]);
}

void firmware_boot(struct model_card *card)
{
	card->boots_at = card->now + card->switches[SW_BOOT_TIME];
}

void firmware_start(struct model_card *card)
{
	card->boots_at = MODEL_NEVER;
	if (card->switches[SW_IDENTITY] == IDENTITY_FOREIGN) {
		for (unsigned int i = 0; i < DPRAM_BYTES; i++)
			card->dpram[i] = (uint8_t)(i * 37 + 11);
		return;
	}

	card->booted = true;
	memset(card->dpram, 0, sizeof(card->dpram));
	card->dpram[AT_CONFIG_OK_DELAY] = 2;
	for (unsigned int i = 0; i < MASTERS; i++) {
		struct master *master = &card->masters[i];

		master->ram.host_flags =
			HI_DATA_EXCHANGE | (master->stored.auto_address ? HI_AUTO_ADDRESS : 0);
		memcpy(master->ram.pi, master->stored.pp, IMAGE_BYTES);
		memcpy(master->page + AT_PI, master->ram.pi, IMAGE_BYTES);
		memset(master->page + AT_ODI, 0xff, IMAGE_BYTES);
		master->page[AT_HI_FLAGS] = master->ram.host_flags;
		dpram_publish_settings(master);
		dpram_publish_state(master);
		master_wake(master);
	}
	dpram_publish_identity(card);
	interrupt_update(card);
}

void card_power_cycle(struct model_card *card)
{
	bool held = card->switches[SW_POWERS_UP_HELD];
	bool lost = card->bridge.lost || card->bridge.aux_control;

	card->bridge = (struct bridge){ .reset = held ? 0xff : 0xfe, .lost = lost };
	firmware_halt(card);
	if (!held)
		firmware_boot(card);
}

void model_card_make_cold(struct model_card *card)
{
	if (card->switches[SW_POWERS_UP_HELD])
		card_power_cycle(card);
}

struct model_card *model_card_new(void)
{
	struct model_card *card = calloc(1, sizeof(*card));

	if (!card)
		return NULL;

	for (unsigned int i = 0; i < MASTERS; i++) {
		struct master *master = &card->masters[i];

		master->card = card;
		master->index = i;
		master->page = &card->dpram[(size_t)i * MASTER_PAGE];
		master->powered = true;
		master->power_returns = MODEL_NEVER;
	}
	switches_init(card);
	card_erase_eeprom(card);
	card_power_cycle(card);
	model_card_settle(card);
	return card;
}

void model_card_free(struct model_card *card)
{
	if (card)
		free(card->probe.samples);
	free(card);
}

void model_card_settle(struct model_card *card)
{
	if (card->boots_at != MODEL_NEVER)
		firmware_start(card);
	if (!firmware_runs(card))
		return;
	/* Twice, since circuit 2 can start the PLC program, which drives circuit 1. */
	for (unsigned int i = 0; i < 2 * MASTERS; i++)
		master_settle(&card->masters[i % MASTERS]);
}

uint64_t model_card_now(const struct model_card *card)
{
	return card->now;
}

static uint64_t release_due(const struct model_card *card)
{
	const struct interrupt *irq = &card->interrupt;

	return irq->acknowledged && irq->release_at > card->now ? irq->release_at : MODEL_NEVER;
}

static uint64_t mailbox_due(const struct mailbox *mailbox)
{
	return mailbox->started && !mailbox->hanging ? mailbox->due : MODEL_NEVER;
}

uint64_t model_card_next(const struct model_card *card)
{
	uint64_t next = earlier(earlier(card->boots_at, release_due(card)), stimulus_next(card));

	if (firmware_runs(card)) {
		next = earlier(next, card->watchdog_due);
		for (unsigned int i = 0; i < MASTERS; i++)
			next = earlier(next, card->masters[i].due);
		for (unsigned int i = 0; i < MAILBOXES; i++)
			next = earlier(next, mailbox_due(&card->mailboxes[i]));
	}
	/* Work that fell due during a stall is done when the stall ends. */
	return next < card->now ? card->now : next;
}

static void run_due_work(struct model_card *card)
{
	stimulus_run(card);
	if (card->boots_at <= card->now)
		firmware_start(card);
	interrupt_update(card);
	if (!firmware_runs(card))
		return;

	if (card->watchdog_due <= card->now)
		watchdog_tick(card);
	for (unsigned int i = 0; i < MAILBOXES; i++)
		if (mailbox_due(&card->mailboxes[i]) <= card->now)
			mailbox_finish(card, i);
	for (unsigned int i = 0; i < MASTERS; i++)
		if (card->masters[i].due <= card->now)
			master_step(&card->masters[i]);
}

void model_card_advance(struct model_card *card, uint64_t now_ns)
{
	/* Centuries away, and it keeps every sum of a time and a duration from wrapping. */
	uint64_t end = earlier(now_ns, INT64_MAX);
	uint64_t next;

	while ((next = model_card_next(card)) <= end) {
		card->now = next;
		run_due_work(card);
	}
	if (end > card->now)
		card->now = end;
}
