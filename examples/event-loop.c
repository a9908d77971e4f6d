// SPDX-License-Identifier: GPL-2.0-only
/* Prints the card's events from a poll() loop, until standard input ends. */
#include <asipci.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

static int print_events(struct asipci_card *card)
{
	char slaves[ASIPCI_LIST_TEXT_SIZE];
	struct asipci_event event;
	int ret;

	while ((ret = asipci_event_read(card, &event, 0)) > 0) {
		if (event.lost)
			printf("%" PRIu64 " events lost\n", event.lost);
		printf("%s circuit=%d slaves=\"%s\" value=%d\n", asipci_event_name(event.type),
		       event.circuit, asipci_list_format(event.slaves, slaves), event.value);
	}
	fflush(stdout);
	return ret;
}

int main(void)
{
	struct pollfd items[2] = { { .fd = STDIN_FILENO, .events = POLLIN }, { .events = POLLIN } };
	struct asipci_card *card;
	char typed[64];
	int ret = asipci_card_open(&card, NULL, ASIPCI_READ_ONLY);

	if (!ret) {
		items[1].fd = asipci_card_get_fd(card);
		ret = asipci_card_watch(card, ASIPCI_WATCH_EVENTS | ASIPCI_WATCH_INPUTS);
	}
	while (!ret && poll(items, 2, -1) > 0) {
		/* If the card is gone, the descriptor hangs up and reading fails. */
		if (items[1].revents)
			ret = print_events(card);
		if (items[0].revents && read(STDIN_FILENO, typed, sizeof(typed)) <= 0)
			break;
	}
	if (ret)
		fprintf(stderr, "event-loop: %s\n", asipci_last_error());
	asipci_card_close(card);
	return ret ? EXIT_FAILURE : EXIT_SUCCESS;
}
