// SPDX-License-Identifier: GPL-2.0-only
/*
 * Totals that any number of readers can share. Reading LCS and the error counters clears them (8),
 * so the driver alone does it, as a chore that also shows that the firmware is alive.
 */
#include "internal.h"

#define ASIPCI_LCS_MS 500
#define ASIPCI_CHORE_MS 1000
/* A counter overflows after 254, so one that has come this far is read again at the next check. */
#define ASIPCI_BUSY_COUNT 32
#define ASIPCI_COLLECT_MS 20000

static const struct {
	u8 opcode;
	u8 circuit;
	u8 capability;
	u16 period_ms;
} asipci_chores[ASIPCI_CHORES] = {
	[ASIPCI_CHORE_PLC_STATUS] = { ASIPCI_OP_READ_PLC_STATUS, 0, ASIPCI_DEV_CAP_BASE,
				      ASIPCI_LCS_MS },
	[ASIPCI_CHORE_LCS_0] = { ASIPCI_OP_TAKE_LCS, 0, ASIPCI_DEV_CAP_FAULT_LIST, ASIPCI_LCS_MS },
	[ASIPCI_CHORE_LCS_1] = { ASIPCI_OP_TAKE_LCS, 1, ASIPCI_DEV_CAP_FAULT_LIST, ASIPCI_LCS_MS },
	[ASIPCI_CHORE_COUNTERS_0] = { ASIPCI_OP_TAKE_COUNTERS, 0, ASIPCI_DEV_CAP_ERROR_COUNTERS,
				      ASIPCI_CHORE_MS },
	[ASIPCI_CHORE_COUNTERS_1] = { ASIPCI_OP_TAKE_COUNTERS, 1, ASIPCI_DEV_CAP_ERROR_COUNTERS,
				      ASIPCI_CHORE_MS },
};

static void asipci_diag_add(struct asipci_dev_total *total, unsigned int count)
{
	total->count += count;
	total->last_ns = ktime_get_ns();
}

/* A power failure is given as slave 0, as in LCS. */
void asipci_diag_count(struct asipci_circuit *circuit, enum asipci_dev_event_type type, u64 slaves)
{
	struct asipci_totals *totals = &circuit->totals;

	if (type == ASIPCI_DEV_EVENT_CONFIG_ERROR || type == ASIPCI_DEV_EVENT_POWER_FAIL)
		totals->counted_since |= slaves;

	while (slaves) {
		struct asipci_dev_slave_totals *slave = &totals->slave[asipci_list_pop(&slaves)];

		if (type == ASIPCI_DEV_EVENT_SLAVE_LOST)
			asipci_diag_add(&slave->losses, 1);
		else if (type == ASIPCI_DEV_EVENT_CONFIG_ERROR)
			asipci_diag_add(&slave->config_errors, 1);
		else if (type == ASIPCI_DEV_EVENT_PERIPHERAL_FAULT)
			asipci_diag_add(&slave->peripheral_faults, 1);
		else if (type == ASIPCI_DEV_EVENT_POWER_FAIL)
			asipci_diag_add(&totals->power_failures, 1);
	}
}

/* The bits that LCS may have for errors that last, and are counted. */
static u64 asipci_diag_lasting(const struct asipci_circuit *circuit)
{
	return circuit->story.wrong | (circuit->lists.flags & ASIPCI_DEV_EC_POWER_FAIL ? 1 : 0);
}

/* On a failed card one chore is enough to notice its return, and leaves the other mailboxes free.
 */
static bool asipci_diag_chore_due(const struct asipci_card *card, unsigned int chore)
{
	if (card->gone || (card->fault && chore != ASIPCI_CHORE_PLC_STATUS))
		return false;
	return card->info.capabilities & asipci_chores[chore].capability &&
	       ktime_get_ns() >= card->mail.chore_due_ns[chore];
}

bool asipci_diag_due(const struct asipci_card *card)
{
	unsigned int chore;

	for (chore = 0; chore < ASIPCI_CHORES; chore++)
		if (asipci_diag_chore_due(card, chore))
			return true;
	return false;
}

/* Makes the command for the next chore that is due and can start. */
bool asipci_diag_next(struct asipci_card *card, struct asipci_message *message, bool buffer_free)
{
	unsigned int chore;

	for (chore = 0; chore < ASIPCI_CHORES; chore++) {
		struct asipci_circuit *circuit = &card->circuit[asipci_chores[chore].circuit];
		u8 opcode = asipci_chores[chore].opcode;

		if (!asipci_diag_chore_due(card, chore))
			continue;
		memset(message, 0, sizeof(*message));
		message->op = asipci_op_find(opcode);
		message->circuit = circuit->index;
		if ((message->op->buffer_size && !buffer_free) ||
		    asipci_mailbox_collides(card, message, false) ||
		    (chore == ASIPCI_CHORE_PLC_STATUS && asipci_mailbox_has(card, opcode)))
			continue;

		card->mail.chore_due_ns[chore] =
			ktime_get_ns() + ASIPCI_MS(asipci_chores[chore].period_ms);
		if (opcode == ASIPCI_OP_TAKE_LCS) {
			circuit->totals.counted = circuit->totals.counted_since;
			circuit->totals.counted_since = asipci_diag_lasting(circuit);
		}
		return true;
	}
	return false;
}

