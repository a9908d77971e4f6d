/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the library's files share. These symbols are not exported, but they carry the prefix too, so
 * that linking statically cannot clash.
 */
#ifndef ASIPCI_INTERNAL_H
#define ASIPCI_INTERNAL_H

#include <errno.h>

#include <asipci.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

/* Texts for a message, which live to the end of the enclosing block. */
#define SLAVE_TEXT(slave) asipci_slave_format(slave, (char[ASIPCI_TEXT_SIZE]){ 0 })
#define ADDRESS_TEXT(address) asipci_address_format(address, (char[ASIPCI_TEXT_SIZE]){ 0 })
#define POINT_TEXT(point) asipci_point_format(point, (char[ASIPCI_TEXT_SIZE]){ 0 })
#define PROFILE_TEXT(profile) asipci_profile_format(profile, (char[ASIPCI_TEXT_SIZE]){ 0 })
#define QUOTED(text) asipci_quote(text, (char[QUOTED_SIZE]){ 0 })

#define QUOTED_SIZE 136
#define MESSAGE_SIZE 640

/* The addresses that can be projected or active: all but 0 and 0B. */
#define USABLE_ADDRESSES (~(ASIPCI_LIST_BIT(0) | ASIPCI_LIST_BIT(ASIPCI_B)))

/* ---- error.c ---- */

/*
 * Sets asipci_last_error() and returns "error", which is negative. The arguments may include
 * asipci_last_error() itself. Control characters and bytes that are not UTF-8 are escaped.
 */
int asipci_fail(int error, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* The same with asipci_strerror() as the text. */
int asipci_fail_plain(int error);
/* Puts a user's text in quotes, escaped, and cut short if it is long. */
char *asipci_quote(const char *text, char quoted[QUOTED_SIZE]);

/* Keeps the message of a failure while further calls clean up after it. */
struct failure {
	int error;
	char message[MESSAGE_SIZE];
};

void asipci_failure_save(struct failure *failure, int error);
/* Returns the error. */
int asipci_failure_restore(const struct failure *failure);

/* ---- address.c: each gives 0, or fails with a message ---- */

int asipci_check_circuit(int circuit);
int asipci_check_slave(int slave);
/* For a slave at any address but 0. */
int asipci_check_addressed(int slave);
/* For a slave at an address that can have channels. */
int asipci_check_analog(int slave);
int asipci_check_point(const struct asipci_point *point);
/* "what" is a noun such as "parameter". */
int asipci_check_range(const char *what, long value, long min, long max);
int asipci_check_span(const char *what, size_t offset, size_t length, size_t size);
int asipci_check_flags(unsigned int flags, unsigned int allowed);
/* For a list that may hold neither 0 nor 0B. */
int asipci_check_list(uint64_t list);
/* The value of a hexadecimal digit, or INT_MAX. */
int asipci_digit_value(char c);

#endif
