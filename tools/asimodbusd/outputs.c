// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whatever a client switches is claimed first, so the driver sets it safe if this process dies.
 *
 * A register holds four slaves and clients write whole blocks, so most zeros are only filling. A
 * zero therefore claims a slave only if it switches something off, and passes over a slave that
 * another program has claimed.
 */
#include <sys/timerfd.h>

#include "gateway.h"
#include "log.h"

#define CLAIM_NAME "asimodbusd"
/* Another program can claim a slave between the look and the claim; then the plan is made anew. */
#define ATTEMPTS 3

int64_t outputs_time_left(const struct gateway *gateway)
{
	int64_t left = gateway->written_ns + gateway->timeout * TIMEOUT_UNIT_NS - now_ns();

	return gateway->written_ns && left > 0 ? left : 0;
}

/* This also takes back an expiry that the loop has not yet seen. A time of 0 disarms. */
static void set_timer(struct gateway *gateway, int64_t time_ns)
{
	const struct itimerspec timer = {
		.it_value = { time_ns / ASIPCI_MS(1000), time_ns % ASIPCI_MS(1000) },
	};

	timerfd_settime(gateway->timer, TFD_TIMER_ABSTIME, &timer, NULL);
}

void outputs_set_timer(struct gateway *gateway)
{
	if (gateway->written_ns)
		set_timer(gateway, gateway->written_ns + gateway->timeout * TIMEOUT_UNIT_NS);
}

void outputs_feed(struct gateway *gateway)
{
	gateway->written_ns = now_ns();
	outputs_set_timer(gateway);
}

/* Returns the number of slaves released. */
static int release(struct gateway *gateway, struct asipci_card *card)
{
	struct asipci_status status;
	int count = 0, error = asipci_card_get_status(card, &status, 0);

	for (int circuit = 1; error >= 0 && circuit <= ASIPCI_CIRCUITS; circuit++) {
		uint64_t own = status.circuit[circuit - 1].own;

		count += __builtin_popcountll(own);
		for (; error >= 0 && gateway->pinned && own; own &= own - 1) {
			int slave = ASIPCI_SLAVE_AT(circuit, __builtin_ctzll(own));

			if (slave != gateway->pinned)
				error = asipci_slave_release(card, slave);
		}
	}
	if (error >= 0 && count && !gateway->pinned)
		error = asipci_card_release(card);
	return error < 0 ? error : count;
}

static int expire(struct gateway *gateway, struct link *link)
{
	int count = link && link->writer ? release(gateway, link->writer) : 0;

	gateway->written_ns = 0;
	gateway->expiries++;
	for (int i = 0; i < ASIPCI_CIRCUITS; i++)
		gateway->circuit[i].uninhibited = 0;
	/* Should the driver refuse, try again until it does not. */
	set_timer(gateway, count < 0 ? now_ns() + TIMEOUT_UNIT_NS : 0);
	return count;
}

void outputs_check_timeout(struct gateway *gateway, struct link *link)
{
	unsigned int timeout;
	int count = 0;

	pthread_mutex_lock(&gateway->mutex);
	timeout = gateway->timeout;
	if (!outputs_time_left(gateway))
		count = expire(gateway, link);
	pthread_mutex_unlock(&gateway->mutex);
	if (count > 0)
		note("no client has written outputs for %u ms, so they are set safe", timeout * 10);
}

void outputs_stop(struct gateway *gateway, struct link *link)
{
	pthread_mutex_lock(&gateway->mutex);
	gateway->stopping = true;
	expire(gateway, link);
	pthread_mutex_unlock(&gateway->mutex);
}

int outputs_check_allowed(const struct call *call)
{
	const struct range *range = &call->request.write;
	bool only_flags = range->count == 1 && (range->span[0].area == AREA_CYCLIC_FLAGS ||
						range->span[0].area == AREA_HOST_FLAGS);

	if (call->gateway->stopping)
		return NO_CARD;
	if (call->status.state & (ASIPCI_STATE_WATCHDOG_TRIPPED | ASIPCI_STATE_HANDLE_TRIPPED)) {
		note("a write is refused: the card's watchdog has tripped; see \"asictl watchdog\"");
		return FAILURE;
	}
	if (call->status.state & ASIPCI_STATE_PLC_RUNNING && !only_flags) {
		note("a write is refused: the card's PLC program drives the outputs");
		return BUSY;
	}
	/* Values that would have timed out by now must not start anything. */
	if (call->lane != LANE_LOOP && !call->begun &&
	    now_ns() - call->received_ns > call->gateway->timeout * TIMEOUT_UNIT_NS) {
		note("a write is refused: it waited longer than the timeout");
		return BUSY;
	}
	return 0;
}

