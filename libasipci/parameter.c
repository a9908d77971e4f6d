// SPDX-License-Identifier: LGPL-2.1-or-later
/* Slaves' parameters: those in force (PI), and the permanent ones (PP) sent at activation. */
#include "card.h"

#define DPRAM_PI(circuit) (0x020 + 0x100 * ((circuit)-1))
#define PACKED_SIZE (ASIPCI_ADDRESSES / 2)

/* The even address is in the low nibble. */
static void unpack(const uint8_t *packed, uint8_t parameters[ASIPCI_ADDRESSES])
{
	for (int address = 0; address < ASIPCI_ADDRESSES; address++)
		parameters[address] = packed[address / 2] >> address % 2 * 4 & 0xf;
}

static bool same_parameters(const uint8_t *a, const uint8_t *b)
{
	for (int address = 0; address < ASIPCI_ADDRESSES; address++)
		if (USABLE_ADDRESSES & ASIPCI_LIST_BIT(address) && a[address] != b[address])
			return false;
	return true;
}

int asipci_circuit_get_parameters(struct asipci_card *card, int circuit,
				  uint8_t parameters[ASIPCI_ADDRESSES])
{
	uint8_t packed[PACKED_SIZE] = { 0 };
	int ret = asipci_check_circuit(circuit) ?:
			  asipci_card_read_dpram(card, DPRAM_PI(circuit), packed, sizeof(packed));

	unpack(packed, parameters);
	return ret;
}

int asipci_circuit_get_permanent(struct asipci_card *card, int circuit,
				 uint8_t parameters[ASIPCI_ADDRESSES])
{
	struct asipci_dev_command command = COMMAND(OP_READ_PP, (unsigned int)circuit, 0);
	int ret = asipci_check_circuit(circuit) ?: asipci_command(card, &command);

	unpack(command.buffer, parameters);
	return ret;
}

/* Runs a command that makes "wanted" permanent. */
static int write_and_verify(struct asipci_card *card, struct asipci_dev_command *command,
			    const uint8_t *wanted)
{
	uint8_t held[ASIPCI_ADDRESSES];
	int circuit = command->circuit + 1;
	int ret =
		asipci_command(card, command) ?: asipci_circuit_get_permanent(card, circuit, held);

	if (ret || same_parameters(held, wanted))
		return ret;
	return asipci_fail(
		-ASIPCI_E_VERIFY,
		"circuit %d did not keep the permanent parameters (PP) as written; try again",
		circuit);
}

/* Changes the entries in "which", and keeps the others as the card has them. */
static int update_permanent(struct asipci_card *card, int circuit, uint64_t which,
			    const uint8_t *parameters)
{
	struct asipci_dev_command command = COMMAND(OP_WRITE_PP, circuit, 0);
	uint8_t held[ASIPCI_ADDRESSES], wanted[ASIPCI_ADDRESSES];
	int ret = asipci_circuit_get_permanent(card, circuit, held);

	for (int address = 0; address < ASIPCI_ADDRESSES; address++) {
		wanted[address] = (which & ASIPCI_LIST_BIT(address) ? parameters : held)[address];
		command.buffer[address / 2] |= wanted[address] << address % 2 * 4;
	}
	return ret || same_parameters(held, wanted) ? ret :
						      write_and_verify(card, &command, wanted);
}

int asipci_circuit_set_permanent(struct asipci_card *card, int circuit,
				 const uint8_t parameters[ASIPCI_ADDRESSES])
{
	int ret = asipci_check_circuit(circuit);

	for (int address = 0; !ret && address < ASIPCI_ADDRESSES; address++)
		if (USABLE_ADDRESSES & ASIPCI_LIST_BIT(address))
			ret = asipci_check_range("parameter", parameters[address], 0, 15);
	if (ret)
		return ret;
	return WITH_LOCK(card, update_permanent(card, circuit, USABLE_ADDRESSES, parameters));
}

static int check_parameter(int slave, int parameter)
{
	return asipci_check_addressed(slave) ?: asipci_check_range("parameter", parameter, 0, 15);
}

int asipci_slave_set_permanent(struct asipci_card *card, int slave, int parameter)
{
	uint8_t parameters[ASIPCI_ADDRESSES] = { 0 };
	int ret = check_parameter(slave, parameter);

	if (ret)
		return ret;
	parameters[ASIPCI_ADDRESS_OF(slave)] = parameter;
	return WITH_LOCK(card, update_permanent(card, ASIPCI_CIRCUIT_OF(slave), SLAVE_BIT(slave),
						parameters));
}

static int store_parameters(struct asipci_card *card, int circuit)
{
	struct asipci_dev_command command = COMMAND(OP_STORE_PARAMETERS, circuit, 0);
	uint8_t held[ASIPCI_ADDRESSES], wanted[ASIPCI_ADDRESSES];
	int ret = asipci_circuit_get_permanent(card, circuit, held) ?:
			  asipci_circuit_get_parameters(card, circuit, wanted);

	return ret || same_parameters(held, wanted) ? ret :
						      write_and_verify(card, &command, wanted);
}

int asipci_circuit_store_parameters(struct asipci_card *card, int circuit)
{
	return asipci_check_circuit(circuit) ?: WITH_LOCK(card, store_parameters(card, circuit));
}

int asipci_slave_send_parameter(struct asipci_card *card, int slave, int parameter)
{
	struct asipci_dev_command command =
		COMMAND(OP_WRITE_PARAMETER, ASIPCI_CIRCUIT_OF(slave), 0);
	int ret;

	command.params[0] = ASIPCI_ADDRESS_OF(slave);
	command.params[1] = parameter;
	ret = check_parameter(slave, parameter) ?: asipci_command(card, &command);
	return ret ? asipci_explain_refusal(card, slave, ret) : command.params[2] & 0xf;
}
