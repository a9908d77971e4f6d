// SPDX-License-Identifier: GPL-2.0-only
/* Accesses, as the card model counts them. */
#include <stdio.h>

#include "bench.h"

/* The driver's own checks fall into some trials, so the lowest quarter stands for the work. */
#define TRIALS 41
#define QUARTILE 25
#define RATE_MS 5000

static struct asipci_card *card;
static struct asipci_image *image;

static void nothing(int trial)
{
	(void)trial;
	must(asipci_card_exchange(card, image, 0, 0));
}

static void one_output(int trial)
{
	must(asipci_image_set(image, ASIPCI_SLAVE(1, 4), trial % 2 + 1));
	nothing(trial);
}

static void kick(int trial)
{
	(void)trial;
	must(asipci_card_exchange(card, image, ASIPCI_FEED, 0));
}

static void one_input(int trial)
{
	plant(0, "input 1:8=%d", trial % 2 + 1);
	guest_await_input(card, image, ASIPCI_SLAVE(1, 8), trial % 2 + 1);
}

static void input_and_output(int trial)
{
	one_input(trial);
	one_output(trial);
}

static void everything(int trial)
{
	int value = trial % 2 + 3;

	for (int circuit = 1; circuit <= 2; circuit++) {
		char words[1024] = "", *end = words;

		for (int n = 1; n < 32; n++)
			end += sprintf(end, " %d:%d=%d %d:%dB=%d", circuit, n, value, circuit, n,
				       value);
		plant(0, "input%s", words);
		guest_await_input(card, image, ASIPCI_SLAVE_B(circuit, 31), value);
	}
	for (int circuit = 1; circuit <= 2; circuit++)
		for (int address = 1; address < ASIPCI_ADDRESSES; address++)
			if (address != ASIPCI_B)
				must(asipci_image_set(image, ASIPCI_SLAVE_AT(circuit, address),
						      value));
	nothing(trial);
}

/* Waits for the end of one of the driver's checks, after which the bus is quiet for a while. */
static void await_quiet(void)
{
	int64_t before[ASIPCI_CIRCUITS];

	nothing(0);
	for (int i = 0; i < ASIPCI_CIRCUITS; i++)
		before[i] = asipci_image_get_time(image, i + 1);
	do {
		pause_ms(2);
		nothing(0);
	} while (asipci_image_get_time(image, 1) == before[0] &&
		 asipci_image_get_time(image, 2) == before[1]);
	pause_ms(5);
}

static void count(const char *name, void (*work)(int trial), int most, bool armed)
{
	int64_t counts[TRIALS], result;
	char target[32];

	for (int trial = 0; trial < TRIALS; trial++) {
		if (armed)
			must(asipci_watchdog_arm(card, ASIPCI_MS(2500)));
		await_quiet();
		plant(0, "counters clear");
		work(trial);
		counts[trial] = plant(0, "counters accesses");
	}
	must(asipci_watchdog_disarm(card));
	result = percentile(counts, TRIALS, QUARTILE);
	snprintf(target, sizeof(target), most ? "at most %d accesses" : "%d accesses", most);
	report(name, target, result <= most, "%lld", (long long)result);
}

static void read_inputs(void)
{
	struct asipci_card *own = guest_open(0);

	must(asipci_card_exchange(own, image, 0, 0));
	ready();
	for (;;)
		must(asipci_card_exchange(own, image, ASIPCI_WAIT_CHANGE, ASIPCI_MS(10000)));
}

static double rate_with(int programs)
{
	pid_t pids[8];
	int64_t start;
	double rate;

	for (int i = 0; i < programs; i++)
		pids[i] = start_program(read_inputs, 0);
	plant(0, "counters clear");
	start = now_ns();
	pause_ms(RATE_MS);
	rate = (double)plant(0, "counters accesses") * 1e9 / (double)(now_ns() - start);
	for (int i = 0; i < programs; i++)
		stop_program(pids[i]);
	return rate;
}

void bench_counts(const struct poller_counts *pollers)
{
	double one, eight;

	card = guest_open(0);
	must(asipci_image_new(&image));
	count("An exchange with nothing changed", nothing, 0, false);
	count("The same with a watchdog kick", kick, 3, true);
	count("One output byte changed", one_output, 2, false);
	count("One input and one output change, 124 slaves", input_and_output, 50, false);
	count("Everything changes on both circuits", everything, 155, false);
	populate(8);
	count("One input change, 8 slaves", one_input, 24, false);
	asipci_card_close(card);

	populate(62);
	one = rate_with(1);
	report("Idle with a program waiting, 124 slaves", "at most 1,500 a second", one <= 1500,
	       "%.0f (A at a 5 ms cycle: %lld)", one, pollers->a * 200);

	plant(0, "flap 1:1.0 50ms");
	one = rate_with(1);
	eight = rate_with(8);
	plant(0, "flap off");
	report("Eight programs reading the same inputs", "at most 1.1 × one", eight <= 1.1 * one,
	       "%.2f ×", eight / one);
	asipci_image_free(image);
}
