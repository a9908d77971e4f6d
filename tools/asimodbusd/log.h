/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ASIMODBUSD_LOG_H
#define ASIMODBUSD_LOG_H

#include <stdint.h>

int64_t now_ns(void);
/* A line on standard error. */
void say(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* The same for what a client can cause at will: repeats are dropped, and the rate is limited. */
void note(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