int outputs_refuse_claimed(struct call *call, int circuit, uint64_t slaves)
{
	struct asipci_owner owner = { 0 };
	char text[ASIPCI_TEXT_SIZE];
	int slave;

	slaves &= call_foreign(call, circuit);
	if (!slaves)
		return 0;
	slave = ASIPCI_SLAVE_AT(circuit, __builtin_ctzll(slaves));
	asipci_slave_get_owner(call->link->reader, slave, &owner);
	note("a write is refused: %s is claimed by \"%s\" (pid %d)",
	     asipci_slave_format(slave, text), owner.name, owner.pid);
	return BUSY;
}

int outputs_claim(struct call *call, const uint64_t slaves[ASIPCI_CIRCUITS])
{
	struct asipci_claim claims[ASIPCI_CIRCUITS * ASIPCI_ADDRESSES];
	size_t count = 0;
	int error = 0;

	for (int i = 0; i < ASIPCI_CIRCUITS; i++)
		for (uint64_t new = slaves[i] & ~call->status.circuit[i].own; new; new &= new - 1)
			claims[count++] = (struct asipci_claim){
				.slave = ASIPCI_SLAVE_AT(i + 1, __builtin_ctzll(new)),
			};
	if (count)
		error = asipci_card_claim(call->link->writer, CLAIM_NAME, claims, count);
	/* From here on no claim is without a running timeout. */
	if (error >= 0)
		outputs_feed(call->gateway);
	return exception_for(error);
}

/* Finds the slaves that a span drives, and their values. */
static int plan(struct call *call, const struct span *span, uint64_t *slaves, uint8_t *values)
{
	uint64_t covered = unpack_nibbles(span, values), on = 0, was_on = 0;

	for (uint64_t rest = covered; rest; rest &= rest - 1) {
		int address = __builtin_ctzll(rest);

		if (values[address])
			on |= ASIPCI_LIST_BIT(address);
		if (asipci_image_get_output(call->image, ASIPCI_SLAVE_AT(span->circuit, address)))
			was_on |= ASIPCI_LIST_BIT(address);
	}
	*slaves = (on | was_on | call->status.circuit[span->circuit - 1].own) & covered &
		  ~call_foreign(call, span->circuit);
	return outputs_refuse_claimed(call, span->circuit, on);
}

static int write_once(struct call *call, bool check_only, bool *raced)
{
	uint8_t values[ASIPCI_CIRCUITS][ASIPCI_ADDRESSES];
	uint64_t slaves[ASIPCI_CIRCUITS] = { 0 };
	const struct span *span;
	int exception = call_look(call, call->link->writer);

	*raced = false;
	if (!exception)
		exception = outputs_check_allowed(call);
	for_each_span(span, &call->request.write) {
		if (exception || (span->area != AREA_CYCLIC_DATA && span->area != AREA_OUTPUTS))
			continue;
		exception = plan(call, span, &slaves[span->circuit - 1], values[span->circuit - 1]);
	}
	if (exception || check_only)
		return exception;

	exception = outputs_claim(call, slaves);
	*raced = exception == BUSY;
	if (exception || !(slaves[0] | slaves[1]))
		return exception;
	for (int i = 0; i < ASIPCI_CIRCUITS; i++)
		for (uint64_t rest = slaves[i]; rest; rest &= rest - 1) {
			int address = __builtin_ctzll(rest);

			asipci_image_set(call->image, ASIPCI_SLAVE_AT(i + 1, address),
					 values[i][address]);
		}
	return exception_for(asipci_card_exchange(call->link->writer, call->image, 0, 0));
}

int outputs_write_digital(struct call *call, bool check_only)
{
	int exception = 0;
	bool raced = true;

	pthread_mutex_lock(&call->gateway->mutex);
	for (int attempt = 0; raced && attempt < ATTEMPTS; attempt++)
		exception = write_once(call, check_only, &raced);
	pthread_mutex_unlock(&call->gateway->mutex);
	return exception;
}
