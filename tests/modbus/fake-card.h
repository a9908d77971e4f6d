/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A stand-in for libasipci's calls on a card, for the fuzz target. It never waits, and it aborts
 * when the daemon breaks a rule.
 */
#ifndef TESTS_FAKE_CARD_H
#define TESTS_FAKE_CARD_H

#include <asipci.h>

#define REQUIRE(condition) ((condition) ? (void)0 : fake_abort(#condition, __FILE__, __LINE__))

struct asipci_card {
	bool writable;
};

struct asipci_image {
	uint64_t staged[ASIPCI_CIRCUITS];
	uint8_t values[ASIPCI_CIRCUITS][ASIPCI_ADDRESSES];
};

extern struct fake_card {
	struct asipci_status status;
	uint8_t outputs[ASIPCI_CIRCUITS][ASIPCI_ADDRESSES];
	/* Calls that changed something, and calls that can wait for the card. */
	unsigned int changes, waits;
	unsigned int lock_depth;
	/* The call with this number, counted from 1, fails with this error. */
	unsigned int fail_in;
	int error;
} fake;

void fake_abort(const char *condition, const char *file, int line) __attribute__((noreturn));

#endif
