// SPDX-License-Identifier: GPL-2.0-only
/* What the plant does by itself: power that returns, things that flap, and the latency probe. */
#include "card.h"

static uint64_t flap_due(const struct flap *flap)
{
	return flap->period ? flap->due : MODEL_NEVER;
}

uint64_t stimulus_next(const struct model_card *card)
{
	uint64_t next = flap_due(&card->probe.input);

	for (unsigned int i = 0; i < MASTERS; i++)
		next = earlier(next, card->masters[i].power_returns);
	for (unsigned int i = 0; i < FLAPS; i++)
		next = earlier(next, flap_due(&card->flaps[i]));
	return next;
}

static void toggle(const struct target *target)
{
	struct master *master = target->master;
	struct slave *slave = &master->slaves[target->address];

	if (target->bit >= 0) {
		slave->input ^= 1 << target->bit;
		master_wake(master);
	} else if (slave->plugged) {
		slave_disconnect(master, target->address);
	} else if (slave->known && !slave_obstacle(master, target->address, slave->codes)) {
		slave_connect(master, target->address);
	}
}

static void run_flap(struct flap *flap)
{
	toggle(&flap->target);
	flap->due += flap->period;
	if (flap->left && !--flap->left)
		flap->period = 0;
}

static void run_probe(struct model_card *card)
{
	struct probe *probe = &card->probe;
	struct flap *input = &probe->input;

	probe->missed += probe->waiting;
	probe->waiting = false;
	/* The last round only ends the wait for the edge before it. */
	if (input->left && !--input->left) {
		input->period = 0;
		return;
	}

	toggle(&input->target);
	probe->waiting = true;
	probe->edge_at = card->now;
	probe->image_at = MODEL_NEVER;

	/* Up to a quarter early or late, or the edges would keep step with a polling host. */
	probe->random = probe->random * 1664525 + 1013904223;
	input->due += input->period * 3 / 4 + input->period / 2 * (probe->random >> 20) / 4096;
}

void stimulus_run(struct model_card *card)
{
	for (unsigned int i = 0; i < MASTERS; i++)
		if (card->masters[i].power_returns <= card->now)
			master_set_power(&card->masters[i], true);
	for (unsigned int i = 0; i < FLAPS; i++)
		if (flap_due(&card->flaps[i]) <= card->now)
			run_flap(&card->flaps[i]);
	if (flap_due(&card->probe.input) <= card->now)
		run_probe(card);
}

void probe_see_inputs(struct master *master)
{
	struct probe *probe = &master->card->probe;
	const struct target *input = &probe->input.target;
	unsigned int difference;

	if (!probe->waiting || probe->image_at != MODEL_NEVER || input->master != master)
		return;
	difference =
		nibble_get(master->ram.idi, input->address) ^ master->slaves[input->address].input;
	if (!(difference >> input->bit & 1))
		probe->image_at = master->card->now;
}

void probe_see_write(struct model_card *card, unsigned int address, uint8_t changed)
{
	struct probe *probe = &card->probe;
	const struct target *output = &probe->output;

	if (!probe->waiting || probe->image_at == MODEL_NEVER ||
	    address != output->master->index * MASTER_PAGE + AT_ODI + output->address / 2 ||
	    !nibble_get(&changed, output->address % 2))
		return;

	probe->waiting = false;
	if (probe->count < SAMPLES)
		probe->samples[probe->count++] = (struct sample){
			.from_edge = card->now - probe->edge_at,
			.from_image = card->now - probe->image_at,
		};
}
