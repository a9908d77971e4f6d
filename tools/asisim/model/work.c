// SPDX-License-Identifier: GPL-2.0-only
/* Commands that work the plant. Each checks all its words before it changes anything. */
#include <string.h>

#include "command.h"

#define PLAIN_SLAVE MODEL_CODES(0x7, 0x0, 0xf, 0xf)
#define EXTENDED_SLAVE MODEL_CODES(0x7, 0xa, 0x7, 0x7)
#define SHORTEST_PERIOD MICROSECONDS(100)

static int read_plug_option(const struct call *call, const char *word, struct slave *slave)
{
	const char *equals = strchr(word, '=');
	int64_t value;

	if (!equals)
		return usage(call);
	if (read_number(call, equals + 1, 0, 15, &value))
		return MISUSED;

	if (value_of(word, "id1"))
		slave->codes = (uint16_t)((slave->codes & 0xf0ff) | value << 8);
	else if (value_of(word, "input"))
		slave->input = (uint8_t)value;
	else if (value_of(word, "echo"))
		slave->echo_mask = (uint8_t)value;
	else
		return usage(call);
	return DONE;
}

int command_plug(const struct call *call)
{
	struct slave slave = { .known = true, .echo_mask = 0xf };
	const char *obstacle;
	struct target target;
	int word = 1;

	if (read_target(call, call->argv[0], strlen(call->argv[0]), TAKES_SLAVE, &target))
		return MISUSED;

	if (call->argc > 1 && !strchr(call->argv[1], '=')) {
		if (read_profile(call, call->argv[word++], &slave.codes))
			return MISUSED;
	} else if (slave_of(&target)->known) {
		slave = *slave_of(&target);
	} else {
		slave.codes = strpbrk(call->argv[0], "aAbB") ? EXTENDED_SLAVE : PLAIN_SLAVE;
	}
	for (; word < call->argc; word++)
		if (read_plug_option(call, call->argv[word], &slave))
			return MISUSED;

	obstacle = slave_obstacle(target.master, target.address, slave.codes);
	if (obstacle)
		return complain(call, CANNOT, "cannot plug %s: %s", call->argv[0], obstacle);
	*slave_of(&target) = slave;
	slave_connect(target.master, target.address);
	return DONE;
}

static void unplug_list(struct master *master, uint64_t list)
{
	for (unsigned int address = 0; address < ADDRESSES; address++)
		if (list & ONLY(address) && master->slaves[address].plugged)
			slave_disconnect(master, address);
}

int command_unplug(const struct call *call)
{
	uint64_t lists[MASTERS] = { 0 };

	for (int i = 0; i < call->argc; i++) {
		struct target target;
		int status;

		if (is_word(call->argv[i], "all")) {
			memset(lists, 0xff, sizeof(lists));
			continue;
		}
		status = read_plugged(call, call->argv[i], TAKES_SLAVE, &target);
		if (status)
			return status;
		lists[target.master->index] |= ONLY(target.address);
	}
	for (unsigned int i = 0; i < MASTERS; i++)
		unplug_list(&call->card->masters[i], lists[i]);
	return DONE;
}

int command_glitch(const struct call *call)
{
	struct target target;
	int status = read_plugged(call, call->argv[0], TAKES_SLAVE, &target);

	if (status)
		return status;
	slave_disconnect(target.master, target.address);
	slave_connect(target.master, target.address);
	return DONE;
}

static int check_input(const struct call *call, struct target target, const char *text,
		       int64_t *value)
{
	int status = read_value(call, &target, text, value);

	if (!status)
		status = require_plugged(call, &target);
	if (status)
		return status;
	if (target.channel >= 0 || target.bit >= 0)
		return require_pin(call, &target, true);

	for (target.bit = 0; target.bit < 4 && !status; target.bit++)
		if (*value >> target.bit & 1)
			status = require_pin(call, &target, true);
	return status;
}

static int assign_input(const struct call *call, const char *name, const char *text, bool apply)
{
	struct target target;
	struct slave *slave;
	int64_t value;
	int status;

	if (read_target(call, name, strcspn(name, "="), TAKES_ANY, &target))
		return MISUSED;
	status = check_input(call, target, text, &value);
	if (status || !apply)
		return status;

	slave = slave_of(&target);
	if (target.channel >= 0)
		slave->analog_input[target.channel] = (int16_t)value;
	else if (target.bit >= 0)
		slave->input = (uint8_t)((slave->input & ~(1 << target.bit)) | value << target.bit);
	else
		slave->input = (uint8_t)value;
	master_wake(target.master);
	return DONE;
}

