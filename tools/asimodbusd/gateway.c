// SPDX-License-Identifier: GPL-2.0-only
/* A request's way through the lanes: first its write, then its read. */
#include <errno.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "gateway.h"
#include "log.h"

#define DEFAULT_TIMEOUT 100

int gateway_init(struct gateway *gateway)
{
	*gateway = (struct gateway){ .timeout = DEFAULT_TIMEOUT };
	gateway->timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
	if (gateway->timer < 0)
		return -errno;
	return -pthread_mutex_init(&gateway->mutex, NULL);
}

void gateway_destroy(struct gateway *gateway)
{
	pthread_mutex_destroy(&gateway->mutex);
	close(gateway->timer);
}

int exception_for(int error)
{
	if (error >= 0)
		return 0;
	note("a request failed: %s", asipci_last_error());
	switch (-error) {
	case ASIPCI_E_GONE:
	case ASIPCI_E_CARD_FAULT:
	case ASIPCI_E_NO_ANSWER:
		return NO_CARD;
	case ASIPCI_E_CLAIMED:
	case ASIPCI_E_LOCKED:
	case ASIPCI_E_PLC_RUNNING:
		return BUSY;
	default:
		return FAILURE;
	}
}

bool status_has_data(const struct asipci_status *status)
{
	return status->fault == ASIPCI_FAULT_NONE || status->fault >= ASIPCI_FAULT_IRQ_LOST;
}

int call_look(struct call *call, struct asipci_card *card)
{
	int error = asipci_card_exchange(call->link->reader, call->image, 0, 0);

	if (error >= 0)
		error = asipci_card_get_status(card, &call->status, 0);
	if (error < 0)
		return exception_for(error);
	/* The status of a card that failed just now is all zeros, and no error. */
	return status_has_data(&call->status) ? 0 : NO_CARD;
}

uint64_t call_foreign(const struct call *call, int circuit)
{
	return call->status.circuit[circuit - 1].claimed & ~call->status.circuit[circuit - 1].own;
}

void call_begin(struct call *call, struct link *link)
{
	struct request *request = &call->request;

	call->link = link;
	call->received_ns = now_ns();
	call->begun = false;
	call->writing = request->write.count;
	if (!request->exception && !link)
		request->exception = NO_CARD;
	if (request->exception)
		call->lane = LANE_NONE;
	else
		call->lane = call->writing ? request->write.lane : request->read.lane;
}

void call_step(struct call *call)
{
	struct request *request = &call->request;
	int result = call->writing ? write_registers(call) : read_registers(call);

	if (result == MUST_WAIT) {
		call->lane = LANE_CONFIG;
		return;
	}
	request->exception = result;
	call->lane = call->writing && !result ? request->read.lane : LANE_NONE;
	call->writing = false;
}

bool call_give_up(struct call *call)
{
	if (now_ns() - call->received_ns < (call->writing ? WRITE_PATIENCE_NS : READ_PATIENCE_NS))
		return false;
	note("a request waited too long for the card's earlier commands");
	/* "Busy" promises that nothing was written. */
	call->request.exception = call->request.write.count && !call->writing ? FAILURE : BUSY;
	call->lane = LANE_NONE;
	return true;
}
