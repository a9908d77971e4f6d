// SPDX-License-Identifier: GPL-2.0-only
/*
 * The shared interrupt: its acknowledge handshake (6.3.3), its sources (7.6), and the fall back to
 * polling when it misbehaves.
 */
#include <linux/delay.h>
#include <linux/io.h>

#include "internal.h"
#include "trace.h"

/* Reads of the status before the hard handler leaves the handshake to the thread. */
#define ASIPCI_ACK_READS 8
#define ASIPCI_ACK_MS 20
/* Interrupts that may pile up before the line stays masked until the thread has run. */
#define ASIPCI_BACKLOG 8
/* Interrupts without news that make a storm, and how many each piece of news excuses. */
#define ASIPCI_STORM 256
#define ASIPCI_EXCUSE 4
#define ASIPCI_EXCUSES_KEPT 32
/*
 * So many answers over so many health checks, all without an interrupt, mean that none arrives.
 * Checks rather than time, since no interrupt can arrive while the machine stands still.
 */
#define ASIPCI_LOST_ANSWERS 3
#define ASIPCI_LOST_CHECKS 10
#define ASIPCI_TRIAL_MS 1500
#define ASIPCI_MAX_RETRY_S 16

bool asipci_irq_polling(const struct asipci_card *card)
{
	return !card->irq.on || card->irq.fault;
}

static bool asipci_irq_requested(struct asipci_card *card)
{
	return !(ioread8(card->regs + ASIPCI_REG_AUX_STATUS) & ASIPCI_AUX_NO_REQUEST);
}

static void asipci_irq_mask(struct asipci_card *card, bool on)
{
	iowrite8(on ? ASIPCI_IRQ_MASK_ON : 0, card->regs + ASIPCI_REG_IRQ_MASK);
	/* The line must be down before the handler returns, so the write is pushed out. */
	if (!on)
		asipci_irq_requested(card);
}

/*
 * The manual says both that reading clears the event word and that the host must, so do both. A
 * byte that names no source is left alone: clearing it could only wipe out a newer event.
 */
static u16 asipci_irq_take_byte(struct asipci_card *card, unsigned int n)
{
	void __iomem *cell = __asipci_cell(card, ASIPCI_IRQ_EVENT + n);
	u16 events = (ioread8(cell) << (8 * n)) & ASIPCI_IRQ_SOURCES;

	if (events)
		iowrite8(0, cell);
	return events;
}

/* Returns false, with the acknowledge still given, if the card has not let go in time. */
static bool asipci_irq_acknowledge(struct asipci_card *card)
{
	unsigned int reads = 0;
	u16 events;

	__asipci_set_aux(card, ASIPCI_IRQ_EVENT, true);
	while (asipci_irq_requested(card))
		if (++reads == ASIPCI_ACK_READS)
			return false;

	events = asipci_irq_take_byte(card, 0);
	events |= asipci_irq_take_byte(card, 1);
	trace_asipci_irq(card->number, events, card->irq.deferred);

	/* Events are hints. Without one, anything may have happened, but no trip is made up. */
	if (!events) {
		events = ASIPCI_IRQ_MAILBOXES | ASIPCI_IRQ_CONFIG_OK(0) | ASIPCI_IRQ_CONFIG_OK(1);
		card->irq.blank++;
	}
	card->irq.events |= events;
	card->irq.backlog++;
	return true;
}

irqreturn_t asipci_irq_handler(int irq, void *data)
{
	struct asipci_card *card = data;
	irqreturn_t ret = IRQ_NONE;
	unsigned long flags;

	WRITE_ONCE(card->irq.entering, true);
	spin_lock_irqsave(&card->bus_lock, flags);
	WRITE_ONCE(card->irq.entering, false);
	if (card->irq.on && !card->irq.deferred && asipci_irq_requested(card)) {
		if (card->irq.backlog >= ASIPCI_BACKLOG || !asipci_irq_acknowledge(card)) {
			card->irq.deferred = true;
			asipci_irq_mask(card, false);
		}
		ret = IRQ_WAKE_THREAD;
	} else if (card->irq.stray && asipci_irq_requested(card)) {
		asipci_irq_mask(card, false);
		ret = IRQ_HANDLED;
	}
	spin_unlock_irqrestore(&card->bus_lock, flags);
	return ret;
}

