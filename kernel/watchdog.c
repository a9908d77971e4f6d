// SPDX-License-Identifier: GPL-2.0-only
/*
 * Many handles' watchdogs on the card's one counter (7.4), which always holds the earliest
 * deadline. Only a program's request ever raises the counter.
 *
 * A trip latches on the card itself, as a counter of zero with the watchdog enabled, so it outlasts
 * the driver. Any other value may send the card online again with the old outputs.
 */
#include "internal.h"

/* The handle whose deadline comes first, unless an orphan's does. */
static struct asipci_handle *asipci_watchdog_first(struct asipci_card *card, u64 *deadline)
{
	struct asipci_handle *handle, *first = NULL;

	*deadline = card->watchdog.orphan_ns;
	list_for_each_entry(handle, &card->handles, node) {
		if (handle->deadline_ns && (!*deadline || handle->deadline_ns < *deadline)) {
			*deadline = handle->deadline_ns;
			first = handle;
		}
	}
	return first;
}

const struct asipci_user *asipci_watchdog_owner(struct asipci_card *card)
{
	u64 deadline;
	struct asipci_handle *first = asipci_watchdog_first(card, &deadline);

	return first ? &first->user : &card->watchdog.culprit;
}

void asipci_watchdog_latch_card(struct asipci_card *card)
{
	if (!card->reachable)
		return;
	if (asipci_dpram_read8(card, ASIPCI_WATCHDOG_COUNTER))
		asipci_dpram_write8(card, ASIPCI_WATCHDOG_COUNTER, 0);
	asipci_dpram_write8(card, ASIPCI_WATCHDOG_ENABLE, 1);
}

void asipci_watchdog_trip(struct asipci_card *card)
{
	struct asipci_watchdog *watchdog = &card->watchdog;
	struct asipci_circuit *circuit;
	struct asipci_handle *handle;

	if (watchdog->tripped)
		return;

	watchdog->tripped = true;
	asipci_watchdog_latch_card(card);
	asipci_for_each_circuit(circuit, card)
		asipci_outputs_make_safe(circuit, ASIPCI_SLAVES);

	asipci_user_set(&watchdog->culprit, asipci_watchdog_owner(card));
	watchdog->deadline_ns = 0;
	watchdog->orphan_ns = 0;
	list_for_each_entry(handle, &card->handles, node) {
		if (handle->timeout_ns || handle->claimed[0] || handle->claimed[1])
			handle->tripped = true;
		handle->deadline_ns = 0;
	}

	dev_warn_ratelimited(card->dev, "watchdog expired; offline until recovered\n");
	asipci_event_card(card, ASIPCI_DEV_EVENT_WATCHDOG_EXPIRED, 0);
	asipci_card_changed(card);
}

/* Returns the counter, or -1 if the card's watchdog is disabled. */
static int asipci_watchdog_read(struct asipci_card *card)
{
	if (!asipci_dpram_read8(card, ASIPCI_WATCHDOG_ENABLE))
		return -1;
	return asipci_dpram_read8(card, ASIPCI_WATCHDOG_COUNTER);
}

/* A watchdog that runs when the driver takes over belongs to a program that is gone. */
void asipci_watchdog_inherit(struct asipci_card *card)
{
	struct asipci_watchdog *watchdog = &card->watchdog;
	int counter = asipci_watchdog_read(card);

	if (counter > 0) {
		watchdog->orphan_ns = ktime_get_ns() + (u64)counter * ASIPCI_TICK_NS;
		watchdog->deadline_ns = watchdog->orphan_ns;
	} else if (!counter) {
		watchdog->tripped = true;
		dev_warn(card->dev, "the watchdog has expired; offline until recovered\n");
	}
}

/* Trips if the deadline has passed, or if "ask_card" is set and the card says so. */
void asipci_watchdog_check(struct asipci_card *card, bool ask_card)
{
	u64 deadline = card->watchdog.deadline_ns;

	/* A handle outlives the PCI device, which a trip would name in the log. */
	if (card->gone)
		return;
	if (deadline && (ktime_get_ns() > deadline ||
			 (ask_card && !asipci_dpram_read8(card, ASIPCI_WATCHDOG_COUNTER) &&
			  asipci_health_verify(card))))
		asipci_watchdog_trip(card);
}

/*
 * The card's next tick may come at once, so the counter gets one to spare. The card then never
 * trips before the deadline, and the clock can tell whether a write may have come after a trip.
 */
static u8 asipci_watchdog_ticks(u64 deadline)
{
	u64 now = ktime_get_ns();
	u32 left = min_t(u64, max(deadline, now) - now, ASIPCI_DEV_MAX_TIMER_NS);

	return min(DIV_ROUND_UP(left, ASIPCI_TICK_NS) + 1, 255U);
}

