// SPDX-License-Identifier: GPL-2.0-only
/* The plant commands: their words, their answers, and what the plant does by itself. */
#include <stdlib.h>

#include "bench.h"

static const struct {
	const char *line;
	int status;
	const char *part;
} mistakes[] = {
	{ "", 2, "no command" },
	{ "plugg 1:9", 2, "unknown command" },
	{ "\033[2J", 2, "\\x1b[2J" },
	{ "plug", 2, "usage: asisim plug SLAVE" },
	{ "plug 3:1", 2, "like 1:5" },
	{ "plug 1:32", 2, "like 1:5" },
	{ "plug 1:0B", 2, "like 1:5" },
	{ "plug 1:9.1", 2, "like 1:5" },
	{ "plug 1:9 S-7.0", 2, "like S-7.0.F" },
	{ "plug 1:9 id1=16", 2, "from 0 to 15" },
	{ "plug 1:1", 1, "unplug it first" },
	{ "plug 1:1B", 1, "share a number" },
	{ "plug 1:9B S-7.0.F", 1, "ID code A" },
	{ "plug 1:9 S-F.0.F", 1, "IO code F" },
	{ "unplug 1:1 1:9", 1, "at 1:9" },
	{ "input 1:1=1 1:2=16", 2, "from 0 to 15" },
	{ "input 1:1=1 1:3=4", 1, "no input D2" },
	{ "input 1:1.4=1", 2, "like 1:5" },
	{ "input 1:1.0=2", 2, "from 0 to 1" },
	{ "input 1:1=99999999999999999999999", 2, "from 0 to 15" },
	{ "input 1:12.ch0=32768", 2, "to 32767" },
	{ "input 1:13.ch0=1", 1, "no input ch0" },
	{ "output 1:5B.3", 1, "no output D3" },
	{ "power 1 dip 5", 2, "duration" },
	{ "flap 1:1 1us", 2, "at least 100us" },
	{ "populate all 63", 2, "from 0 to 62" },
	{ "peek 0x3ff 2", 2, "from 1 to 1" },
	{ "poke 0x60 0 256", 2, "from 0 to 255" },
	{ "state 1 colour", 2, "no \"colour\"" },
	{ "card dead", 2, "usage" },
	{ "next refuse", 2, "NOK|SND" },
	{ "set lcs=level speed=9", 2, "sets no switch" },
	{ "set lcs=sometimes", 2, "edge|level" },
};

START_TEST(mistake_is_named_and_changes_nothing)
{
	const char *text = attempt(mistakes[_i].status, mistakes[_i].line);

	ck_assert_msg(strstr(text, mistakes[_i].part), "%s", text);
	ck_assert(model_card_next(card) == MODEL_NEVER);
	expect(ask("set lcs"), "edge");
}
END_TEST

START_TEST(numbers_and_addresses_have_all_their_spellings)
{
	ask("input 1:1=010 1:5a=0b11 1:5b=0XC 1:12.CH3=-32768 1:12.ch2=0xffff");
	work("input 1:2.3 1");
	expect(get_bytes(0x080, 3), "A0 08 30");
	expect_number(get(0x092), 0xc0);
	expect(mailbox("20 00 0C", 11), "00 00 0C 00 00 00 00 FF FF 00 80");
	ask("set command-time=1.5s");
	expect(ask("set command-time"), "1500ms");
}
END_TEST

START_TEST(slave_that_is_plugged_again_is_the_same_one)
{
	ask("populate all 0");
	ask("plug 2:7B S-B.A.E id1=2 input=4");
	ask("unplug 2:7B");
	work("plug 2:7B");
	expect(ask("slaves"), "2:7B S-B.A.E id1=2 detected input=4 output=0");
}
END_TEST

START_TEST(history_catches_a_flicker)
{
	put(0x060, 0x8f);
	wait_ms(5);
	ask("mark");
	put(0x060, 0x4f);
	wait_ms(5);
	put(0x060, 0x8f);
	wait_ms(5);
	expect(ask("history 1:1"), "changes=2 or=15 and=3 analog-changes=0 drops=0");
}
END_TEST

