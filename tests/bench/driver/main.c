// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "bench.h"

static int ready_fd = -1;

int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * MS(1000) + now.tv_nsec;
}

void pause_ms(int ms)
{
	usleep(ms * 1000);
}

static int compare(const void *a, const void *b)
{
	int64_t left = *(const int64_t *)a, right = *(const int64_t *)b;

	return (left > right) - (left < right);
}

int64_t percentile(int64_t *values, int count, int percent)
{
	expect(count, "no samples");
	qsort(values, count, sizeof(*values), compare);
	return values[(count * percent + 99) / 100 - 1];
}

void write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);

	if (fd < 0 || write(fd, text, strlen(text)) < 0)
		err(EXIT_FAILURE, "%s", path);
	close(fd);
}

void report(const char *work, const char *target, bool met, const char *format, ...)
{
	va_list values;

	printf("| %s | %s | ", work, target);
	va_start(values, format);
	vprintf(format, values);
	va_end(values);
	printf(" | %s |\n", met ? "yes" : "NO");
	fflush(stdout);
}

pid_t start_program(void (*run)(void), int priority)
{
	struct sched_param param = { .sched_priority = priority };
	int ends[2];
	char byte;
	pid_t pid;

	expect(!pipe(ends), "no pipe");
	pid = fork();
	if (!pid) {
		ready_fd = ends[1];
		expect(!priority || !sched_setscheduler(0, SCHED_FIFO, &param), "no priority");
		run();
		_exit(EXIT_FAILURE);
	}
	close(ends[1]);
	expect(read(ends[0], &byte, 1) == 1, "a program did not start");
	close(ends[0]);
	return pid;
}

void ready(void)
{
	expect(write(ready_fd, "", 1) == 1, "the benchmark is gone");
}

void stop_program(pid_t pid)
{
	int status;

	kill(pid, SIGKILL);
	expect(waitpid(pid, &status, 0) == pid && WIFSIGNALED(status), "a program ended early");
}

void populate(int slaves)
{
	plant(0, "populate all %d", slaves);
	/* The driver reads all lists once a second. */
	pause_ms(1500);
}

void set_driver_bound(bool bound)
{
	write_file(bound ? "/sys/bus/pci/drivers/asipci/bind" :
			   "/sys/bus/pci/drivers/asipci/unbind",
		   "0000:00:04.0");
}

static long long cost_of(void (*cycle)(void))
{
	plant(0, "counters clear");
	cycle();
	return plant(0, "counters accesses");
}

int main(void)
{
	struct poller_counts pollers;
	struct latency poller;

	populate(62);

	set_driver_bound(false);
	pollers_map();
	pollers.a = cost_of(poller_a_cycle);
	pollers.b = cost_of(poller_b_cycle);
	latency_of_poller(&poller);
	set_driver_bound(true);

	printf("Accesses a cycle, whatever has changed: poller A %lld, poller B %lld\n\n",
	       pollers.a, pollers.b);
	puts("| Work | Target | Measured | Met |\n|---|---|---|---|");
	bench_counts(&pollers);
	bench_cycle();
	bench_latency(&poller);
	bench_memory();
	return EXIT_SUCCESS;
}
