// SPDX-License-Identifier: LGPL-2.1-or-later
/* Numbers, addresses, slaves, points and lists: reading, writing and checking them. */
#include <limits.h>
#include <string.h>

#include "internal.h"

#define LIST_SEPARATORS ", \t"

/* Not tolower(), whose answer depends on the program's locale. */
static bool take(const char **text, char letter)
{
	char c = **text;

	if ((c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c) != letter)
		return false;
	++*text;
	return true;
}

int asipci_digit_value(char c)
{
	if (c >= '0' && c <= '9')
		return c - '0';
	c |= 0x20;
	return c >= 'a' && c <= 'f' ? c - 'a' + 10 : INT_MAX;
}

/* Takes a number without a sign. One that is too large becomes ULONG_MAX. */
static bool take_number(const char **text, unsigned long *value)
{
	const char *at = *text;
	int base = 10;

	if (at[0] == '0' && (at[1] | 0x20) == 'x')
		base = 16;
	else if (at[0] == '0' && (at[1] | 0x20) == 'b' && asipci_digit_value(at[2]) < 2)
		base = 2;
	if (base != 10)
		at += 2;
	if (asipci_digit_value(*at) >= base)
		return false;
	for (*value = 0; asipci_digit_value(*at) < base; at++)
		if (__builtin_mul_overflow(*value, base, value) ||
		    __builtin_add_overflow(*value, asipci_digit_value(*at), value))
			*value = ULONG_MAX;
	*text = at;
	return true;
}

int asipci_number_parse(const char *text, long min, long max, long *value)
{
	const char *at = text;
	bool negative = take(&at, '-');
	unsigned long magnitude;
	long number;

	if (!negative)
		take(&at, '+');
	if (!take_number(&at, &magnitude) || *at)
		return asipci_fail(-EINVAL, "%s is not a number; write it as 10, 0xa or 0b1010",
				   QUOTED(text));
	if (__builtin_mul_overflow(magnitude, negative ? -1 : 1, &number) || number < min ||
	    number > max)
		return asipci_fail(-ERANGE, "%s is out of range; give %ld to %ld", QUOTED(text),
				   min, max);
	*value = number;
	return 0;
}

/* An address as it was written, before its range is checked. */
struct written {
	unsigned long circuit, number;
	bool b;
};

static bool take_address(const char **text, struct written *written)
{
	if (!take_number(text, &written->number))
		return false;
	written->b = !take(text, 'a') && take(text, 'b');
	return true;
}

static bool take_slave(const char **text, struct written *written)
{
	return take_number(text, &written->circuit) && take(text, ':') &&
	       take_address(text, written);
}

static int to_address(const char *text, const struct written *written)
{
	if (written->number >= ASIPCI_B || (written->b && !written->number))
		return asipci_fail(-ERANGE,
				   "%s has an address out of range; give 0 to 31, or 1B to 31B",
				   QUOTED(text));
	return written->number + (written->b ? ASIPCI_B : 0);
}

static int to_slave(const char *text, const struct written *written)
{
	int address;

	if (written->circuit < 1 || written->circuit > ASIPCI_CIRCUITS)
		return asipci_fail(-ERANGE, "%s has a circuit out of range; give 1 or 2",
				   QUOTED(text));
	address = to_address(text, written);
	return address < 0 ? address : ASIPCI_SLAVE_AT(written->circuit, address);
}

int asipci_address_parse(const char *text)
{
	const char *at = text;
	struct written written;

	if (!take_address(&at, &written) || *at)
		return asipci_fail(-EINVAL, "%s is not an address; write it as 5, 5A or 12B",
				   QUOTED(text));
	return to_address(text, &written);
}

int asipci_slave_parse(const char *text)
{
	const char *at = text;
	struct written written;

	if (!take_slave(&at, &written) || *at)
		return asipci_fail(-EINVAL,
				   "%s is not a slave; write CIRCUIT:ADDRESS, as in 1:5 or 2:12B",
				   QUOTED(text));
	return to_slave(text, &written);
}

static bool take_point(const char **text, struct written *written, enum asipci_point_kind *kind,
		       unsigned long *index)
{
	if (!take_slave(text, written))
		return false;
	if (!take(text, '.'))
		return true;
	*kind = take(text, 'c') ? ASIPCI_POINT_CHANNEL : ASIPCI_POINT_BIT;
	return (*kind == ASIPCI_POINT_BIT || take(text, 'h')) && take_number(text, index);
}

int asipci_point_parse(const char *text, struct asipci_point *point)
{
	struct asipci_point parsed = { .kind = ASIPCI_POINT_SLAVE, .direction = ASIPCI_EITHER };
	const char *at = text;
	struct written written;
	unsigned long index = 0;
	int ret;

	if (!take_point(&at, &written, &parsed.kind, &index) || *at)
		return asipci_fail(
			-EINVAL,
			"%s is not an address; write a slave as 1:5 or 2:12B, a bit as 1:5.2, a channel as 1:12.ch0",
			QUOTED(text));
	parsed.slave = to_slave(text, &written);
	if (parsed.slave < 0)
		return parsed.slave;
	if (index > 3)
		return asipci_fail(-ERANGE, "%s has a %s", QUOTED(text),
				   parsed.kind == ASIPCI_POINT_BIT ?
					   "bit out of range; give 0 to 3" :
					   "channel out of range; give ch0 to ch3");
	parsed.index = index;
	ret = asipci_check_point(&parsed);
	if (!ret)
		*point = parsed;
	return ret;
}

