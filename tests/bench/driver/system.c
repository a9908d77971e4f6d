// SPDX-License-Identifier: GPL-2.0-only
/* What a control cycle asks of the system: system calls and memory. */
#include <signal.h>
#include <string.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"

#define CYCLES 1000
#define EXCHANGES 1000000
#define HANDLES 100

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);

static unsigned int allocations;

void *malloc(size_t size)
{
	allocations++;
	return __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
	allocations++;
	return __libc_calloc(count, size);
}

void *realloc(void *memory, size_t size)
{
	allocations++;
	return __libc_realloc(memory, size);
}

/* From its stop to its exit, which is one system call, it does nothing but cycles. */
static void traced_program(void)
{
	struct asipci_card *card = guest_open(0);
	struct asipci_image *image;

	must(asipci_image_new(&image));
	must(asipci_slave_claim(card, ASIPCI_SLAVE(1, 2), "bench"));
	expect(allocations, "allocations are not being counted");
	ptrace(PTRACE_TRACEME, 0, NULL, NULL);
	kill(getpid(), SIGSTOP);

	allocations = 0;
	for (int i = 0; i < CYCLES; i++) {
		must(asipci_image_set(image, ASIPCI_SLAVE(1, 2), i % 8));
		must(asipci_card_exchange(card, image, ASIPCI_FEED | ASIPCI_WAIT_CHANGE, MS(1)));
		must(asipci_image_get(image, ASIPCI_SLAVE(1, 1)));
	}
	_exit(allocations < 255 ? (int)allocations : 255);
}

void bench_cycle(void)
{
	pid_t pid = fork();
	int stops = 0, status;

	if (!pid)
		traced_program();
	waitpid(pid, &status, 0);
	while (!ptrace(PTRACE_SYSCALL, pid, NULL, NULL) && waitpid(pid, &status, 0) == pid &&
	       WIFSTOPPED(status))
		stops++;

	/* A call stops when it begins and when it ends; the exit only begins. */
	report("A control cycle", "1 system call, no allocation",
	       stops == 2 * CYCLES + 1 && WIFEXITED(status) && !WEXITSTATUS(status),
	       "%d calls and %d allocations in %d cycles", stops / 2, WEXITSTATUS(status), CYCLES);
}

static long read_kib(const char *path, const char *key)
{
	FILE *file = fopen(path, "r");
	char line[128];
	long kib = -1;

	while (file && fgets(line, sizeof(line), file))
		if (!strncmp(line, key, strlen(key)))
			kib = strtol(line + strlen(key), NULL, 10);
	expect(kib >= 0, "no %s in %s", key, path);
	fclose(file);
	return kib;
}

/* This includes allocations that are too large for a slab cache. */
static long kernel_kib(void)
{
	write_file("/proc/sys/vm/stat_refresh", "1");
	return read_kib("/proc/meminfo", "SUnreclaim:");
}

void bench_memory(void)
{
	struct asipci_card *cards[HANDLES];
	struct asipci_image *image;
	long kernel = kernel_kib(), own;
	double each;

	for (int i = 0; i < HANDLES; i++) {
		cards[i] = guest_open(0);
		must(asipci_card_watch(cards[i], ASIPCI_WATCH_EVENTS | ASIPCI_WATCH_INPUTS));
	}
	each = (double)(kernel_kib() - kernel) / HANDLES;
	report("Kernel memory for a handle with an event queue", "at most 32 KiB", each <= 32,
	       "%.1f KiB", each);
	for (int i = 1; i < HANDLES; i++)
		asipci_card_close(cards[i]);

	must(asipci_image_new(&image));
	plant(0, "flap 1:1.0 50ms");
	pause_ms(2000);
	kernel = kernel_kib();
	own = read_kib("/proc/self/status", "RssAnon:");
	for (int i = 0; i < EXCHANGES; i++) {
		must(asipci_image_set(image, ASIPCI_SLAVE(1, 2), i / 1000 % 8));
		must(asipci_card_exchange(cards[0], image, 0, 0));
	}
	kernel = kernel_kib() - kernel;
	own = read_kib("/proc/self/status", "RssAnon:") - own;
	/* The slab caches grow and shrink by a few pages all the time; a leak would be megabytes.
	 */
	report("Memory over a million exchanges", "flat", kernel < 128 && own < 16,
	       "kernel %+ld KiB, program %+ld KiB", kernel, own);
	plant(0, "flap off");
	asipci_image_free(image);
	asipci_card_close(cards[0]);
}
