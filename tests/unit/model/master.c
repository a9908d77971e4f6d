// SPDX-License-Identifier: GPL-2.0-only
/* The masters: images, lists, flags, phases, and the watchdog. */
#include "bench.h"

START_TEST(new_card_is_in_factory_state)
{
	model_card_free(card);
	card = model_card_new();
	set_up_bridge();
	expect(get_bytes(0x110, 8), "00 00 00 00 00 00 00 00");
	expect(get_bytes(0x140, 2), "FF FF");
	expect(get_bytes(0x160, 2), "FF FF");
	expect(get_bytes(0x1a0, 3), "31 01 05");
	expect(get_bytes(0x1b9, 7), "02 00 00 00 00 00 00");
	expect_ack("09 01");
	expect(get_bytes(0x202, 2), "FF FF");
}
END_TEST

START_TEST(built_in_plant_starts_healthy)
{
	expect(get_bytes(0x000, 8), "2E 30 00 00 20 00 00 00");
	expect(get_bytes(0x100, 8), "02 00 00 80 00 00 00 00");
	expect(get_bytes(0x0a0, 2), "25 01");
	expect(get_bytes(0x1a0, 2), "25 01");
	expect(mailbox("46 00", 10), "00 00 00 00 00 00 00 00 00 00");
	expect(ask("history all"), "changes=0 or=0 and=0 analog-changes=0 drops=0");
}
END_TEST

START_TEST(odd_slave_has_the_high_nibble_and_outputs_are_inverted)
{
	ask("populate 1 3");
	put(0x061, 0x7f);
	work("input 1:3.0=1");
	expect_number(get(0x081), 0x10);
	expect(ask("output 1:2 1:3 1:3.3"), "0 8 1");
}
END_TEST

START_TEST(each_of_124_slaves_has_its_own_nibbles)
{
	ask("populate all");
	for (unsigned int n = 0; n < 128; n++) {
		unsigned int circuit = n / 64 + 1, address = n % 64;
		unsigned int byte = n / 64 * 0x100 + address / 2, shift = n % 2 * 4;

		if (address % 32 == 0)
			continue;
		ask("mark");
		ck_assert(model_card_set_input(card, circuit, address, 9));
		put(0x060 + byte, (uint8_t) ~(5 << shift));
		wait_ms(10);
		expect_number(get(0x080 + byte), 9 << shift);
		expect_number(model_card_output(card, circuit, address), 5);
		expect(ask("history all changes"), "1");

		model_card_set_input(card, circuit, address, 0);
		put(0x060 + byte, 0xff);
		wait_ms(10);
	}
}
END_TEST

START_TEST(slave_has_only_the_outputs_of_its_profile)
{
	ask("plug 1:7 S-3.0.F");
	ask("project 1");
	for (unsigned int i = 0; i < 32; i++)
		put(0x060 + i, 0x00);
	wait_ms(10);
	expect(ask("output 1:1 1:2 1:5A 1:5B 1:7 1:13"), "15 0 7 7 12 0");
}
END_TEST

START_TEST(lists_have_a_bit_for_each_address)
{
	ask("unplug all");
	ask("card factory-reset");
	for (int i = 0; i < 4; i++)
		model_card_plug(card, 1, (unsigned int[]){ 1, 8, 16, 31 }[i], 0xff07);
	for (int i = 0; i < 5; i++)
		model_card_plug(card, 2, MODEL_B(((unsigned int[]){ 1, 2, 6, 7, 9 })[i]), 0x77a7);
	wait_ms(100);
	expect(get_bytes(0x000, 8), "02 01 01 80 00 00 00 00");
	expect(get_bytes(0x108, 8), "00 00 00 00 C6 02 00 00");
}
END_TEST

START_TEST(input_arrives_at_the_end_of_the_cycle)
{
	ask("populate 1 31");
	ask("input 1:1=1");
	expect(ask("pending"), "4928000");
	wait_us(4927);
	expect_number(get(0x080), 0x00);
	wait_us(1);
	expect_number(get(0x080), 0x10);
	expect(ask("pending"), "0");
}
END_TEST

