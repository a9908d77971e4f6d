// SPDX-License-Identifier: GPL-2.0-only
/*
 * The baselines: both images of both circuits and their flags in every cycle. A selects the window
 * before each byte, as the manual describes an access; B only when it has to.
 */
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "bench.h"

#define DEVICE "/sys/bus/pci/devices/0000:00:04.0/"

static volatile uint8_t *bar;

void pollers_map(void)
{
	FILE *resources = fopen(DEVICE "resource", "r");
	int fd = open(DEVICE "resource1", O_RDWR);
	unsigned long long start = 0;
	char line[128];
	uint8_t *page;

	expect(resources && fd >= 0, "no memory BAR");
	for (int i = 0; i < 2 && fgets(line, sizeof(line), resources); i++)
		start = strtoull(line, NULL, 16);
	fclose(resources);

	write_file(DEVICE "enable", "1");
	page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	expect(page != MAP_FAILED, "cannot map the BAR");
	close(fd);
	bar = page + start % 4096;
}

static volatile uint8_t *cell(unsigned int address, bool always_select)
{
	if (always_select || address % 16 == 0)
		bar[0x03] = address / 16 + 128;
	return &bar[0xc0 + address % 16 * 4];
}

/* Each circuit's outputs follow its inputs at once, which favours the latency of circuit 1. */
static void cycle(bool always_select)
{
	uint8_t inputs[34], outputs[32];

	for (unsigned int base = 0; base <= 0x100; base += 0x100) {
		for (unsigned int i = 0; i < sizeof(inputs); i++)
			inputs[i] = *cell(base + 0x80 + i, always_select);
		memset(outputs, 0, sizeof(outputs));
		if (!base && inputs[32] & 1)
			outputs[1] = inputs[0] >> 4;
		for (unsigned int i = 0; i < sizeof(outputs); i++)
			*cell(base + 0x60 + i, always_select) = ~outputs[i];
	}
}

void poller_a_cycle(void)
{
	cycle(true);
}

void poller_b_cycle(void)
{
	cycle(false);
}
