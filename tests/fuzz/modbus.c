// SPDX-License-Identifier: GPL-2.0-only
/*
 * asimodbusd's request handling, from a client's bytes to the answer, on a stand-in for the card.
 *
 * The input is a struct scene and then steps. A step is a byte of enum step_flag, a length and that
 * many bytes.
 */
#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "../modbus/fake-card.h"
#include "gateway.h"

struct scene {
	/* Each byte is repeated to make a list. */
	uint8_t active, projected, foreign, switched_on;
	uint8_t flags, host_flags, state;
	uint8_t fail_in, error;
};

enum step_flag {
	/* The bytes are a whole frame. Otherwise they get a header that fits. */
	STEP_RAW = 1 << 0,
	/* Counts and addresses are bent to fit, or few requests would get past the checks. */
	STEP_MEND = 1 << 1,
	STEP_READ_ONLY = 1 << 2,
	/* The timeout strikes first. */
	STEP_SILENCE = 1 << 3,
};

#define HEADER_SIZE 7

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static struct asipci_card reader, writer = { .writable = true };
static struct link card = { .reader = &reader, .writer = &writer, .watcher = &reader };
static modbus_t *modbus;
static int wire[2];

static void set_scene(const struct scene *scene)
{
	static const int errors[] = {
		ASIPCI_E_NOK,	     ASIPCI_E_SND,	     ASIPCI_E_RE,     ASIPCI_E_GONE,
		ASIPCI_E_NO_ANSWER,  ASIPCI_E_CLAIMED,	     ASIPCI_E_LOCKED, ASIPCI_E_TRIPPED,
		ASIPCI_E_NOT_ACTIVE, ASIPCI_E_SLAVE_AT_ZERO, ENOMEM,
	};
	const uint64_t repeat = 0x0101010101010101;

	fake = (struct fake_card){
		.status.state = scene->state,
		.fail_in = scene->fail_in,
		.error = -errors[scene->error % (sizeof(errors) / sizeof(*errors))],
	};
	for (int i = 0; i < ASIPCI_CIRCUITS; i++) {
		fake.status.circuit[i] = (struct asipci_circuit_status){
			.active = scene->active * repeat & DATA_ADDRESSES,
			.detected = scene->active * repeat,
			.projected = scene->projected * repeat,
			.claimed = i ? scene->foreign * repeat & DATA_ADDRESSES : 0,
			.flags = scene->flags,
			.host_flags = scene->host_flags & 7,
		};
		for (int address = 0; address < ASIPCI_ADDRESSES; address++)
			fake.outputs[i][address] = scene->switched_on >> address % 8 & 1;
	}
}

static void mend_range(uint8_t *range, unsigned int count)
{
	static const uint16_t starts[] = {
		0,    17,   2048, 2084, 4096,  4112,  4128,  4208,  4224,
		4384, 4464, 4608, 4672, 4864,  5120,  8208,  8224,  8320,
		8480, 8772, 8960, 9216, 61440, 62464, 62480, 63488, 64512
	};
	unsigned int first = starts[range[0] % (sizeof(starts) / sizeof(*starts))] + range[1] % 128;

	MODBUS_SET_INT16_TO_INT8(range, 0, first);
	MODBUS_SET_INT16_TO_INT8(range, 2, count);
}

/* Returns the new size. */
static size_t mend(uint8_t *pdu, size_t size)
{
	size_t at = pdu[0] & 1 ? 5 : 1, count;

	if (size < at + 7) {
		pdu[0] = MODBUS_FC_READ_HOLDING_REGISTERS;
		mend_range(pdu + 1, pdu[4]);
		return 5;
	}
	count = (size - at - 5) / 2;
	if (pdu[0] & 1)
		mend_range(pdu + 1, pdu[4]);
	pdu[0] = at > 1 ? MODBUS_FC_WRITE_AND_READ_REGISTERS : MODBUS_FC_WRITE_MULTIPLE_REGISTERS;
	mend_range(pdu + at, count);
	pdu[at + 4] = 2 * count;
	return at + 5 + 2 * count;
}

