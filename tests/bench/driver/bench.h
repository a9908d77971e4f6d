/* SPDX-License-Identifier: GPL-2.0-only */
/* The driver beside two pollers, in a guest with one card. docs/performance.md has the method. */
#ifndef TESTS_BENCH_H
#define TESTS_BENCH_H

#include <stdint.h>
#include <sys/types.h>

#include "../../vm/lib/guest.h"

#define MS(ms) (1000000LL * (ms))

/* main.c */
int64_t now_ns(void);
void pause_ms(int ms);
/* Sorts the values. */
int64_t percentile(int64_t *values, int count, int percent);
void write_file(const char *path, const char *text);
/* Prints a row of the table. */
void report(const char *work, const char *target, bool met, const char *format, ...)
	__attribute__((format(printf, 4, 5)));
/* Runs a function in a process of its own, once it has called ready(), until it is stopped. */
pid_t start_program(void (*run)(void), int priority);
void ready(void);
void stop_program(pid_t pid);
void populate(int slaves);
void set_driver_bound(bool bound);

/* pollers.c: programs on the mapped BAR, for a card without a driver. */
void pollers_map(void);
/* One cycle, which copies the inputs of 1:1 to the outputs of 1:2. */
void poller_a_cycle(void);
void poller_b_cycle(void);

struct poller_counts {
	long long a, b;
};

void bench_counts(const struct poller_counts *pollers);
void bench_cycle(void);
void bench_memory(void);

struct latency {
	/* From the edge at the slave, and from its arrival in the card's input image. */
	int64_t median_ns, p99_ns, image_median_ns, image_p99_ns;
	int missed;
	/* Of one processor, counting all that the guest does. */
	double cpu;
};

void latency_of_poller(struct latency *latency);
void bench_latency(const struct latency *poller);

#endif
