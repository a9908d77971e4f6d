// SPDX-License-Identifier: GPL-2.0-only
/* The monitor's lines. */

#include <inttypes.h>

#include "asictl.h"

enum colour event_colour(enum asipci_event_type type)
{
	switch (type) {
	case ASIPCI_EVENT_SLAVE_LOST:
	case ASIPCI_EVENT_CONFIG_ERROR:
	case ASIPCI_EVENT_PERIPHERAL_FAULT:
	case ASIPCI_EVENT_POWER_FAIL:
	case ASIPCI_EVENT_OFFLINE:
	case ASIPCI_EVENT_WATCHDOG_EXPIRED:
	case ASIPCI_EVENT_CARD_FAULT:
		return RED;
	case ASIPCI_EVENT_MODE_CHANGED:
	case ASIPCI_EVENT_SLAVE_DETECTED:
		return YELLOW;
	case ASIPCI_EVENT_INPUT:
		return PLAIN;
	default:
		return GREEN;
	}
}

static void start_line(int64_t time_ns, const char *card, enum colour colour, const char *name)
{
	int ms = asipci_time_to_wall(time_ns) / ASIPCI_MS(1) % 1000;

	printf("%s.%03d %s %s", time_text(time_ns), ms, card, coloured(colour, name));
}

static json_object *start_object(int64_t time_ns, const char *card, const char *name)
{
	json_object *root = json_new();

	json_add_time(root, "time", time_ns);
	json_add_int(root, "monotonic_ns", time_ns);
	json_add_string(root, "card", card);
	json_add_string(root, "event", name);
	return root;
}

/* Returns false if that bit of an input event stayed as it was. */
static bool changed_bit(const struct asipci_event *event, int bit, struct asipci_point *point)
{
	point->slave = ASIPCI_SLAVE_AT(event->circuit, next_address(event->slaves, -1));
	point->kind = ASIPCI_POINT_BIT;
	point->index = bit;
	point->direction = ASIPCI_INPUT;
	return (event->value ^ event->previous) >> bit & 1;
}

static void add_inputs(json_object *root, const struct asipci_plant *plant,
		       const struct asipci_event *event)
{
	struct asipci_point point;
	json_object *changes;

	json_add_int(root, "value", event->value);
	json_add_int(root, "previous", event->previous);
	changes = json_add_array(root, "changes");
	for (int bit = 0; bit < 4; bit++) {
		json_object *change;

		if (!changed_bit(event, bit, &point))
			continue;
		change = json_add_object(changes, NULL);
		json_add_string(change, "target", point_text(&point));
		json_add_string(change, "name", point_name(plant, &point));
		json_add_int(change, "value", event->value >> bit & 1);
	}
}

static void print_json(const struct asipci_plant *plant, const char *card,
		       const struct asipci_event *event)
{
	json_object *root = start_object(event->time_ns, card, asipci_event_name(event->type));
	json_object *names;

	json_add_count(root, "sequence", event->sequence);
	json_add_optional(root, "circuit", event->circuit, event->circuit);
	json_add_slaves(root, "slaves", event->circuit, event->slaves);
	names = json_add_array(root, "names");
	for_each_address(address, event->slaves)
		json_add_string(names, NULL,
				slave_name(plant, ASIPCI_SLAVE_AT(event->circuit, address)));
	if (event->type == ASIPCI_EVENT_INPUT)
		add_inputs(root, plant, event);
	else if (event->type == ASIPCI_EVENT_MODE_CHANGED)
		json_add_string(root, "mode", mode_name(event->value));
	else if (event->type == ASIPCI_EVENT_CARD_FAULT)
		json_add_string(root, "fault", asipci_fault_name(event->value));
	json_print_line(root);
}

static void print_inputs(const struct asipci_plant *plant, const struct asipci_event *event)
{
	struct asipci_point point;

	for (int bit = 0; bit < 4; bit++) {
		const char *name;

		if (!changed_bit(event, bit, &point))
			continue;
		printf(" %s=%d", point_text(&point), event->value >> bit & 1);
		name = point_name(plant, &point) ?: slave_name(plant, point.slave);
		if (name)
			printf(" (%s)", printable(name));
	}
}

static void print_text(const struct asipci_plant *plant, const char *card,
		       const struct asipci_event *event)
{
	start_line(event->time_ns, card, event_colour(event->type), asipci_event_name(event->type));
	if (event->type == ASIPCI_EVENT_INPUT) {
		print_inputs(plant, event);
	} else if (event->slaves) {
		for_each_address(address, event->slaves)
			printf(" %s", printable(slave_label(
					      plant, ASIPCI_SLAVE_AT(event->circuit, address))));
	} else if (event->circuit) {
		printf(" circuit %d", event->circuit);
	}
	if (event->type == ASIPCI_EVENT_MODE_CHANGED)
		printf(" %s", mode_name(event->value));
	else if (event->type == ASIPCI_EVENT_CARD_FAULT)
		printf(" %s (%s)", asipci_fault_name(event->value),
		       asipci_fault_describe(event->value));
	putchar('\n');
}

void print_event(const struct context *ctx, const char *card, const struct asipci_event *event)
{
	if (event->lost && ctx->json) {
		json_object *root = start_object(event->time_ns, card, "events-lost");

		json_add_count(root, "count", event->lost);
		json_print_line(root);
	} else if (event->lost) {
		start_line(event->time_ns, card, RED, "events-lost");
		printf(" %" PRIu64 "\n", event->lost);
	}
	(ctx->json ? print_json : print_text)(ctx->plant, card, event);
}

void print_card_event(const struct context *ctx, const char *card, const char *name)
{
	if (ctx->json) {
		json_print_line(start_object(now_ns(), card, name));
	} else {
		start_line(now_ns(), card, YELLOW, name);
		putchar('\n');
	}
}
