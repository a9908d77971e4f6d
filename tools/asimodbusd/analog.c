// SPDX-License-Identifier: GPL-2.0-only
/* Four registers for each address, and a mailbox command for each slave. */
#include <string.h>

#include "gateway.h"

/* What the card gives for a channel that does not exist. */
#define NO_VALUE 0x7fff

struct analog_plan {
	uint64_t slaves;
	unsigned int channels[ANALOG_ADDRESSES];
	int16_t values[ANALOG_ADDRESSES][ASIPCI_CHANNELS];
};

int analog_read(struct call *call, const struct span *span, uint16_t *registers)
{
	uint64_t active = call->status.circuit[span->circuit - 1].active & DATA_ADDRESSES;
	unsigned int last = (span->from + span->count - 1) / ASIPCI_CHANNELS;
	struct asipci_card *card = call->link->reader;
	uint16_t profiles[ASIPCI_ADDRESSES];
	int error = asipci_circuit_get_detected(card, span->circuit, profiles);

	for (unsigned int at = span->from / ASIPCI_CHANNELS; error >= 0 && at <= last; at++) {
		int16_t values[ASIPCI_CHANNELS] = { NO_VALUE, NO_VALUE, NO_VALUE, NO_VALUE };
		int slave = ASIPCI_SLAVE(span->circuit, at);
		struct asipci_profile_info info = { 0 };

		if (active & ASIPCI_LIST_BIT(at))
			asipci_profile_decode(profiles[at], &info);
		if (info.analog_inputs)
			error = asipci_analog_read(card, slave, values);
		else if (info.analog_outputs)
			error = asipci_analog_read_outputs(card, slave, values);
		/* A slave that is lost just now must not fail its neighbours. */
		if (error == -ASIPCI_E_NOT_ACTIVE || error == -ASIPCI_E_SND)
			error = 0;
		memcpy(registers + at * ASIPCI_CHANNELS, values, sizeof(values));
	}
	return exception_for(error);
}

static bool any_on(const int16_t *values, unsigned int channels)
{
	for (int i = 0; i < ASIPCI_CHANNELS; i++)
		if (channels & 1U << i && values[i])
			return true;
	return false;
}

/* Says whether the write drives a slave. Zeros follow the same rule as for digital outputs. */
static int drives(struct call *call, int circuit, int address, uint16_t profile,
		  const struct analog_plan *plan)
{
	const struct asipci_circuit_status *status = &call->status.circuit[circuit - 1];
	uint64_t bit = ASIPCI_LIST_BIT(address);
	struct asipci_profile_info info;
	int16_t now[ASIPCI_CHANNELS];
	int error;

	asipci_profile_decode(profile, &info);
	if (status->detected & bit && !info.analog_outputs)
		return false;
	if (any_on(plan->values[address], plan->channels[address]))
		return true;
	if (status->claimed & bit & ~status->own ||
	    !((status->detected | status->projected | status->own) & bit))
		return false;
	if (status->own & status->active & bit)
		return true;

	error = asipci_analog_read_outputs(call->link->writer, ASIPCI_SLAVE(circuit, address), now);
	/* A card may refuse to talk about a slave that is missing. */
	if (error < 0 && !(status->active & bit))
		return false;
	return error < 0 ? error : any_on(now, plan->channels[address]);
}

static int make_plan(struct call *call, const struct span *span, struct analog_plan *plan)
{
	uint16_t profiles[ASIPCI_ADDRESSES];
	int result = asipci_circuit_get_detected(call->link->writer, span->circuit, profiles);

	for (unsigned int i = 0; i < span->count; i++) {
		unsigned int address = (span->from + i) / ASIPCI_CHANNELS;
		unsigned int channel = (span->from + i) % ASIPCI_CHANNELS;

		plan->channels[address] |= 1U << channel;
		plan->values[address][channel] = (int16_t)span->values[i];
	}
	for (int at = 1; result >= 0 && at < ANALOG_ADDRESSES; at++) {
		if (!plan->channels[at])
			continue;
		result = drives(call, span->circuit, at, profiles[at], plan);
		if (result > 0)
			plan->slaves |= ASIPCI_LIST_BIT(at);
	}
	return exception_for(result);
}

static int claim(struct call *call, int circuit, uint64_t slaves, unsigned int *expiries)
{
	uint64_t lists[ASIPCI_CIRCUITS] = { 0 };
	int exception;

	lists[circuit - 1] = slaves;
	pthread_mutex_lock(&call->gateway->mutex);
	exception = call_look(call, call->link->writer);
	if (!exception)
		exception = outputs_check_allowed(call);
	if (!exception)
		exception = outputs_refuse_claimed(call, circuit, slaves);
	if (!exception)
		exception = outputs_claim(call, lists);
	*expiries = call->gateway->expiries;
	pthread_mutex_unlock(&call->gateway->mutex);
	return exception;
}

/*
 * The timeout can strike while the command runs. If it ended this claim too, the values would land
 * on a slave that nobody ever sets safe. So it spares this slave, which is released here.
 */
static int write_slave(struct call *call, int slave, const struct analog_plan *plan,
		       unsigned int expiries)
{
	struct gateway *gateway = call->gateway;
	int address = ASIPCI_ADDRESS_OF(slave), exception;
	bool expired;

	pthread_mutex_lock(&gateway->mutex);
	expired = gateway->expiries != expiries;
	gateway->pinned = expired ? 0 : slave;
	pthread_mutex_unlock(&gateway->mutex);
	if (expired)
		return FAILURE;

	exception = exception_for(asipci_analog_write(
		call->link->writer, slave, plan->channels[address], plan->values[address], 0));

	pthread_mutex_lock(&gateway->mutex);
	gateway->pinned = 0;
	if (gateway->expiries != expiries) {
		asipci_slave_release(call->link->writer, slave);
		exception = exception ? exception : FAILURE;
	} else if (!exception) {
		outputs_feed(gateway);
	}
	pthread_mutex_unlock(&gateway->mutex);
	return exception;
}

int analog_write(struct call *call, const struct span *span)
{
	struct analog_plan plan = { 0 };
	unsigned int expiries;
	int exception = call_look(call, call->link->writer);

	if (!exception)
		exception = make_plan(call, span, &plan);
	if (!exception)
		exception = claim(call, span->circuit, plan.slaves, &expiries);
	if (exception)
		return exception;

	/* One slave that fails must not keep the others from, say, being switched off. */
	for (uint64_t rest = plan.slaves; rest && exception != NO_CARD; rest &= rest - 1) {
		int slave = ASIPCI_SLAVE(span->circuit, __builtin_ctzll(rest));
		int failure = write_slave(call, slave, &plan, expiries);

		if (failure)
			exception = failure == NO_CARD ? NO_CARD : FAILURE;
	}
	return exception;
}
