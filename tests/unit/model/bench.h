/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A host that follows the card's manual to the letter, for testing the model. Every test starts
 * with the built-in plant and a bridge that is set up, and fails on a violation it did not expect.
 */
#ifndef MODEL_TEST_BENCH_H
#define MODEL_TEST_BENCH_H

#include <check.h>
#include <string.h>

#include "model/model.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

extern struct model_card *card;

void set_up_bridge(void);
void wait_us(uint64_t microseconds);
void wait_ms(uint64_t milliseconds);

/* Bytes are text, such as "10 7F". A result holds until the next call. */
uint8_t get(unsigned int address);
void put(unsigned int address, uint8_t value);
const char *get_bytes(unsigned int address, unsigned int count);
void put_bytes(unsigned int address, const char *bytes);
void submit(unsigned int box, const char *request);
/* Runs a command in mailbox A, and returns @count bytes of the answer. */
const char *mailbox(const char *request, unsigned int count);
/* The handshake of §6.3.3, then the event word without its toggle bit, which it zeroes. */
unsigned int take_interrupt(void);

/* Runs a plant command, and returns its text with spaces for line ends. */
const char *attempt(int status, const char *line);
const char *ask(const char *line);
/* Runs one, and gives the masters 100 ms. */
void work(const char *line);
/* Takes the violations off the card, expecting one with this in its text. */
void expect_violation(const char *part);

#define expect(actual, expected) ck_assert_str_eq(actual, expected)
#define expect_number(actual, expected) ck_assert_int_eq(actual, expected)
#define expect_ack(request) expect(mailbox(request, 1), "00")
#define expect_nak(request, code) expect(mailbox(request, 2), "FF " code)

void add_bridge_tests(TCase *tests);
void add_master_tests(TCase *tests);
void add_mailbox_tests(TCase *tests);
void add_fault_tests(TCase *tests);
void add_command_tests(TCase *tests);
void add_control_tests(TCase *tests);

#endif
