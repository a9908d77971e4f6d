// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: vm-waiter CARD EDGES
 *
 * Sleeps in an exchange while another thread changes an input of slave 1:1, that many times. Each
 * change must end the sleep and come with the exchange.
 */
#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

#include "lib/guest.h"

static unsigned int card_number, edges;
static sem_t waiting;

static int value_after(unsigned int edge)
{
	return 1 + edge % 15;
}

static void *change_inputs(void *unused)
{
	for (unsigned int edge = 0; edge < edges; edge++) {
		sem_wait(&waiting);
		/* Gives the waiter time to fall asleep; the test holds if it has not. */
		usleep(5000);
		plant(card_number, "input 1:1=%d", value_after(edge));
	}
	return unused;
}

int main(int argc, char **argv)
{
	const int slave = ASIPCI_SLAVE(1, 1);
	struct asipci_image *image;
	struct asipci_card *card;
	pthread_t thread;

	expect(argc == 3, "usage: vm-waiter CARD EDGES");
	card_number = strtoul(argv[1], NULL, 10);
	edges = strtoul(argv[2], NULL, 10);
	card = guest_open(card_number);
	must(asipci_image_new(&image));
	plant(card_number, "input 1:1=0");
	guest_await_input(card, image, slave, 0);

	sem_init(&waiting, 0, 0);
	expect(!pthread_create(&thread, NULL, change_inputs, NULL), "cannot start a thread");
	for (unsigned int edge = 0; edge < edges; edge++) {
		sem_post(&waiting);
		do {
			expect(must(asipci_card_exchange(card, image, ASIPCI_WAIT_CHANGE,
							 ASIPCI_MS(30000))),
			       "edge %u did not wake the waiter", edge);
		} while (asipci_image_get(image, slave) != value_after(edge));
	}
	pthread_join(thread, NULL);
	printf("woken %u times\n", edges);
	return 0;
}
