// SPDX-License-Identifier: GPL-2.0-only
/* Building JSON reports, so that a slave, a time or an owner looks the same in all of them. */

#include <time.h>

#include "asictl.h"

static json_object *add(json_object *parent, const char *key, json_object *value)
{
	if (key ? json_object_object_add(parent, key, value) : json_object_array_add(parent, value))
		must(NULL);
	return value;
}

json_object *json_new(void)
{
	return must(json_object_new_object());
}

json_object *json_add_object(json_object *parent, const char *key)
{
	return add(parent, key, json_new());
}

json_object *json_add_array(json_object *parent, const char *key)
{
	return add(parent, key, must(json_object_new_array()));
}

void json_add_null(json_object *parent, const char *key)
{
	add(parent, key, NULL);
}

void json_add_bool(json_object *parent, const char *key, bool value)
{
	add(parent, key, must(json_object_new_boolean(value)));
}

void json_add_int(json_object *parent, const char *key, int64_t value)
{
	add(parent, key, must(json_object_new_int64(value)));
}

void json_add_optional(json_object *parent, const char *key, bool known, int64_t value)
{
	add(parent, key, known ? must(json_object_new_int64(value)) : NULL);
}

void json_add_count(json_object *parent, const char *key, uint64_t value)
{
	add(parent, key, must(json_object_new_uint64(value)));
}

void json_add_string(json_object *parent, const char *key, const char *text)
{
	add(parent, key, text ? must(json_object_new_string(valid_utf8(text))) : NULL);
}

void json_add_slaves(json_object *parent, const char *key, int circuit, uint64_t list)
{
	json_object *array = json_add_array(parent, key);

	for_each_address(address, list)
		json_add_string(array, NULL, slave_text(ASIPCI_SLAVE_AT(circuit, address)));
}

void json_add_time(json_object *parent, const char *key, int64_t time_ns)
{
	int64_t wall = asipci_time_to_wall(time_ns);
	time_t seconds = wall / ASIPCI_MS(1000);
	char text[32];
	struct tm tm;

	if (!time_ns || !gmtime_r(&seconds, &tm) || !strftime(text, sizeof(text), "%FT%T", &tm))
		json_add_null(parent, key);
	else
		json_add_string(parent, key,
				textf("%s.%06dZ", text, (int)(wall % ASIPCI_MS(1000) / 1000)));
}

void json_add_owner(json_object *parent, const char *key, const struct asipci_owner *owner)
{
	json_object *object;

	if (!owner) {
		json_add_null(parent, key);
		return;
	}
	object = json_add_object(parent, key);
	json_add_string(object, "name", owner->name);
	json_add_optional(object, "pid", owner->pid, owner->pid);
}

static void print(json_object *root, int style)
{
	const char *text =
		json_object_to_json_string_ext(root, style | JSON_C_TO_STRING_NOSLASHESCAPE);

	puts(must((void *)text));
	json_object_put(root);
}

void json_print(json_object *root)
{
	print(root, JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED);
}

void json_print_line(json_object *root)
{
	print(root, JSON_C_TO_STRING_PLAIN);
}
