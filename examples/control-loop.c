// SPDX-License-Identifier: GPL-2.0-only
/* Output 1:3.0 follows input 1:2.0. Try it: asisim run -- control-loop */
#include <asipci.h>
#include <signal.h>
#include <stdlib.h>

static volatile sig_atomic_t stop;

static void on_signal(int number)
{
	stop = number;
}

/* Leaving like this, or by a crash, sets the claimed output safe and lets the watchdog trip. */
static void check(int result)
{
	if (result >= 0)
		return;
	fprintf(stderr, "control-loop: %s\n", asipci_last_error());
	exit(EXIT_FAILURE);
}

int main(void)
{
	const int sensor = ASIPCI_SLAVE(1, 2), valve = ASIPCI_SLAVE(1, 3);
	struct asipci_image *image;
	struct asipci_card *card;

	signal(SIGINT, on_signal);
	signal(SIGTERM, on_signal);
	check(asipci_image_new(&image));
	check(asipci_card_open(&card, NULL, ASIPCI_READ_WRITE));
	check(asipci_slave_claim(card, valve, "control-loop"));
	check(asipci_watchdog_arm(card, ASIPCI_MS(1000)));

	while (!stop) {
		/* Writes the outputs, feeds the watchdog, waits up to 50 ms, reads the inputs. */
		check(asipci_card_exchange(card, image, ASIPCI_FEED | ASIPCI_WAIT_CHANGE,
					   ASIPCI_MS(50)));
		/* A lost sensor gives an error, not 1, and so closes the valve. */
		check(asipci_image_set_bit(image, valve, 0,
					   asipci_image_get_bit(image, sensor, 0) == 1));
	}

	/* The outputs go safe before the watchdog stops guarding them. */
	check(asipci_card_release(card));
	check(asipci_watchdog_disarm(card));
	asipci_card_close(card);
	asipci_image_free(image);
	return EXIT_SUCCESS;
}
