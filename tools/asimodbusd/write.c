// SPDX-License-Identifier: GPL-2.0-only
/* The order in which the parts of a write happen: all checks first, then the changes. */
#include <string.h>

#include "gateway.h"
#include "log.h"

#define MIN_TIMEOUT 3
#define MAX_TIMEOUT 6000

/* The registers that the daemon keeps itself. No write covers more than one such area. */
static int write_own(struct call *call, const struct span *span)
{
	struct gateway *gateway = call->gateway;
	uint16_t value = span->values[0];

	switch (span->area) {
	case AREA_FRONT_PANEL:
		/* There is none, which is as good as a disabled one. */
		return value ? 0 : FAILURE;
	case AREA_ARGUMENTS:
		function_store_arguments(call, span);
		return 0;
	case AREA_TIMEOUT:
		if (value < MIN_TIMEOUT || value > MAX_TIMEOUT)
			return MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
		pthread_mutex_lock(&gateway->mutex);
		gateway->timeout = value;
		outputs_set_timer(gateway);
		pthread_mutex_unlock(&gateway->mutex);
		return 0;
	case AREA_MASTERS:
		pthread_mutex_lock(&gateway->mutex);
		memcpy(gateway->masters + span->from, span->values, span->count * sizeof(value));
		pthread_mutex_unlock(&gateway->mutex);
		return 0;
	case AREA_BOOTP:
		return FAILURE;
	default:
		return 0;
	}
}

static bool drives_outputs(const struct call *call)
{
	enum area area = call->request.write.span[0].area;

	return area == AREA_CYCLIC_FLAGS || area == AREA_CYCLIC_DATA || area == AREA_OUTPUTS;
}

static int plan_flags(struct call *call, struct flag_change *changes, bool *changing)
{
	int exception = 0;

	*changing = false;
	for (int i = 0; !exception && i < ASIPCI_CIRCUITS; i++) {
		struct flag_change *change = &changes[i];

		exception = flags_plan(call, i + 1, change);
		*changing |= change->inhibit || change->uninhibit || change->mode >= 0;
		/* Going offline needs no lock, so a stop waits for nothing. */
		if (!exception && call->lane == LANE_LOOP &&
		    (change->inhibit & ~ASIPCI_HOST_OFFLINE || change->uninhibit ||
		     change->mode >= 0))
			exception = MUST_WAIT;
	}
	return exception;
}

/*
 * Flags that stop a circuit go before the outputs and flags that start it after them, so the slaves
 * see neither new values that the same write holds back nor old ones that it replaces.
 */
static int write_with_flags(struct call *call, const struct flag_change *changes)
{
	int exception = outputs_write_digital(call, true);

	call->begun = true;
	for (int i = 0; !exception && i < ASIPCI_CIRCUITS; i++)
		exception = flags_inhibit(call, i + 1, &changes[i]);
	if (!exception && drives_outputs(call))
		exception = outputs_write_digital(call, false);
	for (int i = 0; !exception && i < ASIPCI_CIRCUITS; i++)
		exception = flags_finish(call, i + 1, &changes[i]);
	return exception;
}

static int write_areas(struct call *call)
{
	const struct span *span = &call->request.write.span[0];
	struct flag_change changes[ASIPCI_CIRCUITS];
	bool changing = false;
	int exception = call_look(call, call->link->writer);

	if (!exception)
		exception = plan_flags(call, changes, &changing);
	if (!exception)
		exception = config_check(call);
	if (!exception && changing)
		exception = write_with_flags(call, changes);
	else if (!exception && drives_outputs(call))
		exception = outputs_write_digital(call, false);
	if (exception)
		return exception;
	return call->lane == LANE_CONFIG ? config_write(call) : write_own(call, span);
}

/* The driver's copies lag, but a part of a list is merged with them, and clients read back. */
static void refresh(struct call *call)
{
	asipci_card_get_status(call->link->writer, &call->status, ASIPCI_FRESH);
}

static int write_configuration(struct call *call)
{
	int64_t patience = call->received_ns + WRITE_PATIENCE_NS - now_ns();
	int exception =
		exception_for(asipci_card_lock(call->link->writer, patience > 0 ? patience : 0));

	if (exception)
		return exception;
	refresh(call);
	exception = write_areas(call);
	refresh(call);
	asipci_card_unlock(call->link->writer);
	return exception;
}

int write_registers(struct call *call)
{
	int exception;

	if (call->lane == LANE_ANALOG)
		return analog_write(call, &call->request.write.span[0]);
	exception = call->lane == LANE_LOOP ? write_areas(call) : write_configuration(call);
	for (int circuit = 1; !exception && circuit <= ASIPCI_CIRCUITS; circuit++)
		flags_remember(call, circuit);
	return exception;
}
