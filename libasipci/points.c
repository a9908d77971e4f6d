// SPDX-License-Identifier: LGPL-2.1-or-later
/* Reading and writing any mix of slaves, bits and channels, as a script does. */
#include <string.h>

#include "card.h"

#define MAILBOX_REST_NS ASIPCI_MS(10000)
#define ANALOG_SLAVES (ASIPCI_CIRCUITS * ASIPCI_B)

struct channels {
	int slave;
	unsigned int mask;
	int16_t values[ASIPCI_CHANNELS];
	int16_t before[ASIPCI_CHANNELS];
};

struct batch {
	struct asipci_image image;
	struct channels analog[ANALOG_SLAVES];
	size_t analog_count;
};

static bool is_channel(const struct asipci_point *point)
{
	return point->kind == ASIPCI_POINT_CHANNEL;
}

/* Finds or adds the slave's entry. There is room for every address that can have channels. */
static struct channels *channels_of(struct batch *batch, int slave)
{
	for (size_t i = 0; i < batch->analog_count; i++)
		if (batch->analog[i].slave == slave)
			return &batch->analog[i];
	batch->analog[batch->analog_count].slave = slave;
	return &batch->analog[batch->analog_count++];
}

/*
 * Returns 1 and the profiles, or 0 if the mailbox cannot give them. They only catch mistakes, and
 * the process image works without the mailbox, so that is no reason to leave an output on.
 */
static int fetch_profiles(struct asipci_card *card, int circuit, uint16_t *profiles, bool needed)
{
	int ret;

	if (!needed && asipci_now() < card->mailbox_retry_ns)
		return 0;
	ret = asipci_circuit_get_detected(card, circuit, profiles);
	card->mailbox_retry_ns = ret == -ASIPCI_E_NO_ANSWER ? asipci_now() + MAILBOX_REST_NS : 0;
	if (!needed && (ret == -ASIPCI_E_NO_ANSWER || asipci_is_refusal(ret)))
		return 0;
	return ret ?: 1;
}

static int fail_profile(const struct asipci_point *point, uint16_t profile, const char *fault,
			const char *remedy)
{
	struct asipci_profile_info info;

	asipci_profile_decode(profile, &info);
	return asipci_fail(-ASIPCI_E_PROFILE, "%s %s: the slave is %s (%s)%s", POINT_TEXT(point),
			   fault, PROFILE_TEXT(profile), info.description, remedy);
}

/* "value" is NULL for a read. */
static int check_profile(const struct asipci_point *point, uint16_t profile, const int *value)
{
	bool output = value || point->direction == ASIPCI_OUTPUT;
	struct asipci_profile_info info;
	unsigned int inputs, outputs;

	asipci_profile_decode(profile, &info);
	if (!is_channel(point) && (info.analog_inputs || info.analog_outputs))
		return fail_profile(point, profile, "is not digital",
				    "; name a channel, such as .ch0");
	if (point->kind == ASIPCI_POINT_SLAVE) {
		if (value && !info.outputs)
			return fail_profile(point, profile, "has no outputs", "");
		if (value && info.extended && *value > 7)
			return fail_profile(point, profile, "has no output D3", "; give 0 to 7");
		return 0;
	}
	inputs = is_channel(point) ? (1 << info.analog_inputs) - 1 : info.inputs;
	outputs = is_channel(point) ? (1 << info.analog_outputs) - 1 : info.outputs;
	if ((output ? outputs : inputs) & 1 << point->index)
		return 0;
	return fail_profile(point, profile, output ? "is not an output" : "is not an input",
			    !output && outputs & 1 << point->index ? "; read it as an output" : "");
}

