// SPDX-License-Identifier: GPL-2.0-only
/* The four mailboxes of §7.3: taking a command, the faults that can befall it, and the answer. */
#include <string.h>

#include "card.h"

enum {
	ACK = 0x00,
	NAK = 0xff,
	HEADER_BYTES = 2,
	WRITE_PLC_MEMORY = 0x36,
};

static uint8_t *cells(struct model_card *card, unsigned int box)
{
	return &card->dpram[AT_MAILBOXES + box * MAILBOX_BYTES];
}

static uint8_t *buffer(struct model_card *card, unsigned int box)
{
	return &card->dpram[AT_BUFFERS + box * BUFFER_BYTES];
}

/* Starts waiting commands, oldest first, as far as the firmware takes them side by side. */
static void start_commands(struct model_card *card)
{
	for (;;) {
		struct mailbox *oldest = NULL;

		for (unsigned int box = 0; box < MAILBOXES; box++) {
			struct mailbox *mailbox = &card->mailboxes[box];

			if (mailbox->started && card->switches[SW_SERIAL_COMMANDS])
				return;
			if (mailbox->busy && !mailbox->started &&
			    (!oldest || mailbox->number < oldest->number))
				oldest = mailbox;
		}
		if (!oldest)
			return;
		oldest->started = true;
		oldest->due = card->now + oldest->duration;
	}
}

static void apply_fault(struct command_fault *fault, struct mailbox *mailbox, unsigned int traits)
{
	if (fault->kind == FAULT_NONE || (fault->only_changing && !(traits & OP_CHANGES)) ||
	    (fault->opcode >= 0 && fault->opcode != mailbox->exchange.request[0]))
		return;
	if (fault->skip) {
		fault->skip--;
		return;
	}

	if (fault->kind == FAULT_REFUSE)
		mailbox->forced = fault->refusal;
	else if (fault->kind == FAULT_HANG)
		mailbox->hanging = true;
	else
		mailbox->duration = fault->delay;
	if (fault->count && !--fault->count)
		fault->kind = FAULT_NONE;
}

void mailbox_submit(struct model_card *card, unsigned int box)
{
	struct mailbox *mailbox = &card->mailboxes[box];
	struct exchange *exchange = &mailbox->exchange;
	uint8_t code = cells(card, box)[0];
	const struct opcode *opcode = opcode_find(code);
	unsigned int traits = opcode ? opcode->traits : 0;

	if (mailbox->busy || code == ACK || code == NAK)
		return;

	*mailbox = (struct mailbox){
		.busy = true,
		.number = card->log_end++,
		.duration = card->switches[traits & OP_EEPROM ? SW_EEPROM_TIME : SW_COMMAND_TIME],
	};
	/* Whatever the host writes from now on comes too late for this command. */
	exchange->box = (uint8_t)box;
	memcpy(exchange->request, cells(card, box), MAILBOX_BYTES);
	memcpy(exchange->buffer, buffer(card, box), BUFFER_BYTES);
	exchange->request_length = HEADER_BYTES + (opcode ? opcode->bytes_in : 0);
	exchange->buffer_length = opcode ? opcode->buffer_in : 0;
	if (code == WRITE_PLC_MEMORY)
		exchange->buffer_length = (uint8_t)earlier(exchange->request[4], BUFFER_BYTES);

	card->log[mailbox->number % LOG_ENTRIES] = *exchange;
	card->counters[COUNT_COMMANDS]++;
	apply_fault(&card->command_fault, mailbox, traits);
	start_commands(card);
}

/* These three refusals come after the slave was changed, so their commands still run. */
static bool takes_partial_effect(uint8_t code, uint8_t refusal)
{
	return (code == 0x14 && (refusal == REFUSED_SE || refusal == REFUSED_AT)) ||
	       (code == 0x18 && refusal == REFUSED_ET);
}

static uint8_t execute(struct model_card *card, unsigned int box, const struct opcode *opcode)
{
	const struct mailbox *mailbox = &card->mailboxes[box];
	const uint8_t *request = mailbox->exchange.request;
	struct job job = {
		.card = card,
		.master = &card->masters[request[1] % MASTERS],
		.in = request + HEADER_BYTES,
		.buffer_in = mailbox->exchange.buffer,
		.out = cells(card, box) + HEADER_BYTES,
		.buffer_out = buffer(card, box),
		.forced = mailbox->forced,
	};
	enum refusal refusal;

	if (job.forced && !takes_partial_effect(request[0], job.forced))
		return job.forced;
	if (!opcode || request[1] >= MASTERS)
		return REFUSED_REQUEST;
	if (opcode->traits & OP_USES_BUFFER && card->plc.running &&
	    job.buffer_out >= &card->dpram[AT_PLC_MEMORY])
		return REFUSED_CTRL_BUFF;
	if (opcode->traits & OP_NEEDS_CONFIG_MODE && job.master->stored.protected_mode)
		return REFUSED_NOK;

	refusal = opcode->run(&job);
	if (!refusal && opcode->traits & OP_EEPROM)
		card->counters[COUNT_EEPROM_WRITES]++;
	if (opcode->traits & OP_CHANGES) {
		dpram_publish_settings(job.master);
		dpram_publish_state(job.master);
		master_wake(job.master);
	}
	return job.forced ? job.forced : (uint8_t)refusal;
}

void mailbox_finish(struct model_card *card, unsigned int box)
{
	struct mailbox *mailbox = &card->mailboxes[box];
	struct exchange *exchange = &mailbox->exchange;
	const struct opcode *opcode = opcode_find(exchange->request[0]);
	uint8_t refusal = execute(card, box, opcode);
	uint8_t *answer = cells(card, box);

	/* Byte 1 is promised only with a NAK, so after an ACK it still holds the circuit. */
	if (refusal)
		answer[1] = refusal;
	answer[0] = refusal ? NAK : ACK;

	memcpy(exchange->answer, answer, MAILBOX_BYTES);
	exchange->answer_length = HEADER_BYTES + (opcode && !refusal ? opcode->bytes_out : 0);
	if (card->log_end - mailbox->number <= LOG_ENTRIES)
		card->log[mailbox->number % LOG_ENTRIES] = *exchange;

	mailbox->busy = false;
	mailbox->started = false;
	start_commands(card);
	interrupt_signal(card, SOURCE_MAILBOX_A << box);
}

void mailbox_release(struct model_card *card)
{
	for (unsigned int box = 0; box < MAILBOXES; box++)
		card->mailboxes[box].hanging = false;
}
