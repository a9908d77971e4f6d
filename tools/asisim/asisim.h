/* SPDX-License-Identifier: GPL-2.0-only */
/* The parts of the command line. Each takes argv[0] as its name and returns the exit status. */
#ifndef ASISIM_H
#define ASISIM_H

#include <stdint.h>

enum {
	EXIT_DONE = 0,
	EXIT_FAILED = 1,
	EXIT_USAGE = 2,
	EXIT_TIMEOUT = 3,
	EXIT_NO_SIMULATOR = 4,
};

int run_main(int argc, char **argv);
int serve_main(int argc, char **argv);
int client_main(int argc, char **argv);

/* CLOCK_MONOTONIC */
uint64_t clock_ns(void);

/* Prints a message to standard error, with control characters escaped, and returns @status. */
int fail(int status, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
