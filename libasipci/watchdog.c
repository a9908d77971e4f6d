// SPDX-License-Identifier: LGPL-2.1-or-later
/* The handle's share of the card's watchdog. */
#include "card.h"

static int set_timeout(struct asipci_card *card, int64_t timeout_ns)
{
	int ret = asipci_action(card, ASIPCI_DEV_WATCHDOG_ARM, timeout_ns, 0);

	if (!ret)
		card->armed = timeout_ns != 0;
	return ret;
}

int asipci_watchdog_arm(struct asipci_card *card, int64_t timeout_ns)
{
	if (timeout_ns < (int64_t)ASIPCI_DEV_MIN_TIMER_NS ||
	    timeout_ns > (int64_t)ASIPCI_DEV_MAX_TIMER_NS)
		return asipci_fail(
			-EINVAL,
			"a watchdog timeout of %lld ns is out of range; give 10 ms to 2.55 s",
			(long long)timeout_ns);
	return set_timeout(card, timeout_ns);
}

int asipci_watchdog_feed(struct asipci_card *card)
{
	return asipci_action(card, ASIPCI_DEV_WATCHDOG_FEED, 0, 0);
}

int asipci_watchdog_disarm(struct asipci_card *card)
{
	return set_timeout(card, 0);
}

int asipci_watchdog_recover(struct asipci_card *card, unsigned int flags)
{
	int ret = asipci_check_flags(flags, ASIPCI_FORCE) ?:
			  asipci_action(card, ASIPCI_DEV_WATCHDOG_RECOVER, 0, flags);

	if (ret == -ASIPCI_E_PLC_RUNNING)
		return asipci_fail(
			ret,
			"the card's PLC program would start again; stop it with \"asictl control stop\", or force the recovery");
	if (ret == -EREMOTEIO)
		return asipci_fail(
			ret,
			"the card refuses the safe values of an analog slave, so the trip stays; try again, or run \"asictl reset\"");
	/* An armed handle must get back to feeding, and cannot wait for the slaves. */
	return ret || card->armed ? ret : asipci_settle_card(card);
}
