// SPDX-License-Identifier: GPL-2.0-only
/* The simulated computer's clock, memory and log, and its start and stop. */
#include <malloc.h>
#include <stdarg.h>
#include <stdlib.h>
#include <time.h>

#include "../model/model.h"
#include "machine.h"

/* Where a clock that is not real starts. To the driver, time 0 means "never". */
#define VIRTUAL_START_NS (1000ULL * NSEC_PER_SEC)

struct machine machine = {
	.lock = PTHREAD_MUTEX_INITIALIZER,
	.hardware = PTHREAD_COND_INITIALIZER,
	.work = PTHREAD_COND_INITIALIZER,
	.idle = PTHREAD_COND_INITIALIZER,
};

void machine_lock(void)
{
	pthread_mutex_lock(&machine.lock);
}

void machine_unlock(void)
{
	pthread_mutex_unlock(&machine.lock);
}

void machine_bug(const char *what)
{
	fprintf(stderr, "asisim: bug in the driver: %s\n", what);
	abort();
}

u64 ktime_get_ns(void)
{
	struct timespec now;

	if (machine.clock != HOST_CLOCK_REAL)
		return READ_ONCE(machine.now_ns);
	clock_gettime(CLOCK_MONOTONIC, &now);
	return (u64)now.tv_sec * NSEC_PER_SEC + (u64)now.tv_nsec;
}

uint64_t host_now(void)
{
	return ktime_get_ns();
}

void host_delay(uint64_t ns)
{
	WRITE_ONCE(machine.now_ns, machine.now_ns + ns);
}

void machine_wait_until(pthread_cond_t *cond, u64 deadline_ns)
{
	/* ThreadSanitizer does not know pthread_cond_clockwait(), so the wall clock has to do. */
	u64 now = ktime_get_ns(), left = min_t(u64, max(deadline_ns, now) - now, NSEC_PER_SEC);
	struct timespec until;

	clock_gettime(CLOCK_REALTIME, &until);
	left += (u64)until.tv_nsec;
	until.tv_sec += (time_t)(left / NSEC_PER_SEC);
	until.tv_nsec = (long)(left % NSEC_PER_SEC);
	pthread_cond_timedwait(cond, &machine.lock, &until);
}

void machine_record(struct machine_record *record, const char *line)
{
	strscpy(record->lines[record->count++ % MACHINE_RECORD_LINES], line,
		sizeof(record->lines[0]));
}

void stand_in_log(const char *format, ...)
{
	char line[sizeof(machine.log.lines[0])];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	line[strcspn(line, "\n")] = '\0';

	machine_lock();
	machine_record(&machine.log, line);
	machine.stats.log_lines++;
	machine_unlock();
}

void *kcalloc(size_t count, size_t size, int flags)
{
	void *memory = calloc(count, size);

	machine_lock();
	machine.stats.allocations++;
	machine.stats.allocated_bytes += malloc_usable_size(memory);
	machine_unlock();
	return memory;
}

void kfree(void *memory)
{
	machine_lock();
	machine.stats.allocated_bytes -= malloc_usable_size(memory);
	machine_unlock();
	free(memory);
}

unsigned long stand_in_copy(void *to, const void *from, size_t size)
{
	if (!to || !from)
		return size;
	memcpy(to, from, size);
	return 0;
}

void *memchr_inv(const void *start, int c, size_t size)
{
	const u8 *byte;

	for (byte = start; size; byte++, size--)
		if (*byte != (u8)c)
			return (void *)byte;
	return NULL;
}

void strscpy(char *to, const char *from, size_t size)
{
	size_t len = strnlen(from, size - 1);

	memcpy(to, from, len);
	to[len] = '\0';
}

int scnprintf(char *text, size_t size, const char *format, ...)
{
	va_list args;
	int len;

	va_start(args, format);
	len = vsnprintf(text, size, format, args);
	va_end(args);
	return min(len, (int)size - 1);
}

void host_get_stats(struct host_stats *stats, bool clear)
{
	machine_lock();
	*stats = machine.stats;
	if (clear)
		machine.stats = (struct host_stats){ .allocated_bytes = stats->allocated_bytes };
	machine_unlock();
}

int host_start(struct model_card *card, enum host_clock clock, bool poll)
{
	int ret;

	machine.clock = clock;
	machine.now_ns = VIRTUAL_START_NS + model_card_now(card);
	machine.epoch_ns = ktime_get_ns() - model_card_now(card);
	machine.model = card;
	machine.stopping = false;
	machine.stats = (struct host_stats){};
	machine.log.count = 0;
	machine.uevents.count = 0;
	INIT_LIST_HEAD(&machine.works);
	INIT_LIST_HEAD(&machine.tasks);
	driver_init(poll);

	ret = sched_start();
	if (!ret)
		ret = host_load();
	if (ret)
		sched_stop();
	return ret;
}

void host_stop(void)
{
	host_unload();
	sched_stop();
}
