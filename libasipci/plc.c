// SPDX-License-Identifier: LGPL-2.1-or-later
/* The card's PLC (AS-i Control): its flags and its memory. */
#include <string.h>

#include "card.h"

#define PLC_FLAGS                                                                \
	(ASIPCI_PLC_START | ASIPCI_PLC_RESET | ASIPCI_PLC_IGNORE_CONFIG_ERRORS | \
	 ASIPCI_PLC_AUTO_START | ASIPCI_PLC_MAP_COUNTERS)

int asipci_plc_get_status(struct asipci_card *card, struct asipci_plc_status *status)
{
	struct asipci_dev_command command = COMMAND(OP_READ_PLC_STATUS, 1, 0);
	struct asipci_status whole = { 0 };
	int ret = asipci_command(card, &command) ?: asipci_read_status(card, &whole);

	memset(status, 0, sizeof(*status));
	if (ret)
		return ret;
	status->flags = command.params[0] & PLC_FLAGS;
	status->running = whole.state & ASIPCI_STATE_PLC_RUNNING;
	status->last_cycle_ns = ASIPCI_MS(get_word(&command.params[1]));
	status->longest_cycle_ns = ASIPCI_MS(get_word(&command.params[3]));
	return 0;
}

/* Until the program has stopped, the driver refuses the output writes that usually follow. */
static int await_stop(struct asipci_card *card)
{
	const struct goal goal = { .no_state = ASIPCI_STATE_PLC_RUNNING };
	int ret = asipci_wait_for(card, 1, &goal, MASTER_FOLLOW_NS);

	if (!ret)
		return asipci_fail(
			-ASIPCI_E_VERIFY,
			"the PLC program was told to stop but still runs; \"asictl offline\" drops its outputs");
	return ret < 0 ? ret : 0;
}

static int update_flags(struct asipci_card *card, unsigned int mask, unsigned int values,
			unsigned int flags)
{
	struct asipci_dev_command query = COMMAND(OP_READ_PLC_STATUS, 1, 0);
	struct asipci_dev_command command = COMMAND(OP_WRITE_PLC_FLAGS, 1, flags);
	int ret = asipci_command(card, &query);
	/* The reset bit is an order. If it read as set, writing it back would wipe the memory. */
	uint8_t held = query.params[0] & ~ASIPCI_PLC_RESET;
	uint8_t wanted = (held & ~mask) | (values & mask);

	if (ret || wanted == held)
		return ret;
	command.params[0] = wanted;
	ret = asipci_command(card, &command);
	if (ret)
		return ret;
	if (!(wanted & ASIPCI_PLC_START))
		return await_stop(card);
	/* Whether it starts is up to the masters, so there is nothing certain to wait for. */
	asipci_sleep(MASTER_NOTICE_NS);
	return asipci_read_status(card, &(struct asipci_status){ 0 });
}

int asipci_plc_set_flags(struct asipci_card *card, unsigned int mask, unsigned int values,
			 unsigned int flags)
{
	int ret = asipci_check_flags(mask, PLC_FLAGS) ?: asipci_check_flags(flags, ASIPCI_FORCE);

	return ret ?: WITH_LOCK(card, update_flags(card, mask, values, flags));
}

int asipci_plc_start(struct asipci_card *card, unsigned int flags)
{
	return asipci_plc_set_flags(card, ASIPCI_PLC_START, ASIPCI_PLC_START, flags);
}

int asipci_plc_stop(struct asipci_card *card)
{
	return asipci_plc_set_flags(card, ASIPCI_PLC_START, 0, 0);
}

int asipci_plc_reset(struct asipci_card *card, unsigned int flags)
{
	return asipci_plc_set_flags(card, ASIPCI_PLC_RESET, ASIPCI_PLC_RESET, flags);
}

/* Reads into "into", or else writes from "from", a mailbox buffer at a time. */
static int transfer(struct asipci_card *card, size_t offset, uint8_t *into, const uint8_t *from,
		    size_t length)
{
	int ret = asipci_check_span("the PLC's memory", offset, length, ASIPCI_PLC_MEMORY_SIZE);

	for (size_t done = 0, part; !ret && done < length; done += part) {
		struct asipci_dev_command command =
			COMMAND(into ? OP_READ_PLC_MEMORY : OP_WRITE_PLC_MEMORY, 1, 0);

		part = MIN(length - done, sizeof(command.buffer));
		command.params[0] = offset + done;
		command.params[2] = part;
		if (from)
			memcpy(command.buffer, from + done, part);
		ret = asipci_command(card, &command);
		if (!ret && into)
			memcpy(into + done, command.buffer, part);
		if (ret && from && done)
			asipci_fail(ret, "%s; the first %zu bytes were written",
				    asipci_last_error(), done);
	}
	return ret;
}

int asipci_plc_read(struct asipci_card *card, size_t offset, void *data, size_t length)
{
	return transfer(card, offset, data, NULL, length);
}

int asipci_plc_write(struct asipci_card *card, size_t offset, const void *data, size_t length)
{
	return transfer(card, offset, NULL, data, length);
}