START_TEST(protected_mode_activates_only_what_is_projected)
{
	ask("unplug 1:2 1:3");
	ask("plug 1:2 id1=3");
	ask("plug 1:3");
	ask("plug 1:0");
	work("plug 1:9");
	expect(ask("state 1 detected"), "0 1 2 3 5 5B 9 12 13");
	expect(ask("state 1 active"), "1 3 5 5B 12 13");
	expect_number(get(0x0a0), 0x22);

	expect_ack("11 00 01");
	wait_ms(10);
	expect(ask("state 1 active"), "1 2 3 5 5B 9 12 13");
	expect_number(get(0x0a0), 0x32);
}
END_TEST

START_TEST(offline_drops_outputs_and_online_passes_every_phase)
{
	put(0x060, 0x0f);
	work("input 1:1=3");
	put(0x0a2, 0x07);
	wait_ms(2);
	expect(ask("output 1:1"), "0");
	expect_number(get(0x000) | get(0x008) | get(0x080), 0);
	expect_number(get(0x0a0), 0x80);
	expect(ask("state 2 phase"), "normal");

	put(0x0a2, 0x05);
	wait_ms(10);
	expect(ask("state 1 phase"), "detection");
	wait_ms(15);
	expect(ask("state 1 phase"), "activation");
	wait_ms(10);
	expect(ask("history 1:1"), "changes=3 or=15 and=0 analog-changes=0 drops=1");
}
END_TEST

START_TEST(without_data_exchange_slaves_hold_their_outputs)
{
	put(0x060, 0xaf);
	wait_ms(2);
	put(0x0a2, 0x04);
	put(0x060, 0xff);
	work("input 1:1=1");
	expect(ask("output 1:1"), "5");
	expect_number(get(0x080), 0);
}
END_TEST

START_TEST(config_ok_falls_at_once_and_rises_late)
{
	put(0x1b9, 10);
	ask("glitch 1:2");
	wait_ms(2);
	expect_number(get(0x0a0) & 1, 0);
	wait_ms(100);
	expect(ask("state 1 active"), "1 2 3 5 5B 12 13");
	expect_number(get(0x0a0) & 1, 0);
	wait_ms(15);
	expect_number(get(0x0a0) & 1, 1);
}
END_TEST

START_TEST(slave_zero_is_an_error_only_if_switched)
{
	work("plug 1:0");
	expect_number(get(0x0a0) & 3, 3);
	work("set slave-zero=error");
	expect_number(get(0x0a0) & 3, 2);
}
END_TEST

START_TEST(replacement_takes_the_missing_address)
{
	work("unplug 1:5B");
	expect_number(get(0x0a0), 0x2c);
	work("plug 1:0 S-7.A.7");
	expect(ask("state 1 active"), "1 2 3 5 5B 12 13");
	expect_number(get(0x0a0), 0x25);
}
END_TEST

static const char *const hindrances[] = { "unplug 1:2", "plug 1:9", "poke 0xa2 1",
					  "poke 0x1c0 0x11 0 1" };

START_TEST(replacement_waits_unless_every_condition_holds)
{
	work("unplug 1:3");
	work(hindrances[_i]);
	expect_number(get(0x0a0) & 0x08, 0);
	work("plug 1:0 S-8.0.F");
	expect_number(get(0x008) & 0x09, 0x01);
}
END_TEST

START_TEST(replacement_of_another_type_waits)
{
	work("unplug 1:3");
	work("plug 1:0 S-8.0.E");
	expect_number(get(0x008) & 0x09, 0x01);
}
END_TEST

START_TEST(peripheral_fault_shows_in_list_and_flag)
{
	work("fault 1:5B");
	expect(get_bytes(0x018, 8), "00 00 00 00 20 00 00 00");
	expect(get_bytes(0x0a0, 2), "25 00");
	work("fault 1:5B off");
	expect(get_bytes(0x0a0, 2), "25 01");
}
END_TEST

START_TEST(power_failure_takes_one_circuit_offline)
{
	put(0x160, 0x0f);
	work("power 2 dip 150ms");
	expect_number(get(0x1a0), 0xc0);
	expect_number(get(0x0a0), 0x25);
	expect(ask("output 2:1"), "0");
	wait_ms(150);
	expect_number(get(0x1a0), 0x25);
	expect(ask("output 2:1"), "15");
	expect(mailbox("46 01", 3), "00 01 01");
}
END_TEST

