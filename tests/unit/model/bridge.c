// SPDX-License-Identifier: GPL-2.0-only
/* Registers, the window, interrupts and the protocol checks. */
#include "bench.h"

START_TEST(cell_1be_is_at_window_9b_offset_f8)
{
	ask("poke 0x1be 0x42");
	model_card_write(card, 0x03, 0x9b);
	expect_number(model_card_read(card, 0xf8), 0x42);
}
END_TEST

START_TEST(every_access_is_counted_and_peeking_is_not)
{
	ask("counters clear");
	put(0x060, 0xff);
	get(0x080);
	model_card_read(card, 0x07);
	ask("peek 0 16");
	expect_number(model_card_accesses(card), 5);
	expect(ask("counters"),
	       "accesses=5 reads=2 writes=3 dpram-reads=1 dpram-writes=1 "
	       "interrupts=0 commands=0 eeprom-writes=0 resets=0 watchdog-trips=0");
}
END_TEST

START_TEST(feature_string_follows_the_card)
{
	expect(get_bytes(0x0d0, 16), "63 42 46 65 44 43 2E 2E 44 6F 41 2E 2E 2E 77 2E");
	put(0x0a2, 0x02);
	put(0x1bb, 100);
	put(0x1ba, 1);
	work("set control=2 error-counters=no diagnosis=no offline-slaves=no");
	expect(get_bytes(0x0d0, 16), "64 42 66 65 64 63 2E 2E 64 4F 61 2E 2E 2E 57 2E");
}
END_TEST

static const struct {
	const char *command;
	unsigned int source;
} sources[] = {
	{ "unplug 1:2", 0x0001 },
	{ "input 1:1=1", 0x0002 },
	{ "time", 0x0004 },
	{ "poke 0x1c0 0x33 0", 0x0010 },
	{ "poke 0x1d0 0x33 0", 0x0020 },
	{ "poke 0x1e0 0x33 0", 0x0040 },
	{ "poke 0x1f0 0x33 0", 0x0080 },
	{ "unplug 2:31", 0x0100 },
	{ "input 2:1=1", 0x0200 },
	{ "time", 0x0400 },
	{ "poke 0x1ba 1 3", 0x4000 },
};

START_TEST(each_source_has_its_own_bit)
{
	put(0x1bc, sources[_i].source & 0xff);
	put(0x1bd, sources[_i].source >> 8);
	work(sources[_i].command);
	expect_number(model_card_read(card, 0x07) & 0x40, 0);
	expect_number(take_interrupt(), sources[_i].source);
	ck_assert(!model_card_irq(card));
}
END_TEST

START_TEST(disabled_source_and_masked_line_stay_quiet)
{
	put_bytes(0x1bc, "00 02");
	work("input 1:1=1");
	ck_assert(!model_card_irq(card));
	model_card_write(card, 0x05, 0x00);
	work("input 2:1=1");
	ck_assert(!model_card_irq(card));
	model_card_write(card, 0x05, 0x40);
	expect_number(take_interrupt(), 0x0200);
}
END_TEST

START_TEST(second_lost_slave_raises_no_interrupt)
{
	put(0x1bc, 0x03);
	work("unplug 1:2");
	expect_number(take_interrupt(), 0x0001);
	work("unplug 1:3");
	ck_assert(!model_card_irq(card));
}
END_TEST

START_TEST(toggle_bit_turns_with_each_interrupt)
{
	put(0x1bc, 0x02);
	work("input 1:1=1");
	expect(ask("peek 0x1be 2"), "02 80");
	take_interrupt();
	work("input 1:1=0");
	expect(ask("peek 0x1be 2"), "02 00");
}
END_TEST

START_TEST(event_word_clears_on_read_only_if_switched)
{
	put(0x1bc, 0x02);
	work("input 1:1=1");
	expect_number(get(0x1be), 0x02);
	ask("set event-word=clear-on-read");
	expect_number(get(0x1be), 0x02);
	expect_number(get(0x1be), 0x00);
}
END_TEST

START_TEST(event_during_the_acknowledge_interrupts_again)
{
	put(0x1bc, 0x02);
	work("input 1:1=1");
	model_card_write(card, 0x03, 0x00);
	work("input 1:1=2");
	ck_assert(!model_card_irq(card));
	model_card_write(card, 0x03, 0x80);
	ck_assert(model_card_irq(card));
}
END_TEST