/* Brings the card in line with the handles' deadlines. It may find that the card has tripped. */
static void asipci_watchdog_program(struct asipci_card *card, const struct asipci_user *actor)
{
	struct asipci_watchdog *watchdog = &card->watchdog;
	u64 old = watchdog->deadline_ns, next;
	u8 counter;

	asipci_watchdog_first(card, &next);
	if (next == old || !card->reachable)
		return;

	if (!old) {
		asipci_irq_take_watchdog(card);
		/* The other way round, it would trip at once. */
		asipci_dpram_write8(card, ASIPCI_WATCHDOG_COUNTER, asipci_watchdog_ticks(next));
		asipci_dpram_write8(card, ASIPCI_WATCHDOG_ENABLE, 1);
		watchdog->deadline_ns = next;
		return;
	}

	counter = asipci_dpram_read8(card, ASIPCI_WATCHDOG_COUNTER);
	if (counter && next)
		asipci_dpram_write8(card, ASIPCI_WATCHDOG_COUNTER, asipci_watchdog_ticks(next));
	else if (counter)
		asipci_dpram_write8(card, ASIPCI_WATCHDOG_ENABLE, 0);

	/*
	 * The counter may have run out between the read and the write. Then the latch is back long
	 * before the masters have found and activated their slaves again.
	 */
	if (counter && ktime_get_ns() <= old &&
	    !((counter == 1 || !next || asipci_irq_polling(card)) &&
	      asipci_irq_take_watchdog(card))) {
		watchdog->deadline_ns = next;
		return;
	}
	if (!asipci_health_verify(card))
		return;
	asipci_watchdog_trip(card);
	if (actor)
		asipci_user_set(&watchdog->culprit, actor);
}

/* After a fault. A restart has dropped the outputs of supervised programs, and so counts as a trip.
 */
void asipci_watchdog_reattach(struct asipci_card *card, bool restarted)
{
	struct asipci_watchdog *watchdog = &card->watchdog;

	if (watchdog->tripped)
		asipci_watchdog_latch_card(card);
	else if (!asipci_watchdog_read(card) || (restarted && watchdog->deadline_ns))
		asipci_watchdog_trip(card);
	else if (watchdog->deadline_ns)
		asipci_watchdog_program(card, NULL);
	else
		asipci_watchdog_inherit(card);
}

/* Whether the watchdog lets the handle drive anything. */
int asipci_watchdog_permit(struct asipci_handle *handle)
{
	struct asipci_card *card = handle->card;
	int ret = asipci_card_error(card);

	if (ret)
		return ret;
	asipci_watchdog_check(card, false);
	return card->watchdog.tripped || handle->tripped ? -ETIME : 0;
}

static void asipci_watchdog_restart(struct asipci_handle *handle)
{
	handle->deadline_ns = handle->timeout_ns ? ktime_get_ns() + handle->timeout_ns : 0;
	asipci_watchdog_program(handle->card, &handle->user);
}

/* Disarming always succeeds, but ends no trip. */
int asipci_watchdog_arm(struct asipci_handle *handle, u64 timeout_ns)
{
	struct asipci_card *card = handle->card;

	if (timeout_ns &&
	    (timeout_ns < ASIPCI_DEV_MIN_TIMER_NS || timeout_ns > ASIPCI_DEV_MAX_TIMER_NS))
		return -EINVAL;
	if (timeout_ns && card->fault)
		return -EIO;
	if (timeout_ns && card->watchdog.tripped)
		return -ETIME;

	handle->timeout_ns = timeout_ns;
	if (timeout_ns)
		handle->tripped = false;
	asipci_watchdog_restart(handle);
	return timeout_ns ? asipci_watchdog_permit(handle) : 0;
}

int asipci_watchdog_feed(struct asipci_handle *handle)
{
	int ret = asipci_watchdog_permit(handle);

	if (ret || !handle->timeout_ns)
		return ret;
	asipci_watchdog_restart(handle);
	return asipci_watchdog_permit(handle);
}

/* A handle that closes armed leaves its deadline behind, with no one to feed it. */
void asipci_watchdog_orphan(struct asipci_handle *handle)
{
	struct asipci_watchdog *watchdog = &handle->card->watchdog;

	if (!handle->deadline_ns ||
	    (watchdog->orphan_ns && watchdog->orphan_ns <= handle->deadline_ns))
		return;
	watchdog->orphan_ns = handle->deadline_ns;
	asipci_user_set(&watchdog->culprit, &handle->user);
}