/* Counts and tells the faults that came and went without the lists showing them. */
static void asipci_diag_take_lcs(struct asipci_circuit *circuit, u64 lcs)
{
	struct asipci_totals *totals = &circuit->totals;
	u64 unseen, counted_since;

	/* One that is still there is the lists' to count. */
	if (lcs & ~totals->counted)
		asipci_scan_refresh(circuit, false);
	counted_since = totals->counted_since;
	unseen = lcs & ~totals->counted & ~counted_since;
	/* In configuration mode no list shows a slave of the wrong type, however long it stays. */
	if (!(circuit->lists.flags & ASIPCI_DEV_EC_CONFIG_OK))
		unseen &= ~(totals->last_lcs & ASIPCI_SLAVES);
	totals->last_lcs = lcs;

	if (unseen & 1) {
		asipci_diag_count(circuit, ASIPCI_DEV_EVENT_POWER_FAIL, 1);
		asipci_event_circuit(circuit, ASIPCI_DEV_EVENT_POWER_FAIL, 0, 0);
		asipci_event_circuit(circuit, ASIPCI_DEV_EVENT_POWER_OK, 0, 0);
	}
	unseen &= ASIPCI_SLAVES;
	if (unseen) {
		asipci_diag_count(circuit, ASIPCI_DEV_EVENT_CONFIG_ERROR, unseen);
		asipci_event_circuit(circuit, ASIPCI_DEV_EVENT_CONFIG_ERROR,
				     unseen | circuit->story.wrong, 0);
		/* The next scan tells when all is well again, which may be now. */
		circuit->story.config_error = true;
		asipci_scan_refresh(circuit, false);
	}
	/* These have left LCS, so their next entry there is a new fault. */
	totals->counted_since =
		counted_since | (totals->counted_since & asipci_diag_lasting(circuit));
}

/* Returns the highest count. */
static u8 asipci_diag_take_counters(struct asipci_totals *totals, const u8 *counts)
{
	u64 slaves = ASIPCI_SLAVES;
	u8 highest = 0;

	while (slaves) {
		unsigned int address = asipci_list_pop(&slaves);

		if (counts[address])
			asipci_diag_add(&totals->slave[address].telegram_errors, counts[address]);
		if (counts[address] == ASIPCI_COUNTER_OVERFLOW)
			totals->saturated |= BIT_ULL(address);
		highest = max(highest, counts[address]);
	}
	return highest;
}

void asipci_diag_finish(struct asipci_card *card, const struct asipci_mailbox *box)
{
	const struct asipci_message *message = &box->message;
	struct asipci_circuit *circuit = &card->circuit[message->circuit];
	unsigned int chore = ASIPCI_CHORE_PLC_STATUS;

	if (message->op->opcode == ASIPCI_OP_TAKE_LCS) {
		chore = ASIPCI_CHORE_LCS_0 + circuit->index;
		if (message->refused)
			circuit->totals.counted_since |= circuit->totals.counted;
		else
			asipci_diag_take_lcs(circuit, asipci_list_unpack(message->params));
	} else if (message->op->opcode == ASIPCI_OP_TAKE_COUNTERS) {
		chore = ASIPCI_CHORE_COUNTERS_0 + circuit->index;
		if (!message->refused &&
		    asipci_diag_take_counters(&circuit->totals, message->buffer) >=
			    ASIPCI_BUSY_COUNT)
			card->mail.chore_due_ns[chore] =
				min(card->mail.chore_due_ns[chore], ktime_get_ns() + ASIPCI_MS(50));
	}
	card->mail.chore_done_ns[chore] = max(card->mail.chore_done_ns[chore], box->started_ns + 1);
}

/* Has the chores in a set done now, and waits for them. */
int asipci_diag_collect(struct asipci_card *card, unsigned long chores)
{
	u64 asked = ktime_get_ns(), deadline = asked + ASIPCI_MS(ASIPCI_COLLECT_MS);
	unsigned int chore;
	int ret = 0;

	for (chore = 0; chore < ASIPCI_CHORES; chore++) {
		if (!(card->info.capabilities & asipci_chores[chore].capability))
			chores &= ~BIT(chore);
		if (!(chores & BIT(chore)))
			continue;
		card->mail.chore_due_ns[chore] = 0;
		card->mail.chore_done_ns[chore] = min(card->mail.chore_done_ns[chore], asked);
	}
	asipci_mailbox_kick(card);

	for (chore = 0; chore < ASIPCI_CHORES; chore++) {
		while (!ret && chores & BIT(chore) && card->mail.chore_done_ns[chore] <= asked) {
			ret = asipci_card_wait(card, deadline);
			if (!ret)
				ret = asipci_card_error(card);
		}
	}
	return ret;
}

int asipci_diag_request(struct asipci_handle *handle, struct asipci_dev_diag *arg)
{
	struct asipci_card *card = handle->card;
	struct asipci_circuit *circuit;
	struct asipci_totals *totals;
	int ret;

	if (arg->circuit >= ASIPCI_DEV_CIRCUITS)
		return -EINVAL;
	if (arg->flags & ASIPCI_DEV_CLEAR && !handle->writable)
		return -EBADF;

	circuit = &card->circuit[arg->circuit];
	if (arg->flags & ASIPCI_DEV_FRESH) {
		unsigned long chores = BIT(ASIPCI_CHORE_LCS_0) | BIT(ASIPCI_CHORE_COUNTERS_0);

		asipci_scan_refresh(circuit, false);
		ret = asipci_card_error(card);
		if (!ret)
			ret = asipci_diag_collect(card, chores << circuit->index);
		if (ret)
			return ret;
	}

	totals = &circuit->totals;
	arg->since_ns = totals->since_ns;
	arg->saturated = totals->saturated;
	arg->power_failures = totals->power_failures;
	memcpy(arg->slave, totals->slave, sizeof(arg->slave));

	if (arg->flags & ASIPCI_DEV_CLEAR) {
		totals->since_ns = max(ktime_get_ns(), totals->since_ns + 1);
		totals->saturated = 0;
		memset(&totals->power_failures, 0, sizeof(totals->power_failures));
		memset(totals->slave, 0, sizeof(totals->slave));
	}
	return 0;
}
