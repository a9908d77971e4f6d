// SPDX-License-Identifier: GPL-2.0-only
/* Messages on standard error. */

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "asictl.h"

__printf(1, 0) static void say(const char *format, va_list args, const char *cause)
{
	char *text;

	if (vasprintf(&text, format, args) < 0)
		text = NULL;
	/* In a log that takes both streams, the message belongs after what led to it. */
	fflush(stdout);
	fprintf(stderr, "asictl: %s%s%s\n", printable(must(text)), cause ? ": " : "",
		cause ? printable(cause) : "");
	free(text);
}

void note(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args, NULL);
	va_end(args);
}

int fail(enum status status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args, NULL);
	va_end(args);
	return status;
}

/* The library says what to do; only the tool knows which option does it. */
static const char *with_option(const char *cause)
{
	if (strstr(cause, ", or force the "))
		return textf("%s with --force", cause);
	if (strstr(cause, "; read it as an output"))
		return textf("%s with --outputs", cause);
	return cause;
}

int fail_call(int error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args, with_option(asipci_last_error()));
	va_end(args);

	switch (-error) {
	case ASIPCI_E_NO_CARD:
	case ASIPCI_E_GONE:
		return STATUS_NO_CARD;
	case ASIPCI_E_SEVERAL_CARDS:
	case ASIPCI_E_BAD_PLANT:
	case EINVAL:
	case ERANGE:
		return STATUS_USAGE;
	default:
		return STATUS_FAILED;
	}
}

int fail_usage(const struct context *ctx, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args, NULL);
	va_end(args);
	print_usage(stderr, ctx->command);
	return STATUS_USAGE;
}

void *must(void *allocated)
{
	if (!allocated) {
		fputs("asictl: out of memory\n", stderr);
		exit(STATUS_FAILED);
	}
	return allocated;
}

int flush_output(void)
{
	static bool reported;
	int error = fflush(stdout) ? errno : 0;

	if (!error && !ferror(stdout))
		return STATUS_OK;
	if (!reported)
		note("cannot write to standard output%s",
		     error ? textf(": %s", strerror(error)) : "");
	reported = true;
	return STATUS_FAILED;
}
