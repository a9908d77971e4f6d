// SPDX-License-Identifier: GPL-2.0-only
#include <asipci.h>
#include <pthread.h>
#include <stdarg.h>
#include <string.h>
#include <time.h>

#include "log.h"

#define LINE_SIZE 512
#define NOTES_PER_PERIOD 10
#define PERIOD_NS ASIPCI_MS(10000)

int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return ASIPCI_MS(1000) * now.tv_sec + now.tv_nsec;
}

__attribute__((format(printf, 2, 0))) static void compose(char *line, const char *format,
							  va_list arguments)
{
	vsnprintf(line, LINE_SIZE, format, arguments);
	/* Names and arguments are not ours, and must not forge a line or work a terminal. */
	for (; *line; line++)
		if ((unsigned char)*line < ' ' || *line == 0x7f)
			*line = '?';
}

void say(const char *format, ...)
{
	char line[LINE_SIZE];
	va_list arguments;

	va_start(arguments, format);
	compose(line, format, arguments);
	va_end(arguments);
	fprintf(stderr, "asimodbusd: %s\n", line);
}

static bool is_news(const char *line)
{
	static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
	static char said[NOTES_PER_PERIOD][LINE_SIZE];
	static int64_t period_end;
	static int count;
	bool news;

	pthread_mutex_lock(&mutex);
	if (now_ns() >= period_end) {
		period_end = now_ns() + PERIOD_NS;
		count = 0;
	}
	news = count < NOTES_PER_PERIOD;
	for (int i = 0; news && i < count; i++)
		news = strcmp(said[i], line) != 0;
	if (news)
		memcpy(said[count++], line, LINE_SIZE);
	pthread_mutex_unlock(&mutex);
	return news;
}

void note(const char *format, ...)
{
	char line[LINE_SIZE];
	va_list arguments;

	va_start(arguments, format);
	compose(line, format, arguments);
	va_end(arguments);
	if (is_news(line))
		say("%s", line);
}
