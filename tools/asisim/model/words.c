// SPDX-License-Identifier: GPL-2.0-only
/* Reading the words of a plant command. */
#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "command.h"

#define DAY MILLISECONDS(UINT64_C(86400000))

bool is_word(const char *text, const char *word)
{
	return text && !strcasecmp(text, word);
}

/* What follows "key=", or NULL if the text starts otherwise. */
const char *value_of(const char *text, const char *key)
{
	size_t length = strlen(key);

	return !strncasecmp(text, key, length) && text[length] == '=' ? text + length + 1 : NULL;
}

const char *optional_word(const struct call *call, int index)
{
	return index < call->argc ? call->argv[index] : NULL;
}

/* @choices is like "off|on". */
int read_choice(const struct call *call, const char *text, const char *choices, int *index)
{
	const char *choice = choices;

	for (*index = 0; text && *choice; ++*index) {
		size_t length = strcspn(choice, "|");

		if (strlen(text) == length && !strncasecmp(text, choice, length))
			return DONE;
		choice += length + (choice[length] == '|');
	}
	return complain(call, MISUSED, "expected %s, not \"%s\"", choices, text ? text : "");
}

static int digit_value(char c)
{
	int letter = tolower((unsigned char)c);

	if (c >= '0' && c <= '9')
		return c - '0';
	return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : 16;
}

/* Returns the end of the digits; NULL if there are none, or more than anything here needs. */
static const char *scan_digits(const char *text, int base, int64_t *number)
{
	const char *end = text;

	for (*number = 0; digit_value(*end) < base; end++) {
		if (*number > INT64_C(1) << 56)
			return NULL;
		*number = *number * base + digit_value(*end);
	}
	return end == text ? NULL : end;
}

static bool scan_number(const char *text, int64_t min, int64_t max, int64_t *number)
{
	const char *digits = text + (*text == '-');
	const char *end;

	if (!strncasecmp(digits, "0x", 2))
		end = scan_digits(digits + 2, 16, number);
	else if (!strncasecmp(digits, "0b", 2))
		end = scan_digits(digits + 2, 2, number);
	else
		end = scan_digits(digits, 10, number);

	if (*text == '-')
		*number = -*number;
	return end && !*end && *number >= min && *number <= max;
}

int read_number(const struct call *call, const char *text, int64_t min, int64_t max,
		int64_t *number)
{
	if (scan_number(text, min, max, number))
		return DONE;
	return complain(call, MISUSED,
			"expected a number from %" PRId64 " to %" PRId64 ", not \"%s\"", min, max,
			text);
}

bool model_parse_duration(const char *text, uint64_t *ns)
{
	static const char *const units[] = { "ns", "us", "ms", "s" };
	uint64_t scale = 1;
	int64_t whole, fraction = 0;
	const char *point = scan_digits(text, 10, &whole);
	const char *unit = point && *point == '.' ? scan_digits(point + 1, 10, &fraction) : point;

	for (size_t i = 0; unit && i < COUNT_OF(units); i++, scale *= 1000) {
		uint64_t step = scale;

		if (!is_word(unit, units[i]) || (uint64_t)whole > DAY / scale)
			continue;
		for (const char *digit = point + 1; digit < unit; digit++)
			step /= 10;
		*ns = (uint64_t)whole * scale + (uint64_t)fraction * step;
		return step && *ns <= DAY;
	}
	return false;
}

int read_duration(const struct call *call, const char *text, uint64_t *ns)
{
	if (text && model_parse_duration(text, ns))
		return DONE;
	return complain(call, MISUSED,
			"expected a duration in ns, us, ms or s, of at most a day, not \"%s\"",
			text ? text : "");
}

int read_master(const struct call *call, const char *text, struct master **master)
{
	if (!is_word(text, "1") && !is_word(text, "2"))
		return complain(call, MISUSED, "the circuits are 1 and 2, not \"%s\"", text);
	*master = &call->card->masters[*text - '1'];
	return DONE;
}

/* A circuit or "all", as a range of indexes. */
int read_circuits(const struct call *call, const char *text, unsigned int *first,
		  unsigned int *last)
{
	int choice;

	if (read_choice(call, text, "1|2|all", &choice))
		return MISUSED;
	*first = choice == 1;
	*last = choice != 0;
	return DONE;
}

