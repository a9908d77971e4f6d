// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The card keeps outputs by address, whether or not a slave is there. One that the library makes
 * active must not start with what was once meant for another.
 */
#include <string.h>

#include "card.h"

bool asipci_has_analog_outputs(uint16_t profile)
{
	struct asipci_profile_info info;

	asipci_profile_decode(profile, &info);
	return info.analog_outputs;
}

static int zero_channels(struct asipci_card *card, int slave)
{
	static const int16_t zeros[ASIPCI_CHANNELS];
	int16_t values[ASIPCI_CHANNELS];
	int ret = asipci_analog_read_outputs(card, slave, values);

	if (!ret && memcmp(values, zeros, sizeof(zeros)))
		ret = asipci_analog_write(card, slave, (1 << ASIPCI_CHANNELS) - 1, zeros, 0);
	/* A card without analog commands has no values to be stale. */
	return ret == -ASIPCI_E_NOT_IMPLEMENTED || ret == -ASIPCI_E_REQUEST ? 0 : ret;
}

int asipci_clear_channels(struct asipci_card *card, int circuit, uint64_t *analog)
{
	for (int address = 1; address < ASIPCI_B; address++) {
		int ret;

		if (!(*analog & ASIPCI_LIST_BIT(address)))
			continue;
		ret = zero_channels(card, ASIPCI_SLAVE(circuit, address));
		if (!ret)
			*analog &= ~ASIPCI_LIST_BIT(address);
		else if (ret != -ASIPCI_E_NOT_ACTIVE)
			return ret;
	}
	return 0;
}

int asipci_clear_stale(struct asipci_card *card, int circuit, uint64_t list, uint64_t *analog)
{
	struct asipci_image image = { 0 };
	struct asipci_status status;
	int ret = asipci_read_status(card, &status);

	list &= USABLE_ADDRESSES & ~status.circuit[circuit - 1].claimed;
	/* The recovery from a trip sets every output safe. */
	if (status.state & (ASIPCI_STATE_PLC_RUNNING | ASIPCI_STATE_WATCHDOG_TRIPPED))
		list = 0;
	*analog &= list;
	if (ret || !list)
		return ret;
	for (int address = 0; address < ASIPCI_ADDRESSES; address++)
		if (list & ASIPCI_LIST_BIT(address))
			asipci_image_set(&image, ASIPCI_SLAVE_AT(circuit, address), 0);
	ret = asipci_card_exchange(card, &image, 0, 0);
	return ret ?: asipci_clear_channels(card, circuit, analog);
}
