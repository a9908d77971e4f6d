/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TESTS_PLANT_HELPERS_H
#define TESTS_PLANT_HELPERS_H

#include "fixture.h"

#define S(circuit, n) ASIPCI_SLAVE(circuit, n)
#define SB(circuit, n) ASIPCI_SLAVE_B(circuit, n)

/* What these return is freed when the test ends. */
struct asipci_plant *plant_of(const char *text);
struct asipci_plant *plant_of_bytes(const void *data, size_t size);
struct asipci_plant *plant_in(const char *path);
const char *text_of(const struct asipci_plant *plant);
/* The bytes must be refused. Gives "LINE: MESSAGE" and a newline for each fault. */
const char *faults_of(const void *data, size_t size);
/* The card's configuration, which must be complete. "names" may be NULL. */
const char *exported(const struct asipci_plant *names);
/* A stream into memory, whose text is in *text once it is closed. */
FILE *open_text(char ***text);

/* An asipci_plant_report_fn for a FILE. */
void print_report(void *file, const char *path, unsigned int line, const char *message);

#endif
