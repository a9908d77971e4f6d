// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdio.h>

#include "asisim.h"

int fail(int status, const char *format, ...)
{
	char text[4096];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	fputs("asisim: ", stderr);
	for (const unsigned char *c = (unsigned char *)text; *c; c++)
		fprintf(stderr, *c < ' ' || *c == 0x7f ? "\\x%02x" : "%c", *c);
	fputc('\n', stderr);
	return status;
}
