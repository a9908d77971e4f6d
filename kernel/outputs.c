// SPDX-License-Identifier: GPL-2.0-only
/*
 * The output image. The card wants it inverted (7.2), and this file alone knows that. Two slaves
 * share a byte, so a write takes its neighbour from the shadow.
 */
#include "internal.h"

static u8 asipci_outputs_invert(u8 byte)
{
	return ~byte;
}

/* Makes the card's image equal to "wanted", writing only the bytes that differ. */
static void asipci_outputs_store(struct asipci_circuit *circuit, const u8 *wanted)
{
	unsigned int base = asipci_circuit_base(circuit) + ASIPCI_ODI;
	u8 *shadow = circuit->image.outputs;
	unsigned int even;

	for (even = 0; even < ASIPCI_DEV_ADDRESSES; even += 2) {
		if (!memcmp(&shadow[even], &wanted[even], 2))
			continue;
		memcpy(&shadow[even], &wanted[even], 2);
		asipci_dpram_write8(circuit->card, base + even / 2,
				    asipci_outputs_invert(wanted[even + 1] << 4 | wanted[even]));
	}
}

/* While the card is out of reach or the PLC drives it, this waits for asipci_outputs_load(). */
static void asipci_outputs_enforce(struct asipci_circuit *circuit)
{
	u8 wanted[ASIPCI_DEV_ADDRESSES];
	u64 held = circuit->held;

	if (!held || !circuit->card->reachable || circuit->card->plc_running)
		return;

	memcpy(wanted, circuit->image.outputs, sizeof(wanted));
	while (held) {
		unsigned int address = asipci_list_pop(&held);

		wanted[address] = circuit->safe[address];
	}
	asipci_outputs_store(circuit, wanted);
}

/* Takes the shadow from the card, and makes up for safe values that did not get there. */
void asipci_outputs_load(struct asipci_circuit *circuit)
{
	struct asipci_card *card = circuit->card;
	u8 packed[ASIPCI_IMAGE_SIZE];
	unsigned int i;

	if (!card->reachable)
		return;
	asipci_dpram_read(card, asipci_circuit_base(circuit) + ASIPCI_ODI, packed, sizeof(packed));
	if (!asipci_health_verify(card))
		return;

	for (i = 0; i < ASIPCI_IMAGE_SIZE; i++)
		packed[i] = asipci_outputs_invert(packed[i]);
	for (i = 0; i < ASIPCI_DEV_ADDRESSES; i++)
		circuit->image.outputs[i] = asipci_nibble(packed, i);
	asipci_outputs_enforce(circuit);
}

/*
 * A running PLC program writes the image itself. One that is started but halted may run for a
 * moment between two looks, so the shadow is worth nothing then either.
 */
void asipci_outputs_check_plc(struct asipci_card *card)
{
	struct asipci_circuit *circuit;
	bool running, reload;
	u8 letter;

	if (!card->reachable)
		return;
	letter = asipci_dpram_read8(card, ASIPCI_FEATURES + ASIPCI_FEATURE_PLC);
	running = letter == 'C' || letter == 'D';
	reload = !running && card->plc_may_run;

	if (running != card->plc_running) {
		if (!asipci_health_verify(card))
			return;
		card->plc_running = running;
		card->plc_may_run = true;
		reload = !running;
		/* The outputs are the program's now, and its end must not bring old ones back. */
		if (running)
			asipci_for_each_circuit(circuit, card)
				circuit->held = 0;
		asipci_card_changed(card);
	}
	if (reload)
		asipci_for_each_circuit(circuit, card)
			asipci_outputs_load(circuit);
}

/* Whether the handle may write any outputs now. */
int asipci_outputs_permit(struct asipci_handle *handle)
{
	struct asipci_card *card = handle->card;
	int ret;

	if (card->plc_may_run)
		asipci_outputs_check_plc(card);
	ret = asipci_watchdog_permit(handle);
	if (!ret && card->plc_running)
		ret = -ETXTBSY;
	return ret;
}

void asipci_outputs_write(struct asipci_circuit *circuit, const u8 *mask, const u8 *values)
{
	u8 wanted[ASIPCI_DEV_ADDRESSES];
	unsigned int address;

	for (address = 0; address < ASIPCI_DEV_ADDRESSES; address++) {
		wanted[address] =
			(circuit->image.outputs[address] & ~mask[address]) | values[address];
		if (!mask[address])
			continue;
		circuit->held &= ~BIT_ULL(address);
		if (!circuit->owner[address])
			circuit->safe[address] = 0;
	}
	asipci_outputs_store(circuit, wanted);
}

/* The slaves keep their safe values, through faults of the card too, until someone writes others.
 */
void asipci_outputs_make_safe(struct asipci_circuit *circuit, u64 slaves)
{
	if (!slaves)
		return;
	if (circuit->card->plc_may_run)
		asipci_outputs_check_plc(circuit->card);
	circuit->held |= slaves;
	asipci_outputs_enforce(circuit);
}
