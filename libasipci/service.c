// SPDX-License-Identifier: LGPL-2.1-or-later
/* Settings and service calls that concern the whole card. */
#include <string.h>

#include "card.h"

int asipci_card_set_config_ok_delay(struct asipci_card *card, int64_t delay_ns)
{
	const int64_t step = ASIPCI_DEV_MIN_TIMER_NS;

	if (delay_ns < step || delay_ns > (int64_t)ASIPCI_DEV_MAX_TIMER_NS || delay_ns % step)
		return asipci_fail(
			-EINVAL,
			"a Config_OK delay of %lld ns is out of range; give 10 ms to 2.55 s, in steps of 10 ms",
			(long long)delay_ns);
	return WITH_LOCK(card, asipci_action(card, ASIPCI_DEV_SET_CONFIG_OK_DELAY, delay_ns, 0));
}

/* The firmware may write its default over the Config_OK delay, which is the user's setting. */
static int refresh(struct asipci_card *card)
{
	struct asipci_dev_command command = COMMAND(OP_REFRESH, 1, 0);
	struct asipci_status before, after;
	int ret = asipci_read_status(card, &before);

	if (!ret)
		ret = asipci_command(card, &command);
	if (!ret)
		ret = asipci_read_status(card, &after);
	if (ret || !before.config_ok_delay_ns ||
	    after.config_ok_delay_ns == before.config_ok_delay_ns)
		return ret;
	return asipci_card_set_config_ok_delay(card, before.config_ok_delay_ns);
}

int asipci_card_refresh(struct asipci_card *card)
{
	return WITH_LOCK(card, refresh(card));
}

static int reset(struct asipci_card *card, unsigned int flags)
{
	return asipci_action(card, ASIPCI_DEV_RESET, 0, flags) ?: asipci_settle_card(card);
}

int asipci_card_reset(struct asipci_card *card, unsigned int flags)
{
	int ret = asipci_check_flags(flags, ASIPCI_FORCE) ?: asipci_change_begin(card);

	/* A failed card may not grant the lock, and needs the reset most. */
	if (ret == -ASIPCI_E_CARD_FAULT)
		return reset(card, flags);
	return ret ?: asipci_change_end(card, reset(card, flags));
}

int asipci_card_read_dpram(struct asipci_card *card, size_t offset, void *data, size_t length)
{
	int ret = asipci_check_span("the dual-port RAM", offset, length, ASIPCI_DPRAM_SIZE);

	for (size_t done = 0, part; !ret && done < length; done += part) {
		struct asipci_dev_dpram request = { .offset = offset + done };

		part = MIN(length - done, sizeof(request.data));
		request.length = part;
		ret = asipci_request(card, ASIPCI_DEV_READ_DPRAM, &request, NULL);
		if (!ret)
			memcpy((uint8_t *)data + done, request.data, part);
	}
	return ret;
}
