// SPDX-License-Identifier: GPL-2.0-only
/*
 * The slow poll, which finds what no interrupt announces, and the card's failure and return.
 *
 * A failed card comes back in two steps: it is reachable once it passes the identity check again,
 * and well once its firmware has answered a command.
 */
#include <linux/delay.h>

#include "internal.h"

#define ASIPCI_CHECK_MS 100
/* Every so many checks, all lists and the output image are read whatever the flags say. */
#define ASIPCI_FULL_CHECKS 10
/* The period at which inputs are read without interrupts. */
#define ASIPCI_POLL_MS 4
/* A cycle takes this long for each active slave, and once more. */
#define ASIPCI_SLAVE_NS 154000
#define ASIPCI_RESET_HOLD_MS 20
/* After a reset, the DPRAM may look as it did until the firmware has written it anew. */
#define ASIPCI_RESET_QUIET_MS 500
#define ASIPCI_RESET_MS 10000

const char *asipci_fault_name(enum asipci_dev_fault fault)
{
	switch (fault) {
	case ASIPCI_DEV_FAULT_NO_RESPONSE:
		return "no-response";
	case ASIPCI_DEV_FAULT_FIRMWARE_STALLED:
		return "firmware-stalled";
	case ASIPCI_DEV_FAULT_FIRMWARE_RESTARTED:
		return "firmware-restarted";
	case ASIPCI_DEV_FAULT_SUSPENDED:
		return "suspended";
	case ASIPCI_DEV_FAULT_IRQ_LOST:
		return "irq-lost";
	case ASIPCI_DEV_FAULT_IRQ_STUCK:
		return "irq-stuck";
	case ASIPCI_DEV_FAULT_IRQ_STORM:
		return "irq-storm";
	default:
		return "none";
	}
}

void asipci_health_fail(struct asipci_card *card, enum asipci_dev_fault fault)
{
	struct asipci_circuit *circuit;

	/* Stalled firmware leaves the DPRAM usable, so safe values can wait for it there. */
	if (fault == ASIPCI_DEV_FAULT_NO_RESPONSE || fault == ASIPCI_DEV_FAULT_FIRMWARE_RESTARTED) {
		card->reachable = false;
		card->epoch++;
	}
	if (fault == ASIPCI_DEV_FAULT_NO_RESPONSE)
		asipci_irq_expect_stray(card, true);
	if (fault == card->fault)
		return;

	card->fault = fault;
	asipci_irq_switch(card, false);
	asipci_mailbox_abort(card, -EIO);
	asipci_for_each_circuit(circuit, card)
		circuit->stale = true;
	if (fault != ASIPCI_DEV_FAULT_SUSPENDED)
		dev_warn_ratelimited(card->dev, "card fault: %s\n", asipci_fault_name(fault));
	asipci_event_card(card, ASIPCI_DEV_EVENT_CARD_FAULT, fault);
	asipci_card_changed(card);
	asipci_card_progress(card);
}

static u8 asipci_health_canary(struct asipci_card *card)
{
	return asipci_dpram_read8(card, ASIPCI_IRQ_ENABLE + 1);
}

/*
 * Tells whether what was read before this call came from the card that the driver set up. The high
 * byte of the interrupt sources is never 00h, as after a restart, nor FFh, as on a dead bus.
 */
bool asipci_health_verify(struct asipci_card *card)
{
	u8 canary;

	if (!card->reachable)
		return false;

	canary = asipci_health_canary(card);
	if (canary == card->irq.sources >> 8)
		return true;
	if (canary == 0xff) {
		asipci_health_fail(card, ASIPCI_DEV_FAULT_NO_RESPONSE);
		return false;
	}
	if (asipci_mailbox_has(card, ASIPCI_OP_REFRESH))
		return true;
	asipci_health_fail(card, ASIPCI_DEV_FAULT_FIRMWARE_RESTARTED);
	return false;
}

static void asipci_health_reach(struct asipci_card *card)
{
	struct asipci_circuit *circuit;
	bool restarted;

	if (!asipci_card_identify(card)) {
		/* A card that has lost its power may come back held in reset. */
		asipci_reg_write(card, ASIPCI_REG_RESET, ASIPCI_RESET_RELEASE);
		return;
	}

	restarted = card->fault == ASIPCI_DEV_FAULT_FIRMWARE_RESTARTED ||
		    asipci_health_canary(card) != card->irq.sources >> 8;
	asipci_card_attach(card);
	asipci_watchdog_reattach(card, restarted);
	asipci_for_each_circuit(circuit, card)
		asipci_analog_make_safe(circuit, circuit->analog.held);
}

/* The firmware has answered a command, so it is alive. */
void asipci_health_answered(struct asipci_card *card)
{
	if (!card->fault || card->gone)
		return;

	if (card->fault != ASIPCI_DEV_FAULT_SUSPENDED)
		dev_info_ratelimited(card->dev, "the card works again\n");
	card->fault = ASIPCI_DEV_FAULT_NONE;
	card->irq.fault = ASIPCI_DEV_FAULT_NONE;
	asipci_event_card(card, ASIPCI_DEV_EVENT_CARD_OK, 0);
	asipci_irq_switch(card, true);
	asipci_health_check(card);
	asipci_card_changed(card);
	asipci_card_progress(card);
}

