// SPDX-License-Identifier: GPL-2.0-only
/* Arbitrary requests to the driver's core, while the plant and the card have their troubles. */
#include "core.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct bytes script = { data, size };

	play(&script, NULL);
	return 0;
}
