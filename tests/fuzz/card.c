// SPDX-License-Identifier: GPL-2.0-only
/*
 * The driver's core on a card that answers arbitrary bytes. The input's first half is the programs'
 * script. Its second is pairs: how many reads are true, and what the one after them gives.
 */
#include "core.h"

static struct bytes lies;
static unsigned int true_reads;

static void next_lie(void)
{
	unsigned int gap = take(&lies);

	/* Half of the gaps are long, to get past the identity check and to any later moment. */
	true_reads = gap < 128 ? gap / 4 : (gap - 128) * 8;
}

static uint8_t lie(unsigned int offset, uint8_t value)
{
	(void)offset;
	if (!lies.left || true_reads--)
		return value;
	value = take(&lies);
	next_lie();
	return value;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct bytes script = { data, size / 2 };

	lies = (struct bytes){ data + script.left, size - script.left };
	next_lie();
	play(&script, lie);
	return 0;
}
