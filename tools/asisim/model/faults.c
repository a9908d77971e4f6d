// SPDX-License-Identifier: GPL-2.0-only
/* Commands that make the card itself fail. */
#include <ctype.h>

#include "command.h"

static void set_stalled(struct model_card *card, bool stalled)
{
	card->stalled = stalled;
	if (!firmware_runs(card))
		return;
	/* It finds whatever the host and the plant did meanwhile. */
	watchdog_check(card);
	for (unsigned int i = 0; i < MASTERS; i++)
		master_wake(&card->masters[i]);
}

static void restart(struct model_card *card)
{
	bool held = !card->booted && card->boots_at == MODEL_NEVER;

	if (held)
		return;
	firmware_halt(card);
	firmware_boot(card);
}

static void factory_reset(struct model_card *card)
{
	card_erase_eeprom(card);
	for (unsigned int i = 0; i < MASTERS; i++) {
		card->masters[i].ram.los_latch = false;
		model_card_preset(card, i + 1, false, true, 0);
	}
}

static int set_condition(const struct call *call)
{
	struct model_card *card = call->card;
	int what, value;

	if (read_choice(call, call->argv[0], "dead|stall|irq", &what) ||
	    read_choice(call, call->argv[1], what == 2 ? "normal|stuck|lost|storm" : "off|on",
			&value))
		return MISUSED;

	if (what == 0) {
		card->dead = value;
	} else if (what == 1) {
		set_stalled(card, value);
	} else {
		card->irq_fault = (enum irq_fault)value;
		interrupt_update(card);
	}
	return DONE;
}

int command_card(const struct call *call)
{
	struct model_card *card = call->card;
	const char *word = call->argv[0];

	if (call->argc == 2)
		return set_condition(call);

	if (is_word(word, "restart"))
		restart(card);
	else if (is_word(word, "power-cycle"))
		card_power_cycle(card);
	else if (is_word(word, "factory-reset"))
		factory_reset(card);
	else if (is_word(word, "drop-hint"))
		card->drop_hint = true;
	else if (is_word(word, "watchdog-race"))
		card->watchdog_race = true;
	else
		return usage(call);
	return DONE;
}

int command_poke(const struct call *call)
{
	int count = call->argc - 1;
	int64_t address, value;

	if (read_number(call, call->argv[0], 0, DPRAM_BYTES - count, &address))
		return MISUSED;

	/* Backwards, as a host must: the counter before the enable byte, the command byte last. */
	for (int apply = 0; apply <= 1; apply++) {
		for (int i = count - 1; i >= 0; i--) {
			if (read_number(call, call->argv[i + 1], 0, UINT8_MAX, &value))
				return MISUSED;
			if (apply)
				dpram_store(call->card, (unsigned int)(address + i),
					    (uint8_t)value);
		}
	}
	return DONE;
}

static int read_refusal(const struct call *call, const char *text, uint8_t *refusal)
{
	static const uint8_t codes[] = {
		REFUSED_NOK, REFUSED_SND,     REFUSED_SD0,	 REFUSED_SD2,
		REFUSED_DE,  REFUSED_SE,      REFUSED_AT,	 REFUSED_ET,
		REFUSED_RE,  REFUSED_REQUEST, REFUSED_CTRL_BUFF, REFUSED_NOT_IMPLEMENTED,
	};
	int64_t number;
	int index;

	if (text && isdigit((unsigned char)*text)) {
		if (read_number(call, text, 1, UINT8_MAX, &number))
			return MISUSED;
		*refusal = (uint8_t)number;
		return DONE;
	}
	if (read_choice(call, text,
			"NOK|SND|SD0|SD2|DE|SE|AT|ET|RE|Request|CtrlBuff|NotImplemented", &index))
		return MISUSED;
	*refusal = codes[index];
	return DONE;
}

static int read_filter(const struct call *call, const char *word, struct command_fault *fault)
{
	const char *opcode = value_of(word, "opcode");
	const char *nth = value_of(word, "nth");
	const char *count = value_of(word, "count");
	int64_t number = 0;
	int status = DONE;

	if (opcode) {
		status = read_number(call, opcode, 1, 0xfe, &number);
		fault->opcode = (int)number;
	} else if (nth) {
		status = read_number(call, nth, 1, INT32_MAX, &number);
		fault->skip = (uint64_t)number - 1;
	} else if (count) {
		status = read_number(call, count, 0, INT32_MAX, &number);
		fault->count = (uint64_t)number;
	} else if (is_word(word, "changing")) {
		fault->only_changing = true;
	} else {
		status = usage(call);
	}
	return status;
}

static int arm_fault(const struct call *call)
{
	struct command_fault fault = { .opcode = -1, .count = 1 };
	const char *kind = call->argv[0];
	int status = DONE;
	int word = 1;

	if (is_word(kind, "refuse")) {
		fault.kind = FAULT_REFUSE;
		status = read_refusal(call, optional_word(call, word++), &fault.refusal);
	} else if (is_word(kind, "late")) {
		fault.kind = FAULT_LATE;
		status = read_duration(call, optional_word(call, word++), &fault.delay);
	} else if (is_word(kind, "hang")) {
		fault.kind = FAULT_HANG;
	} else {
		status = usage(call);
	}

	for (; word < call->argc && !status; word++)
		status = read_filter(call, call->argv[word], &fault);
	if (!status)
		call->card->command_fault = fault;
	return status;
}

int command_next(const struct call *call)
{
	struct model_card *card = call->card;

	if (!call->argc)
		fputs(card->command_fault.kind == FAULT_NONE ? "idle\n" : "armed\n", call->out);
	else if (call->argc == 1 && is_word(call->argv[0], "release"))
		mailbox_release(card);
	else if (call->argc == 1 && is_word(call->argv[0], "clear"))
		card->command_fault.kind = FAULT_NONE;
	else
		return arm_fault(call);
	return DONE;
}
