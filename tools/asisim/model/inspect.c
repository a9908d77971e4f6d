// SPDX-License-Identifier: GPL-2.0-only
/* Commands that tell what the slaves see and what the host has done. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "command.h"

#define LIST_TEXT (ADDRESSES * 4)

int command_output(const struct call *call)
{
	struct target target;

	for (int print = 0; print <= 1; print++) {
		for (int i = 0; i < call->argc; i++) {
			int status = read_plugged(call, call->argv[i], TAKES_ANY, &target);
			int value;

			if (!status)
				status = require_pin(call, &target, false);
			if (status)
				return status;

			value = slave_of(&target)->output;
			if (target.channel >= 0)
				value = slave_of(&target)->analog_output[target.channel];
			else if (target.bit >= 0)
				value = value >> target.bit & 1;
			if (print)
				fprintf(call->out, "%d\n", value);
		}
	}
	return DONE;
}

int command_parameter(const struct call *call)
{
	struct target target;
	int status = read_plugged(call, call->argv[0], TAKES_SLAVE, &target);

	if (!status)
		fprintf(call->out, "%u\n", slave_of(&target)->parameter);
	return status;
}

/* The addresses in the order that people list them: 0, 1, 1B, 2 and so on. */
static unsigned int nth_address(unsigned int n)
{
	return n % 2 ? MODEL_B(n / 2) : n / 2;
}

static void print_slave(FILE *out, const struct master *master, unsigned int address)
{
	const struct slave *slave = &master->slaves[address];
	const char *state = master->ram.lds & ONLY(address) ? "detected" : "silent";
	char text[ADDRESS_TEXT];

	fprintf(out, "%u:%s S-%X.%X.%X id1=%X %s input=%u output=%u\n", master->index + 1,
		address_text(master, address, text), slave->codes & 0xf, slave->codes >> 4 & 0xf,
		slave->codes >> 12, slave->codes >> 8 & 0xf,
		master->ram.las & ONLY(address) ? "active" : state, slave->input, slave->output);
}

int command_slaves(const struct call *call)
{
	for (unsigned int i = 0; i < MASTERS; i++)
		for (unsigned int n = 0; n < ADDRESSES; n++)
			if (call->card->masters[i].slaves[nth_address(n)].plugged)
				print_slave(call->out, &call->card->masters[i], nth_address(n));
	return DONE;
}

static const char *list_text(uint64_t list, char *text)
{
	char *end = text;

	*end = '\0';
	for (unsigned int n = 0; n < ADDRESSES; n++) {
		char address[ADDRESS_TEXT];

		if (!(list & ONLY(nth_address(n))))
			continue;
		if (end != text)
			*end++ = ' ';
		end = stpcpy(end, address_text(NULL, nth_address(n), address));
	}
	return text;
}

static int print_state(const struct call *call, const struct master *master)
{
	static const char *const phases[] = { "offline", "detection", "activation", "normal" };
	const struct master_ram *ram = &master->ram;
	char lists[4][LIST_TEXT];
	const struct field fields[] = {
		{ "phase", 0, phases[ram->phase] },
		{ "mode", 0, master->stored.protected_mode ? "protected" : "config" },
		{ "config-ok", ram->config_ok, NULL },
		{ "auto-address", master->stored.auto_address, NULL },
		{ "data-exchange", ram->host_flags & HI_DATA_EXCHANGE, NULL },
		{ "power", master->powered, NULL },
		{ "cycle-us", master_cycle_time(master) / MICROSECONDS(1), NULL },
		{ "active", 0, list_text(ram->las, lists[0]) },
		{ "detected", 0, list_text(ram->lds, lists[1]) },
		{ "projected", 0, list_text(master->stored.lps, lists[2]) },
		{ "offline-slaves", 0, list_text(ram->los, lists[3]) },
	};

	return print_fields(call, optional_word(call, 1), fields, COUNT_OF(fields));
}

