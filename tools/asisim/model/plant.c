// SPDX-License-Identifier: GPL-2.0-only
/* The plant as C programs work it. */
#include "card.h"

static bool is_circuit(unsigned int circuit)
{
	return circuit >= 1 && circuit <= MASTERS;
}

static bool is_place(unsigned int circuit, unsigned int address)
{
	return is_circuit(circuit) && address < ADDRESSES && address != MODEL_B(0);
}

static const struct slave *find(const struct model_card *card, unsigned int circuit,
				unsigned int address)
{
	if (!is_place(circuit, address) || !card->masters[circuit - 1].slaves[address].plugged)
		return NULL;
	return &card->masters[circuit - 1].slaves[address];
}

bool model_card_plug(struct model_card *card, unsigned int circuit, unsigned int address,
		     uint16_t codes)
{
	struct master *master;

	if (!is_place(circuit, address))
		return false;
	master = &card->masters[circuit - 1];
	if (slave_obstacle(master, address, codes))
		return false;

	master->slaves[address] = (struct slave){ .known = true, .codes = codes, .echo_mask = 0xf };
	slave_connect(master, address);
	return true;
}

bool model_card_unplug(struct model_card *card, unsigned int circuit, unsigned int address)
{
	if (!find(card, circuit, address))
		return false;
	slave_disconnect(&card->masters[circuit - 1], address);
	return true;
}

bool model_card_set_input(struct model_card *card, unsigned int circuit, unsigned int address,
			  uint8_t bits)
{
	if (!find(card, circuit, address))
		return false;
	card->masters[circuit - 1].slaves[address].input = bits & 0xf;
	master_wake(&card->masters[circuit - 1]);
	return true;
}

bool model_card_set_analog_input(struct model_card *card, unsigned int circuit,
				 unsigned int address, unsigned int channel, int16_t value)
{
	const struct slave *slave = find(card, circuit, address);

	if (!slave || channel >= slave_input_channels(slave))
		return false;
	card->masters[circuit - 1].slaves[address].analog_input[channel] = value;
	master_wake(&card->masters[circuit - 1]);
	return true;
}

uint8_t model_card_output(const struct model_card *card, unsigned int circuit, unsigned int address)
{
	const struct slave *slave = find(card, circuit, address);

	return slave ? slave->output : 0;
}

int16_t model_card_analog_output(const struct model_card *card, unsigned int circuit,
				 unsigned int address, unsigned int channel)
{
	const struct slave *slave = find(card, circuit, address);

	return (int16_t)(slave && channel < CHANNELS ? slave->analog_output[channel] : 0);
}

uint8_t model_card_parameter(const struct model_card *card, unsigned int circuit,
			     unsigned int address)
{
	const struct slave *slave = find(card, circuit, address);

	return slave ? slave->parameter : 0;
}

static void restart(struct master *master)
{
	dpram_publish_settings(master);
	master_go_offline(master);
}

void model_card_project(struct model_card *card, unsigned int circuit)
{
	struct master *master;

	if (!is_circuit(circuit))
		return;
	master = &card->masters[circuit - 1];
	master->stored.protected_mode = true;
	master->stored.lps = 0;
	for (unsigned int address = 1; address < ADDRESSES; address++) {
		const struct slave *slave = find(card, circuit, address);

		master->stored.pcd[address] = slave ? slave->codes : NO_CODES;
		master->stored.lps |= slave ? ONLY(address) : 0;
	}
	restart(master);
}

void model_card_preset(struct model_card *card, unsigned int circuit, bool protected_mode,
		       bool auto_address, uint64_t offline_slaves)
{
	struct master *master;

	if (!is_circuit(circuit))
		return;
	master = &card->masters[circuit - 1];
	master->stored.protected_mode = protected_mode;
	master->stored.auto_address = auto_address;
	master->ram.los = offline_slaves;
	if (card->booted)
		master->page[AT_HI_FLAGS] = HI_DATA_EXCHANGE | (auto_address ? HI_AUTO_ADDRESS : 0);
	restart(master);
}

void model_card_preset_parameter(struct model_card *card, unsigned int circuit,
				 unsigned int address, uint8_t parameter)
{
	if (!is_place(circuit, address))
		return;
	nibble_put(card->masters[circuit - 1].stored.pp, address, parameter);
	restart(&card->masters[circuit - 1]);
}

void model_card_demo(struct model_card *card)
{
	static const struct {
		unsigned int circuit;
		unsigned int address;
		uint16_t codes;
	} wiring[] = {
		{ 1, 1, MODEL_CODES(0x7, 0x0, 0xf, 0xf) },
		{ 1, 2, MODEL_CODES(0x0, 0x0, 0xf, 0xf) },
		{ 1, 3, MODEL_CODES(0x8, 0x0, 0xf, 0xf) },
		{ 1, 5, MODEL_CODES(0x7, 0xa, 0x7, 0x7) },
		{ 1, MODEL_B(5), MODEL_CODES(0x7, 0xa, 0x7, 0x7) },
		{ 1, 12, MODEL_CODES(0x7, 0x3, 0xe, 0xf) },
		{ 1, 13, MODEL_CODES(0x7, 0x3, 0x6, 0xf) },
		{ 2, 1, MODEL_CODES(0x7, 0x0, 0xf, 0xf) },
		{ 2, 31, MODEL_CODES(0x8, 0x0, 0xf, 0xf) },
	};

	for (size_t i = 0; i < COUNT_OF(wiring); i++)
		model_card_plug(card, wiring[i].circuit, wiring[i].address, wiring[i].codes);
	for (unsigned int circuit = 1; circuit <= MASTERS; circuit++)
		model_card_project(card, circuit);
	model_card_settle(card);
}