static u16 asipci_irq_wanted(struct asipci_card *card)
{
	/* Always on, since asipci_health_verify() knows the card by it. */
	u16 sources = ASIPCI_IRQ_WATCHDOG;
	struct asipci_circuit *circuit;

	if (!card->irq.on)
		return sources;

	sources |= ASIPCI_IRQ_MAILBOXES;
	asipci_for_each_circuit(circuit, card) {
		sources |= ASIPCI_IRQ_CONFIG_OK(circuit->index);
		if (card->readers)
			sources |= ASIPCI_IRQ_INPUTS(circuit->index);
		if (circuit->cycle_wanted)
			sources |= ASIPCI_IRQ_CYCLE(circuit->index);
	}
	return sources;
}

void asipci_irq_write_sources(struct asipci_card *card)
{
	card->irq.sources = asipci_irq_wanted(card);
	asipci_dpram_write8(card, ASIPCI_IRQ_ENABLE, card->irq.sources & 0xff);
	asipci_dpram_write8(card, ASIPCI_IRQ_ENABLE + 1, card->irq.sources >> 8);
}

void asipci_irq_update_sources(struct asipci_card *card)
{
	/* The write would cover the tracks of a restart, so look for them first. */
	if (asipci_irq_wanted(card) != card->irq.sources && asipci_health_verify(card))
		asipci_irq_write_sources(card);
}

void asipci_irq_switch(struct asipci_card *card, bool on)
{
	struct asipci_irq *irq = &card->irq;
	unsigned long flags;

	on = on && irq->usable;
	if (on == irq->on)
		return;

	spin_lock_irqsave(&card->bus_lock, flags);
	irq->on = on;
	irq->deferred = false;
	asipci_irq_mask(card, on);
	spin_unlock_irqrestore(&card->bus_lock, flags);

	irq->excess = 0;
	irq->unannounced = 0;
	asipci_irq_update_sources(card);
}

/* A card that comes back unmasked would hold the shared line until the kernel disables it. */
void asipci_irq_expect_stray(struct asipci_card *card, bool stray)
{
	unsigned long flags;

	spin_lock_irqsave(&card->bus_lock, flags);
	card->irq.stray = stray;
	spin_unlock_irqrestore(&card->bus_lock, flags);
}

static void asipci_irq_fail(struct asipci_card *card, enum asipci_dev_fault fault)
{
	struct asipci_irq *irq = &card->irq;
	bool news = !irq->fault;

	asipci_irq_switch(card, false);
	if (card->fault)
		return;

	irq->retry_s = news ? 1 : min_t(unsigned int, 2 * irq->retry_s, ASIPCI_MAX_RETRY_S);
	irq->retry_ns = ktime_get_ns() + (u64)irq->retry_s * NSEC_PER_SEC;
	if (!news)
		return;

	irq->fault = fault;
	dev_warn_ratelimited(card->dev, "card fault: %s; polling instead\n",
			     asipci_fault_name(fault));
	asipci_event_card(card, ASIPCI_DEV_EVENT_CARD_FAULT, fault);
	asipci_card_queue(card, &card->poll_work, 0);
	asipci_mailbox_kick(card);
}

/* Holding card->lock keeps everyone else from moving the window, which would end the acknowledge.
 */
static void asipci_irq_acknowledge_slowly(struct asipci_card *card)
{
	u64 deadline = ktime_get_ns() + ASIPCI_MS(ASIPCI_ACK_MS);
	unsigned long flags;
	bool done, late;

	for (;;) {
		late = ktime_get_ns() > deadline;
		spin_lock_irqsave(&card->bus_lock, flags);
		done = !card->irq.deferred;
		if (!done && asipci_irq_acknowledge(card)) {
			card->irq.deferred = false;
			asipci_irq_mask(card, true);
			done = true;
		}
		spin_unlock_irqrestore(&card->bus_lock, flags);
		if (done)
			return;
		if (late)
			break;
		usleep_range(200, 400);
	}
	asipci_irq_fail(card, ASIPCI_DEV_FAULT_IRQ_STUCK);
}

static void asipci_irq_serve(struct asipci_circuit *circuit, u16 events)
{
	struct asipci_card *card = circuit->card;

	if (events & ASIPCI_IRQ_CONFIG_OK(circuit->index)) {
		/* A configuration error may stop the PLC program, and its end may start it. */
		if (card->plc_may_run)
			asipci_outputs_check_plc(card);
		asipci_scan(circuit, false);
		asipci_inputs_update(circuit, true);
	} else if (events & ASIPCI_IRQ_INPUTS(circuit->index)) {
		asipci_inputs_update(circuit, true);
	}
	if (events & ASIPCI_IRQ_CYCLE(circuit->index))
		asipci_inputs_end_cycle(circuit);
}