static void pulse_offline(uint64_t milliseconds)
{
	put(0x0a2, 0x07);
	wait_ms(milliseconds);
	put(0x0a2, 0x05);
	wait_ms(100);
}

static void trip_offline_slave(void)
{
	expect_ack("48 00 08 00 00 00 00 00 00 00");
	expect_number(get(0x0a8), 0x08);
	work("unplug 1:2");
	expect(ask("state 1 phase"), "normal");
	work("unplug 1:3");
	expect(ask("state 1 phase"), "offline");
}

START_TEST(offline_slave_latches_until_the_flag_is_pulsed)
{
	trip_offline_slave();
	put(0x060, 0x0f);
	pulse_offline(5);
	expect(ask("history 1 or"), "0");
	work("plug 1:3");
	pulse_offline(0);
	expect(ask("state 1 phase"), "offline");
	pulse_offline(5);
	expect(ask("state 1 phase"), "normal");
}
END_TEST

START_TEST(offline_slave_may_recover_by_itself)
{
	ask("set los-recovery=auto");
	trip_offline_slave();
	work("plug 1:3");
	expect(ask("state 1 phase"), "normal");
}
END_TEST

static void trip_watchdog(void)
{
	put(0x060, 0x0f);
	put(0x1bb, 20);
	put(0x1ba, 1);
	wait_ms(199);
	expect_number(get(0x1bb), 1);
	expect(ask("output 1:1"), "15");
	wait_ms(1);
	expect(ask("output 1:1"), "0");
	expect_number(get(0x0a0) & get(0x1a0), 0x80);
}

START_TEST(late_kick_restarts_the_machine)
{
	trip_watchdog();
	put(0x1bb, 20);
	wait_ms(100);
	expect(ask("output 1:1"), "15");
}
END_TEST

START_TEST(watchdog_may_latch)
{
	ask("set watchdog-recovery=manual host-flags=immediate");
	trip_watchdog();
	put(0x1ba, 0);
	wait_ms(100);
	expect(ask("output 1:1"), "0");
	pulse_offline(0);
	expect(ask("output 1:1"), "15");
	expect(ask("state 2 phase"), "offline");
}
END_TEST

START_TEST(enabling_before_the_counter_trips_at_once)
{
	put(0x1ba, 1);
	put(0x1bb, 20);
	expect(ask("counters watchdog-trips"), "1");
	expect(ask("history all drops"), "9");
}
END_TEST

void add_master_tests(TCase *tests)
{
	tcase_add_test(tests, new_card_is_in_factory_state);
	tcase_add_test(tests, built_in_plant_starts_healthy);
	tcase_add_test(tests, odd_slave_has_the_high_nibble_and_outputs_are_inverted);
	tcase_add_test(tests, each_of_124_slaves_has_its_own_nibbles);
	tcase_add_test(tests, slave_has_only_the_outputs_of_its_profile);
	tcase_add_test(tests, lists_have_a_bit_for_each_address);
	tcase_add_test(tests, input_arrives_at_the_end_of_the_cycle);
	tcase_add_test(tests, protected_mode_activates_only_what_is_projected);
	tcase_add_test(tests, offline_drops_outputs_and_online_passes_every_phase);
	tcase_add_test(tests, without_data_exchange_slaves_hold_their_outputs);
	tcase_add_test(tests, config_ok_falls_at_once_and_rises_late);
	tcase_add_test(tests, slave_zero_is_an_error_only_if_switched);
	tcase_add_test(tests, replacement_takes_the_missing_address);
	tcase_add_loop_test(tests, replacement_waits_unless_every_condition_holds, 0,
			    COUNT(hindrances));
	tcase_add_test(tests, replacement_of_another_type_waits);
	tcase_add_test(tests, peripheral_fault_shows_in_list_and_flag);
	tcase_add_test(tests, power_failure_takes_one_circuit_offline);
	tcase_add_test(tests, offline_slave_latches_until_the_flag_is_pulsed);
	tcase_add_test(tests, offline_slave_may_recover_by_itself);
	tcase_add_test(tests, late_kick_restarts_the_machine);
	tcase_add_test(tests, watchdog_may_latch);
	tcase_add_test(tests, enabling_before_the_counter_trips_at_once);
}
