// SPDX-License-Identifier: GPL-2.0-only
/*
 * modbus_receive() waits for the rest of a half-sent frame, and modbus_reply() sleeps before it
 * rejects a bad count. So frames are cut and checked here, and libmodbus only ever sees good ones.
 */
#include <string.h>

#include "frame.h"

/* Offsets in a frame. The length counts the bytes from the unit on. */
enum {
	AT_PROTOCOL = 2,
	AT_LENGTH = 4,
	AT_UNIT = 6,
	AT_FUNCTION = 7,
	AT_DATA = 8
};

#define EXCEPTION_BIT 0x80

static unsigned int word(const uint8_t *bytes)
{
	return MODBUS_GET_INT16_FROM_INT8(bytes, 0);
}

int frame_length(const uint8_t *bytes, size_t count)
{
	size_t length;

	if (count < AT_UNIT)
		return 0;
	length = AT_UNIT + word(bytes + AT_LENGTH);
	if (word(bytes + AT_PROTOCOL) || length < AT_DATA || length > MODBUS_TCP_MAX_ADU_LENGTH)
		return -1;
	if (count < length)
		return 0;
	return bytes[AT_FUNCTION] & EXCEPTION_BIT ? -1 : (int)length;
}

static bool parse_range(struct range *range, const uint8_t *data, unsigned int most)
{
	range->first = word(data);
	range->count = word(data + 2);
	return range->count >= 1 && range->count <= most;
}

/* A range, a byte count and the values, which must end the frame. */
static bool parse_values(struct range *range, const uint8_t *data, int size, unsigned int most)
{
	if (size < 5 || !parse_range(range, data, most) || data[4] != 2 * range->count ||
	    size != 5 + data[4])
		return false;
	for (unsigned int i = 0; i < range->count; i++)
		range->values[i] = word(data + 5 + 2 * i);
	return true;
}

static int parse(struct request *request, bool may_write)
{
	struct range *read = &request->read, *write = &request->write;
	const uint8_t *data = request->frame + AT_DATA;
	int size = request->length - AT_DATA;
	bool valid, writes = true;

	switch (request->frame[AT_FUNCTION]) {
	case MODBUS_FC_READ_HOLDING_REGISTERS:
	case MODBUS_FC_READ_INPUT_REGISTERS:
		valid = size == 4 && parse_range(read, data, MODBUS_MAX_READ_REGISTERS);
		writes = false;
		break;
	case MODBUS_FC_WRITE_SINGLE_REGISTER:
		valid = size == 4;
		if (valid) {
			write->first = word(data);
			write->count = 1;
			write->values[0] = word(data + 2);
		}
		break;
	case MODBUS_FC_WRITE_MULTIPLE_REGISTERS:
		valid = parse_values(write, data, size, MODBUS_MAX_WRITE_REGISTERS);
		break;
	case MODBUS_FC_WRITE_AND_READ_REGISTERS:
		valid = size >= 4 && parse_range(read, data, MODBUS_MAX_WR_READ_REGISTERS) &&
			parse_values(write, data + 4, size - 4, MODBUS_MAX_WR_WRITE_REGISTERS);
		break;
	default:
		return MODBUS_EXCEPTION_ILLEGAL_FUNCTION;
	}

	if (writes && !may_write)
		return MODBUS_EXCEPTION_ILLEGAL_FUNCTION;
	if (!valid)
		return MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
	if (!map_split(write, true) || !map_split(read, false))
		return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
	return 0;
}

void frame_parse(struct request *request, const uint8_t *frame, int length, bool may_write)
{
	memcpy(request->frame, frame, length);
	request->length = length;
	request->read.count = 0;
	request->write.count = 0;
	request->exception = parse(request, may_write);
}

/*
 * libmodbus has one table for both halves of function 23, but here a register that is written is
 * not the one that is read. So the write, which is done, becomes one that changes nothing.
 */
static void disarm_write(struct request *request)
{
	uint8_t *data = request->frame + AT_DATA;

	MODBUS_SET_INT16_TO_INT8(data, 4, request->read.first);
	MODBUS_SET_INT16_TO_INT8(data, 6, 1);
	data[8] = 2;
	MODBUS_SET_INT16_TO_INT8(data, 9, request->read.values[0]);
	request->length = AT_DATA + 11;
}

static int reply_with_values(modbus_t *modbus, struct request *request)
{
	struct range *range = request->read.count ? &request->read : &request->write;
	modbus_mapping_t table = {
		.start_registers = range->first,
		.nb_registers = range->count,
		.tab_registers = range->values,
		.start_input_registers = range->first,
		.nb_input_registers = range->count,
		.tab_input_registers = range->values,
	};

	if (request->read.count && request->write.count)
		disarm_write(request);
	return modbus_reply(modbus, request->frame, request->length, &table);
}

int frame_reply(modbus_t *modbus, int socket, struct request *request)
{
	modbus_set_socket(modbus, socket);
	if (request->exception)
		return modbus_reply_exception(modbus, request->frame, request->exception);
	return reply_with_values(modbus, request);
}
