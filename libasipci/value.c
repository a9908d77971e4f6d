// SPDX-License-Identifier: LGPL-2.1-or-later
/* The value of a point, as a user writes it. */
#include <strings.h>

#include "internal.h"

int asipci_point_parse_value(const struct asipci_point *point, const char *text, int *value)
{
	bool is_bit = point->kind == ASIPCI_POINT_BIT;
	int ret = asipci_check_point(point);
	long number = 0;

	if (ret)
		return ret;
	if (is_bit && (!strcasecmp(text, "on") || !strcasecmp(text, "off")))
		number = !strcasecmp(text, "on");
	else if (point->kind == ASIPCI_POINT_CHANNEL)
		ret = asipci_number_parse(text, INT16_MIN, INT16_MAX, &number);
	else
		ret = asipci_number_parse(text, 0, is_bit ? 1 : 0xf, &number);

	if (ret && is_bit)
		return asipci_fail(ret, "%s is %s; a bit takes 0, 1, on or off", QUOTED(text),
				   ret == -ERANGE ? "out of range" : "not a number");
	if (!ret)
		*value = number;
	return ret;
}
