// SPDX-License-Identifier: GPL-2.0-only
/* A control loop's cycle in one request: write outputs, feed the watchdog, wait, read. */
#include "internal.h"

#define ASIPCI_WAKE_CYCLE(index) (ASIPCI_DEV_WAKE_CYCLE_0 << (index))
#define ASIPCI_WAKE_ALL (ASIPCI_DEV_WAKE_CHANGE | ASIPCI_DEV_WAKE_CYCLE_0 | ASIPCI_DEV_WAKE_CYCLE_1)

/* Collects the slaves that the request writes. */
static int asipci_exchange_parse(const struct asipci_dev_exchange *arg, u64 *slaves)
{
	unsigned int c, address;

	if (arg->wait & ~ASIPCI_WAKE_ALL || arg->timeout_ns > ASIPCI_DEV_MAX_TIMEOUT_NS)
		return -EINVAL;

	for (c = 0; c < ASIPCI_DEV_CIRCUITS; c++) {
		slaves[c] = 0;
		for (address = 0; address < ASIPCI_DEV_ADDRESSES; address++) {
			u8 mask = arg->mask[c][address];

			if (mask > 0xf || arg->values[c][address] & ~mask)
				return -EINVAL;
			if (mask)
				slaves[c] |= BIT_ULL(address);
		}
		if (slaves[c] & ~ASIPCI_SLAVES)
			return -EINVAL;
	}
	return 0;
}

static int asipci_exchange_write(struct asipci_handle *handle, struct asipci_dev_exchange *arg,
				 const u64 *slaves)
{
	struct asipci_circuit *circuit;
	int ret = 0;

	if (slaves[0] || slaves[1])
		ret = asipci_outputs_permit(handle);
	asipci_for_each_circuit(circuit, handle->card)
		if (!ret)
			ret = asipci_claim_permit(handle, circuit, slaves[circuit->index],
						  arg->flags, &arg->conflict);
	if (ret || arg->flags & ASIPCI_DEV_CHECK_ONLY)
		return ret;

	/* Feeding comes first, since it may find that the card has tripped. */
	if (arg->flags & ASIPCI_DEV_FEED) {
		ret = asipci_watchdog_feed(handle);
		if (ret)
			return ret;
	}
	asipci_for_each_circuit(circuit, handle->card)
		if (slaves[circuit->index])
			asipci_outputs_write(circuit, arg->mask[circuit->index],
					     arg->values[circuit->index]);
	return 0;
}

/* What has happened, of the things that a handle can wait for. Needs no lock. */
static u32 asipci_exchange_news(struct asipci_handle *handle, const unsigned long *cycles)
{
	struct asipci_card *card = handle->card;
	struct asipci_circuit *circuit;
	u32 news = 0;

	if (READ_ONCE(card->generation) != READ_ONCE(handle->seen))
		news |= ASIPCI_DEV_WAKE_CHANGE;
	asipci_for_each_circuit(circuit, card)
		if (READ_ONCE(circuit->cycles) != cycles[circuit->index])
			news |= ASIPCI_WAKE_CYCLE(circuit->index);
	return news;
}

static void asipci_exchange_await_cycles(struct asipci_card *card, u32 wait, bool on)
{
	struct asipci_circuit *circuit;

	asipci_for_each_circuit(circuit, card) {
		if (!(wait & ASIPCI_WAKE_CYCLE(circuit->index)))
			continue;
		if (on) {
			circuit->cycle_waiters++;
			circuit->cycle_wanted = true;
		} else {
			circuit->cycle_waiters--;
		}
	}
	asipci_irq_update_sources(card);
}

/* Also ends when the card fails or trips, whatever the caller waits for. */
static void asipci_exchange_wait(struct asipci_handle *handle,
				 const struct asipci_dev_exchange *arg, const unsigned long *cycles)
{
	struct asipci_card *card = handle->card;
	u64 now = ktime_get_ns(), deadline = now + arg->timeout_ns;
	bool tripped = card->watchdog.tripped;
	unsigned long generation;
	int ret = 0;

	asipci_exchange_await_cycles(card, arg->wait, true);
	while (!ret && now < deadline && !(asipci_exchange_news(handle, cycles) & arg->wait) &&
	       !asipci_card_error(card) && card->watchdog.tripped == tripped) {
		generation = card->generation;
		mutex_unlock(&card->lock);
		ret = asipci_wait_ns(card->image_wait,
				     READ_ONCE(card->generation) != generation ||
					     asipci_exchange_news(handle, cycles) & arg->wait,
				     deadline - now);
		mutex_lock(&card->lock);
		now = ktime_get_ns();
	}
	asipci_exchange_await_cycles(card, arg->wait, false);
}

static int asipci_exchange_read(struct asipci_handle *handle, struct asipci_dev_exchange *arg)
{
	struct asipci_card *card = handle->card;
	struct asipci_circuit *circuit;
	bool read = true;
	int ret;

	ret = asipci_card_error(card);
	if (ret)
		return ret;

	asipci_for_each_circuit(circuit, card) {
		if (circuit->stale && !asipci_inputs_read(circuit))
			read = false;
		if (card->plc_running)
			asipci_outputs_load(circuit);
		arg->image[circuit->index] = circuit->image;
	}
	ret = asipci_card_error(card);
	if (!ret && !read)
		ret = -ETIMEDOUT;
	return ret;
}

int asipci_exchange(struct asipci_handle *handle, struct asipci_dev_exchange *arg)
{
	struct asipci_card *card = handle->card;
	unsigned long cycles[ASIPCI_DEV_CIRCUITS];
	u64 slaves[ASIPCI_DEV_CIRCUITS];
	struct asipci_circuit *circuit;
	bool drives;
	int ret;

	ret = asipci_exchange_parse(arg, slaves);
	if (ret)
		return ret;
	drives = slaves[0] || slaves[1] || arg->flags & ASIPCI_DEV_FEED;
	if (drives && !handle->writable)
		return -EBADF;

	asipci_inputs_add_reader(handle);
	if (arg->flags & ASIPCI_DEV_FRESH)
		asipci_health_check(card);
	asipci_for_each_circuit(circuit, card) {
		cycles[circuit->index] = circuit->cycles;
		if (arg->flags & ASIPCI_DEV_FRESH)
			circuit->stale = true;
	}

	ret = asipci_card_error(card);
	if (!ret && drives)
		ret = asipci_exchange_write(handle, arg, slaves);
	if (!ret && arg->timeout_ns)
		asipci_exchange_wait(handle, arg, cycles);
	if (!ret)
		ret = asipci_exchange_read(handle, arg);
	if (!ret && drives && (card->watchdog.tripped || handle->tripped))
		ret = -ETIME;

	/* A failure of the card is news once, like any other, so that an event loop does not spin.
	 */
	if (!ret || ret == -EIO || ret == -ETIME) {
		arg->woken = asipci_exchange_news(handle, cycles);
		WRITE_ONCE(handle->seen, card->generation);
	}
	arg->state = asipci_card_state(card, handle);
	return ret;
}
