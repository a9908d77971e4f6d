// SPDX-License-Identifier: GPL-2.0-only
/* A card's life: the identity check, taking over from whoever drove it before, and letting go. */
#include <linux/delay.h>
#include <linux/jiffies.h>

#include "internal.h"

/* The manual gives no time for the firmware's start. */
#define ASIPCI_BOOT_MS 3000
#define ASIPCI_BOOT_STEP_MS 50
/* For analog outputs to go safe before the driver lets go. */
#define ASIPCI_FLUSH_MS 3000

void asipci_card_init(struct asipci_card *card, struct device *dev, void __iomem *regs,
		      struct workqueue_struct *workqueue, const char *location)
{
	unsigned int i;

	card->dev = dev;
	card->regs = regs;
	card->workqueue = workqueue;
	card->generation = 1;
	strscpy(card->info.location, location, sizeof(card->info.location));
	spin_lock_init(&card->bus_lock);
	mutex_init(&card->lock);
	init_waitqueue_head(&card->image_wait);
	init_waitqueue_head(&card->slow_wait);
	INIT_LIST_HEAD(&card->handles);
	INIT_LIST_HEAD(&card->lock_waiters);
	INIT_LIST_HEAD(&card->mail.queue);
	INIT_DELAYED_WORK(&card->poll_work, asipci_health_work);
	INIT_DELAYED_WORK(&card->mail.work, asipci_mailbox_work);
	INIT_DELAYED_WORK(&card->notify.work, asipci_notify_work);
	for (i = 0; i < ASIPCI_DEV_CIRCUITS; i++) {
		card->circuit[i].card = card;
		card->circuit[i].index = i;
		card->circuit[i].totals.since_ns = ktime_get_ns();
	}
}

/*
 * The bridge and its PCI ID are on ISDN and I/O cards too, so only the feature string (10.5) tells
 * that this is an AS-i master. Nothing is written to the DPRAM before it has.
 */
bool asipci_card_identify(struct asipci_card *card)
{
	static const char *const letters[] = {
		[0] = "CcDd", [1] = "Bb", [2] = "Ff", [3] = "Ee",  [4] = "Dd",
		[5] = "Cc",   [8] = "Dd", [9] = "Oo", [10] = "Aa", [14] = "Ww",
	};
	u8 features[sizeof(card->info.features)];
	unsigned int i;

	asipci_window_setup(card);
	asipci_dpram_read(card, ASIPCI_FEATURES, features, sizeof(features));
	for (i = 0; i < ARRAY_SIZE(letters); i++)
		if (letters[i] && (!features[i] || !strchr(letters[i], features[i])))
			return false;

	memcpy(card->info.features, features, sizeof(features));
	card->info.capabilities = ASIPCI_DEV_CAP_BASE;
	if (features[ASIPCI_FEATURE_DIAGNOSIS] == 'D')
		card->info.capabilities |= ASIPCI_DEV_CAP_FAULT_LIST;
	if (features[ASIPCI_FEATURE_COUNTERS] == 'F')
		card->info.capabilities |= ASIPCI_DEV_CAP_ERROR_COUNTERS;
	return true;
}

/* Takes up an identified card in whatever state it is. Outputs and configuration stay. */
void asipci_card_attach(struct asipci_card *card)
{
	asipci_reg_write(card, ASIPCI_REG_MASK0, 0);
	asipci_reg_write(card, ASIPCI_REG_IRQ_MASK, 0);
	asipci_irq_expect_stray(card, false);
	asipci_dpram_read(card, ASIPCI_NAME, card->info.name, sizeof(card->info.name));
	asipci_dpram_read(card, ASIPCI_DATE_CODE, card->info.date_code,
			  sizeof(card->info.date_code));
	card->config_ok_delay = asipci_dpram_read8(card, ASIPCI_CONFIG_OK_DELAY);
	card->reachable = true;
	card->plc_may_run = true;
	asipci_irq_write_sources(card);
	asipci_mailbox_inherit(card);
	asipci_outputs_check_plc(card);
}

/* A card that has been without a driver since power-on may still be held in reset. */
static bool asipci_card_boot(struct asipci_card *card)
{
	unsigned int waited;

	asipci_reg_write(card, ASIPCI_REG_RESET, ASIPCI_RESET_RELEASE);
	for (waited = 0; !asipci_card_identify(card); waited += ASIPCI_BOOT_STEP_MS) {
		if (waited >= ASIPCI_BOOT_MS)
			return false;
		msleep(ASIPCI_BOOT_STEP_MS);
	}
	return true;
}

