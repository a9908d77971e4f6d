// SPDX-License-Identifier: GPL-2.0-only
/* Resets, and the ways in which the card can be made to fail. */
#include "bench.h"

START_TEST(reset_keeps_the_eeprom_and_forgets_the_rest)
{
	expect_ack("48 00 02 00 00 00 00 00 00 00");
	put(0x060, 0x0f);
	put(0x0a2, 0x01);
	put(0x1bc, 0x01);
	wait_ms(5);
	expect(ask("counters eeprom-writes"), "1");

	if (_i == 0)
		model_card_write(card, 0x00, 0xff);
	else
		ask(_i == 1 ? "card restart" : "card power-cycle");
	expect(ask("output 1:1"), "0");
	expect_number(model_card_read(card, 0x02), _i == 2 ? 0x00 : 0xbf);
	set_up_bridge();
	wait_ms(199);
	expect_number(get(0x0d1), 0);

	wait_ms(100);
	expect(ask("counters resets"), _i ? "0" : "1");
	expect(get_bytes(0x0a0, 3), "21 01 01");
	expect_number(get(0x010), 0x2e);
	expect_number(get(0x060), 0xff);
	expect_number(get(0x0a8) | get(0x1bc), 0);
}
END_TEST

START_TEST(cold_card_may_wait_for_its_release)
{
	ask("set power-up=held");
	model_card_make_cold(card);
	wait_ms(1000);
	expect_number(model_card_read(card, 0x00), 0xff);
	expect(ask("peek 0xd1"), "00");
	set_up_bridge();
	wait_ms(200);
	expect_number(get(0x0d1), 'B');
}
END_TEST

START_TEST(factory_reset_erases_the_eeprom)
{
	put(0x0a2, 0x01);
	work("card factory-reset");
	expect_number(get(0x010), 0);
	expect(get_bytes(0x0a0, 3), "30 01 05");
	expect(ask("state 1 active"), "1 2 3 5 5B 12 13");
}
END_TEST

START_TEST(dead_card_reads_all_ones_while_its_watchdog_runs)
{
	ask("poke 0x1ba 1 5");
	ask("card dead on");
	put(0x060, 0x00);
	expect_number(get(0x000) & model_card_read(card, 0x05), 0xff);
	wait_ms(100);
	ask("card dead off");
	expect_number(get(0x060), 0xff);
	expect(ask("watchdog"), "enabled=1 counter=0 expired=1");
}
END_TEST

START_TEST(stalled_firmware_does_nothing_until_it_resumes)
{
	put(0x060, 0xaf);
	work("poke 0x1ba 1 30");
	ask("card stall on");
	put(0x060, 0xff);
	submit(0, "33 00");
	ask("input 1:1=1");
	wait_ms(1000);
	expect(ask("output 1:1"), "5");
	expect_number(get(0x080), 0x00);
	expect_number(get(0x1c0), 0x33);
	expect_number(get(0x1bb), 20);

	work("card stall off");
	expect(ask("output 1:1"), "0");
	expect_number(get(0x080), 0x10);
	expect_number(get(0x1c0), 0x00);
	expect_number(get(0x1bb), 10);
}
END_TEST

START_TEST(stuck_interrupt_ignores_the_acknowledge)
{
	ask("card irq stuck");
	model_card_write(card, 0x03, 0x00);
	wait_ms(100);
	ck_assert(model_card_irq(card));
	ask("card irq normal");
	ck_assert(!model_card_irq(card));
}
END_TEST

START_TEST(lost_interrupt_shows_only_in_the_status)
{
	put(0x1bc, 0x02);
	ask("card irq lost");
	work("input 1:1=1");
	ck_assert(!model_card_irq(card));
	expect_number(model_card_read(card, 0x07) & 0x40, 0);
}
END_TEST

START_TEST(storm_returns_after_each_acknowledge)
{
	ask("card irq storm");
	for (int i = 0; i < 100; i++)
		expect_number(take_interrupt(), 0);
	ask("card irq normal");
	take_interrupt();
	ck_assert(!model_card_irq(card));
}
END_TEST