START_TEST(mailbox_log_has_the_literal_bytes)
{
	expect_ack("33 00");
	ask("mailbox clear");
	put_bytes(0x200, "12 34");
	expect_ack("36 00 10 00 02");
	expect_nak("14 01 29 0B", "02");
	expect(ask("mailbox"), "A 36 00 10 00 02 + 12 34 -> 00 00 A 14 01 29 0B -> FF 02");
}
END_TEST

START_TEST(flapping_ends_with_the_slave_plugged_in)
{
	ask("flap 1:1.2 50ms 3");
	ask("flap 1:3 50ms");
	wait_ms(975);
	expect_number(get(0x080), 0x40);
	expect(ask("history 1:3 drops"), "10");
	work("flap off");
	expect(ask("state 1 config-ok"), "1");
}
END_TEST

START_TEST(probe_times_the_host_from_edge_to_output)
{
	const char *text;
	char *end;

	put(0x1bc, 0x02);
	ask("probe 1:1.0 1:3 20ms 5");
	for (int edge = 0; edge < 5; edge++) {
		while (!model_card_irq(card))
			model_card_advance(card, model_card_next(card));
		take_interrupt();
		put(0x061, get(0x061) ^ 0x01);
		wait_us(300);
		if (edge != 2)
			put(0x061, get(0x061) ^ 0x10);
	}
	wait_ms(100);
	expect(ask("probe"), "running=0 samples=4 missed=1");

	for (text = ask("probe list"); *text; text = end) {
		long from_edge = strtol(text, &end, 10);

		ck_assert(from_edge > 300000 && from_edge <= 300000 + 1232000);
		expect_number(strtol(end, &end, 10), 300000);
	}
}
END_TEST

static const char *const upsets[] = {
	"plug 1:0",
	"unplug 1:0",
	"glitch 1:1",
	"power 1 dip 5ms",
	"input 1:1=7",
	"input 1:1=0",
	"card restart",
	"card stall on",
	"card stall off",
	"card irq storm",
	"card irq stuck",
	"card irq normal",
	"plc start",
	"next hang",
	"next release",
	"flap 1:5B 3ms",
	"flap off",
	"populate 2 40",
	"project 1",
	"card drop-hint",
	"set commands=serial command-time=0ns",
	"probe 1:1.1 1:3 1ms",
	"card power-cycle",
};

/* Returns a digest of all that a host saw which does anything at all. */
static uint64_t abuse(unsigned int seed, bool in_small_steps)
{
	uint64_t digest = 0;

	model_card_free(card);
	card = model_card_new();
	model_card_demo(card);
	for (int step = 0; step < 4000; step++) {
		unsigned int address = rand_r(&seed) % 0x400, value = rand_r(&seed) % 256;

		if (step % 20 == 0)
			model_card_do(card, NULL, "%s", upsets[rand_r(&seed) % COUNT(upsets)]);
		if (step % 50 == 0)
			set_up_bridge();
		if (step % 500 == 0)
			model_card_write(card, address % 256, (uint8_t)value);
		put(address, (uint8_t)value);
		put(0x1c0 + address % 64, (uint8_t)(address % 16 == 1 ? value % 2 : value % 0x49));
		for (int i = 0; i < (in_small_steps ? 8 : 1); i++)
			wait_us(value * (in_small_steps ? 2 : 16));
		digest = digest * 31 + get(rand_r(&seed) % 0x400) + model_card_irq(card);
	}
	ask("violations clear");
	return digest;
}

START_TEST(result_does_not_depend_on_how_often_time_is_advanced)
{
	ck_assert_uint_eq(abuse(_i, false), abuse(_i, true));
}
END_TEST

void add_command_tests(TCase *tests)
{
	tcase_add_loop_test(tests, mistake_is_named_and_changes_nothing, 0, COUNT(mistakes));
	tcase_add_test(tests, numbers_and_addresses_have_all_their_spellings);
	tcase_add_test(tests, slave_that_is_plugged_again_is_the_same_one);
	tcase_add_test(tests, history_catches_a_flicker);
	tcase_add_test(tests, mailbox_log_has_the_literal_bytes);
	tcase_add_test(tests, flapping_ends_with_the_slave_plugged_in);
	tcase_add_test(tests, probe_times_the_host_from_edge_to_output);
	tcase_add_loop_test(tests, result_does_not_depend_on_how_often_time_is_advanced, 0, 4);
}