int asipci_card_probe(struct asipci_card *card)
{
	u8 reset = asipci_reg_read(card, ASIPCI_REG_RESET);
	u8 aux_control = asipci_reg_read(card, ASIPCI_REG_AUX_CONTROL);
	u8 aux_data = asipci_reg_read(card, ASIPCI_REG_AUX_DATA);
	struct asipci_circuit *circuit;

	if (!asipci_card_boot(card)) {
		asipci_reg_write(card, ASIPCI_REG_AUX_CONTROL, aux_control);
		asipci_reg_write(card, ASIPCI_REG_AUX_DATA, aux_data);
		asipci_reg_write(card, ASIPCI_REG_RESET, reset);
		dev_info(card->dev, "not an AS-i master: its feature string is missing\n");
		return -ENODEV;
	}

	mutex_lock(&card->lock);
	asipci_card_attach(card);
	asipci_watchdog_inherit(card);
	asipci_for_each_circuit(circuit, card)
		asipci_scan_baseline(circuit);
	mutex_unlock(&card->lock);
	return 0;
}

void asipci_card_start(struct asipci_card *card, bool use_irq)
{
	mutex_lock(&card->lock);
	card->irq.usable = use_irq;
	asipci_irq_switch(card, !card->fault);
	asipci_card_queue(card, &card->poll_work, 0);
	mutex_unlock(&card->lock);
}

/* Ends all access to the card, and lets go of the lock. */
static void asipci_card_halt(struct asipci_card *card)
{
	static const u8 no_sources[2];

	asipci_irq_switch(card, false);
	asipci_irq_expect_stray(card, false);
	/* A recovery may have taken the latch off, and will not get to put it back. */
	if (card->watchdog.recovering)
		asipci_watchdog_latch_card(card);
	if (card->reachable)
		asipci_dpram_write(card, ASIPCI_IRQ_ENABLE, no_sources, sizeof(no_sources));
	card->reachable = false;
	card->epoch++;
	card->halted = true;
	mutex_unlock(&card->lock);

	cancel_delayed_work_sync(&card->poll_work);
	cancel_delayed_work_sync(&card->mail.work);
	cancel_delayed_work_sync(&card->notify.work);
}

/* For removal and for shutdown. An armed watchdog is left running, as after a crash. */
void asipci_card_stop(struct asipci_card *card)
{
	struct asipci_handle *handle;

	mutex_lock(&card->lock);
	WRITE_ONCE(card->gone, true);
	asipci_mailbox_abort(card, -ENODEV);
	list_for_each_entry(handle, &card->handles, node)
		asipci_claim_release(handle, handle->claimed, false);
	asipci_card_changed(card);
	asipci_card_progress(card);
	asipci_analog_flush(card, ASIPCI_FLUSH_MS);
	asipci_card_halt(card);
}

void asipci_card_destroy(struct asipci_card *card)
{
	asipci_user_set(&card->watchdog.culprit, NULL);
	mutex_destroy(&card->lock);
}

/* The card may keep its power while the programs are frozen, so it is treated as their failure. */
void asipci_card_suspend(struct asipci_card *card)
{
	struct asipci_circuit *circuit;

	mutex_lock(&card->lock);
	asipci_for_each_circuit(circuit, card) {
		asipci_outputs_make_safe(circuit, circuit->claimed);
		asipci_analog_make_safe(circuit, circuit->claimed);
	}
	asipci_analog_flush(card, ASIPCI_FLUSH_MS);
	if (card->watchdog.deadline_ns)
		asipci_watchdog_trip(card);
	asipci_health_fail(card, ASIPCI_DEV_FAULT_SUSPENDED);
	asipci_card_halt(card);
}

void asipci_card_resume(struct asipci_card *card)
{
	mutex_lock(&card->lock);
	card->halted = false;
	card->next_check_ns = 0;
	asipci_reg_write(card, ASIPCI_REG_RESET, ASIPCI_RESET_RELEASE);
	asipci_card_queue(card, &card->poll_work, 0);
	asipci_card_queue(card, &card->notify.work, 0);
	if (asipci_health_await(card, ASIPCI_BOOT_MS) && card->fault == ASIPCI_DEV_FAULT_SUSPENDED)
		asipci_health_fail(card, ASIPCI_DEV_FAULT_NO_RESPONSE);
	mutex_unlock(&card->lock);
}