START_TEST(one_hint_is_dropped)
{
	put(0x1bc, 0x02);
	ask("card drop-hint");
	work("input 1:1=1");
	expect_number(take_interrupt(), 0);
	work("input 1:1=0");
	expect_number(take_interrupt(), 0x0002);
}
END_TEST

START_TEST(watchdog_can_expire_between_a_read_and_a_kick)
{
	ask("poke 0x1ba 1 50");
	ask("card watchdog-race");
	expect_number(get(0x1bb), 50);
	expect_number(get(0x1bb), 0);
	expect_number(get(0x0a0), 0x80);
}
END_TEST

static const char *const refusals[][2] = {
	{ "NOK", "FF 01" },	{ "SND", "FF 02" },	 { "SD0", "FF 03" },
	{ "SD2", "FF 04" },	{ "DE", "FF 05" },	 { "SE", "FF 06" },
	{ "AT", "FF 07" },	{ "ET", "FF 08" },	 { "RE", "FF 09" },
	{ "request", "FF 10" }, { "CtrlBuff", "FF 12" }, { "NotImplemented", "FF 13" },
	{ "0x77", "FF 77" },
};

START_TEST(each_refusal_can_be_forced_once)
{
	expect_number(model_card_do(card, NULL, "next refuse %s", refusals[_i][0]), 0);
	expect(mailbox("05 00 01 03", 2), refusals[_i][1]);
	expect(ask("parameter 1:1"), "15");
	expect_ack("05 00 01 03");
}
END_TEST

START_TEST(filters_pick_the_command_to_fail)
{
	ask("next refuse NOK changing nth=2 count=2");
	expect_ack("07 00");
	expect_ack("04 00");
	expect_nak("07 00", "01");
	expect(ask("next"), "armed");
	expect_nak("07 00", "01");
	expect(ask("next"), "idle");

	ask("next refuse NOK opcode=0x09 count=0");
	expect_ack("04 00");
	expect_nak("09 00", "01");
	expect_nak("09 00", "01");
	ask("next clear");
	expect_ack("09 00");
}
END_TEST

START_TEST(failed_move_can_strand_the_slave)
{
	ask("next refuse AT");
	expect_nak("14 00 02 09", "07");
	expect(ask("state 1 detected"), "1 3 5 5B 9 12 13");
	ask("next refuse SE");
	expect_nak("14 00 03 0A", "06");
	expect(ask("state 1 detected"), "0 1 5 5B 9 12 13");
}
END_TEST

START_TEST(command_can_hang_or_be_late)
{
	ask("next hang");
	submit(0, "05 00 01 03");
	ask("next late 5s");
	submit(1, "33 00");
	wait_ms(4999);
	expect_number(get(0x1d0), 0x33);
	wait_ms(1);
	expect(ask("mailbox"), "A 05 00 01 03 B 33 00 -> 00 00 00 00 00 00 00");
	work("next release");
	expect(get_bytes(0x1c0, 5), "00 00 01 03 03");
}
END_TEST

void add_fault_tests(TCase *tests)
{
	tcase_add_loop_test(tests, reset_keeps_the_eeprom_and_forgets_the_rest, 0, 3);
	tcase_add_test(tests, cold_card_may_wait_for_its_release);
	tcase_add_test(tests, factory_reset_erases_the_eeprom);
	tcase_add_test(tests, dead_card_reads_all_ones_while_its_watchdog_runs);
	tcase_add_test(tests, stalled_firmware_does_nothing_until_it_resumes);
	tcase_add_test(tests, stuck_interrupt_ignores_the_acknowledge);
	tcase_add_test(tests, lost_interrupt_shows_only_in_the_status);
	tcase_add_test(tests, storm_returns_after_each_acknowledge);
	tcase_add_test(tests, one_hint_is_dropped);
	tcase_add_test(tests, watchdog_can_expire_between_a_read_and_a_kick);
	tcase_add_loop_test(tests, each_refusal_can_be_forced_once, 0, COUNT(refusals));
	tcase_add_test(tests, filters_pick_the_command_to_fail);
	tcase_add_test(tests, failed_move_can_strand_the_slave);
	tcase_add_test(tests, command_can_hang_or_be_late);
}
