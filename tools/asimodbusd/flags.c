// SPDX-License-Identifier: GPL-2.0-only
/*
 * The flags of the cyclic block, and register 4225. A host flag that differs from normal operation
 * is called inhibited here: the cyclic block has a 1 for it.
 */
#include "gateway.h"

#define CYCLIC_NO_DATA_EXCHANGE 0x8000
#define CYCLIC_OFFLINE 0x4000
#define CYCLIC_NO_AUTO_ADDRESS 0x2000
#define CYCLIC_CONFIG_MODE_ON 0x1000
#define CYCLIC_CONFIG_MODE_OFF 0x0800
#define CYCLIC_MODE_BITS (CYCLIC_CONFIG_MODE_ON | CYCLIC_CONFIG_MODE_OFF)

#define HOST_FLAGS (ASIPCI_HOST_DATA_EXCHANGE | ASIPCI_HOST_OFFLINE | ASIPCI_HOST_AUTO_ADDRESS)
#define HOST_NORMAL (ASIPCI_HOST_DATA_EXCHANGE | ASIPCI_HOST_AUTO_ADDRESS)
#define HOST_STOPPING (ASIPCI_HOST_DATA_EXCHANGE | ASIPCI_HOST_OFFLINE)

uint16_t flags_pack_cyclic(unsigned int flags)
{
	uint16_t value = 0;

	flags ^= ASIPCI_FLAG_CONFIG_OK | ASIPCI_FLAG_AUTO_ADDRESS_AVAILABLE |
		 ASIPCI_FLAG_NORMAL_OPERATION | ASIPCI_FLAG_PERIPHERY_OK;
	for (int bit = 0; 1U << bit <= ASIPCI_FLAG_PERIPHERY_OK; bit++)
		if (flags & 1U << bit)
			value |= 0x8000 >> bit;
	return value;
}

static const struct span *written_flags(const struct call *call, int circuit)
{
	const struct span *span = map_find(&call->request.write, AREA_CYCLIC_FLAGS, circuit);

	return span ? span : map_find(&call->request.write, AREA_HOST_FLAGS, circuit);
}

static unsigned int inhibited_by(const struct span *span)
{
	uint16_t value = span->values[0];

	if (span->area == AREA_HOST_FLAGS)
		return (value ^ HOST_NORMAL) & HOST_FLAGS;
	return (value & CYCLIC_NO_DATA_EXCHANGE ? ASIPCI_HOST_DATA_EXCHANGE : 0) |
	       (value & CYCLIC_OFFLINE ? ASIPCI_HOST_OFFLINE : 0) |
	       (value & CYCLIC_NO_AUTO_ADDRESS ? ASIPCI_HOST_AUTO_ADDRESS : 0);
}

int flags_plan(struct call *call, int circuit, struct flag_change *change)
{
	const struct asipci_circuit_status *status = &call->status.circuit[circuit - 1];
	const struct span *span = written_flags(call, circuit);
	unsigned int inhibited = (status->host_flags ^ HOST_NORMAL) & HOST_FLAGS;
	bool configuring = status->flags & ASIPCI_FLAG_CONFIG_MODE;
	struct gateway_circuit last;
	uint16_t edges = 0;

	*change = (struct flag_change){ .mode = -1 };
	if (!span)
		return 0;
	pthread_mutex_lock(&call->gateway->mutex);
	last = call->gateway->circuit[circuit - 1];
	pthread_mutex_unlock(&call->gateway->mutex);

	change->inhibit = inhibited_by(span) & ~inhibited;
	change->uninhibit = inhibited & ~inhibited_by(span);
	if (span->area == AREA_CYCLIC_FLAGS) {
		/* A zero that comes every cycle must not undo, say, "asictl offline". */
		change->uninhibit &= ~last.uninhibited;
		edges = span->values[0] & CYCLIC_MODE_BITS & ~last.mode_bits;
	}

	if (edges == CYCLIC_MODE_BITS)
		return MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
	if (edges == CYCLIC_CONFIG_MODE_ON && !configuring)
		change->mode = ASIPCI_MODE_CONFIG;
	if (edges == CYCLIC_CONFIG_MODE_OFF && configuring)
		change->mode = ASIPCI_MODE_PROTECTED;

	/* The driver would refuse as well, but only after other parts of the write were done. */
	if (change->inhibit & HOST_STOPPING || change->mode == ASIPCI_MODE_PROTECTED)
		return outputs_refuse_claimed(call, circuit, UINT64_MAX);
	return 0;
}

static int set_host_flags(struct call *call, int circuit, unsigned int mask, unsigned int values)
{
	if (!mask)
		return 0;
	return exception_for(
		asipci_circuit_set_host_flags(call->link->writer, circuit, mask, values & mask, 0));
}

int flags_inhibit(struct call *call, int circuit, const struct flag_change *change)
{
	return set_host_flags(call, circuit, change->inhibit, ~(unsigned int)HOST_NORMAL);
}

int flags_finish(struct call *call, int circuit, const struct flag_change *change)
{
	int exception = 0;

	if (change->mode >= 0)
		exception = exception_for(
			asipci_circuit_set_mode(call->link->writer, circuit, change->mode, 0));
	/* As on the gateway, only the flags that are read back tell that the master said no. */
	if (exception && exception != FAILURE)
		return exception;
	return set_host_flags(call, circuit, change->uninhibit, HOST_NORMAL);
}

void flags_remember(struct call *call, int circuit)
{
	struct gateway_circuit *last = &call->gateway->circuit[circuit - 1];
	const struct span *span = written_flags(call, circuit);

	if (!span)
		return;
	pthread_mutex_lock(&call->gateway->mutex);
	if (span->area == AREA_CYCLIC_FLAGS) {
		last->mode_bits = span->values[0] & CYCLIC_MODE_BITS;
		last->uninhibited = HOST_FLAGS & ~inhibited_by(span);
	} else {
		last->uninhibited &= ~inhibited_by(span);
	}
	pthread_mutex_unlock(&call->gateway->mutex);
}
