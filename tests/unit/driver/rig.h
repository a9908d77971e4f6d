/* SPDX-License-Identifier: GPL-2.0-only */
/* The driver's core, reached through its own requests, on a clock that only the test moves. */
#ifndef TESTS_DRIVER_RIG_H
#define TESTS_DRIVER_RIG_H

#include <linux/asipci.h>

#include "fixture.h"
#include "host/host.h"
#include "model/model.h"

#define MS(ms) ((uint64_t)1000000 * (ms))
#define B(n) (32 + (n))
#define BIT(n) ((uint64_t)1 << (n))

extern struct model_card *rig_model;

/* The built-in plant, after commands apart by ';'. */
void rig_start(const char *commands, enum host_clock clock, bool poll);
struct host_handle *rig_open(void);
void rig_close(struct host_handle *handle);

/* Runs commands apart by ';'. The text is the last one's, with spaces for line ends. */
const char *run(const char *format, ...) __attribute__((format(printf, 1, 2)));
#define number(...) strtoll(run(__VA_ARGS__), NULL, 0)
void step(unsigned int ms);

/* These take circuits 1 and 2, and return what the request does. */
int set(struct host_handle *handle, int circuit, int address, int value);
int set_analog(struct host_handle *handle, int circuit, int address, int channel, int value);
int claim(struct host_handle *handle, int circuit, int address, int safe, int safe_analog);
int release(struct host_handle *handle, int circuit, int address);
int act(struct host_handle *handle, unsigned int request, uint64_t time_ns);
int command(struct host_handle *handle, int opcode, int param0, int param1);
/* The slave's inputs, or a negated errno; -ENXIO if it is not active. */
int get(struct host_handle *handle, int circuit, int address);
struct asipci_dev_status status_of(struct host_handle *handle);
struct asipci_dev_diag *totals_of(struct host_handle *handle, int circuit);

void watch(struct host_handle *handle, unsigned int what);
/* Takes all queued events, as "slave-lost:3 config-error:3" or "card-fault=1". */
const char *events_of(struct host_handle *handle);

/* Steps until the condition holds, and fails if that takes the driver longer than it may. */
#define within(ms, condition)                                 \
	for (unsigned int waited_ = 0; !(condition); step(1)) \
	ck_assert_msg(waited_++ < (ms), "not within %u ms: %s", (unsigned int)(ms), #condition)

#endif