int command_state(const struct call *call)
{
	struct master *master;

	return read_master(call, call->argv[0], &master) ? MISUSED : print_state(call, master);
}

int command_watchdog(const struct call *call)
{
	const struct model_card *card = call->card;
	const struct field fields[] = {
		{ "enabled", card->dpram[AT_WATCHDOG_ENABLE] != 0, NULL },
		{ "counter", card->dpram[AT_WATCHDOG_COUNTER], NULL },
		{ "expired", card->watchdog_expired, NULL },
	};

	return print_fields(call, optional_word(call, 0), fields, COUNT_OF(fields));
}

int command_plc(const struct call *call)
{
	const struct plc *plc = &call->card->plc;
	const char *word = optional_word(call, 0);
	const struct field fields[] = {
		{ "running", plc->running, NULL },
		{ "flags", plc->flags, NULL },
		{ "intact", !plc->overwritten, NULL },
	};

	if (is_word(word, "start"))
		plc_set_flags(call->card, plc->flags | PLC_START);
	else if (is_word(word, "stop"))
		plc_set_flags(call->card, plc->flags & ~PLC_START);
	else
		return print_fields(call, word, fields, COUNT_OF(fields));
	return DONE;
}

int command_mark(const struct call *call)
{
	history_mark(call->card);
	return DONE;
}

static int print_history(const struct call *call, const struct history *history)
{
	const struct field fields[] = {
		{ "changes", history->changes, NULL },
		{ "or", history->ever, NULL },
		{ "and", history->always, NULL },
		{ "analog-changes", history->analog_changes, NULL },
		{ "drops", history->drops, NULL },
	};

	return print_fields(call, optional_word(call, 1), fields, COUNT_OF(fields));
}

static void add_histories(struct history *sum, const struct master *master)
{
	for (unsigned int address = 0; address < ADDRESSES; address++) {
		const struct history *history = &master->history[address];
		const struct slave *slave = &master->slaves[address];

		sum->changes += history->changes;
		sum->analog_changes += history->analog_changes;
		sum->drops += history->drops;
		sum->ever |= history->ever;
		if (slave->known)
			sum->always &= history->always | ~slave_output_bits(slave);
	}
}

int command_history(const struct call *call)
{
	const char *word = call->argv[0];
	struct history sum = { .always = 0xf };
	unsigned int first, last;
	struct target target;

	if (strchr(word, ':')) {
		if (read_target(call, word, strlen(word), TAKES_SLAVE, &target))
			return MISUSED;
		return print_history(call, &target.master->history[target.address]);
	}

	if (read_circuits(call, word, &first, &last))
		return MISUSED;
	for (unsigned int i = first; i <= last; i++)
		add_histories(&sum, &call->card->masters[i]);
	sum.always &= sum.ever;
	return print_history(call, &sum);
}

static void print_bytes(FILE *out, const char *lead, const uint8_t *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		fprintf(out, "%s%02X", i ? " " : lead, bytes[i]);
}

int command_mailbox(const struct call *call)
{
	struct model_card *card = call->card;
	uint64_t count = earlier(card->log_end - card->log_start, LOG_ENTRIES);

	if (call->argc) {
		if (!is_word(call->argv[0], "clear"))
			return usage(call);
		card->log_start = card->log_end;
		return DONE;
	}

	for (uint64_t number = card->log_end - count; number < card->log_end; number++) {
		const struct exchange *entry = &card->log[number % LOG_ENTRIES];

		fputc('A' + entry->box, call->out);
		print_bytes(call->out, " ", entry->request, entry->request_length);
		print_bytes(call->out, " + ", entry->buffer, entry->buffer_length);
		print_bytes(call->out, " -> ", entry->answer, entry->answer_length);
		fputc('\n', call->out);
	}
	return DONE;
}

