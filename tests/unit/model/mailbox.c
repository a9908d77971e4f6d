// SPDX-License-Identifier: GPL-2.0-only
/* The commands of §7.3, byte by byte. */
#include "bench.h"

static void enter_configuration_mode(void)
{
	expect_ack("11 00 01");
	ask("counters clear");
	ask("mark");
}

START_TEST(exactly_23_commands_exist)
{
	static const char known[] =
		"03 04 05 07 08 09 0A 0B 0C 11 14 18 20 21 22 32 33 36 38 46 47 48 80";

	for (unsigned int code = 1; code < 0xff; code++) {
		char request[8];
		bool valid;

		sprintf(request, "%02X", code);
		valid = strstr(known, request);
		sprintf(request, "%02X 00", code);
		ck_assert_msg(valid == (strcmp(mailbox(request, 2), "FF 10") != 0), "%s", request);
	}
	expect_nak("04 02", "10");
}
END_TEST

START_TEST(projecting_slaves_passes_through_offline)
{
	enter_configuration_mode();
	expect_ack("0C 00 3E 00 00 80 02 00 01 00");
	expect(ask("state 1 projected"), "1 1B 2 3 4 5 16B 31");
	expect(get_bytes(0x010, 8), "3E 00 00 80 02 00 01 00");
	expect(ask("history 1 drops"), "7");
	expect(ask("history 2 drops"), "0");
	expect(ask("counters eeprom-writes"), "1");
}
END_TEST

START_TEST(protected_mode_refuses_to_change_the_configuration)
{
	expect_nak("0C 00 00 00 00 00 00 00 00 00", "01");
	expect_nak("08 00", "01");
	expect_nak("0A 00", "01");
	expect(ask("history all drops"), "0");
	expect(ask("counters eeprom-writes"), "0");
}
END_TEST

START_TEST(configuration_data_has_two_bytes_an_address)
{
	expect_ack("0B 00");
	expect(get_bytes(0x200, 8), "FF FF 07 FF 00 FF 08 FF");
	expect(get_bytes(0x218, 2), "37 EF");
	expect(get_bytes(0x24a, 2), "A7 77");

	enter_configuration_mode();
	put_bytes(0x202, "07 FE");
	expect_ack("08 00");
	put_bytes(0x202, "00 00");
	expect_ack("09 00");
	expect(get_bytes(0x202, 2), "07 FE");
	expect_ack("11 00 00");
	wait_ms(100);
	expect(ask("state 1 active"), "2 3 5 5B 12 13");
}
END_TEST

START_TEST(storing_the_configuration_projects_what_is_detected)
{
	enter_configuration_mode();
	ask("unplug 1:2");
	ask("plug 1:0");
	work("plug 1:9 S-B.1.2");
	expect_ack("0A 00");
	expect(ask("state 1 projected"), "1 3 5 5B 9 12 13");
	expect_ack("09 00");
	expect(get_bytes(0x212, 2), "1B 2F");

	expect_nak("11 00 00", "01");
	work("unplug 1:0");
	expect_ack("11 00 00");
	wait_ms(100);
	expect_number(get(0x0a0), 0x25);
	expect(ask("history 1:1 drops"), "2");
}
END_TEST

START_TEST(parameter_reaches_the_slave_and_is_echoed)
{
	enter_configuration_mode();
	ask("plug 1:6 echo=6");
	work("plug 1:4B");
	expect(mailbox("05 00 24 03", 5), "00 00 24 03 03");
	expect(ask("parameter 1:4B"), "3");
	expect_number(get(0x032), 0xf3);
	expect(mailbox("05 00 24 0F", 5), "00 00 24 0F 07");
	expect(mailbox("05 00 06 0D", 5), "00 00 06 0D 04");
	expect_nak("05 00 09 03", "01");

	put(0x020, 0x9f);
	wait_ms(5);
	expect_number(model_card_parameter(card, 1, 1), 9);
}
END_TEST

START_TEST(activation_sends_the_permanent_parameter)
{
	expect_ack("04 00");
	put(0x200, 0x6f);
	expect_ack("03 00");
	expect_number(get(0x040), 0x6f);
	expect(ask("parameter 1:1"), "15");
	work("glitch 1:1");
	expect(ask("parameter 1:1"), "6");

	expect_ack("05 00 02 0A");
	expect_ack("07 00");
	expect_ack("04 00");
	expect(get_bytes(0x200, 3), "6F FA FF");
}
END_TEST

