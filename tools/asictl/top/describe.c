// SPDX-License-Identifier: GPL-2.0-only
/* The words and numbers on top's screen. */

#include <inttypes.h>

#include "top.h"

static const char *join(const char *text, const char *separator, const char *more)
{
	if (!more || !*more)
		return text;
	return *text ? textf("%s%s%s", text, separator, more) : more;
}

const char *top_card_text(const struct top *top)
{
	uint32_t state = *top->trouble ? 0 : top->status.state;
	const char *text = top->info.location;

	if (state & ASIPCI_STATE_WATCHDOG_TRIPPED)
		text = join(text, "  ", "WATCHDOG TRIPPED");
	else if (state & ASIPCI_STATE_WATCHDOG_ARMED)
		text = join(text, "  ", "watchdog armed");
	if (state & ASIPCI_STATE_PLC_RUNNING)
		text = join(text, "  ", "PLC runs");
	return text;
}

const char *top_phase_text(const struct top *top, int circuit, enum colour *colour)
{
	const struct asipci_circuit_status *status = &top->survey[circuit - 1].status;

	*colour = RED;
	if (status->flags & ASIPCI_FLAG_POWER_FAIL)
		return "POWER FAILURE";
	if (status->flags & ASIPCI_FLAG_OFFLINE)
		return "OFFLINE";
	if (!(status->flags & ASIPCI_FLAG_NORMAL_OPERATION))
		return "STARTING";
	if (!(status->host_flags & ASIPCI_HOST_DATA_EXCHANGE))
		return "NO DATA EXCHANGE";
	if (!(status->flags & ASIPCI_FLAG_CONFIG_OK))
		return "CONFIG ERROR";
	if (status->faulty)
		return "PERIPHERAL FAULT";
	*colour = GREEN;
	return "OK";
}

const char *top_count_text(const struct top *top, int circuit)
{
	const struct asipci_circuit_status *status = &top->survey[circuit - 1].status;
	uint64_t failures = top->totals[circuit - 1].power_failures.count;

	return textf("%d of %d active, %" PRIu64 " power failure%s",
		     __builtin_popcountll(status->active),
		     __builtin_popcountll(status->detected | status->projected), failures,
		     failures == 1 ? "" : "s");
}

/* D3 first, as a binary number reads, and a dot for a bit that the slave lacks. */
static const char *bits_text(const char *label, int value, unsigned int usable)
{
	char bits[5] = "";

	if (!usable)
		return "";
	for (int bit = 0; bit < 4; bit++)
		bits[3 - bit] = !(usable >> bit & 1) ? '.' : value >> bit & 1 ? '1' : '0';
	return textf("%s %s", label, bits);
}

static const char *channels_text(const char *label, const int16_t *values, int count)
{
	for (int i = 0; i < count; i++)
		label = textf("%s %d", label, values[i]);
	return count ? label : "";
}

static const struct top_analog *analog_of(const struct top *top, int slave)
{
	int address = ASIPCI_ADDRESS_OF(slave);
	const struct top_analog *analog =
		&top->analog[ASIPCI_CIRCUIT_OF(slave) - 1][address % ASIPCI_B];

	return address < ASIPCI_B && analog->valid ? analog : NULL;
}

const char *top_values_text(const struct top *top, const struct top_row *row)
{
	const struct top_analog *analog = analog_of(top, row->slave);
	struct asipci_profile_info info;

	if (!row->live)
		return "";
	asipci_profile_decode(row->profile, &info);
	if (!info.analog_inputs && !info.analog_outputs)
		return textf("%-9s%s",
			     bits_text("in", asipci_image_get(top->image, row->slave), info.inputs),
			     bits_text("out", asipci_image_get_output(top->image, row->slave),
				       info.outputs));
	if (!analog)
		return "";
	return join(channels_text("in", analog->inputs, info.analog_inputs), "  ",
		    channels_text("out", analog->outputs, info.analog_outputs));
}

