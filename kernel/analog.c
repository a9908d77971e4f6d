// SPDX-License-Identifier: GPL-2.0-only
/*
 * Analog outputs, which only mailbox commands reach.
 *
 * The driver does not know the slaves' profiles, and a value may date from before it was loaded, so
 * it sends safe values to every address concerned and lets the card refuse the digital slaves.
 */
#include "internal.h"

static void asipci_analog_pack(struct asipci_message *message, const s16 *values, u8 channels)
{
	unsigned int i;

	message->op = asipci_op_find(ASIPCI_OP_WRITE_ANALOG_OUT);
	for (i = 0; i < ASIPCI_DEV_CHANNELS; i++) {
		if (!(channels & BIT(i)))
			continue;
		message->params[1 + 2 * i] = (u16)values[i] & 0xff;
		message->params[2 + 2 * i] = (u16)values[i] >> 8;
	}
}

void asipci_analog_make_safe(struct asipci_circuit *circuit, u64 slaves)
{
	u32 analog = slaves & ASIPCI_ANALOG_SLAVES;

	if (!analog)
		return;
	circuit->analog.held |= analog;
	circuit->analog.due |= analog;
	circuit->analog.refused &= ~analog;
	asipci_mailbox_kick(circuit->card);
}

/* The card may refuse a slave that is not active, and then send it the old values when it is. */
void asipci_analog_retry(struct asipci_circuit *circuit)
{
	asipci_analog_make_safe(circuit, circuit->analog.refused & circuit->lists.active);
}

/* Waits until the card has answered for all safe values that are due. */
int asipci_analog_flush(struct asipci_card *card, unsigned int ms)
{
	u64 deadline = ktime_get_ns() + ASIPCI_MS(ms);
	int ret = 0;

	while (!ret && (card->circuit[0].analog.due || card->circuit[1].analog.due ||
			asipci_mailbox_has(card, ASIPCI_OP_WRITE_ANALOG_OUT)))
		ret = card->fault || card->halted ? -EIO : asipci_card_wait(card, deadline);
	return ret;
}

static bool asipci_analog_pick(struct asipci_circuit *circuit, u64 slaves,
			       struct asipci_message *message)
{
	while (slaves) {
		unsigned int address = asipci_list_pop(&slaves);

		memset(message, 0, sizeof(*message));
		message->circuit = circuit->index;
		message->params[0] = address;
		asipci_analog_pack(message, circuit->analog.safe[address], 0xf);
		/* A late write is not waited for; if it ever ends, the safe values follow it again.
		 */
		if (!asipci_mailbox_collides(circuit->card, message, false)) {
			circuit->analog.due &= ~BIT(address);
			return true;
		}
	}
	return false;
}

/* Makes the next command that sends safe values, for known analog slaves first. */
bool asipci_analog_next(struct asipci_card *card, struct asipci_message *message)
{
	struct asipci_circuit *circuit;

	asipci_for_each_circuit(circuit, card)
		if (asipci_analog_pick(circuit, circuit->analog.due & circuit->analog.known,
				       message))
			return true;
	asipci_for_each_circuit(circuit, card)
		if (asipci_analog_pick(circuit, circuit->analog.due, message))
			return true;
	return false;
}

/* A program's write is about to go to the card. */
void asipci_analog_start(struct asipci_card *card, struct asipci_message *message)
{
	struct asipci_analog *analog = &card->circuit[message->circuit].analog;
	unsigned int address = message->params[0];

	/* Channels that have missed their safe values get them now, not what the card still has. */
	if (analog->refused & BIT(address))
		asipci_analog_pack(message, analog->safe[address], ~message->channels);
	analog->known |= BIT(address);
}

/* Turns the answer to a read of the outputs into the write that keeps the other channels. */
bool asipci_analog_merge(struct asipci_message *message)
{
	if (message->op->opcode != ASIPCI_OP_READ_ANALOG_OUT || !message->channels ||
	    message->refused)
		return false;
	asipci_analog_pack(message, message->values, message->channels);
	return true;
}

void asipci_analog_finish(struct asipci_card *card, const struct asipci_mailbox *box)
{
	const struct asipci_message *message = &box->message;
	struct asipci_circuit *circuit = &card->circuit[message->circuit];
	struct asipci_analog *analog = &circuit->analog;
	unsigned int address = message->params[0];
	u32 slave = BIT(address);

	if (!message->channels) {
		if (message->refused &&
		    slave & analog->held & (analog->known | ~circuit->lists.active))
			analog->refused |= slave;
	} else if (box->late) {
		asipci_analog_make_safe(circuit, analog->held & slave);
	} else if (!message->refused && !(analog->due & slave)) {
		analog->held &= ~slave;
		analog->refused &= ~slave;
		if (!circuit->owner[address])
			memset(analog->safe[address], 0, sizeof(analog->safe[address]));
	}
}

/* Safe values that the card sits on go again, through another mailbox. */
void asipci_analog_expire(struct asipci_card *card, const struct asipci_mailbox *box)
{
	const struct asipci_message *message = &box->message;
	struct asipci_circuit *circuit = &card->circuit[message->circuit];

	if (message->op->opcode == ASIPCI_OP_WRITE_ANALOG_OUT && !box->inherited &&
	    !message->channels)
		asipci_analog_make_safe(circuit, circuit->analog.held & BIT(message->params[0]));
}

int asipci_analog_write(struct asipci_handle *handle, struct asipci_dev_analog *arg)
{
	struct asipci_command command = { .handle = handle, .flags = arg->flags };
	struct asipci_message *message = &command.message;
	int ret;

	message->circuit = arg->circuit;
	message->params[0] = arg->address;
	message->channels = arg->channels;
	memcpy(message->values, arg->values, sizeof(message->values));
	if (arg->channels == 0xf)
		asipci_analog_pack(message, arg->values, arg->channels);
	else
		message->op = asipci_op_find(ASIPCI_OP_READ_ANALOG_OUT);
	if (!arg->channels || arg->channels > 0xf || !asipci_message_valid(message))
		return -EINVAL;

	if (arg->flags & ASIPCI_DEV_CHECK_ONLY)
		ret = asipci_command_permit(&command, &arg->conflict);
	else
		ret = asipci_command_run(&command, &arg->conflict);
	arg->refused = message->refused;
	arg->error = message->error;
	return ret;
}
