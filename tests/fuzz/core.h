/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the two fuzz targets of the driver's core share: a simulated computer, and programs on it
 * whose requests come from the fuzzer's bytes.
 */
#ifndef TESTS_FUZZ_CORE_H
#define TESTS_FUZZ_CORE_H

#include <stddef.h>
#include <stdint.h>

#include "host/host.h"
#include "model/model.h"

struct bytes {
	const uint8_t *next;
	size_t left;
};

/* Gives 0 when there are no more. */
uint8_t take(struct bytes *bytes);

/* Plays the script. With an honest card, the driver must also keep to the card's protocol. */
void play(struct bytes *script, host_read_filter *lies);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
