// SPDX-License-Identifier: GPL-2.0-only
/*
 * The input image. The driver keeps one copy for all programs, read when the card reports a change,
 * and only while some program wants it.
 */
#include "internal.h"

/* Reads that may take too long, or meet a changing circuit, before the driver gives up for now. */
#define ASIPCI_INPUT_TRIES 8

/* Reads the bytes that hold an active slave, a run at a time. */
static void asipci_inputs_fetch(struct asipci_circuit *circuit, u64 active, u8 *packed)
{
	unsigned int base = asipci_circuit_base(circuit) + ASIPCI_IDI;
	unsigned int first = 0, i;

	for (i = 0; i <= ASIPCI_IMAGE_SIZE; i++) {
		if (i < ASIPCI_IMAGE_SIZE && (active >> (2 * i)) & 3)
			continue;
		asipci_dpram_read(circuit->card, base + first, packed + first, i - first);
		first = i + 1;
	}
}

static void asipci_inputs_publish(struct asipci_circuit *circuit, const u8 *packed, u64 active,
				  u16 flags, u64 time_ns)
{
	struct asipci_dev_image *image = &circuit->image;
	struct asipci_event event = {
		.type = ASIPCI_DEV_EVENT_INPUT,
		.circuit = circuit->index,
	};
	bool changed = image->active != active || image->flags != flags ||
		       image->host_flags != circuit->lists.host_flags;
	unsigned int address;

	for (address = 0; address < ASIPCI_DEV_ADDRESSES; address++) {
		event.slaves = BIT_ULL(address);
		event.previous = image->inputs[address];
		event.value = active & event.slaves ? asipci_nibble(packed, address) : 0;
		if (event.value == event.previous)
			continue;
		image->inputs[address] = event.value;
		changed = true;
		/* A slave that is lost has no inputs, rather than inputs that went off. */
		if (active & event.slaves)
			asipci_event_post(circuit->card, &event);
	}

	image->time_ns = time_ns;
	image->active = active;
	image->flags = flags;
	image->host_flags = circuit->lists.host_flags;
	circuit->stale = active != circuit->lists.active;
	if (changed) {
		asipci_irq_explain(circuit->card);
		asipci_card_changed(circuit->card);
	}
}

/*
 * Config_OK vouches for the inputs only if it is read after them, and within the delay of its
 * rising edge (7.5). Without it a slave can come or go unannounced, so LAS has to be read as well.
 */
static bool asipci_inputs_try(struct asipci_circuit *circuit, bool last)
{
	unsigned int base = asipci_circuit_base(circuit);
	struct asipci_card *card = circuit->card;
	u64 limit = (u64)max_t(u8, card->config_ok_delay, 1) * ASIPCI_TICK_NS;
	u64 active = circuit->lists.active, start = ktime_get_ns(), still_active;
	u8 packed[ASIPCI_IMAGE_SIZE] = {};
	bool steady;
	u16 flags;

	asipci_inputs_fetch(circuit, active, packed);
	flags = (circuit->lists.flags & 0xff00) | asipci_dpram_read8(card, base + ASIPCI_EC_FLAGS);
	steady = flags == circuit->lists.flags;

	if (flags & ASIPCI_DEV_EC_CONFIG_OK) {
		if (!steady) {
			asipci_scan(circuit, false);
			return false;
		}
		if (ktime_get_ns() - start > limit)
			return false;
	} else {
		still_active = asipci_dpram_read_list(card, base + ASIPCI_LAS) & ASIPCI_SLAVES;
		if (!steady || still_active != active) {
			asipci_scan(circuit, false);
			/* A flapping slave must not keep the others' inputs from getting through.
			 */
			if (!last || card->fault)
				return false;
			active &= still_active;
		}
	}

	asipci_inputs_publish(circuit, packed, active, flags, start);
	return true;
}

/* Returns false if there is no new image. The old one stays, with its time. */
bool asipci_inputs_read(struct asipci_circuit *circuit)
{
	struct asipci_card *card = circuit->card;
	unsigned int tries;

	for (tries = 1; tries <= ASIPCI_INPUT_TRIES && card->reachable && !card->fault; tries++)
		if (asipci_inputs_try(circuit, tries == ASIPCI_INPUT_TRIES))
			return true;
	circuit->stale = true;
	return false;
}

/* Reads the inputs if anyone wants them, and the image is stale or "always" is set. */
void asipci_inputs_update(struct asipci_circuit *circuit, bool always)
{
	if (circuit->card->readers && (always || circuit->stale))
		asipci_inputs_read(circuit);
}

/* The interrupt goes on before the first read, so that no change falls between the two. */
void asipci_inputs_add_reader(struct asipci_handle *handle)
{
	struct asipci_card *card = handle->card;
	struct asipci_circuit *circuit;

	if (handle->reader)
		return;
	handle->reader = true;
	if (!card->readers++ && asipci_irq_polling(card))
		asipci_card_queue(card, &card->poll_work, 0);
	asipci_irq_update_sources(card);

	/* A short-lived program, such as a script's, expects the plant as it is now. */
	asipci_for_each_circuit(circuit, card) {
		asipci_scan(circuit, false);
		asipci_inputs_read(circuit);
	}
}

void asipci_inputs_remove_reader(struct asipci_handle *handle)
{
	if (!handle->reader)
		return;
	handle->card->readers--;
	asipci_irq_update_sources(handle->card);
}

/* Cycles can end 3,000 times a second, so their interrupt goes off at the first that no one awaits.
 */
void asipci_inputs_end_cycle(struct asipci_circuit *circuit)
{
	struct asipci_card *card = circuit->card;

	if (circuit->cycle_wanted)
		asipci_irq_explain(card);
	if (circuit->cycle_waiters) {
		WRITE_ONCE(circuit->cycles, circuit->cycles + 1);
		wake_up_all(&card->image_wait);
	} else {
		circuit->cycle_wanted = false;
		asipci_irq_update_sources(card);
	}
}