static int check_profiles(struct asipci_card *card, const struct asipci_point *points,
			  const int *values, size_t count)
{
	uint16_t profiles[ASIPCI_CIRCUITS][ASIPCI_ADDRESSES];
	bool used[ASIPCI_CIRCUITS] = { false }, needed[ASIPCI_CIRCUITS] = { false };
	int known[ASIPCI_CIRCUITS] = { 0 };
	int ret = 0;

	for (size_t i = 0; i < count; i++) {
		used[ASIPCI_CIRCUIT_OF(points[i].slave) - 1] = true;
		needed[ASIPCI_CIRCUIT_OF(points[i].slave) - 1] |= is_channel(&points[i]);
	}
	for (int i = 0; i < ASIPCI_CIRCUITS; i++) {
		known[i] = used[i] ? fetch_profiles(card, i + 1, profiles[i], needed[i]) : 0;
		if (known[i] < 0)
			return known[i];
	}
	for (size_t i = 0; !ret && i < count; i++) {
		int index = ASIPCI_CIRCUIT_OF(points[i].slave) - 1;
		int address = ASIPCI_ADDRESS_OF(points[i].slave);

		/* Where no slave is detected, "not active" will say more. */
		if (known[index] && profiles[index][address] != ASIPCI_PROFILE_NONE)
			ret = check_profile(&points[i], profiles[index][address],
					    values ? &values[i] : NULL);
	}
	return ret;
}

/* An exchange can only say that a slave is not active. Here there is time to find out why. */
static int explain(struct asipci_card *card, const struct asipci_point *points, size_t count,
		   int error)
{
	int ret = 0;

	for (size_t i = 0; error == -ASIPCI_E_NOT_ACTIVE && !ret && i < count; i++)
		ret = asipci_require_active(card, points[i].slave);
	return ret ?: error;
}

/* Reads each slave once, so that its channels belong together. */
static int read_channel(struct asipci_card *card, struct batch *batch,
			const struct asipci_point *point, int *value)
{
	struct channels *entry = channels_of(batch, point->slave);
	bool output = point->direction == ASIPCI_OUTPUT;
	int16_t *values = output ? entry->before : entry->values;
	int ret = 0;

	if (!(entry->mask & 1 << output))
		ret = output ? asipci_analog_read_outputs(card, point->slave, values) :
			       asipci_analog_read(card, point->slave, values);
	entry->mask |= 1 << output;
	*value = values[point->index];
	return ret;
}

static int read_point(struct asipci_card *card, struct batch *batch,
		      const struct asipci_point *point, int *value)
{
	int bits = asipci_image_get(&batch->image, point->slave);

	if (bits < 0)
		return bits;
	if (is_channel(point))
		return read_channel(card, batch, point, value);
	if (point->direction == ASIPCI_OUTPUT)
		bits = asipci_image_get_output(&batch->image, point->slave);
	*value = point->kind == ASIPCI_POINT_BIT ? bits >> point->index & 1 : bits;
	return 0;
}

int asipci_points_read(struct asipci_card *card, const struct asipci_point *points, int *values,
		       size_t count)
{
	struct batch batch = { 0 };
	int ret = 0;

	for (size_t i = 0; !ret && i < count; i++)
		ret = asipci_check_point(&points[i]);
	if (!ret)
		ret = check_profiles(card, points, NULL, count);
	if (!ret)
		ret = asipci_card_exchange(card, &batch.image, ASIPCI_FRESH, 0);
	for (size_t i = 0; !ret && i < count; i++)
		ret = read_point(card, &batch, &points[i], &values[i]);
	return explain(card, points, count, ret);
}

static int fail_twice(const struct asipci_point *point)
{
	return asipci_fail(-EINVAL, "%s is given two different values; give it one",
			   POINT_TEXT(point));
}

static int stage_channel(struct batch *batch, const struct asipci_point *point, int value)
{
	struct channels *entry = channels_of(batch, point->slave);

	if (entry->mask & 1 << point->index && entry->values[point->index] != value)
		return fail_twice(point);
	entry->mask |= 1 << point->index;
	entry->values[point->index] = value;
	return 0;
}

static int stage_bits(struct asipci_image *image, const struct asipci_point *point, int value)
{
	int index = ASIPCI_CIRCUIT_OF(point->slave) - 1, address = ASIPCI_ADDRESS_OF(point->slave);
	uint8_t staged = image->mask[index][address], before = image->values[index][address];
	int ret = point->kind == ASIPCI_POINT_BIT ?
			  asipci_image_set_bit(image, point->slave, point->index, value) :
			  asipci_image_set(image, point->slave, value);

	return (image->values[index][address] ^ before) & staged ? fail_twice(point) : ret;
}