/* Returns the end of the address, or NULL. */
static const char *scan_target(const char *text, struct target *target)
{
	int64_t number;

	if ((text[0] != '1' && text[0] != '2') || text[1] != ':')
		return NULL;
	*target = (struct target){ .bit = -1, .channel = -1 };

	text = scan_digits(text + 2, 10, &number);
	if (!text || number > 31)
		return NULL;
	target->address = (unsigned int)number;
	if (number && (*text == 'b' || *text == 'B'))
		target->address = MODEL_B(target->address);
	if (number && *text && strchr("aAbB", *text))
		text++;

	if (!strncasecmp(text, ".ch", 3) && digit_value(text[3]) < CHANNELS) {
		target->channel = digit_value(text[3]);
		return text + 4;
	}
	if (*text == '.' && digit_value(text[1]) < 4) {
		target->bit = digit_value(text[1]);
		return text + 2;
	}
	return text;
}

int read_target(const struct call *call, const char *text, size_t length, unsigned int kinds,
		struct target *target)
{
	if (scan_target(text, target) == text + length) {
		unsigned int kind = target->bit >= 0 ? TAKES_BIT : TAKES_SLAVE;

		target->master = &call->card->masters[text[0] - '1'];
		if (kinds & (target->channel >= 0 ? TAKES_CHANNEL : kind))
			return DONE;
	}
	complain(call, MISUSED, "expected an address like%s%s%s, not \"%.*s\"",
		 kinds & TAKES_SLAVE ? " 1:5 2:31B" : "", kinds & TAKES_BIT ? " 1:5.3" : "",
		 kinds & TAKES_CHANNEL ? " 1:12.ch0" : "", (int)length, text);
	return MISUSED;
}

static void value_range(const struct target *target, const char *text, int64_t *min, int64_t *max)
{
	*min = target->channel >= 0 ? INT16_MIN : 0;
	*max = target->bit >= 0 ? 1 : 15;
	/* A channel takes its bit pattern too, as the manuals give values in hexadecimal. */
	if (target->channel >= 0)
		*max = strpbrk(text, "xXbB") ? UINT16_MAX : INT16_MAX;
}

int read_value(const struct call *call, const struct target *target, const char *text,
	       int64_t *value)
{
	int64_t min, max;

	value_range(target, text, &min, &max);
	return read_number(call, text, min, max, value);
}

bool model_parse_value(const char *assignment, int *value)
{
	struct target target;
	const char *equals = scan_target(assignment, &target);
	int64_t min, max, number;

	if (!equals || *equals != '=')
		return false;
	value_range(&target, equals + 1, &min, &max);
	if (!scan_number(equals + 1, min, max, &number))
		return false;
	*value = (int16_t)number;
	return true;
}

/* "5B", and "5A" only for a slave that could have a twin. */
const char *address_text(const struct master *master, unsigned int address, char *text)
{
	const char *half = "";

	if (address >= MODEL_B(0))
		half = "B";
	else if (master && address && codes_extended(master->slaves[address].codes))
		half = "A";
	snprintf(text, ADDRESS_TEXT, "%u%s", address % MODEL_B(0), half);
	return text;
}

int require_plugged(const struct call *call, const struct target *target)
{
	char text[ADDRESS_TEXT];

	if (slave_of(target)->plugged)
		return DONE;
	return complain(call, CANNOT, "no slave is plugged in at %u:%s; see asisim slaves",
			target->master->index + 1, address_text(NULL, target->address, text));
}

int read_plugged(const struct call *call, const char *text, unsigned int kinds,
		 struct target *target)
{
	int status = read_target(call, text, strlen(text), kinds, target);

	return status ? status : require_plugged(call, target);
}

/* Checks that the slave has the bit or channel that the target names. */
int require_pin(const struct call *call, const struct target *target, bool input)
{
	const struct slave *slave = slave_of(target);
	unsigned int bits = input ? slave_input_bits(slave) : slave_output_bits(slave);
	int channels = (int)(input ? slave_input_channels(slave) : slave_output_channels(slave));
	char text[ADDRESS_TEXT];

	if (target->channel < channels && (target->bit < 0 || bits >> target->bit & 1))
		return DONE;
	return complain(
		call, CANNOT, "slave %u:%s has no %s %s%d; see its profile in asisim slaves",
		target->master->index + 1, address_text(target->master, target->address, text),
		input ? "input" : "output", target->bit < 0 ? "ch" : "D",
		target->bit < 0 ? target->channel : target->bit);
}

int read_profile(const struct call *call, const char *text, uint16_t *codes)
{
	if (strlen(text) == 7 && !strncasecmp(text, "S-", 2) && text[3] == '.' && text[5] == '.') {
		int io = digit_value(text[2]);
		int id = digit_value(text[4]);
		int id2 = digit_value(text[6]);

		*codes = MODEL_CODES(io, id, id2, id == 0xa ? 0x7 : 0xf);
		if (io < 16 && id < 16 && id2 < 16)
			return DONE;
	}
	return complain(call, MISUSED, "expected a profile like S-7.0.F, not \"%s\"", text);
}
