// SPDX-License-Identifier: GPL-2.0-only
#include <poll.h>
#include <string.h>

#include "gateway.h"
#include "log.h"

#define GOOD_HEALTH 0x8000
/* An image that the driver cannot refresh is an error, but only an exchange tells of that one. */
#define CYCLIC_LIFE_NS ASIPCI_MS(10)

static void read_image(struct call *call, enum area area, int circuit, uint16_t *registers)
{
	uint64_t slaves = DATA_ADDRESSES;
	uint8_t nibbles[ASIPCI_ADDRESSES] = { 0 };

	if (area != AREA_OUTPUTS)
		slaves &= asipci_image_get_active(call->image, circuit);
	for (; slaves; slaves &= slaves - 1) {
		int address = __builtin_ctzll(slaves);
		int slave = ASIPCI_SLAVE_AT(circuit, address);

		nibbles[address] = area == AREA_OUTPUTS ?
					   asipci_image_get_output(call->image, slave) :
					   asipci_image_get(call->image, slave);
	}
	pack_nibbles(nibbles, area == AREA_CYCLIC_DATA, registers);
}

/* Most requests are for this block, and most find it as it was. */
static int read_cyclic(struct call *call)
{
	struct range *range = &call->request.read;
	struct link *link = call->link;
	struct pollfd news = { .fd = asipci_card_get_fd(link->watcher), .events = POLLIN };
	int64_t now = now_ns();

	if (now >= link->cyclic_until_ns || poll(&news, 1, 0)) {
		int error = asipci_card_exchange(link->watcher, call->image, 0, 0);

		link->cyclic_until_ns = error < 0 ? 0 : now + CYCLIC_LIFE_NS;
		if (error < 0)
			return exception_for(error);
		for (int i = 0; i < ASIPCI_CIRCUITS; i++) {
			uint16_t *half = link->cyclic + i * CYCLIC_STRIDE;

			half[0] = flags_pack_cyclic(asipci_image_get_flags(call->image, i + 1));
			read_image(call, AREA_CYCLIC_DATA, i + 1, half + 1);
		}
	}
	memcpy(range->values, link->cyclic + range->first, range->count * sizeof(*range->values));
	return 0;
}

static int read_parameters(struct call *call, const struct span *span, uint16_t *registers)
{
	struct asipci_card *card = call->link->reader;
	uint8_t nibbles[ASIPCI_ADDRESSES] = { 0 };
	int error = span->area == AREA_PERMANENT ?
			    asipci_circuit_get_permanent(card, span->circuit, nibbles) :
			    asipci_circuit_get_parameters(card, span->circuit, nibbles);

	pack_nibbles(nibbles, false, registers);
	return exception_for(error);
}

static int read_identity(struct call *call, uint16_t *registers)
{
	struct asipci_info info;
	int error = asipci_card_get_info(call->link->reader, &info);

	if (error < 0)
		return exception_for(error);
	/* The gateway leaves out the three letters that mirror the host flags. */
	memset(info.feature_letters + 8, '.', 3);
	pack_text(info.name, registers, 16);
	pack_text("asipci " ASIPCI_VERSION, registers + 16, 8);
	pack_text(info.feature_letters, registers + 24, 8);
	pack_text(info.date_code, registers + 32, 4);
	return 0;
}

/* The registers that the daemon keeps itself. */
static void read_own(struct call *call, enum area area, uint16_t *registers)
{
	struct gateway *gateway = call->gateway;

	pthread_mutex_lock(&gateway->mutex);
	if (area == AREA_TIMEOUT) {
		registers[0] = gateway->timeout;
	} else if (area == AREA_MASTERS) {
		memcpy(registers, gateway->masters, sizeof(gateway->masters));
	} else {
		bool tripped = asipci_image_get_state(call->image) & ASIPCI_STATE_WATCHDOG_TRIPPED;
		const uint16_t status[STATUS_REGISTERS] = {
			[0] = STATUS_REGISTERS,
			[1] = CYCLIC_REGISTERS,
			[2] = CYCLIC_REGISTERS,
			[5] = HEADER_REGISTERS,
			[8] = (outputs_time_left(gateway) + TIMEOUT_UNIT_NS - 1) / TIMEOUT_UNIT_NS,
			[9] = tripped ? 0 : GOOD_HEALTH,
		};

		memcpy(registers, status, sizeof(status));
	}
	pthread_mutex_unlock(&gateway->mutex);
}

