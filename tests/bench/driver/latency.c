// SPDX-License-Identifier: GPL-2.0-only
/* The time from an input's edge to the write of an output, on the card model's clock. */
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "bench.h"

#define SAMPLES 600
/* Below the interrupt threads, which have 50. */
#define PRIORITY 49
#define FLOODERS 4

static void poll_every_millisecond(void)
{
	int64_t next = now_ns();

	/* It never gets to sleep here, so at a real-time priority it would stop the whole guest. */
	expect(!setpriority(PRIO_PROCESS, 0, -20), "no priority");
	ready();
	for (;;) {
		struct timespec time;

		poller_b_cycle();
		next = next + MS(1) > now_ns() ? next + MS(1) : now_ns();
		time = (struct timespec){ next / MS(1000), next % MS(1000) };
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
	}
}

static void follow_inputs(void)
{
	struct asipci_card *card = guest_open(0);
	struct asipci_image *image;

	must(asipci_image_new(&image));
	ready();
	for (;;) {
		must(asipci_card_exchange(card, image, ASIPCI_WAIT_CHANGE, ASIPCI_MS(1000)));
		must(asipci_image_set(image, ASIPCI_SLAVE(1, 2),
				      must(asipci_image_get(image, ASIPCI_SLAVE(1, 1))) & 7));
	}
}

/* Each of these commands brings 128 bytes through the window. */
static void flood(void)
{
	struct asipci_card *card = guest_open(0);
	uint16_t profiles[ASIPCI_ADDRESSES];

	ready();
	for (;;)
		must(asipci_circuit_get_detected(card, 1, profiles));
}

/* Seconds that the processors have spent on anything but idling. */
static double busy_seconds(void)
{
	FILE *file = fopen("/proc/uptime", "r");
	char line[64], *rest;
	double up;

	expect(file && fgets(line, sizeof(line), file), "no /proc/uptime");
	fclose(file);
	up = strtod(line, &rest);
	return (double)sysconf(_SC_NPROCESSORS_ONLN) * up - strtod(rest, NULL);
}

static void measure(void (*program)(void), int priority, struct latency *latency)
{
	static int64_t from_edge[SAMPLES], from_image[SAMPLES];
	pid_t pid;
	int64_t start;
	char *list, *rest;
	int count = 0;
	double busy;

	plant(0, "input 1:1=0");
	pid = start_program(program, priority);
	pause_ms(200);
	plant(0, "probe 1:1.0 1:2 50ms %d", SAMPLES);
	start = now_ns();
	busy = busy_seconds();
	pause_ms(SAMPLES * 50);
	latency->cpu = (busy_seconds() - busy) * 1e9 / (double)(now_ns() - start);
	while (plant(0, "probe running"))
		pause_ms(100);
	stop_program(pid);

	latency->missed = (int)plant(0, "probe missed");
	list = plant_text(0, "probe list");
	for (rest = list; count < SAMPLES && *rest; rest++, count++) {
		from_edge[count] = strtoll(rest, &rest, 10);
		from_image[count] = strtoll(rest, &rest, 10);
	}
	free(list);
	latency->median_ns = percentile(from_edge, count, 50);
	latency->p99_ns = percentile(from_edge, count, 99);
	latency->image_median_ns = percentile(from_image, count, 50);
	latency->image_p99_ns = percentile(from_image, count, 99);
}

void latency_of_poller(struct latency *latency)
{
	measure(poll_every_millisecond, 0, latency);
}

static void report_time(const char *work, const char *target, double most, int64_t ns,
			const char *other, int64_t other_ns)
{
	double ratio = (double)ns / (double)other_ns;

	report(work, target, ratio < most, "%.2f × (%.1f ms; %s %.1f ms)", ratio, (double)ns / 1e6,
	       other, (double)other_ns / 1e6);
}

void bench_latency(const struct latency *poller)
{
	struct latency quiet, flooded;
	pid_t flooders[FLOODERS];
	long long commands;

	measure(follow_inputs, PRIORITY, &quiet);
	for (int i = 0; i < FLOODERS; i++)
		flooders[i] = start_program(flood, 0);
	plant(0, "counters clear");
	measure(follow_inputs, PRIORITY, &flooded);
	commands = plant(0, "counters commands");
	for (int i = 0; i < FLOODERS; i++)
		stop_program(flooders[i]);

	report_time("Input edge to output written, median", "ahead of B", 1, quiet.median_ns, "B",
		    poller->median_ns);
	report_time("The same, 99th percentile", "ahead of B", 1, quiet.p99_ns, "B",
		    poller->p99_ns);
	report_time("From the edge's arrival in the card, median", "ahead of B", 1,
		    quiet.image_median_ns, "B", poller->image_median_ns);
	report_time("The same, 99th percentile", "ahead of B", 1, quiet.image_p99_ns, "B",
		    poller->image_p99_ns);
	report("CPU time at 20 changes a second", "at most 0.2 × B", quiet.cpu <= 0.2 * poller->cpu,
	       "%.2f × (%.0f%% of a processor; B %.0f%%)", quiet.cpu / poller->cpu, 100 * quiet.cpu,
	       100 * poller->cpu);
	report_time("Edge to output beside a flood of commands, 99th percentile",
		    "within 2 × quiet", 2, flooded.p99_ns, "quiet", quiet.p99_ns);
	report_time("The same from the edge's arrival in the card", "within 2 × quiet", 2,
		    flooded.image_p99_ns, "quiet", quiet.image_p99_ns);
	report("Edges without an answer before the next", "none", !quiet.missed && !flooded.missed,
	       "%d quiet, %d beside %lld commands (B: %d)", quiet.missed, flooded.missed, commands,
	       poller->missed);
}