START_TEST(release_can_take_reads_or_time)
{
	put(0x1bc, 0x02);
	ask("set release-reads=2");
	work("input 1:1=1");
	model_card_write(card, 0x03, 0x00);
	expect_number(model_card_read(card, 0x07) & 0x40, 0);
	expect_number(model_card_read(card, 0x07) & 0x40, 0);
	expect_number(model_card_read(card, 0x07) & 0x40, 0x40);

	model_card_write(card, 0x03, 0x80);
	ask("set release-reads=0 release-time=50us");
	work("input 1:1=0");
	model_card_write(card, 0x03, 0x00);
	wait_us(49);
	ck_assert(model_card_irq(card));
	wait_us(1);
	ck_assert(!model_card_irq(card));
}
END_TEST

START_TEST(cycle_interrupts_come_once_a_cycle)
{
	/* Seven slaves: 1,232 us. */
	put(0x1bc, 0x04);
	for (int step = 0; step < 1232; step++) {
		wait_us(100);
		if (model_card_irq(card))
			take_interrupt();
	}
	expect(ask("counters interrupts"), "100");
}
END_TEST

START_TEST(idle_card_needs_no_waking)
{
	wait_ms(100);
	ck_assert(model_card_next(card) == MODEL_NEVER);
	/* Nor does one whose cycle interrupts nobody takes. */
	put_bytes(0x1bc, "04 04");
	wait_ms(100);
	ck_assert(model_card_next(card) == MODEL_NEVER);
	model_card_advance(card, MODEL_NEVER);
	expect_number(take_interrupt(), 0x0404);
}
END_TEST

START_TEST(only_the_writable_cells_take_a_write)
{
	for (unsigned int address = 0; address < 0x400; address++) {
		unsigned int cell = address & 0xff;
		bool writable = address >= 0x1b9 || (cell >= 0x20 && cell < 0x40) ||
				(cell >= 0x60 && cell < 0x80) || cell == 0xa2;

		put(address, 0);
		ck_assert_msg(model_card_violations(card) == !writable, "cell %03X", address);
		ask("violations clear");
	}
	put(0x1be, 1);
	expect_violation("may only be zeroed");
}
END_TEST

START_TEST(command_byte_first_is_reported)
{
	put(0x1c0, 0x05);
	put(0x1c2, 0x01);
	expect_violation("not written last");
	put(0x200, 0x01);
	expect_violation("still running");
	put(0x280, 0x01);
}
END_TEST

START_TEST(misuse_of_the_bridge_is_reported)
{
	model_card_read(card, 0xc1);
	expect_violation("multiple of 4");
	model_card_write(card, 0x03, 0x08);
	model_card_read(card, 0xc0);
	expect_violation("bit 7");
	model_card_write(card, 0x01, 0x00);
	expect_violation("register 01h");
	model_card_write(card, 0x05, 0xff);
	expect_violation("register 05h");

	model_card_free(card);
	card = model_card_new();
	expect_number(get(0x0d1), 0xff);
	expect_violation("before register 02h");
}
END_TEST

START_TEST(foreign_device_has_no_feature_string_and_takes_no_write)
{
	ask("set identity=foreign");
	ck_assert_int_ne(get(0x0d1) | 0x20, 'b');
	put(0x1bc, 0);
	expect_violation("not an AS-i card");
	ask("set identity=hostile");
	expect_number(get(0x0d1), 'B');
	expect(get_bytes(0x0e0, 5), "22 71 5C 20 1B");
}
END_TEST

void add_bridge_tests(TCase *tests)
{
	tcase_add_test(tests, cell_1be_is_at_window_9b_offset_f8);
	tcase_add_test(tests, every_access_is_counted_and_peeking_is_not);
	tcase_add_test(tests, feature_string_follows_the_card);
	tcase_add_loop_test(tests, each_source_has_its_own_bit, 0, COUNT(sources));
	tcase_add_test(tests, disabled_source_and_masked_line_stay_quiet);
	tcase_add_test(tests, second_lost_slave_raises_no_interrupt);
	tcase_add_test(tests, toggle_bit_turns_with_each_interrupt);
	tcase_add_test(tests, event_word_clears_on_read_only_if_switched);
	tcase_add_test(tests, event_during_the_acknowledge_interrupts_again);
	tcase_add_test(tests, release_can_take_reads_or_time);
	tcase_add_test(tests, cycle_interrupts_come_once_a_cycle);
	tcase_add_test(tests, idle_card_needs_no_waking);
	tcase_add_test(tests, only_the_writable_cells_take_a_write);
	tcase_add_test(tests, command_byte_first_is_reported);
	tcase_add_test(tests, misuse_of_the_bridge_is_reported);
	tcase_add_test(tests, foreign_device_has_no_feature_string_and_takes_no_write);
}
