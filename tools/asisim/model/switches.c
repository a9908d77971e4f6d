// SPDX-License-Identifier: GPL-2.0-only
/* The questions that the manual leaves open, each with the answers that the model can give. */
#include <inttypes.h>
#include <string.h>

#include "command.h"

static const struct {
	const char *name;
	const char *choices; /* the default first; NULL for a count or a duration */
	bool is_duration;
	uint64_t initial;
} switches[SWITCHES] = {
	[SW_EVENT_CLEARS_ON_READ] = { "event-word", .choices = "keep|clear-on-read" },
	[SW_RELEASE_READS] = { "release-reads", .initial = 0 },
	[SW_RELEASE_TIME] = { "release-time", NULL, true, 0 },
	[SW_WATCHDOG_LATCHES] = { "watchdog-recovery", .choices = "auto|manual" },
	[SW_LOS_RECOVERS] = { "los-recovery", .choices = "manual|auto" },
	[SW_FLAGS_AT_ONCE] = { "host-flags", .choices = "cyclic|immediate" },
	[SW_ANALOG_NEEDS_ACTIVE] = { "analog-inactive", .choices = "accept|refuse" },
	[SW_SERIAL_COMMANDS] = { "commands", .choices = "parallel|serial" },
	[SW_COMMAND_TIME] = { "command-time", NULL, true, MILLISECONDS(1) },
	[SW_EEPROM_TIME] = { "eeprom-time", NULL, true, MILLISECONDS(20) },
	[SW_BOOT_TIME] = { "boot-time", NULL, true, MILLISECONDS(200) },
	[SW_DETECTION_TIME] = { "detection-time", NULL, true, MILLISECONDS(20) },
	[SW_LCS_LEVEL] = { "lcs", .choices = "edge|level" },
	[SW_SLAVE_ZERO_IS_ERROR] = { "slave-zero", .choices = "ignored|error" },
	[SW_REFRESH_CLEARS] = { "refresh", .choices = "keep|clear" },
	[SW_POWERS_UP_HELD] = { "power-up", .choices = "running|held" },
	[SW_CONTROL_II] = { "control", .choices = "1|2" },
	[SW_NO_ERROR_COUNTERS] = { "error-counters", .choices = "yes|no" },
	[SW_NO_DIAGNOSIS] = { "diagnosis", .choices = "yes|no" },
	[SW_NO_LOS] = { "offline-slaves", .choices = "yes|no" },
	[SW_NO_ANALOG] = { "analog", .choices = "yes|no" },
	[SW_IDENTITY] = { "identity", .choices = "card|foreign|hostile" },
};

void switches_init(struct model_card *card)
{
	for (unsigned int id = 0; id < SWITCHES; id++)
		card->switches[id] = switches[id].initial;
}

static const char *value_text(unsigned int id, uint64_t value, char *text, size_t size)
{
	static const char *const units[] = { "ns", "us", "ms", "s" };
	const char *choice = switches[id].choices;
	unsigned int unit = 0;

	if (choice) {
		while (value--)
			choice += strcspn(choice, "|") + 1;
		snprintf(text, size, "%.*s", (int)strcspn(choice, "|"), choice);
	} else if (switches[id].is_duration) {
		for (; value && value % 1000 == 0 && unit < COUNT_OF(units) - 1; unit++)
			value /= 1000;
		snprintf(text, size, "%" PRIu64 "%s", value, units[unit]);
	} else {
		snprintf(text, size, "%" PRIu64, value);
	}
	return text;
}

static int print_switches(const struct call *call)
{
	struct field fields[SWITCHES];
	char texts[SWITCHES][24];

	for (unsigned int id = 0; id < SWITCHES; id++)
		fields[id] = (struct field){
			.name = switches[id].name,
			.text = value_text(id, call->card->switches[id], texts[id],
					   sizeof(texts[id])),
		};
	return print_fields(call, optional_word(call, 0), fields, SWITCHES);
}

static int read_setting(const struct call *call, const char *word, uint64_t *values)
{
	for (unsigned int id = 0; id < SWITCHES; id++) {
		const char *text = value_of(word, switches[id].name);
		int64_t number = 0;
		int index, status;

		if (!text)
			continue;
		if (switches[id].is_duration)
			return read_duration(call, text, &values[id]);

		if (switches[id].choices) {
			status = read_choice(call, text, switches[id].choices, &index);
			number = index;
		} else {
			status = read_number(call, text, 0, INT32_MAX, &number);
		}
		values[id] = (uint64_t)number;
		return status;
	}
	return complain(call, MISUSED, "\"%s\" sets no switch; asisim set lists them", word);
}

int command_set(const struct call *call)
{
	struct model_card *card = call->card;
	bool was_foreign = card->switches[SW_IDENTITY] == IDENTITY_FOREIGN;
	uint64_t values[SWITCHES];

	if (!call->argc || (call->argc == 1 && !strchr(call->argv[0], '=')))
		return print_switches(call);

	memcpy(values, card->switches, sizeof(values));
	for (int i = 0; i < call->argc; i++)
		if (read_setting(call, call->argv[i], values))
			return MISUSED;
	memcpy(card->switches, values, sizeof(values));

	if (was_foreign != (values[SW_IDENTITY] == IDENTITY_FOREIGN)) {
		firmware_halt(card);
		firmware_start(card);
	} else if (card->booted) {
		dpram_publish_identity(card);
		for (unsigned int i = 0; i < MASTERS; i++)
			master_wake(&card->masters[i]);
	}
	return DONE;
}