START_TEST(each_obstacle_to_a_move_has_its_code)
{
	work("plug 1:9B");
	expect_nak("14 00 0A 0B", "02");
	expect_nak("14 00 29 01", "04");
	expect_nak("14 00 29 21", "04");
	expect_nak("14 00 01 09", "04");
	expect_nak("14 00 01 2B", "06");
	work("plug 1:0");
	expect_nak("14 00 29 0B", "03");
	work("unplug 1:0");
	expect_ack("14 00 29 0B");
	expect(ask("state 1 detected"), "1 2 3 5 5B 11 12 13");
}
END_TEST

START_TEST(id1_is_written_by_way_of_address_0)
{
	work("plug 1:17");
	expect_nak("18 00 08", "02");
	expect_ack("14 00 11 00");
	expect_ack("18 00 08");
	expect_ack("14 00 00 11");
	expect_ack("0B 00");
	expect(get_bytes(0x222, 2), "07 F8");
}
END_TEST

START_TEST(analog_values_have_their_low_byte_first)
{
	ask("unplug 1:2 1:3");
	ask("plug 1:2 S-7.3.D");
	ask("plug 1:3 S-7.3.6");
	ask("project 1");
	expect_ack("21 00 03 39 33 02 11 53 19 34 12");
	work("input 1:2.ch0=0x2229 1:2.ch1=0x2332");
	expect(mailbox("20 00 02", 11), "00 00 02 29 22 32 23 FF 7F FF 7F");
	expect(mailbox("22 00 03", 11), "00 00 03 39 33 02 11 53 19 34 12");
	expect_number(model_card_analog_output(card, 1, 3, 0), 0x3339);
	expect_number(model_card_analog_output(card, 1, 3, 3), 0x1234);

	ck_assert(model_card_set_analog_input(card, 1, 2, 1, -2));
	ck_assert(!model_card_set_analog_input(card, 1, 2, 2, 1));
	wait_ms(5);
	expect(mailbox("20 00 02", 7), "00 00 02 29 22 FE FF");
	work("power 1 off");
	expect(ask("output 1:3.ch0"), "0");
}
END_TEST

START_TEST(analog_commands_may_need_an_active_slave)
{
	expect(mailbox("20 00 09", 5), "00 00 09 FF 7F");
	expect_nak("20 00 00", "01");
	expect_nak("22 00 25", "01");
	ask("set analog-inactive=refuse");
	expect_nak("20 00 09", "01");
	expect_nak("21 00 09", "01");
	expect_nak("22 00 09", "01");
}
END_TEST

START_TEST(missing_feature_is_not_implemented)
{
	ask("set analog=no diagnosis=no error-counters=no offline-slaves=no");
	expect_nak("20 00 0C", "13");
	expect_nak("46 00", "13");
	expect_nak("47 00", "13");
	expect_nak("48 00", "13");
}
END_TEST

START_TEST(brief_fault_shows_in_lcs_once)
{
	ask("power 1 dip");
	work("glitch 1:5B");
	expect(mailbox("46 00", 10), "00 00 01 00 00 00 20 00 00 00");
	expect(mailbox("46 00", 10), "00 00 00 00 00 00 00 00 00 00");
}
END_TEST

START_TEST(lasting_fault_shows_in_lcs_again_only_if_switched)
{
	ask(_i ? "set lcs=level" : "set lcs=edge");
	work("unplug 1:2");
	expect(mailbox("46 00", 3), "00 00 04");
	wait_ms(100);
	expect(mailbox("46 00", 3), _i ? "00 00 04" : "00 00 00");
}
END_TEST

START_TEST(error_counters_saturate_and_clear)
{
	ask("noise 1:1 254");
	ask("noise 1:2 200");
	ask("noise 1:2 200");
	ask("noise 1:5B");
	expect_ack("47 00");
	expect(get_bytes(0x200, 4), "00 FE FF 00");
	expect_number(get(0x225), 1);
	expect_ack("47 00");
	expect(get_bytes(0x200, 4), "00 00 00 00");
}
END_TEST

START_TEST(plc_memory_has_256_bytes_and_a_reset_clears_it)
{
	put_bytes(0x200, "AA BB");
	expect_ack("36 00 FE 00 02");
	expect_nak("36 00 FF 00 02", "01");
	expect_nak("38 00 00 00 81", "01");
	expect_ack("38 00 FD 00 03");
	expect(get_bytes(0x200, 3), "00 AA BB");
	expect_ack("32 00 12");
	expect(mailbox("33 00", 7), "00 00 10 00 00 00 00");
	expect_ack("38 00 FD 00 03");
	expect(get_bytes(0x200, 3), "00 00 00");
}
END_TEST