static const char *point_value(const struct top *top, const struct top_row *row,
			       const struct asipci_point *point)
{
	const struct top_analog *analog = analog_of(top, row->slave);
	struct asipci_profile_info info;
	int bits;

	if (!row->live || (point->kind == ASIPCI_POINT_CHANNEL && !analog))
		return "?";
	if (point->kind == ASIPCI_POINT_CHANNEL) {
		asipci_profile_decode(row->profile, &info);
		return textf("%d",
			     (info.analog_inputs ? analog->inputs : analog->outputs)[point->index]);
	}
	bits = point->direction == ASIPCI_INPUT ? asipci_image_get(top->image, row->slave) :
						  asipci_image_get_output(top->image, row->slave);
	return bits >> point->index & 1 ? "1" : "0";
}

const char *top_named_values_text(const struct top *top, const struct top_row *row)
{
	static const struct asipci_point groups[] = {
		{ .kind = ASIPCI_POINT_BIT, .direction = ASIPCI_INPUT },
		{ .kind = ASIPCI_POINT_BIT, .direction = ASIPCI_OUTPUT },
		{ .kind = ASIPCI_POINT_CHANNEL },
	};
	const char *text = "";

	for (size_t i = 0; i < ARRAY_SIZE(groups); i++) {
		struct asipci_point point = groups[i];

		point.slave = row->slave;
		for (point.index = 0; point.index < 4; point.index++) {
			const char *name = asipci_plant_get_name(top->ctx->plant, &point);

			if (name)
				text = join(text, " ",
					    textf("%s=%s", name, point_value(top, row, &point)));
		}
	}
	return join(text, "  ", asipci_plant_get_description(top->ctx->plant, row->slave));
}

const char *top_owner_text(const struct top *top, int slave, bool with_pid)
{
	uint64_t claimed = top->status.circuit[ASIPCI_CIRCUIT_OF(slave) - 1].claimed;
	struct asipci_owner owner;

	if (!(claimed & ASIPCI_LIST_BIT(ASIPCI_ADDRESS_OF(slave))) ||
	    asipci_slave_get_owner(top->ctx->card, slave, &owner) <= 0)
		return "";
	if (with_pid)
		return textf("claimed by %s", owner_text(&owner));
	return textf("%s", owner.name);
}

static const char *type_text(uint16_t profile)
{
	return profile_text(profile) ?: "no profile";
}

const char *top_detail_text(const struct top *top, const struct top_row *row)
{
	const struct asipci_survey *survey = &top->survey[ASIPCI_CIRCUIT_OF(row->slave) - 1];
	const char *text =
		join(slave_text(row->slave), " ", slave_name(top->ctx->plant, row->slave));
	struct asipci_profile_info info;

	if (row->state == ASIPCI_SLAVE_WRONG_TYPE)
		return textf("%s: found %s, but %s is projected", text, type_text(row->profile),
			     type_text(survey->projected[ASIPCI_ADDRESS_OF(row->slave)]));
	asipci_profile_decode(row->profile, &info);
	text = textf("%s: %s, %s", text, type_text(row->profile), info.description);
	return join(text, ", ", top_owner_text(top, row->slave, true));
}

const char *top_event_text(const struct top *top, const struct asipci_event *event)
{
	const char *text =
		textf("%-9s  %s", event->circuit ? textf("circuit %d", event->circuit) : "card",
		      asipci_event_name(event->type));
	const char *slaves = "";

	if (event->type == ASIPCI_EVENT_MODE_CHANGED)
		return join(text, "  ", mode_name(event->value));
	if (event->type == ASIPCI_EVENT_CARD_FAULT)
		return join(text, "  ", asipci_fault_name(event->value));
	for_each_address(address, event->slaves) {
		int slave = ASIPCI_SLAVE_AT(event->circuit, address);

		slaves = join(slaves, ", ",
			      join(slave_text(slave), " ", slave_name(top->ctx->plant, slave)));
	}
	return join(text, "  ", slaves);
}