static void check_answer(const uint8_t *frame, struct request *request)
{
	uint8_t answer[MODBUS_TCP_MAX_ADU_LENGTH + 1];
	uint16_t values[MAX_AREA_REGISTERS];
	ssize_t length;

	memcpy(values, request->read.values, sizeof(values));
	REQUIRE(frame_reply(modbus, wire[0], request) > 0);
	length = read(wire[1], answer, sizeof(answer));
	REQUIRE(length > HEADER_SIZE + 1 && answer[5] == length - 6);
	REQUIRE(!memcmp(answer, frame, 4) && answer[6] == frame[6]);
	if (request->exception) {
		REQUIRE(answer[7] == (frame[7] | 0x80) && answer[8] == request->exception);
	} else if (request->read.count) {
		REQUIRE(answer[7] == frame[7] && length == 9 + 2 * request->read.count);
		for (unsigned int i = 0; i < request->read.count; i++)
			REQUIRE(MODBUS_GET_INT16_FROM_INT8(answer, 9 + 2 * i) == values[i]);
	} else {
		REQUIRE(length == 12 && !memcmp(answer + 7, frame + 7, 5));
	}
}

static void serve(struct call *call, const uint8_t *frame, int length, bool may_write)
{
	struct request *request = &call->request;
	unsigned int changes = fake.changes;
	bool failing = fake.fail_in;

	/* No run may depend on the clock. */
	card.cyclic_until_ns = 0;
	frame_parse(request, frame, length, may_write);
	call_begin(call, &card);
	while (call->lane != LANE_NONE) {
		unsigned int waits = fake.waits;
		enum lane lane = call->lane;

		call_step(call);
		REQUIRE(lane != LANE_LOOP || fake.waits == waits);
	}
	REQUIRE(!fake.lock_depth);
	/* Only a card that fails midway excuses a refused write that changed something. */
	if (!may_write || !request->write.count ||
	    (request->exception && request->exception != FAILURE && failing == !!fake.fail_in))
		REQUIRE(fake.changes == changes);
	/* No claim is without a running timeout. */
	REQUIRE(call->gateway->written_ns ||
		!(fake.status.circuit[0].own | fake.status.circuit[1].own));
	check_answer(frame, request);
}

static void step(struct call *call, unsigned int flags, const uint8_t *bytes, size_t size)
{
	uint8_t frame[HEADER_SIZE + UINT8_MAX] = { flags, size, 0, 0, 0, 0, flags >> 4 };
	int length;

	if (flags & STEP_SILENCE) {
		call->gateway->written_ns = 0;
		outputs_check_timeout(call->gateway, &card);
		REQUIRE(!(fake.status.circuit[0].own | fake.status.circuit[1].own));
	}
	memcpy(frame + (flags & STEP_RAW ? 0 : HEADER_SIZE), bytes, size);
	if (!(flags & STEP_RAW)) {
		if (flags & STEP_MEND)
			size = mend(frame + HEADER_SIZE, size);
		MODBUS_SET_INT16_TO_INT8(frame, 4, size + 1);
		size += HEADER_SIZE;
	}
	length = frame_length(frame, size);
	REQUIRE(length <= (int)size);
	if (length > 0)
		serve(call, frame, length, !(flags & STEP_READ_ONLY));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct asipci_image image = { 0 };
	struct gateway gateway;
	struct call call = { .gateway = &gateway, .image = &image };
	struct scene scene;

	if (!modbus) {
		modbus = modbus_new_tcp(NULL, 0);
		REQUIRE(modbus && !socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, wire));
	}
	if (size < sizeof(scene))
		return 0;
	memcpy(&scene, data, sizeof(scene));
	set_scene(&scene);
	REQUIRE(!gateway_init(&gateway));

	for (size_t at = sizeof(scene), length; at + 2 <= size; at += 2 + length) {
		length = data[at + 1] < size - at - 2 ? data[at + 1] : size - at - 2;
		step(&call, data[at], data + at + 2, length);
	}
	gateway_destroy(&gateway);
	return 0;
}
