// SPDX-License-Identifier: LGPL-2.1-or-later
/* The 16-bit channels of analog slaves. */
#include "card.h"

#define ALL_CHANNELS ((1 << ASIPCI_CHANNELS) - 1)

static int read_channels(struct asipci_card *card, enum opcode opcode, int slave,
			 int16_t values[ASIPCI_CHANNELS])
{
	struct asipci_dev_command command = COMMAND(opcode, ASIPCI_CIRCUIT_OF(slave), 0);
	int ret;

	command.params[0] = ASIPCI_ADDRESS_OF(slave);
	ret = asipci_check_analog(slave) ?: asipci_command(card, &command);
	if (ret)
		return asipci_explain_refusal(card, slave, ret);
	/* The card keeps the last values of a lost slave, and those must not pass for inputs. */
	if (opcode == OP_READ_ANALOG_INPUTS)
		ret = asipci_require_active(card, slave);
	for (int i = 0; !ret && i < ASIPCI_CHANNELS; i++)
		values[i] = get_word(&command.params[1 + 2 * i]);
	return ret;
}

int asipci_analog_read(struct asipci_card *card, int slave, int16_t values[ASIPCI_CHANNELS])
{
	return read_channels(card, OP_READ_ANALOG_INPUTS, slave, values);
}

int asipci_analog_read_outputs(struct asipci_card *card, int slave, int16_t values[ASIPCI_CHANNELS])
{
	return read_channels(card, OP_READ_ANALOG_OUTPUTS, slave, values);
}

int asipci_analog_write(struct asipci_card *card, int slave, unsigned int channels,
			const int16_t values[ASIPCI_CHANNELS], unsigned int flags)
{
	struct asipci_dev_analog analog = {
		.flags = flags,
		.circuit = ASIPCI_CIRCUIT_OF(slave) - 1,
		.address = ASIPCI_ADDRESS_OF(slave),
		.channels = channels,
	};
	int ret = asipci_check_analog(slave);

	if (!ret)
		ret = asipci_check_range("channel mask", channels, 1, ALL_CHANNELS);
	if (!ret)
		ret = asipci_check_flags(flags, ASIPCI_REQUIRE_ACTIVE | ASIPCI_CHECK_ONLY);
	if (ret)
		return ret;
	for (int i = 0; i < ASIPCI_CHANNELS; i++)
		if (channels & 1 << i)
			analog.values[i] = values[i];
	ret = asipci_request(card, ASIPCI_DEV_WRITE_ANALOG, &analog, &analog.conflict);
	if (!ret && analog.refused)
		ret = asipci_refused(analog.error);
	return asipci_explain_refusal(card, slave, ret);
}

int asipci_analog_write_channel(struct asipci_card *card, int slave, int channel, int16_t value)
{
	const int16_t values[ASIPCI_CHANNELS] = { value, value, value, value };
	int ret = asipci_check_range("channel", channel, 0, ASIPCI_CHANNELS - 1);

	return ret ?: asipci_analog_write(card, slave, 1 << channel, values, ASIPCI_REQUIRE_ACTIVE);
}
