// SPDX-License-Identifier: GPL-2.0-only
/*
 * Ending a hold without touching the slaves' other outputs.
 *
 * A claim covers whole slaves, and its end sets them safe. So the other outputs are made the safe
 * values, but only for that moment: as long as they are, the recovery from a trip or a reset would
 * switch them on again. The driver forgets them at the first write after the claim.
 */

#include <string.h>

#include "asictl.h"

static bool is_target(const struct asipci_point *point, const struct asipci_claim *claim,
		      bool analog)
{
	return point->slave == claim->slave && (point->kind == ASIPCI_POINT_CHANNEL) == analog;
}

/* Stages the digital targets of a slave with its safe values. */
static void stage_bits(struct asipci_image *image, const struct hold *hold,
		       const struct asipci_claim *claim)
{
	for (size_t i = 0; i < hold->count; i++) {
		const struct asipci_point *point = &hold->points[i];

		if (!is_target(point, claim, false))
			continue;
		if (point->kind == ASIPCI_POINT_SLAVE)
			asipci_image_set(image, point->slave, claim->safe);
		else
			asipci_image_set_bit(image, point->slave, point->index,
					     claim->safe >> point->index & 1);
	}
}

static unsigned int target_channels(const struct hold *hold, const struct asipci_claim *claim)
{
	unsigned int channels = 0;

	for (size_t i = 0; i < hold->count; i++) {
		if (is_target(&hold->points[i], claim, true))
			channels |= 1U << hold->points[i].index;
	}
	return channels;
}

static void keep_channels(struct asipci_card *card, struct asipci_claim *claim,
			  unsigned int channels, bool off)
{
	/* A slave that is gone may refuse the read, and then all its channels go to 0. */
	if (channels && asipci_analog_read_outputs(card, claim->slave, claim->safe_analog) < 0)
		memset(claim->safe_analog, 0, sizeof(claim->safe_analog));
	for (int i = 0; off && i < ASIPCI_CHANNELS; i++) {
		if (channels >> i & 1)
			claim->safe_analog[i] = 0;
	}
}

/* Writes what the targets have already. Whoever has claimed a slave since has replaced its values.
 */
static int forget_safe_values(struct asipci_card *card, struct asipci_image *image,
			      const struct hold *hold, const struct asipci_claim *claim)
{
	static const int16_t zeros[ASIPCI_CHANNELS];
	int ret = 0;

	if (claim->safe) {
		stage_bits(image, hold, claim);
		ret = asipci_card_exchange(card, image, 0, 0);
	}
	if (ret >= 0 && memcmp(claim->safe_analog, zeros, sizeof(zeros)))
		ret = asipci_analog_write(card, claim->slave, target_channels(hold, claim),
					  claim->safe_analog, 0);
	return ret == -ASIPCI_E_CLAIMED ? 0 : ret;
}

static int release(struct asipci_card *card, struct asipci_image *image, const struct hold *hold,
		   struct asipci_claim *claims, size_t count, bool off)
{
	int ret;

	/* The bits go off first, and together: a pulse does not wait for the mailbox. */
	for (size_t i = 0; off && i < count; i++)
		stage_bits(image, hold, &claims[i]);
	ret = asipci_card_exchange(card, image, 0, 0);

	for (size_t i = 0; ret >= 0 && i < count; i++) {
		unsigned int channels = target_channels(hold, &claims[i]);
		int outputs = asipci_image_get_output(image, claims[i].slave);

		claims[i].safe = channels || outputs < 0 ? 0 : outputs;
		keep_channels(card, &claims[i], channels, off);
	}
	for (size_t i = 0; ret >= 0 && i < count; i++) {
		ret = asipci_card_claim(card, hold->name, &claims[i], 1);
		if (ret >= 0)
			ret = asipci_slave_release(card, claims[i].slave);
		if (ret >= 0)
			ret = forget_safe_values(card, image, hold, &claims[i]);
	}
	return ret;
}

int release_targets(struct asipci_card *card, const struct hold *hold, struct asipci_claim *claims,
		    size_t count, bool off)
{
	struct asipci_image *image;
	int ret = asipci_image_new(&image);

	if (ret < 0)
		return ret;
	ret = release(card, image, hold, claims, count, off);
	asipci_image_free(image);
	return ret;
}