/* Why the card cannot serve a program now, or 0. */
int asipci_card_error(const struct asipci_card *card)
{
	if (card->gone)
		return -ENODEV;
	return card->fault ? -EIO : 0;
}

void asipci_card_changed(struct asipci_card *card)
{
	WRITE_ONCE(card->generation, card->generation + 1);
	wake_up_all(&card->image_wait);
}

void asipci_card_progress(struct asipci_card *card)
{
	WRITE_ONCE(card->progress, card->progress + 1);
	wake_up_all(&card->slow_wait);
}

/* Waits for the next asipci_card_progress(). Gives -ETIMEDOUT once the deadline has passed. */
int asipci_card_wait(struct asipci_card *card, u64 deadline_ns)
{
	unsigned long seen = card->progress;
	u64 now = ktime_get_ns();
	unsigned long left;
	long ret = 0;

	if (now >= deadline_ns)
		return -ETIMEDOUT;
	left = nsecs_to_jiffies(deadline_ns - now) + 1;

	/* Killing whoever unbinds the driver must not leave outputs on. */
	if (card->gone) {
		mutex_unlock(&card->lock);
		wait_event_timeout(card->slow_wait, READ_ONCE(card->progress) != seen, left);
	} else {
		mutex_unlock(&card->lock);
		ret = wait_event_killable_timeout(card->slow_wait,
						  READ_ONCE(card->progress) != seen, left);
	}
	mutex_lock(&card->lock);
	return ret < 0 ? -EINTR : 0;
}

/* Lets the process image in between the steps of background work. Anything may have changed after.
 */
void asipci_card_yield(struct asipci_card *card)
{
	mutex_unlock(&card->lock);
	cond_resched();
	mutex_lock(&card->lock);
}

void asipci_card_queue(struct asipci_card *card, struct delayed_work *work, unsigned int ms)
{
	lockdep_assert_held(&card->lock);

	if (!card->halted)
		mod_delayed_work(card->workqueue, work, msecs_to_jiffies(ms));
}

u32 asipci_card_state(const struct asipci_card *card, const struct asipci_handle *handle)
{
	u32 state = 0;

	if (card->watchdog.deadline_ns)
		state |= ASIPCI_DEV_STATE_WATCHDOG_ARMED;
	if (card->watchdog.tripped)
		state |= ASIPCI_DEV_STATE_WATCHDOG_TRIPPED;
	if (card->plc_running)
		state |= ASIPCI_DEV_STATE_PLC_RUNNING;
	if (!card->irq.usable || card->irq.fault)
		state |= ASIPCI_DEV_STATE_POLLING;
	if (card->lock_owner)
		state |= ASIPCI_DEV_STATE_LOCKED;
	if (handle && handle->tripped)
		state |= ASIPCI_DEV_STATE_HANDLE_TRIPPED;
	return state;
}

void asipci_card_describe(struct asipci_card *card, const struct asipci_handle *handle,
			  struct asipci_dev_status *status)
{
	static const struct asipci_lists no_data;
	struct asipci_circuit *circuit;
	u64 now = ktime_get_ns();

	status->state = asipci_card_state(card, handle);
	status->fault = card->fault ? card->fault : card->irq.fault;
	status->handles = card->handle_count;
	status->interrupts = card->irq.count;
	status->config_ok_delay_ns = (u64)card->config_ok_delay * ASIPCI_TICK_NS;
	status->watchdog_left_ns = max(card->watchdog.deadline_ns, now) - now;
	asipci_user_describe(asipci_watchdog_owner(card), &status->watchdog_owner);
	asipci_user_describe(card->lock_owner ? &card->lock_owner->user : NULL,
			     &status->lock_owner);

	asipci_for_each_circuit(circuit, card) {
		const struct asipci_lists *lists = card->fault ? &no_data : &circuit->lists;
		struct asipci_dev_circuit *out = &status->circuit[circuit->index];

		out->active = lists->active;
		out->detected = lists->detected;
		out->projected = lists->projected;
		out->faulty = lists->faulty;
		out->offline_slaves = lists->offline_slaves;
		out->flags = lists->flags;
		out->host_flags = lists->host_flags;
		out->claimed = circuit->claimed;
		out->own = handle ? handle->claimed[circuit->index] : 0;
	}
}

int asipci_card_status(struct asipci_card *card, struct asipci_dev_status *status)
{
	int ret = -ENODEV;

	mutex_lock(&card->lock);
	if (!card->gone) {
		asipci_card_describe(card, NULL, status);
		ret = 0;
	}
	mutex_unlock(&card->lock);
	return ret;
}