int asipci_list_parse(const char *text, uint64_t *list)
{
	const char *at = text + strspn(text, LIST_SEPARATORS);
	const char *word = at;
	uint64_t parsed = 0;

	if (take(&word, 'n') && take(&word, 'o') && take(&word, 'n') && take(&word, 'e') &&
	    !word[strspn(word, LIST_SEPARATORS)])
		at = "";
	for (; *at; at += strspn(at, LIST_SEPARATORS)) {
		struct written written;
		int address;

		if (!take_address(&at, &written) || !strchr(LIST_SEPARATORS, *at))
			return asipci_fail(
				-EINVAL,
				"%s is not a list of addresses; write it as 1,5B,12 or none",
				QUOTED(text));
		address = to_address(text, &written);
		if (address < 0)
			return address;
		parsed |= ASIPCI_LIST_BIT(address);
	}
	*list = parsed;
	return 0;
}

static bool is_slave(int slave)
{
	return slave >= 0 &&
	       ASIPCI_SLAVE_AT(ASIPCI_CIRCUIT_OF(slave), ASIPCI_ADDRESS_OF(slave)) == slave;
}

char *asipci_address_format(int address, char text[ASIPCI_TEXT_SIZE])
{
	if (ASIPCI_SLAVE_AT(1, address) < 0)
		stpcpy(text, "?");
	else
		snprintf(text, ASIPCI_TEXT_SIZE, "%d%s", address % ASIPCI_B,
			 address >= ASIPCI_B ? "B" : "");
	return text;
}

char *asipci_slave_format(int slave, char text[ASIPCI_TEXT_SIZE])
{
	if (!is_slave(slave))
		stpcpy(text, "?");
	else
		snprintf(text, ASIPCI_TEXT_SIZE, "%d:%.3s", ASIPCI_CIRCUIT_OF(slave),
			 ADDRESS_TEXT(ASIPCI_ADDRESS_OF(slave)));
	return text;
}

char *asipci_point_format(const struct asipci_point *point, char text[ASIPCI_TEXT_SIZE])
{
	size_t length = strlen(asipci_slave_format(point->slave, text));

	if (point->kind != ASIPCI_POINT_SLAVE)
		snprintf(text + length, ASIPCI_TEXT_SIZE - length, ".%s%d",
			 point->kind == ASIPCI_POINT_CHANNEL ? "ch" : "", point->index);
	return text;
}

char *asipci_list_format(uint64_t list, char text[ASIPCI_LIST_TEXT_SIZE])
{
	char *end = text;

	*end = '\0';
	for (int i = 0; i < ASIPCI_ADDRESSES; i++) {
		int address = i / 2 + i % 2 * ASIPCI_B;

		if (address != ASIPCI_B && list & ASIPCI_LIST_BIT(address))
			end = stpcpy(stpcpy(end, end == text ? "" : " "), ADDRESS_TEXT(address));
	}
	return text;
}

int asipci_check_range(const char *what, long value, long min, long max)
{
	if (value < min || value > max)
		return asipci_fail(-EINVAL, "%s %ld is out of range; give %ld to %ld", what, value,
				   min, max);
	return 0;
}

int asipci_check_circuit(int circuit)
{
	if (circuit < 1 || circuit > ASIPCI_CIRCUITS)
		return asipci_fail(-EINVAL, "there is no circuit %d; give 1 or 2", circuit);
	return 0;
}

int asipci_check_slave(int slave)
{
	if (!is_slave(slave))
		return asipci_fail(
			-EINVAL,
			"%d is not a slave; use ASIPCI_SLAVE() or ASIPCI_SLAVE_B() with circuit 1 or 2 and an address up to 31",
			slave);
	return 0;
}

int asipci_check_analog(int slave)
{
	int ret = asipci_check_slave(slave);

	if (!ret && (ASIPCI_ADDRESS_OF(slave) == 0 || ASIPCI_ADDRESS_OF(slave) >= ASIPCI_B))
		return asipci_fail(-EINVAL,
				   "%s cannot have channels; analog slaves have addresses 1 to 31",
				   SLAVE_TEXT(slave));
	return ret;
}

int asipci_check_point(const struct asipci_point *point)
{
	if (asipci_check_range("direction", point->direction, ASIPCI_EITHER, ASIPCI_OUTPUT))
		return -EINVAL;
	switch (point->kind) {
	case ASIPCI_POINT_SLAVE:
		return asipci_check_slave(point->slave);
	case ASIPCI_POINT_BIT:
		return asipci_check_slave(point->slave) ?:
			       asipci_check_range("bit", point->index, 0, 3);
	case ASIPCI_POINT_CHANNEL:
		return asipci_check_analog(point->slave) ?:
			       asipci_check_range("channel", point->index, 0, ASIPCI_CHANNELS - 1);
	}
	return asipci_fail(-EINVAL, "%d is not an enum asipci_point_kind", (int)point->kind);
}

int asipci_check_flags(unsigned int flags, unsigned int allowed)
{
	if (flags & ~allowed)
		return asipci_fail(-EINVAL, "this call does not take the flags 0x%x; see asipci.h",
				   flags & ~allowed);
	return 0;
}

int asipci_check_list(uint64_t list)
{
	if (list & ~USABLE_ADDRESSES)
		return asipci_fail(-EINVAL,
				   "the list cannot hold address 0; give 1 to 31, or 1B to 31B");
	return 0;
}

int asipci_check_addressed(int slave)
{
	int ret = asipci_check_slave(slave);

	if (!ret && ASIPCI_ADDRESS_OF(slave) == 0)
		return asipci_fail(-EINVAL, "%s is where new slaves wait; give it an address first",
				   SLAVE_TEXT(slave));
	return ret;
}

int asipci_check_span(const char *what, size_t offset, size_t length, size_t size)
{
	if (offset > size || length > size - offset)
		return asipci_fail(
			-EINVAL,
			"%zu bytes from address %zu are out of range; %s has addresses 0 to %zu",
			length, offset, what, size - 1);
	return 0;
}