static int stage(struct batch *batch, const struct asipci_point *point, int value)
{
	int min = is_channel(point) ? INT16_MIN : 0;
	int max = is_channel(point) ? INT16_MAX : point->kind == ASIPCI_POINT_BIT ? 1 : 15;
	int ret = asipci_check_point(point);

	if (ret)
		return ret;
	if (point->direction == ASIPCI_INPUT)
		return asipci_fail(-ASIPCI_E_PROFILE, "%s is an input; only outputs can be set",
				   POINT_TEXT(point));
	if (value < min || value > max)
		return asipci_fail(-EINVAL, "value %d is out of range for %s; give %d to %d", value,
				   POINT_TEXT(point), min, max);
	return is_channel(point) ? stage_channel(batch, point, value) :
				   stage_bits(&batch->image, point, value);
}

static int write_bits(struct asipci_card *card, const struct batch *batch, unsigned int flags)
{
	struct asipci_image image = batch->image;

	return asipci_card_exchange(card, &image, flags | ASIPCI_REQUIRE_ACTIVE, 0);
}

static int rehearse(struct asipci_card *card, const struct batch *batch)
{
	int ret = write_bits(card, batch, ASIPCI_CHECK_ONLY | ASIPCI_FRESH);

	for (size_t i = 0; !ret && i < batch->analog_count; i++)
		ret = asipci_analog_write(card, batch->analog[i].slave, batch->analog[i].mask,
					  batch->analog[i].values,
					  ASIPCI_CHECK_ONLY | ASIPCI_REQUIRE_ACTIVE);
	return ret;
}

static int put_back(struct asipci_card *card, const struct batch *batch, size_t written, int error)
{
	struct failure failure;
	int kept = 0;

	asipci_failure_save(&failure, error);
	while (written--) {
		const struct channels *entry = &batch->analog[written];

		if (asipci_analog_write(card, entry->slave, entry->mask, entry->before, 0))
			kept = entry->slave;
	}
	if (kept)
		return asipci_fail(error, "%s; the channels of %s could not be put back",
				   failure.message, SLAVE_TEXT(kept));
	return asipci_failure_restore(&failure);
}

/* The bits go last: they change at once or not at all, so none ever has to be taken back. */
static int commit(struct asipci_card *card, struct batch *batch)
{
	size_t written = 0;
	int ret = 0;

	for (size_t i = 0; !ret && i < batch->analog_count; i++)
		ret = asipci_analog_read_outputs(card, batch->analog[i].slave,
						 batch->analog[i].before);
	while (!ret && written < batch->analog_count) {
		const struct channels *entry = &batch->analog[written];

		ret = asipci_analog_write(card, entry->slave, entry->mask, entry->values,
					  ASIPCI_REQUIRE_ACTIVE);
		/* A command without an answer may have taken effect. */
		if (!ret || ret == -ASIPCI_E_NO_ANSWER)
			written++;
	}
	if (!ret)
		ret = write_bits(card, batch, 0);
	return ret ? put_back(card, batch, written, ret) : 0;
}

int asipci_points_write(struct asipci_card *card, const struct asipci_point *points,
			const int *values, size_t count, unsigned int flags)
{
	struct batch batch = { 0 };
	int ret = asipci_check_flags(flags, ASIPCI_CHECK_ONLY);

	for (size_t i = 0; !ret && i < count; i++)
		ret = stage(&batch, &points[i], values[i]);
	if (ret)
		return ret;

	/*
	 * Switching one point off does not wait for the mailbox. If its profile then shows that it
	 * is no output, nothing has moved.
	 */
	if (count == 1 && !values[0] && !is_channel(points) && !flags) {
		ret = explain(card, points, count, write_bits(card, &batch, ASIPCI_FRESH));
		return ret ?: check_profiles(card, points, values, count);
	}
	ret = explain(card, points, count, rehearse(card, &batch)) ?:
		      check_profiles(card, points, values, count);
	return ret || flags & ASIPCI_CHECK_ONLY ? ret : commit(card, &batch);
}