int command_input(const struct call *call)
{
	if (call->argc == 2 && !strchr(call->argv[0], '='))
		return assign_input(call, call->argv[0], call->argv[1], true);

	for (int apply = 0; apply <= 1; apply++) {
		for (int i = 0; i < call->argc; i++) {
			const char *equals = strchr(call->argv[i], '=');
			int status = equals ? assign_input(call, call->argv[i], equals + 1, apply) :
					      usage(call);

			if (status)
				return status;
		}
	}
	return DONE;
}

int command_fault(const struct call *call)
{
	struct target target;
	int status = read_plugged(call, call->argv[0], TAKES_SLAVE, &target);
	int on = 1;

	if (!status && call->argc > 1)
		status = read_choice(call, call->argv[1], "off|on", &on);
	if (status)
		return status;
	slave_of(&target)->faulty = on;
	master_wake(target.master);
	return DONE;
}

int command_power(const struct call *call)
{
	enum {
		OFF,
		ON,
		DIP
	};
	struct master *master;
	uint64_t duration;
	int choice;

	if (read_master(call, call->argv[0], &master) ||
	    read_choice(call, call->argv[1], "off|on|dip", &choice))
		return MISUSED;

	if (call->argc > 2) {
		if (choice != DIP)
			return usage(call);
		if (read_duration(call, call->argv[2], &duration))
			return MISUSED;
		master_set_power(master, false);
		master->power_returns = call->card->now + duration;
	} else if (choice == DIP) {
		master->ram.lcs |= ONLY(0);
	} else {
		master_set_power(master, choice == ON);
	}
	return DONE;
}

int command_noise(const struct call *call)
{
	struct target target;
	int status = read_plugged(call, call->argv[0], TAKES_SLAVE, &target);
	int64_t count = 1;
	uint8_t *counter;

	if (!status && call->argc > 1)
		status = read_number(call, call->argv[1], 1, INT32_MAX, &count);
	if (status)
		return status;
	counter = &target.master->ram.telegram_errors[target.address];
	*counter = (uint8_t)earlier(*counter + (uint64_t)count, 255);
	return DONE;
}

static void stop_flapping(struct model_card *card)
{
	for (struct flap *flap = card->flaps; flap < card->flaps + FLAPS; flap++) {
		const struct target *target = &flap->target;

		if (flap->period && target->bit < 0 && slave_of(target)->known &&
		    !slave_obstacle(target->master, target->address, slave_of(target)->codes))
			slave_connect(target->master, target->address);
		flap->period = 0;
	}
}

/* Reads what toggles from the first word, and its period and count from word @timing on. */
int read_flap(const struct call *call, unsigned int kinds, int timing, struct flap *flap)
{
	const char *count_text = optional_word(call, timing + 1);
	int64_t count = 0;
	int status = read_plugged(call, call->argv[0], kinds, &flap->target);

	if (!status)
		status = require_pin(call, &flap->target, true);
	if (status)
		return status;
	if (read_duration(call, optional_word(call, timing), &flap->period) ||
	    (count_text && read_number(call, count_text, 1, INT32_MAX, &count)))
		return MISUSED;
	if (flap->period < SHORTEST_PERIOD)
		return complain(call, MISUSED, "the period must be at least 100us");

	flap->due = call->card->now + flap->period;
	flap->left = (uint64_t)count;
	return DONE;
}

int command_flap(const struct call *call)
{
	struct model_card *card = call->card;
	struct flap flap;
	int status;

	if (call->argc == 1 && is_word(call->argv[0], "off")) {
		stop_flapping(card);
		return DONE;
	}
	status = read_flap(call, TAKES_SLAVE | TAKES_BIT, 1, &flap);
	if (status)
		return status;

	for (unsigned int i = 0; i < FLAPS; i++) {
		if (!card->flaps[i].period) {
			card->flaps[i] = flap;
			return DONE;
		}
	}
	return complain(call, CANNOT, "%d things flap already; stop them with flap off", FLAPS);
}

int command_populate(const struct call *call)
{
	struct model_card *card = call->card;
	unsigned int first, last;
	int64_t count = 62;

	if (read_circuits(call, call->argv[0], &first, &last) ||
	    (call->argc > 1 && read_number(call, call->argv[1], 0, 62, &count)))
		return MISUSED;

	for (unsigned int i = first; i <= last; i++) {
		unplug_list(&card->masters[i], UINT64_MAX);
		for (unsigned int n = 1; n <= count; n++)
			model_card_plug(card, i + 1, n <= 31 ? n : MODEL_B(n - 31),
					count <= 31 ? PLAIN_SLAVE : EXTENDED_SLAVE);
		model_card_project(card, i + 1);
	}
	model_card_settle(card);
	return DONE;
}

int command_project(const struct call *call)
{
	unsigned int first, last;

	if (read_circuits(call, call->argv[0], &first, &last))
		return MISUSED;
	for (unsigned int i = first; i <= last; i++)
		model_card_project(call->card, i + 1);
	model_card_settle(call->card);
	return DONE;
}
