// SPDX-License-Identifier: GPL-2.0-only
/* The writes that call the master's functions, and their result codes. */
#include "gateway.h"
#include "log.h"

enum opcode {
	SET_OPERATION_MODE = 1,
	CHANGE_SLAVE_ADDRESS,
	STORE_ACTUAL_PARAMETERS,
	STORE_ACTUAL_CONFIGURATION,
	EXECUTE_COMMAND,
	SEND_PARAMETER,
};

/* Codes 1 to 9 are the card's own error bytes. Register 4864 adds RESULT_ERROR to all but 0. */
enum result {
	RESULT_SUCCESS = 0,
	RESULT_FAILURE = 1,
	RESULT_NOT_DETECTED = 2,
	RESULT_SLAVE_AT_ZERO = 3,
	RESULT_OUT_OF_RANGE = 10,
	RESULT_INVALID_OPCODE = 11,
	RESULT_ERROR = 0x8000,
};

static void function_set(struct call *call, int circuit, unsigned int index, uint16_t value)
{
	call->session.function[circuit - 1][index] = value;
	call->session.has_function[circuit - 1][index] = true;
	pthread_mutex_lock(&call->gateway->mutex);
	call->gateway->circuit[circuit - 1].function[index] = value;
	pthread_mutex_unlock(&call->gateway->mutex);
}

uint16_t function_get(struct call *call, int circuit, unsigned int index)
{
	uint16_t value;

	if (call->session.has_function[circuit - 1][index])
		return call->session.function[circuit - 1][index];
	pthread_mutex_lock(&call->gateway->mutex);
	value = call->gateway->circuit[circuit - 1].function[index];
	pthread_mutex_unlock(&call->gateway->mutex);
	return value;
}

void function_store_arguments(struct call *call, const struct span *span)
{
	for (unsigned int i = 0; i < span->count; i++)
		function_set(call, span->circuit, FUNCTION_FIRST + span->from + i, span->values[i]);
}

/* An argument may come in the same write as the opcode. */
static unsigned int argument(struct call *call, int circuit, unsigned int index)
{
	const struct span *span = map_find(&call->request.write, AREA_ARGUMENTS, circuit);

	if (span && index - FUNCTION_FIRST < span->count)
		return span->values[index - FUNCTION_FIRST];
	return function_get(call, circuit, index);
}

/* Returns an enum result, or a negated exception for what is not the master's verdict. */
static int result_of(int error)
{
	int exception = exception_for(error);

	if (exception != FAILURE)
		return -exception;
	if (-error >= ASIPCI_E_NOK && -error <= ASIPCI_E_RE)
		return -error - ASIPCI_E_NOK + RESULT_FAILURE;
	if (-error == ASIPCI_E_NOT_ACTIVE)
		return RESULT_NOT_DETECTED;
	return -error == ASIPCI_E_SLAVE_AT_ZERO ? RESULT_SLAVE_AT_ZERO : RESULT_FAILURE;
}

static int invoke(struct call *call, int circuit, unsigned int opcode)
{
	unsigned int first = argument(call, circuit, FUNCTION_FIRST);
	unsigned int second = argument(call, circuit, FUNCTION_SECOND);
	struct asipci_card *card = call->link->writer;
	int slave = ASIPCI_SLAVE_AT(circuit, first), exception;

	switch (opcode) {
	case SET_OPERATION_MODE:
		return result_of(asipci_circuit_set_mode(
			card, circuit, first ? ASIPCI_MODE_CONFIG : ASIPCI_MODE_PROTECTED, 0));
	case CHANGE_SLAVE_ADDRESS:
		if (slave < 0 || ASIPCI_SLAVE_AT(circuit, second) < 0)
			return RESULT_OUT_OF_RANGE;
		return result_of(asipci_slave_set_address(card, slave, second, 0, NULL));
	case STORE_ACTUAL_PARAMETERS:
		return result_of(asipci_circuit_store_parameters(card, circuit));
	case STORE_ACTUAL_CONFIGURATION:
		return result_of(asipci_circuit_store_config(card, circuit, 0));
	case EXECUTE_COMMAND:
		note("Execute_Command fails: the card cannot send raw telegrams");
		return RESULT_FAILURE;
	case SEND_PARAMETER:
		if (slave < 0 || !first || second > 0xf)
			return RESULT_OUT_OF_RANGE;
		exception = outputs_refuse_claimed(call, circuit, ASIPCI_LIST_BIT(first));
		if (exception)
			return -exception;
		return result_of(asipci_slave_send_parameter(card, slave, second));
	default:
		return RESULT_INVALID_OPCODE;
	}
}

static int write_function(struct call *call, const struct span *span)
{
	const struct span *arguments =
		map_find(&call->request.write, AREA_ARGUMENTS, span->circuit);
	int result = invoke(call, span->circuit, span->values[0]);

	if (result < 0)
		return result;
	if (arguments)
		function_store_arguments(call, arguments);
	function_set(call, span->circuit, FUNCTION_RESULT, result ? RESULT_ERROR | result : 0);
	return result < RESULT_OUT_OF_RANGE ? result : RESULT_FAILURE;
}