static int read_list(struct call *call, const struct span *span, uint16_t *registers)
{
	const struct asipci_circuit_status *status = &call->status.circuit[span->circuit - 1];

	pack_list(span->area == AREA_ACTIVE    ? status->active :
		  span->area == AREA_DETECTED  ? status->detected :
		  span->area == AREA_FAULTY    ? status->faulty :
		  span->area == AREA_PROJECTED ? status->projected :
						 status->offline_slaves,
		  registers);
	return 0;
}

/* Fills in the area, of which the span's part at least. */
static int read_area(struct call *call, const struct span *span, uint16_t *registers)
{
	struct asipci_card *card = call->link->reader;
	int circuit = span->circuit;

	switch (span->area) {
	case AREA_INPUTS:
	case AREA_OUTPUTS:
		read_image(call, span->area, circuit, registers);
		return 0;
	case AREA_IDENTITY:
		return read_identity(call, registers);
	case AREA_FRONT_PANEL:
		registers[0] = 1;
		return 0;
	case AREA_LAST_RESULT:
		registers[0] = call->session.last_result;
		return 0;
	case AREA_PARAMETERS:
	case AREA_PERMANENT:
		return read_parameters(call, span, registers);
	case AREA_DETECTED_PROFILES:
		return exception_for(asipci_circuit_get_detected(card, circuit, registers));
	case AREA_PROJECTED_PROFILES:
		return exception_for(asipci_circuit_get_projected(card, circuit, registers));
	case AREA_ACTIVE:
	case AREA_DETECTED:
	case AREA_FAULTY:
	case AREA_PROJECTED:
	case AREA_OFFLINE_SLAVES:
		return read_list(call, span, registers);
	case AREA_FLAGS:
		registers[0] = asipci_image_get_flags(call->image, circuit);
		return 0;
	case AREA_HOST_FLAGS:
		registers[0] = asipci_image_get_host_flags(call->image, circuit);
		return 0;
	case AREA_FUNCTION:
		registers[0] = function_get(call, circuit, FUNCTION_RESULT);
		return 0;
	case AREA_ARGUMENTS:
		registers[0] = function_get(call, circuit, FUNCTION_FIRST);
		registers[1] = function_get(call, circuit, FUNCTION_SECOND);
		return 0;
	case AREA_ANALOG:
		return analog_read(call, span, registers);
	case AREA_TIMEOUT:
	case AREA_MASTERS:
	case AREA_STATUS:
		read_own(call, span->area, registers);
		return 0;
	case AREA_HEADER:
		/* Clients tell the gateway from other devices by this text. */
		pack_text("AS-i/Ethernet GW", registers, HEADER_REGISTERS);
		return 0;
	default:
		return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
	}
}

int read_registers(struct call *call)
{
	const struct range *range = &call->request.read;
	uint16_t registers[MAX_AREA_REGISTERS];
	const struct span *span;
	int diagnosed = 0, exception;

	if (range->first < CYCLIC_REGISTERS)
		return read_cyclic(call);
	exception = call_look(call, call->link->reader);
	if (exception)
		return exception;
	for_each_span(span, range) {
		if (span->area == AREA_ERROR_COUNTERS || span->area == AREA_CORRUPTED) {
			diagnosed = span->circuit;
			continue;
		}
		exception = read_area(call, span, registers);
		if (exception)
			return exception;
		memcpy(span->values, registers + span->from, span->count * sizeof(*registers));
	}
	/* These go last, so that a request that fails clears nothing. */
	return diagnosed ? diagnosis_read(call, diagnosed) : 0;
}
