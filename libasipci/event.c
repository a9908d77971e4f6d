// SPDX-License-Identifier: LGPL-2.1-or-later
/* Events, and the descriptor that an event loop polls. */
#include <string.h>

#include "card.h"

int asipci_card_watch(struct asipci_card *card, unsigned int what)
{
	int ret = asipci_check_flags(what, ASIPCI_WATCH_IMAGE | ASIPCI_WATCH_EVENTS |
						   ASIPCI_WATCH_INPUTS);

	return ret ?: asipci_action(card, ASIPCI_DEV_WATCH, 0, what);
}

int asipci_card_get_fd(struct asipci_card *card)
{
	return card->transport.poll_fd;
}

int asipci_event_read(struct asipci_card *card, struct asipci_event *event, int64_t timeout_ns)
{
	struct asipci_dev_event raw = { .timeout_ns = timeout_ns };
	int ret = asipci_check_timeout(timeout_ns);

	memset(event, 0, sizeof(*event));
	if (ret)
		return ret;
	ret = asipci_transport_call(&card->transport, ASIPCI_DEV_READ_EVENT, &raw);
	if (ret == -EAGAIN || ret == -EINTR)
		return 0;
	if (ret)
		return asipci_request_failed(card, ASIPCI_DEV_READ_EVENT, ret, NULL);
	event->time_ns = raw.time_ns;
	event->sequence = raw.sequence;
	event->lost = raw.lost;
	event->slaves = raw.slaves;
	event->type = raw.type;
	event->circuit = raw.circuit == ASIPCI_DEV_NO_CIRCUIT ? 0 : raw.circuit + 1;
	event->value = raw.value;
	event->previous = raw.previous;
	return 1;
}
