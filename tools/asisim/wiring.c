// SPDX-License-Identifier: GPL-2.0-only
/* A plant file as the simulator's wiring. Only here do the library and the model meet. */
#include <asipci.h>

#include "asisim.h"
#include "wiring.h"

static void report(void *user, const char *path, unsigned int line, const char *message)
{
	*(bool *)user = true;
	if (line)
		fail(0, "%s:%u: %s", path, line, message);
	else
		fail(0, "%s: %s", path, message);
}

static bool wire_slave(struct model_card *card, const struct asipci_plant *plant, int slave)
{
	unsigned int circuit = ASIPCI_CIRCUIT_OF(slave);
	unsigned int address = ASIPCI_ADDRESS_OF(slave);
	int profile = asipci_plant_get_profile(plant, slave);
	char text[ASIPCI_TEXT_SIZE];

	/* Both sides hold the four codes as the card's configuration data does. */
	if (!model_card_plug(card, circuit, address, (uint16_t)profile))
		return fail(false, "slave %s cannot be wired", asipci_slave_format(slave, text));
	model_card_preset_parameter(card, circuit, address,
				    (uint8_t)asipci_plant_get_parameter(plant, slave));
	return true;
}

static bool wire_circuit(struct model_card *card, const struct asipci_plant *plant, int circuit)
{
	uint64_t slaves = asipci_plant_get_slaves(plant, circuit);
	int mode = asipci_plant_get_mode(plant, circuit);
	uint64_t offline_slaves;

	/* What the file leaves open stays as it comes from the factory. */
	if (mode < 0)
		return true;
	if (asipci_plant_get_offline_slaves(plant, circuit, &offline_slaves) < 0)
		offline_slaves = 0;

	for (int address = 1; address < ASIPCI_ADDRESSES; address++)
		if (slaves & ASIPCI_LIST_BIT(address) &&
		    !wire_slave(card, plant, ASIPCI_SLAVE_AT(circuit, address)))
			return false;

	model_card_project(card, circuit);
	model_card_preset(card, circuit, mode == ASIPCI_MODE_PROTECTED,
			  asipci_plant_get_auto_address(plant, circuit) != 0, offline_slaves);
	return true;
}

bool wiring_load(struct model_card *card, const char *path)
{
	struct asipci_plant *plant;
	bool reported = false;
	bool wired;

	if (asipci_plant_load(&plant, path, report, &reported) < 0)
		return reported ? false : fail(false, "%s", asipci_last_error());

	wired = wire_circuit(card, plant, 1) && wire_circuit(card, plant, 2);
	asipci_plant_free(plant);
	return wired;
}