int command_peek(const struct call *call)
{
	int64_t address, length = 1;

	if (read_number(call, call->argv[0], 0, DPRAM_BYTES - 1, &address) ||
	    (call->argc > 1 && read_number(call, call->argv[1], 1, DPRAM_BYTES - address, &length)))
		return MISUSED;
	print_bytes(call->out, "", &call->card->dpram[address], (size_t)length);
	fputc('\n', call->out);
	return DONE;
}

int command_counters(const struct call *call)
{
	uint64_t *counters = call->card->counters;
	const struct field fields[] = {
		{ "accesses", model_card_accesses(call->card), NULL },
		{ "reads", counters[COUNT_READS], NULL },
		{ "writes", counters[COUNT_WRITES], NULL },
		{ "dpram-reads", counters[COUNT_DPRAM_READS], NULL },
		{ "dpram-writes", counters[COUNT_DPRAM_WRITES], NULL },
		{ "interrupts", counters[COUNT_INTERRUPTS], NULL },
		{ "commands", counters[COUNT_COMMANDS], NULL },
		{ "eeprom-writes", counters[COUNT_EEPROM_WRITES], NULL },
		{ "resets", counters[COUNT_RESETS], NULL },
		{ "watchdog-trips", counters[COUNT_WATCHDOG_TRIPS], NULL },
	};

	if (!is_word(optional_word(call, 0), "clear"))
		return print_fields(call, optional_word(call, 0), fields, COUNT_OF(fields));
	memset(counters, 0, sizeof(call->card->counters));
	return DONE;
}

int command_violations(const struct call *call)
{
	struct model_card *card = call->card;
	const char *text;

	if (call->argc) {
		if (!is_word(call->argv[0], "clear"))
			return usage(call);
		card->violations = 0;
	}
	for (unsigned int i = 0; (text = model_card_violation(card, i)); i++)
		fprintf(call->out, "%s\n", text);
	if (card->violations > VIOLATION_TEXTS)
		fprintf(call->out, "and %" PRIu64 " more\n", card->violations - VIOLATION_TEXTS);
	return card->violations ? CANNOT : DONE;
}

int command_time(const struct call *call)
{
	fprintf(call->out, "%" PRIu64 "\n", call->card->now);
	return DONE;
}

int command_pending(const struct call *call)
{
	const struct model_card *card = call->card;
	uint64_t wait = 0;

	for (unsigned int i = 0; i < MASTERS && firmware_runs(card); i++) {
		const struct master *master = &card->masters[i];
		uint64_t left = master->due > card->now ? master->due - card->now : 1;

		if (master->unsettled && left > wait)
			wait = left;
	}
	fprintf(call->out, "%" PRIu64 "\n", wait);
	return DONE;
}

static int start_probe(const struct call *call)
{
	struct probe probe = { .samples = call->card->probe.samples };
	int status = read_flap(call, TAKES_BIT, 2, &probe.input);

	if (!status)
		status = read_plugged(call, call->argv[1], TAKES_SLAVE, &probe.output);
	if (status)
		return status;

	if (!probe.samples)
		probe.samples = calloc(SAMPLES, sizeof(*probe.samples));
	if (!probe.samples)
		return complain(call, CANNOT, "no memory for the samples");
	probe.input.left += probe.input.left != 0;
	call->card->probe = probe;
	return DONE;
}

int command_probe(const struct call *call)
{
	struct probe *probe = &call->card->probe;
	const char *word = optional_word(call, 0);
	const struct field fields[] = {
		{ "running", probe->input.period != 0, NULL },
		{ "samples", probe->count, NULL },
		{ "missed", probe->missed, NULL },
	};

	if (call->argc > 1)
		return start_probe(call);

	if (is_word(word, "off")) {
		probe->input.period = 0;
		probe->waiting = false;
	} else if (is_word(word, "list")) {
		for (size_t i = 0; i < probe->count; i++)
			fprintf(call->out, "%" PRIu64 " %" PRIu64 "\n", probe->samples[i].from_edge,
				probe->samples[i].from_image);
	} else {
		return print_fields(call, word, fields, COUNT_OF(fields));
	}
	return DONE;
}
