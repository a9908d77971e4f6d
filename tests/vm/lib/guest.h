/* SPDX-License-Identifier: GPL-2.0-only */
/* For test programs in the guest. Whatever fails here ends the program with a message. */
#ifndef TESTS_VM_GUEST_H
#define TESTS_VM_GUEST_H

#include <asipci.h>
#include <err.h>
#include <stdlib.h>

/* The result of a library call, which must not be an error. */
#define must(call) guest_must(call, #call, __FILE__, __LINE__)
int guest_must(int result, const char *call, const char *file, int line);

#define expect(condition, ...)                           \
	do {                                             \
		if (!(condition))                        \
			errx(EXIT_FAILURE, __VA_ARGS__); \
	} while (0)

/* Runs a plant command on a card, and returns the number that its answer starts with, or 0. */
long long plant(unsigned int card, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* The same, but returns the whole answer, to free(). */
char *plant_text(unsigned int card, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Opens /dev/asipciN for writing. */
struct asipci_card *guest_open(unsigned int card);

/* Exchanges until the slave is active with these inputs, for 30 s at most. */
void guest_await_input(struct asipci_card *card, struct asipci_image *image, int slave, int value);

#endif