START_TEST(running_plc_owns_the_outputs_and_buffers_c_and_d)
{
	put(0x200, 0x5a);
	expect_ack("36 00 80 00 01");
	expect_ack("32 00 01");
	expect_number(get(0x0d0), 'C');
	expect_number(get(0x380), 0x5a);
	put(0x060, 0x0f);
	work("input 1:1=6");
	expect_number(get(0x060), 0x9f);
	expect(ask("history 1:1 or"), "6");

	submit(2, "04 00");
	submit(3, "33 00");
	wait_ms(5);
	expect(get_bytes(0x1e0, 2), "FF 12");
	expect(get_bytes(0x1f0, 7), "00 00 01 02 00 03 00");
	expect(ask("plc intact"), "1");
	put(0x300, 1);
	expect_violation("PLC program's memory");
	expect(ask("plc intact"), "0");
}
END_TEST

static const char *const plc_flags[][3] = {
	{ "32 00 01", "0", "0" },
	{ "32 00 05", "1", "1" },
	{ "32 00 09", "0", "1" },
};

START_TEST(plc_flags_decide_what_a_configuration_error_does)
{
	expect_ack(plc_flags[_i][0]);
	work("unplug 2:31");
	expect(ask("plc running"), plc_flags[_i][1]);
	work("plug 2:31");
	expect(ask("plc running"), plc_flags[_i][2]);
}
END_TEST

START_TEST(refresh_mends_all_but_outputs_and_watchdog)
{
	put(0x060, 0x5f);
	put(0x1bb, 200);
	put(0x1bc, 0x01);
	ask("poke 0x110 0x55");
	ask("poke 0xe0 0");
	expect_ack("80 00");
	expect_number(get(0x110), 0x02);
	expect_number(get(0x0e0), 'A');
	expect_number(get(0x060), 0x5f);
	expect(get_bytes(0x1bb, 2), "C8 01");
	ask("set refresh=clear");
	expect_ack("80 00");
	expect(get_bytes(0x1bb, 2), "C8 00");
}
END_TEST

START_TEST(slow_command_delays_another_only_if_serial)
{
	ask(_i ? "set commands=serial" : "set commands=parallel");
	submit(1, "07 00");
	submit(0, "33 00");
	wait_ms(19);
	expect_number(get(0x1d0), 0x07);
	expect_number(get(0x1c0), _i ? 0x33 : 0x00);
	wait_ms(2);
	expect_number(get(0x1c0) | get(0x1d0), 0);
}
END_TEST

void add_mailbox_tests(TCase *tests)
{
	tcase_add_test(tests, exactly_23_commands_exist);
	tcase_add_test(tests, projecting_slaves_passes_through_offline);
	tcase_add_test(tests, protected_mode_refuses_to_change_the_configuration);
	tcase_add_test(tests, configuration_data_has_two_bytes_an_address);
	tcase_add_test(tests, storing_the_configuration_projects_what_is_detected);
	tcase_add_test(tests, parameter_reaches_the_slave_and_is_echoed);
	tcase_add_test(tests, activation_sends_the_permanent_parameter);
	tcase_add_test(tests, each_obstacle_to_a_move_has_its_code);
	tcase_add_test(tests, id1_is_written_by_way_of_address_0);
	tcase_add_test(tests, analog_values_have_their_low_byte_first);
	tcase_add_test(tests, analog_commands_may_need_an_active_slave);
	tcase_add_test(tests, missing_feature_is_not_implemented);
	tcase_add_test(tests, brief_fault_shows_in_lcs_once);
	tcase_add_loop_test(tests, lasting_fault_shows_in_lcs_again_only_if_switched, 0, 2);
	tcase_add_test(tests, error_counters_saturate_and_clear);
	tcase_add_test(tests, plc_memory_has_256_bytes_and_a_reset_clears_it);
	tcase_add_test(tests, running_plc_owns_the_outputs_and_buffers_c_and_d);
	tcase_add_loop_test(tests, plc_flags_decide_what_a_configuration_error_does, 0,
			    COUNT(plc_flags));
	tcase_add_test(tests, refresh_mends_all_but_outputs_and_watchdog);
	tcase_add_loop_test(tests, slow_command_delays_another_only_if_serial, 0, 2);
}
