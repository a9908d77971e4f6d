/* SPDX-License-Identifier: GPL-2.0-only */
/* Shorthand for the library's tests. docs/simulator.md lists the slaves of the built-in plant. */
#ifndef TESTS_LIBRARY_H
#define TESTS_LIBRARY_H

#include <pthread.h>

#include "fixture.h"

#define S(circuit, n) ASIPCI_SLAVE(circuit, n)
#define SB(circuit, n) ASIPCI_SLAVE_B(circuit, n)
#define BIT(n) ASIPCI_LIST_BIT(n)
#define BIT_B(n) ASIPCI_LIST_BIT(ASIPCI_B + (n))

#define DEMO_SLAVES (BIT(1) | BIT(2) | BIT(3) | BIT(5) | BIT_B(5) | BIT(12) | BIT(13))

/* The mailbox log has these bytes, such as "05 00 24 03 -> 00". */
#define expect_command(bytes) expect_within(sim("mailbox"), bytes)
#define expect_no_command(bytes) ck_assert_msg(!strstr(sim("mailbox"), bytes), "%s was sent", bytes)

static inline struct asipci_status status_now(void)
{
	struct asipci_status status;

	expect_ok(asipci_card_get_status(card, &status, ASIPCI_FRESH));
	return status;
}

static inline void enter_config_mode(void)
{
	expect_ok(asipci_circuit_set_mode(card, 1, ASIPCI_MODE_CONFIG, 0));
}

/* Another program, "conveyor", which has claimed the slave. */
static inline struct asipci_card *rival_claims(int slave)
{
	struct asipci_card *rival = open_handle(ASIPCI_READ_WRITE);

	expect_ok(asipci_slave_claim(rival, slave, "conveyor"));
	return rival;
}

/* Leaves outputs at an address, whether or not a slave is there. */
static inline void leave_outputs(int slave, int value)
{
	struct asipci_image *image;

	expect_ok(asipci_image_new(&image));
	expect_ok(asipci_image_set(image, slave, value));
	expect_ok(asipci_card_exchange(card, image, 0, 0));
	asipci_image_free(image);
}

static inline pthread_t start_thread(void *(*function)(void *), void *argument)
{
	pthread_t thread;

	ck_assert_int_eq(pthread_create(&thread, NULL, function, argument), 0);
	return thread;
}

#endif
