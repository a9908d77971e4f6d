// SPDX-License-Identifier: GPL-2.0-only
/* The slaves: what their profiles give them, what they see, and their wiring. */
#include <string.h>

#include "card.h"

#define FIND_TIME MILLISECONDS(10)

/* D0 to D3 for each IO code: input, output or both. */
static const char directions[16][5] = {
	"IIII", "IIIO", "IIIB", "IIOO", "IIBB", "IOOO", "IBBB", "BBBB",
	"OOOO", "OOOI", "OOOB", "OOII", "OOBB", "OIII", "OBBB", "----",
};

static bool is_analog(const struct slave *slave)
{
	uint8_t profile = slave->codes & 0xff;

	return profile == 0x37 || profile == 0x47;
}

static uint8_t bits_towards(const struct slave *slave, char direction)
{
	const char *pins = directions[slave->codes & 0xf];
	uint8_t bits = 0;

	/* An analog slave's data bits carry its values, which the master keeps to itself. */
	for (unsigned int i = 0; i < 4 && !is_analog(slave); i++)
		if (pins[i] == direction || pins[i] == 'B')
			bits |= 1 << i;
	return bits;
}

uint8_t slave_input_bits(const struct slave *slave)
{
	return bits_towards(slave, 'I');
}

uint8_t slave_output_bits(const struct slave *slave)
{
	return bits_towards(slave, 'O') & (codes_extended(slave->codes) ? 0x7 : 0xf);
}

static unsigned int channels_towards(const struct slave *slave, bool input)
{
	unsigned int id2 = slave->codes >> 12;

	if (!is_analog(slave) || input != (id2 >= 8))
		return 0;
	return id2 & 2 ? 4 : (id2 & 1) + 1;
}

unsigned int slave_input_channels(const struct slave *slave)
{
	return channels_towards(slave, true);
}

unsigned int slave_output_channels(const struct slave *slave)
{
	return channels_towards(slave, false);
}

void slave_drive(struct master *master, unsigned int address, uint8_t bits, const int16_t *analog)
{
	struct slave *slave = &master->slaves[address];
	struct history *history = &master->history[address];
	size_t size = slave_output_channels(slave) * sizeof(*analog);

	bits &= slave_output_bits(slave);
	history->changes += bits != slave->output;
	history->ever |= bits;
	history->always &= bits;
	slave->output = bits;

	if (memcmp(slave->analog_output, analog, size) != 0) {
		history->analog_changes++;
		memcpy(slave->analog_output, analog, size);
	}
}

static void power_down(struct master *master, unsigned int address)
{
	static const int16_t zero[CHANNELS];
	struct slave *slave = &master->slaves[address];

	slave_drive(master, address, 0, zero);
	slave->parameter = codes_extended(slave->codes) ? 0x7 : 0xf;
}

void slave_reset(struct master *master, unsigned int address)
{
	master->history[address].drops++;
	power_down(master, address);
}

void history_mark(struct model_card *card)
{
	for (unsigned int i = 0; i < MASTERS; i++) {
		struct master *master = &card->masters[i];

		for (unsigned int address = 0; address < ADDRESSES; address++) {
			uint8_t bits = master->slaves[address].output;

			master->history[address] = (struct history){ .ever = bits, .always = bits };
		}
	}
}

/* Why such a slave cannot be wired at this address; NULL if it can. */
const char *slave_obstacle(const struct master *master, unsigned int address, uint16_t codes)
{
	const struct slave *twin = &master->slaves[address ^ MODEL_B(0)];

	if (master->slaves[address].plugged)
		return "a slave is there; unplug it first";
	if ((codes & 0xf) == 0xf)
		return "no slave has IO code F";
	if (address >= MODEL_B(0) && !codes_extended(codes))
		return "only slaves with ID code A take a B address";
	if (twin->plugged && !(codes_extended(twin->codes) && codes_extended(codes)))
		return "only two slaves with ID code A can share a number";
	return NULL;
}

void slave_connect(struct master *master, unsigned int address)
{
	master->slaves[address].plugged = true;
	master->slaves[address].found_at = master->card->now + FIND_TIME;
	power_down(master, address);
	master_wake(master);
}

void slave_disconnect(struct master *master, unsigned int address)
{
	master->slaves[address].plugged = false;
	master->ram.vanished |= ONLY(address);
	power_down(master, address);
	master_wake(master);
}
