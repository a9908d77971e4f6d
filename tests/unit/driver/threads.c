// SPDX-License-Identifier: GPL-2.0-only
/*
 * Programs, interrupts, work items and a failing card at once, on real threads. "make check-tsan"
 * runs this under ThreadSanitizer.
 */
#include <pthread.h>
#include <stdatomic.h>

#include "rig.h"

#define PROGRAMS 5
/* Faults come and go until every kind of request has succeeded this often. */
#define SUCCESSES 10
#define KINDS 10

static atomic_bool done;
static atomic_int successes[KINDS], crossed;

static int read_analog(struct host_handle *handle)
{
	struct asipci_dev_command arg = { .opcode = 0x20, .params = { 12 } };
	int ret = host_request(handle, ASIPCI_DEV_COMMAND, &arg);

	if (!ret && !arg.refused && arg.params[1] != 0x34 && arg.params[1] != 0xff && arg.params[1])
		crossed++;
	return ret;
}

static int request(struct host_handle *handle, int kind, unsigned int *seed)
{
	struct asipci_dev_exchange exchange = { .wait = 7, .timeout_ns = MS(5) };
	struct asipci_dev_action action = { .flags = 7 };
	struct asipci_dev_event event = { .timeout_ns = MS(5) };
	struct asipci_dev_diag diag = { .flags = ASIPCI_DEV_FRESH };
	int address = 1 + rand_r(seed) % 3;

	switch (kind) {
	case 0:
		return host_request(handle, ASIPCI_DEV_EXCHANGE, &exchange);
	case 1:
		return claim(handle, 1, address, 0, 0) ?: set(handle, 1, address, 5);
	case 2:
		return set_analog(handle, 1, 13, address, 77);
	case 3:
		return read_analog(handle);
	case 4:
		return command(handle, 0x09, 0, 0);
	case 5:
		return act(handle, ASIPCI_DEV_LOCK, MS(5)) ?:
			       command(handle, 0x48, 0, 0) | act(handle, ASIPCI_DEV_UNLOCK, 0);
	case 6:
		return host_request(handle, ASIPCI_DEV_WATCH, &action) ?:
			       host_request(handle, ASIPCI_DEV_READ_EVENT, &event);
	case 7:
		return host_request(handle, ASIPCI_DEV_GET_DIAG, &diag);
	case 8:
		return act(handle, ASIPCI_DEV_WATCHDOG_ARM, MS(2000)) ?:
			       act(handle, ASIPCI_DEV_WATCHDOG_FEED, 0) |
				       act(handle, ASIPCI_DEV_WATCHDOG_ARM, 0);
	default:
		return act(handle, ASIPCI_DEV_WATCHDOG_RECOVER, 0);
	}
}

static void *program(void *data)
{
	unsigned int seed = (uintptr_t)data;
	struct host_handle *handle;

	while (!done) {
		if (host_open(&handle, true))
			continue;
		for (int i = 0; i < 8; i++) {
			int kind = rand_r(&seed) % KINDS;

			if (!request(handle, kind, &seed))
				successes[kind]++;
			host_poll(handle);
		}
		host_close(handle);
	}
	return NULL;
}

static bool all_kinds_succeeded(void)
{
	for (int kind = 0; kind < KINDS; kind++)
		if (successes[kind] < SUCCESSES)
			return false;
	return true;
}

LOOP_TEST(programs_get_through_faults_and_reloads_without_a_race, 2)
{
	static const char *const troubles[] = {
		"driver unload;driver load",
		"driver suspend;driver resume",
		"glitch 1:2;noise 1:1 99",
		"poke 0x1ba 1 0;driver unload;driver load",
		"card irq storm",
		"card irq normal;driver unload;driver load",
	};
	pthread_t threads[PROGRAMS];

	rig_start("input 1:12.ch0=0x1234;flap 1:1.0 3ms", HOST_CLOCK_REAL, _i);
	for (int i = 0; i < PROGRAMS; i++)
		ck_assert_int_eq(pthread_create(&threads[i], NULL, program, (void *)(uintptr_t)i),
				 0);

	for (int i = 0; i < COUNT(troubles); i++) {
		run("%s", troubles[i]);
		for (int kind = 0; kind < KINDS; kind++)
			successes[kind] = 0;
		eventually(all_kinds_succeeded());
	}

	done = true;
	for (int i = 0; i < PROGRAMS; i++)
		pthread_join(threads[i], NULL);
	ck_assert_int_eq(crossed, 0);
}
