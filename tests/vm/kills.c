// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: vm-kills ROUNDS SEED
 *
 * Kills, at a random moment, a program that has claimed 1:3 and the analog slave 1:13 and writes
 * them as fast as it can. Both must reach the claim's safe values, which differ from round to round
 * and which the victim never writes. 1:2 shares a byte with 1:3 and must not notice, nor must the
 * analog slave 1:12. All four must have outputs.
 */
#include <signal.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "lib/guest.h"

#define VALVE ASIPCI_SLAVE(1, 3)
#define DRIVE ASIPCI_SLAVE(1, 13)
#define NEIGHBOUR ASIPCI_SLAVE(1, 2)
#define ANALOG_NEIGHBOUR ASIPCI_SLAVE(1, 12)
#define PATIENCE_S 30

static int safe_bits(unsigned int round)
{
	return round % 2 ? 1 + round / 2 % 15 : 0;
}

static int16_t safe_level(unsigned int round, int channel)
{
	return round % 2 ? -(int)(round % 1000 * 4) - channel : 0;
}

static void write_unsafe_values(struct asipci_card *card, struct asipci_image *image, int safe)
{
	int16_t levels[ASIPCI_CHANNELS];

	for (int i = random() % 8; i >= 0; i--) {
		must(asipci_image_set(image, VALVE, safe ^ (1 + random() % 15)));
		must(asipci_card_exchange(card, image, 0, 0));
	}
	for (int channel = 0; channel < ASIPCI_CHANNELS; channel++)
		levels[channel] = 1 + random() % 30000;
	/* Some channels take a read and a write, and the kill may come between the two. */
	must(asipci_analog_write(card, DRIVE, random() % 2 ? 0xf : 1 + random() % 15, levels, 0));
}

static void be_victim(unsigned int round, int ready)
{
	struct asipci_claim claims[] = { { .slave = VALVE, .safe = safe_bits(round) },
					 { .slave = DRIVE } };
	struct asipci_card *card = guest_open(0);
	struct asipci_image *image;

	for (int channel = 0; channel < ASIPCI_CHANNELS; channel++)
		claims[1].safe_analog[channel] = safe_level(round, channel);
	must(asipci_image_new(&image));
	must(asipci_card_claim(card, "victim", claims, 2));
	/* In most rounds there is something to undo; in the others the kill may come first. */
	if (round % 4)
		write_unsafe_values(card, image, safe_bits(round));
	expect(write(ready, "", 1) == 1, "cannot tell the parent");
	for (;;)
		write_unsafe_values(card, image, safe_bits(round));
}

static void kill_a_victim(unsigned int round)
{
	int ready[2], status;
	pid_t victim;
	char byte;

	expect(!pipe(ready) && (victim = fork()) >= 0, "cannot start the victim");
	if (!victim)
		be_victim(round, ready[1]);
	close(ready[1]);
	expect(read(ready[0], &byte, 1) == 1, "round %u: the victim did not start", round);
	close(ready[0]);

	usleep(random() % 15000);
	kill(victim, SIGKILL);
	expect(waitpid(victim, &status, 0) == victim && WIFSIGNALED(status),
	       "round %u: the victim ended by itself", round);
}

static void await_output(unsigned int round, const char *target, int value)
{
	time_t deadline = time(NULL) + PATIENCE_S;
	long long seen;

	while ((seen = plant(0, "output %s", target)) != value)
		expect(time(NULL) < deadline, "round %u: %s stays at %lld, not %d", round, target,
		       seen, value);
}

static void expect_safe(unsigned int round)
{
	static const char *const channels[] = { "1:13.ch0", "1:13.ch1", "1:13.ch2", "1:13.ch3" };

	await_output(round, "1:3", safe_bits(round));
	await_output(round, channels[round / 2 % 4], safe_level(round, round / 2 % 4));
}

int main(int argc, char **argv)
{
	static const int16_t levels[ASIPCI_CHANNELS] = { 11, 22, 33, 44 };
	struct asipci_image *image;
	struct asipci_card *card;
	unsigned int rounds;

	expect(argc == 3, "usage: vm-kills ROUNDS SEED");
	rounds = strtoul(argv[1], NULL, 10);
	srandom(strtoul(argv[2], NULL, 10));

	card = guest_open(0);
	must(asipci_image_new(&image));
	must(asipci_slave_claim(card, NEIGHBOUR, "neighbour"));
	must(asipci_image_set(image, NEIGHBOUR, 10));
	must(asipci_card_exchange(card, image, 0, 0));
	must(asipci_analog_write(card, ANALOG_NEIGHBOUR, 0xf, levels, 0));
	await_output(0, "1:2", 10);
	await_output(0, "1:12.ch3", 44);
	plant(0, "mark");

	for (unsigned int round = 1; round <= rounds; round++) {
		kill_a_victim(round);
		expect_safe(round);
		/* The read waits for the victim's last command, which must not have come last. */
		must(asipci_analog_read_outputs(card, DRIVE, (int16_t[ASIPCI_CHANNELS]){ 0 }));
		expect_safe(round);
	}

	expect(!plant(0, "history 1:2 changes"), "the neighbour in the same byte flickered");
	expect(!plant(0, "history 1:12 analog-changes"), "the analog neighbour moved");
	expect(!plant(0, "history all drops"), "a slave was reset");
	expect(plant(0, "history 1:3 changes") > rounds &&
		       plant(0, "history 1:13 analog-changes") > rounds,
	       "the victims hardly moved their slaves");
	printf("safe after %u kills\n", rounds);
	return 0;
}