static bool asipci_health_check_card(struct asipci_card *card)
{
	if (!asipci_health_verify(card) || card->fault)
		return false;
	asipci_watchdog_check(card, true);
	asipci_outputs_check_plc(card);
	return !card->fault;
}

/* Brings all of the driver's copy up to date, but for the inputs. */
void asipci_health_check(struct asipci_card *card)
{
	struct asipci_circuit *circuit;
	u8 delay;

	if (card->fault)
		return;
	delay = asipci_dpram_read8(card, ASIPCI_CONFIG_OK_DELAY);
	if (!asipci_health_check_card(card))
		return;
	card->config_ok_delay = delay;
	asipci_for_each_circuit(circuit, card)
		asipci_scan_refresh(circuit, true);
}

static void asipci_health_patrol(struct asipci_card *card)
{
	struct asipci_circuit *circuit;

	card->checks++;
	if (!asipci_health_check_card(card))
		return;
	asipci_irq_supervise(card);

	asipci_for_each_circuit(circuit, card) {
		bool full = card->checks % ASIPCI_FULL_CHECKS == circuit->index;

		/* Each step does nothing if the card was lost while the lock was free. */
		asipci_card_yield(card);
		asipci_scan_refresh(circuit, full);
		asipci_analog_retry(circuit);
		if (full) {
			asipci_card_yield(card);
			asipci_outputs_load(circuit);
		}
		asipci_card_yield(card);
		/* Clearing the event word can wipe out a hint, so the circuits take turns. */
		if (card->checks % ASIPCI_DEV_CIRCUITS != circuit->index)
			asipci_inputs_update(circuit, true);
	}
}

/* Does the work of the interrupts. The end of a cycle cannot be seen, so it is reckoned. */
static void asipci_health_poll(struct asipci_card *card, u64 now)
{
	struct asipci_circuit *circuit;

	asipci_for_each_circuit(circuit, card) {
		u64 cycle_ns = (u64)(hweight64(circuit->lists.active) + 1) * ASIPCI_SLAVE_NS;

		asipci_inputs_update(circuit, true);
		if (circuit->lists.flags & ASIPCI_DEV_EC_NORMAL_OPERATION &&
		    now - circuit->cycle_ns >= cycle_ns) {
			circuit->cycle_ns = now;
			asipci_inputs_end_cycle(circuit);
		}
	}
}

void asipci_health_work(struct work_struct *work)
{
	struct asipci_card *card = container_of(work, struct asipci_card, poll_work.work);
	bool fast;
	u64 now;

	mutex_lock(&card->lock);
	if (card->halted)
		goto out;

	now = ktime_get_ns();
	asipci_watchdog_check(card, false);
	if (now >= card->next_check_ns) {
		/* A timer may fire a little early, which must not put the check off a whole period.
		 */
		card->next_check_ns = now + ASIPCI_MS(ASIPCI_CHECK_MS - 10);
		if (card->reachable)
			asipci_health_patrol(card);
		else
			asipci_health_reach(card);
		if (card->reachable && asipci_diag_due(card))
			asipci_mailbox_kick(card);
	}

	fast = card->reachable && !card->fault && card->readers && asipci_irq_polling(card);
	if (fast)
		asipci_health_poll(card, now);
	asipci_card_queue(card, &card->poll_work, fast ? ASIPCI_POLL_MS : ASIPCI_CHECK_MS);
out:
	mutex_unlock(&card->lock);
}

/* Waits until a failed card is well again. */
int asipci_health_await(struct asipci_card *card, unsigned int ms)
{
	u64 deadline = ktime_get_ns() + ASIPCI_MS(ms);
	int ret = 0;

	while (!ret && card->fault && !card->gone)
		ret = asipci_card_wait(card, deadline);
	return ret == -EINTR ? ret : asipci_card_error(card);
}

int asipci_health_reset(struct asipci_handle *handle, struct asipci_dev_action *arg)
{
	struct asipci_card *card = handle->card;
	int ret;

	if (card->halted)
		return -EIO;
	ret = asipci_claim_permit_card(handle, arg->flags, &arg->conflict);
	if (!ret)
		ret = asipci_lock_permit(handle, &arg->conflict);
	if (ret)
		return ret;

	dev_info_ratelimited(card->dev, "resetting the card on request\n");
	asipci_health_fail(card, ASIPCI_DEV_FAULT_FIRMWARE_RESTARTED);
	asipci_reg_write(card, ASIPCI_REG_RESET, ASIPCI_RESET_HOLD);
	/* The read pushes the write out of the bridges before the time starts. */
	asipci_reg_read(card, ASIPCI_REG_RESET);
	usleep_range(ASIPCI_RESET_HOLD_MS * USEC_PER_MSEC,
		     (ASIPCI_RESET_HOLD_MS + 1) * USEC_PER_MSEC);
	asipci_reg_write(card, ASIPCI_REG_RESET, ASIPCI_RESET_RELEASE);
	card->next_check_ns = ktime_get_ns() + ASIPCI_MS(ASIPCI_RESET_QUIET_MS);
	return asipci_health_await(card, ASIPCI_RESET_MS);
}