/* Gives the parameters that a span holds, and the slaves whose parameter it changes. */
static int compare_parameters(struct call *call, const struct span *span, uint8_t *values,
			      uint64_t *covered, uint64_t *changed)
{
	uint8_t now[ASIPCI_ADDRESSES];
	int error = asipci_circuit_get_parameters(call->link->writer, span->circuit, now);

	*covered = unpack_nibbles(span, values);
	*changed = 0;
	for (int address = 0; error >= 0 && address < ASIPCI_ADDRESSES; address++)
		if (*covered & ASIPCI_LIST_BIT(address) && values[address] != now[address])
			*changed |= ASIPCI_LIST_BIT(address);
	return error;
}

static int write_parameters(struct call *call, const struct span *span)
{
	uint64_t active = call->status.circuit[span->circuit - 1].active, slaves, changed;
	uint8_t values[ASIPCI_ADDRESSES];
	int result = result_of(compare_parameters(call, span, values, &slaves, &changed));

	if (result)
		return result;
	if (changed & ~active)
		result = RESULT_NOT_DETECTED;
	slaves &= active & ~call_foreign(call, span->circuit);
	for (; slaves && result >= 0; slaves &= slaves - 1) {
		int address = __builtin_ctzll(slaves);
		int sent = result_of(asipci_slave_send_parameter(
			call->link->writer, ASIPCI_SLAVE_AT(span->circuit, address),
			values[address]));

		if (sent)
			result = sent;
	}
	return result;
}

static int write_profiles(struct asipci_card *card, const struct span *span)
{
	uint16_t profiles[ASIPCI_ADDRESSES];
	int error = asipci_circuit_get_projected(card, span->circuit, profiles);

	if (error < 0)
		return error;
	for (unsigned int i = 0; i < span->count; i++)
		if (DATA_ADDRESSES & ASIPCI_LIST_BIT(span->from + i))
			profiles[span->from + i] = span->values[i];
	return asipci_circuit_set_projected(card, span->circuit, profiles, 0);
}

static int write_permanent(struct asipci_card *card, const struct span *span)
{
	uint8_t parameters[ASIPCI_ADDRESSES];
	int error = asipci_circuit_get_permanent(card, span->circuit, parameters);

	if (error < 0)
		return error;
	unpack_nibbles(span, parameters);
	return asipci_circuit_set_permanent(card, span->circuit, parameters);
}

/* What a claim or protected mode can refuse goes first, so that a refusal leaves PP as it was. */
static int write_projection(struct call *call, int circuit)
{
	const struct range *range = &call->request.write;
	const struct span *profiles = map_find(range, AREA_PROJECTED_PROFILES, circuit);
	const struct span *list = map_find(range, AREA_PROJECTED, circuit);
	const struct span *permanent = map_find(range, AREA_PERMANENT, circuit);
	struct asipci_card *card = call->link->writer;
	int error = 0;

	if (profiles)
		error = write_profiles(card, profiles);
	if (list && error >= 0)
		error = asipci_circuit_set_projected_list(
			card, circuit,
			unpack_list(list, call->status.circuit[circuit - 1].projected), 0);
	if (permanent && error >= 0)
		error = write_permanent(card, permanent);
	return result_of(error);
}

/* The area whose function a write calls. Only outputs can come before it, and arguments after. */
static const struct span *subject(const struct call *call)
{
	const struct range *range = &call->request.write;

	return &range->span[range->span[0].area == AREA_OUTPUTS ? range->spans - 1 : 0];
}

int config_check(struct call *call)
{
	const struct span *span = subject(call);
	uint8_t values[ASIPCI_ADDRESSES];
	uint64_t covered, changed;
	int exception;

	if (span->area != AREA_PARAMETERS || !call_foreign(call, span->circuit))
		return 0;
	exception = exception_for(compare_parameters(call, span, values, &covered, &changed));
	return exception ? exception : outputs_refuse_claimed(call, span->circuit, changed);
}

int config_write(struct call *call)
{
	const struct span *span = subject(call);
	int circuit = span->circuit, result;

	switch (span->area) {
	case AREA_PARAMETERS:
		result = write_parameters(call, span);
		break;
	case AREA_PERMANENT:
	case AREA_PROJECTED_PROFILES:
	case AREA_PROJECTED:
		result = write_projection(call, circuit);
		break;
	case AREA_FUNCTION:
		result = write_function(call, span);
		break;
	case AREA_OFFLINE_SLAVES:
		return exception_for(asipci_circuit_set_offline_slaves(
			call->link->writer, circuit,
			unpack_list(span, call->status.circuit[circuit - 1].offline_slaves), 0));
	default:
		return 0;
	}
	if (result < 0)
		return -result;
	call->session.last_result = result;
	return 0;
}
