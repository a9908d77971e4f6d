// SPDX-License-Identifier: GPL-2.0-only
/* The mailbox commands of section 7.3: their sizes, their arguments, and which go together. */
#include "internal.h"

#define WRITES ASIPCI_OPF_WRITES
#define CONFIG ASIPCI_OPF_CONFIG
#define DISTURBS ASIPCI_OPF_DISTURBS
#define CARD_WIDE ASIPCI_OPF_CARD_WIDE
#define ANALOG_OUT ASIPCI_OPF_ANALOG_OUT
#define PRIVATE ASIPCI_OPF_PRIVATE
/* Writes the EEPROM of the card or of a slave. */
#define STORES (WRITES | CONFIG | ASIPCI_OPF_SLOW)

static const struct asipci_op asipci_ops[] = {
	{ ASIPCI_OP_WRITE_PP, 0, 0, 32, STORES },
	{ ASIPCI_OP_READ_PP, 0, 0, 32, CONFIG },
	{ ASIPCI_OP_WRITE_PI, 2, 3, 0, WRITES },
	{ ASIPCI_OP_STORE_PI, 0, 0, 0, STORES },
	{ ASIPCI_OP_WRITE_PCD, 0, 0, 128, STORES | DISTURBS },
	{ ASIPCI_OP_READ_PCD, 0, 0, 128, CONFIG },
	{ ASIPCI_OP_STORE_CDI, 0, 0, 0, STORES | DISTURBS },
	{ ASIPCI_OP_READ_CDI, 0, 0, 128, 0 },
	{ ASIPCI_OP_WRITE_LPS, 8, 0, 0, STORES | DISTURBS },
	{ ASIPCI_OP_SET_MODE, 1, 0, 0, STORES | DISTURBS },
	{ ASIPCI_OP_SET_ADDRESS, 2, 0, 0, STORES | DISTURBS },
	{ ASIPCI_OP_WRITE_ID1, 1, 0, 0, STORES },
	{ ASIPCI_OP_READ_ANALOG_IN, 1, 9, 0, 0 },
	{ ASIPCI_OP_WRITE_ANALOG_OUT, 9, 0, 0, WRITES | ANALOG_OUT | PRIVATE },
	{ ASIPCI_OP_READ_ANALOG_OUT, 1, 9, 0, ANALOG_OUT },
	{ ASIPCI_OP_WRITE_PLC_FLAGS, 1, 0, 0, STORES | CARD_WIDE },
	{ ASIPCI_OP_READ_PLC_STATUS, 0, 5, 0, CARD_WIDE },
	{ ASIPCI_OP_WRITE_PLC_MEMORY, 3, 0, 128, WRITES | CARD_WIDE },
	{ ASIPCI_OP_READ_PLC_MEMORY, 3, 0, 128, CARD_WIDE },
	{ ASIPCI_OP_TAKE_LCS, 0, 8, 0, PRIVATE },
	{ ASIPCI_OP_TAKE_COUNTERS, 0, 0, 64, PRIVATE },
	{ ASIPCI_OP_WRITE_LOS, 8, 0, 0, WRITES | CONFIG },
	{ ASIPCI_OP_REFRESH, 0, 0, 0, WRITES | CONFIG | CARD_WIDE },
};

const struct asipci_op *asipci_op_find(u8 opcode)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(asipci_ops); i++)
		if (asipci_ops[i].opcode == opcode)
			return &asipci_ops[i];
	return NULL;
}

static bool asipci_address_valid(u8 address)
{
	return address < ASIPCI_DEV_ADDRESSES && (ASIPCI_SLAVES | 1) & BIT_ULL(address);
}

static bool asipci_op_is_plc_memory(const struct asipci_op *op)
{
	return op->opcode == ASIPCI_OP_WRITE_PLC_MEMORY || op->opcode == ASIPCI_OP_READ_PLC_MEMORY;
}

/* What the firmware does with an address out of range is unknown, and it may hit another slave. */
bool asipci_message_valid(const struct asipci_message *message)
{
	const struct asipci_op *op = message->op;
	const u8 *params = message->params;

	if (message->circuit >= (op->traits & CARD_WIDE ? 1 : ASIPCI_DEV_CIRCUITS))
		return false;
	if (asipci_op_is_plc_memory(op))
		return !params[1] && params[2] && params[2] <= op->buffer_size &&
		       params[0] + params[2] <= ASIPCI_PLC_MEMORY_SIZE;

	switch (op->opcode) {
	case ASIPCI_OP_WRITE_PI:
		return asipci_address_valid(params[0]) && params[1] <= 0xf;
	case ASIPCI_OP_SET_ADDRESS:
		return asipci_address_valid(params[0]) && asipci_address_valid(params[1]);
	case ASIPCI_OP_WRITE_ID1:
		return params[0] <= 0xf;
	case ASIPCI_OP_READ_ANALOG_IN:
	case ASIPCI_OP_WRITE_ANALOG_OUT:
	case ASIPCI_OP_READ_ANALOG_OUT:
		return params[0] && params[0] < ASIPCI_DEV_ANALOG_ADDRESSES;
	default:
		return true;
	}
}

size_t asipci_message_buffer_size(const struct asipci_message *message)
{
	return asipci_op_is_plc_memory(message->op) ? message->params[2] : message->op->buffer_size;
}

/*
 * The card promises no order among its mailboxes, so commands whose order matters take turns. A
 * refresh rewrites the DPRAM, and with it perhaps the other mailboxes.
 */
bool asipci_messages_collide(const struct asipci_message *a, const struct asipci_message *b)
{
	u16 both = a->op->traits & b->op->traits;

	if (a->op->opcode == ASIPCI_OP_REFRESH || b->op->opcode == ASIPCI_OP_REFRESH)
		return true;
	if (both & ANALOG_OUT)
		return a->circuit == b->circuit && a->params[0] == b->params[0];
	if (both & PRIVATE)
		return a->op == b->op && a->circuit == b->circuit;
	if (asipci_op_is_plc_memory(a->op) && asipci_op_is_plc_memory(b->op))
		return (a->op->traits | b->op->traits) & WRITES;
	return both & CONFIG;
}
