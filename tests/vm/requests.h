/* SPDX-License-Identifier: GPL-2.0-only */
/* A right argument for every request, and the ways to make it wrong. */
#ifndef TESTS_VM_REQUESTS_H
#define TESTS_VM_REQUESTS_H

#include <errno.h>
#include <linux/asipci.h>
#include <stdbool.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MS 1000000ULL
#define DAY (86400000 * MS)

struct span {
	size_t offset, size;
};

struct request {
	const char *name;
	unsigned int cmd;
	const void *arg;
	/* The errno that the right argument gets. */
	int answer;
	bool changes;
	struct span flags;
	__u32 known_flags;
	struct span padding[5];
};

/* A request with one field set to a value. */
struct spoiled {
	const char *name;
	unsigned int cmd;
	struct span field;
	__u64 value;
};

/* clang-format off */
#define SPAN(type, field) \
	{ offsetof(struct asipci_dev_##type, field), sizeof(((struct asipci_dev_##type *)0)->field) }
#define REQUEST(request, type, ...) \
	.name = #request, .cmd = ASIPCI_DEV_##request, .padding[0] = SPAN(type, padding), \
	.arg = &(const struct asipci_dev_##type){ __VA_ARGS__ }
#define FLAGS(type, known) .flags = SPAN(type, flags), .known_flags = (known)
#define CONFLICT(type) .padding[1] = SPAN(type, conflict.padding)
#define ACTION(request, known, ...) \
	REQUEST(request, action, __VA_ARGS__), FLAGS(action, known), CONFLICT(action)
#define WRITE_FLAGS (ASIPCI_DEV_REQUIRE_ACTIVE | ASIPCI_DEV_CHECK_ONLY)

/* In an order in which all succeed. Those that can change something do. */
static const struct request requests[] = {
	{ REQUEST(GET_INFO, info, .capabilities = 0) },
	{ REQUEST(GET_STATUS, status, .flags = ASIPCI_DEV_FRESH), FLAGS(status, ASIPCI_DEV_FRESH),
	  .padding[1] = SPAN(status, watchdog_owner.padding),
	  .padding[2] = SPAN(status, lock_owner.padding),
	  .padding[3] = SPAN(status, circuit[0].padding),
	  .padding[4] = SPAN(status, circuit[1].padding) },
	{ REQUEST(READ_DPRAM, dpram, .offset = 1022, .length = 2) },
	{ REQUEST(CLAIM, claim, .name = "requests", .slaves[0] = 1 << 3, .safe[0][3] = 6),
	  CONFLICT(claim), .changes = true },
	{ REQUEST(GET_OWNER, owner, .address = 3) },
	{ REQUEST(EXCHANGE, exchange, .mask[0][3] = 7, .values[0][3] = 5), CONFLICT(exchange),
	  FLAGS(exchange, WRITE_FLAGS | ASIPCI_DEV_FRESH | ASIPCI_DEV_FEED), .changes = true,
	  .padding[2] = SPAN(exchange, image[0].padding),
	  .padding[3] = SPAN(exchange, image[1].padding) },
	{ REQUEST(RELEASE, release, .slaves[0] = 1 << 3), FLAGS(release, ASIPCI_DEV_KEEP),
	  .changes = true },
	{ REQUEST(COMMAND, command, .opcode = 0x05, .params = { 1, 3 }), CONFLICT(command),
	  FLAGS(command, ASIPCI_DEV_FORCE), .changes = true },
	{ REQUEST(WRITE_ANALOG, analog, .address = 13, .channels = 2, .values[1] = -77),
	  CONFLICT(analog), FLAGS(analog, WRITE_FLAGS), .changes = true },
	{ REQUEST(SET_HOST_FLAGS, host_flags, .circuit = 1, .mask = ASIPCI_DEV_HOST_AUTO_ADDRESS),
	  CONFLICT(host_flags), FLAGS(host_flags, ASIPCI_DEV_FORCE), .changes = true },
	{ ACTION(SET_CONFIG_OK_DELAY, 0, .time_ns = 30 * MS), .changes = true },
	{ ACTION(LOCK, 0, .time_ns = DAY), .changes = true },
	{ ACTION(UNLOCK, 0, .time_ns = 0), .changes = true },
	{ ACTION(WATCHDOG_ARM, 0, .time_ns = 0), .changes = true },
	{ ACTION(WATCHDOG_FEED, 0, .time_ns = 0), .changes = true },
	{ ACTION(WATCHDOG_RECOVER, ASIPCI_DEV_FORCE, .time_ns = 0), .changes = true },
	{ REQUEST(GET_DIAG, diag, .flags = ASIPCI_DEV_CLEAR),
	  FLAGS(diag, ASIPCI_DEV_FRESH | ASIPCI_DEV_CLEAR), .changes = true },
	{ ACTION(WATCH, ASIPCI_DEV_WATCH_IMAGE | ASIPCI_DEV_WATCH_EVENTS | ASIPCI_DEV_WATCH_INPUTS,
		 .flags = ASIPCI_DEV_WATCH_IMAGE) },
	{ REQUEST(READ_EVENT, event, .timeout_ns = 1), .answer = EAGAIN },
	{ ACTION(RESET, ASIPCI_DEV_FORCE, .time_ns = 0), .changes = true },
};

#define SPOILED(request, type, field, value) \
	{ #field " = " #value, ASIPCI_DEV_##request, SPAN(type, field), value }

static const struct spoiled out_of_range[] = {
	SPOILED(READ_DPRAM, dpram, length, 0),
	SPOILED(READ_DPRAM, dpram, length, 3),
	SPOILED(READ_DPRAM, dpram, length, 0xffff),
	SPOILED(READ_DPRAM, dpram, offset, 0xffff),
	SPOILED(CLAIM, claim, name[0], 0),
	SPOILED(CLAIM, claim, name[1], '\n'),
	SPOILED(CLAIM, claim, name[1], 0x7f),
	SPOILED(CLAIM, claim, name[31], 'x'),
	SPOILED(CLAIM, claim, slaves[1], 1),
	SPOILED(CLAIM, claim, slaves[1], 1ULL << 32),
	SPOILED(CLAIM, claim, safe[0][3], 16),
	SPOILED(CLAIM, claim, safe[1][63], 1),
	SPOILED(CLAIM, claim, safe_analog[1][31][3], 1),
	SPOILED(GET_OWNER, owner, circuit, 2),
	SPOILED(GET_OWNER, owner, address, 64),
	SPOILED(EXCHANGE, exchange, wait, 8),
	SPOILED(EXCHANGE, exchange, timeout_ns, DAY + 1),
	SPOILED(EXCHANGE, exchange, timeout_ns, ~0ULL),
	SPOILED(EXCHANGE, exchange, mask[1][63], 16),
	SPOILED(EXCHANGE, exchange, mask[1][0], 1),
	SPOILED(EXCHANGE, exchange, mask[1][32], 1),
	SPOILED(EXCHANGE, exchange, values[0][3], 8),
	SPOILED(EXCHANGE, exchange, values[1][63], 1),
	SPOILED(COMMAND, command, opcode, 0x00),
	SPOILED(COMMAND, command, opcode, 0x21),
	SPOILED(COMMAND, command, opcode, 0x46),
	SPOILED(COMMAND, command, opcode, 0x47),
	SPOILED(COMMAND, command, opcode, 0xff),
	/* Memory from 0301h, and none of it. */
	SPOILED(COMMAND, command, opcode, 0x36),
	SPOILED(COMMAND, command, circuit, 2),
	SPOILED(COMMAND, command, params[0], 32),
	SPOILED(COMMAND, command, params[0], 64),
	SPOILED(COMMAND, command, params[1], 16),
	SPOILED(WRITE_ANALOG, analog, circuit, 2),
	SPOILED(WRITE_ANALOG, analog, address, 0),
	SPOILED(WRITE_ANALOG, analog, address, 32),
	SPOILED(WRITE_ANALOG, analog, channels, 0),
	SPOILED(WRITE_ANALOG, analog, channels, 16),
	SPOILED(SET_HOST_FLAGS, host_flags, circuit, 2),
	SPOILED(SET_HOST_FLAGS, host_flags, mask, 8),
	SPOILED(SET_HOST_FLAGS, host_flags, values, ASIPCI_DEV_HOST_OFFLINE),
	SPOILED(SET_CONFIG_OK_DELAY, action, time_ns, 0),
	SPOILED(SET_CONFIG_OK_DELAY, action, time_ns, 15 * MS),
	SPOILED(SET_CONFIG_OK_DELAY, action, time_ns, 2560 * MS),
	SPOILED(SET_CONFIG_OK_DELAY, action, time_ns, (1ULL << 32) + 30 * MS),
	SPOILED(LOCK, action, time_ns, DAY + 1),
	SPOILED(UNLOCK, action, time_ns, 1),
	SPOILED(WATCHDOG_ARM, action, time_ns, 10 * MS - 1),
	SPOILED(WATCHDOG_ARM, action, time_ns, 2550 * MS + 1),
	SPOILED(WATCHDOG_ARM, action, time_ns, (1ULL << 32) + 30 * MS),
	SPOILED(WATCHDOG_FEED, action, time_ns, 1),
	SPOILED(WATCHDOG_RECOVER, action, time_ns, 1),
	SPOILED(GET_DIAG, diag, circuit, 2),
	SPOILED(GET_DIAG, diag, circuit, 0x100),
	SPOILED(WATCH, action, time_ns, 1),
	SPOILED(READ_EVENT, event, timeout_ns, DAY + 1),
	SPOILED(RESET, action, time_ns, 1),
};
/* clang-format on */

#endif
