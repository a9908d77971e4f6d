// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "../../../tools/asisim/control.h"
#include "guest.h"

#define PATIENCE_S 30

int guest_must(int result, const char *call, const char *file, int line)
{
	expect(result >= 0, "%s:%d: %s: %s", file, line, call, asipci_last_error());
	return result;
}

static __attribute__((format(printf, 2, 0))) char *ask(unsigned int card, const char *format,
						       va_list values)
{
	char line[CONTROL_LINE_MAX], *words[CONTROL_WORDS_MAX], *answer, *rest = line;
	int fd = control_open(getenv("ASISIM_CONTROL") ?: "/dev/ttyS1");
	int count = 0, status;
	size_t size;
	FILE *out = open_memstream(&answer, &size);

	expect(fd >= 0 && out, "cannot reach the simulator");
	vsnprintf(line, sizeof(line), format, values);
	while (rest && count < CONTROL_WORDS_MAX)
		words[count++] = strsep(&rest, " ");

	status = control_request(fd, card, count, words, out);
	close(fd);
	fclose(out);
	expect(!status, "asisim %s: status %d: %s", words[0], status, answer);
	return answer;
}

char *plant_text(unsigned int card, const char *format, ...)
{
	va_list values;
	char *answer;

	va_start(values, format);
	answer = ask(card, format, values);
	va_end(values);
	return answer;
}

long long plant(unsigned int card, const char *format, ...)
{
	long long number;
	va_list values;
	char *answer;

	va_start(values, format);
	answer = ask(card, format, values);
	va_end(values);
	number = strtoll(answer, NULL, 10);
	free(answer);
	return number;
}

struct asipci_card *guest_open(unsigned int number)
{
	struct asipci_card *card;
	char node[32];

	snprintf(node, sizeof(node), "/dev/asipci%u", number);
	must(asipci_card_open(&card, node, ASIPCI_READ_WRITE));
	return card;
}

void guest_await_input(struct asipci_card *card, struct asipci_image *image, int slave, int value)
{
	time_t deadline = time(NULL) + PATIENCE_S;
	char name[ASIPCI_TEXT_SIZE];

	must(asipci_card_exchange(card, image, 0, 0));
	while (asipci_image_get(image, slave) != value) {
		expect(time(NULL) < deadline, "%s reads %d, not %d",
		       asipci_slave_format(slave, name), asipci_image_get(image, slave), value);
		must(asipci_card_exchange(card, image, ASIPCI_WAIT_CHANGE, ASIPCI_MS(1000)));
	}
}