irqreturn_t asipci_irq_thread(int irq, void *data)
{
	struct asipci_card *card = data;
	struct asipci_circuit *circuit;
	unsigned long flags;
	unsigned int weight;
	u16 events;

	mutex_lock(&card->lock);
	asipci_irq_acknowledge_slowly(card);

	spin_lock_irqsave(&card->bus_lock, flags);
	events = card->irq.events;
	card->irq.events = 0;
	card->irq.count += card->irq.backlog;
	card->irq.backlog = 0;
	/* A storm slows the thread down, so counting only its runs could miss one for ever. */
	weight = max(card->irq.blank, 1U);
	card->irq.blank = 0;
	spin_unlock_irqrestore(&card->bus_lock, flags);

	if (!card->reachable || card->fault)
		goto out;

	card->irq.unannounced = 0;
	card->irq.served_ns = ktime_get_ns();
	if (events & ASIPCI_IRQ_WATCHDOG) {
		if (card->watchdog.deadline_ns)
			asipci_watchdog_trip(card);
		if (card->watchdog.tripped)
			asipci_irq_explain(card);
	}
	asipci_for_each_circuit(circuit, card)
		asipci_irq_serve(circuit, events);
	if (events & ASIPCI_IRQ_MAILBOXES)
		asipci_mailbox_kick(card);
	card->irq.excess += weight;
	if (card->irq.excess > ASIPCI_STORM)
		asipci_irq_fail(card, ASIPCI_DEV_FAULT_IRQ_STORM);
out:
	mutex_unlock(&card->lock);
	return IRQ_HANDLED;
}

/* Tells whether the card has reported a timeout that the thread has not seen yet, and forgets it.
 */
bool asipci_irq_take_watchdog(struct asipci_card *card)
{
	unsigned long flags;
	u16 events;

	spin_lock_irqsave(&card->bus_lock, flags);
	events = card->irq.events | asipci_irq_take_byte(card, 1);
	card->irq.events = events & ~ASIPCI_IRQ_WATCHDOG;
	spin_unlock_irqrestore(&card->bus_lock, flags);
	return events & ASIPCI_IRQ_WATCHDOG;
}

/* Something has happened that is worth an interrupt, whoever noticed it first. */
void asipci_irq_explain(struct asipci_card *card)
{
	card->irq.excess = max(card->irq.excess - ASIPCI_EXCUSE, -ASIPCI_EXCUSES_KEPT);
}

/* A command has been answered, so an interrupt has come since its start or is about to. */
void asipci_irq_expect(struct asipci_card *card, u64 started_ns)
{
	asipci_irq_explain(card);
	if (card->irq.on && card->irq.served_ns < started_ns && !card->irq.unannounced++)
		card->irq.unannounced_check = card->checks;
}

/* Handler and thread can wait long for their locks while commands flood in. That is no loss. */
static bool asipci_irq_under_way(struct asipci_card *card)
{
	unsigned long flags;
	bool waiting;

	spin_lock_irqsave(&card->bus_lock, flags);
	waiting = READ_ONCE(card->irq.entering) || card->irq.backlog || card->irq.deferred;
	spin_unlock_irqrestore(&card->bus_lock, flags);
	return waiting;
}

void asipci_irq_supervise(struct asipci_card *card)
{
	struct asipci_irq *irq = &card->irq;
	u64 now = ktime_get_ns();

	if (!irq->fault) {
		asipci_irq_explain(card);
		if (irq->on && irq->unannounced >= ASIPCI_LOST_ANSWERS &&
		    card->checks - irq->unannounced_check >= ASIPCI_LOST_CHECKS &&
		    !asipci_irq_under_way(card))
			asipci_irq_fail(card, ASIPCI_DEV_FAULT_IRQ_LOST);
		return;
	}

	/* An interrupt that does not reach us may be raising another device's line: never again. */
	if (irq->fault == ASIPCI_DEV_FAULT_IRQ_LOST || now < irq->retry_ns)
		return;

	if (!irq->on) {
		/* Polling goes on during the trial. */
		irq->retry_ns = now + ASIPCI_MS(ASIPCI_TRIAL_MS);
		irq->retry_count = irq->count;
		asipci_irq_switch(card, true);
	} else if (irq->count == irq->retry_count || irq->excess > ASIPCI_EXCUSES_KEPT) {
		asipci_irq_fail(card, irq->fault);
	} else {
		irq->fault = ASIPCI_DEV_FAULT_NONE;
		dev_info_ratelimited(card->dev, "interrupts work again\n");
		asipci_event_card(card, ASIPCI_DEV_EVENT_CARD_OK, 0);
	}
}
