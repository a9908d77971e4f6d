// SPDX-License-Identifier: GPL-2.0-only
/* Modes, host flags, what is projected, and parameters. */
#include "library.h"

static uint16_t profiles[ASIPCI_ADDRESSES];
static uint8_t parameters[ASIPCI_ADDRESSES];

TEST(projected_list_vector)
{
	start_empty("");
	expect_ok(asipci_circuit_set_projected_list(
		card, 1,
		BIT(1) | BIT(2) | BIT(3) | BIT(4) | BIT(5) | BIT(31) | BIT_B(1) | BIT_B(16), 0));
	expect_command("0C 00 3E 00 00 80 02 00 01 00 -> 00");
	expect_ok(asipci_slave_set_projected(card, SB(1, 1), false, 0));
	expect_ok(asipci_slave_set_projected(card, SB(2, 31), true, 0));
	expect_command("0C 01 00 00 00 00 00 00 00 80 -> 00");
	expect_plant("state 1 projected", "1 2 3 4 5 16B 31");
}

TEST(profile_vector)
{
	start_empty("plug 1:1 S-7.3.E");
	expect_ok(asipci_circuit_get_detected(card, 1, profiles));
	expect_command("0B 00 -> 00");
	ck_assert_int_eq(profiles[1], ASIPCI_PROFILE(7, 3, 0xf, 0xe));
	ck_assert_int_eq(profiles[2], ASIPCI_PROFILE_NONE);
	profiles[0] = 0x1234;
	expect_ok(asipci_circuit_set_projected(card, 1, profiles, 0));
	expect_command("08 00 + FF FF 37 EF FF FF");
	expect_command("09 00 -> 00");
}

TEST(parameter_vector)
{
	start_empty("plug 1:4B; plug 2:9 echo=5");
	expect_result(asipci_slave_send_parameter(card, SB(1, 4), 3), 3);
	expect_command("05 00 24 03 -> 00 00 24 03 03");
	expect_plant("parameter 1:4B", "3");
	expect_result(asipci_slave_send_parameter(card, S(2, 9), 6), 4);
	expect_ok(asipci_circuit_get_parameters(card, 1, parameters));
	ck_assert_int_eq(parameters[ASIPCI_B + 4], 3);
	expect_ok(asipci_circuit_get_parameters(card, 2, parameters));
	ck_assert_int_eq(parameters[8], 15);
	ck_assert_int_eq(parameters[9], 6);
	expect_error(asipci_slave_send_parameter(card, S(1, 7), 1), ASIPCI_E_NOT_ACTIVE,
		     "1:7 is not active: no slave is detected");
}

TEST(permanent_parameters_reach_the_slave_at_activation)
{
	start_demo("");
	expect_ok(asipci_circuit_get_permanent(card, 1, parameters));
	expect_command("04 00 -> 00");
	parameters[2] = 0x4;
	parameters[3] = 0xa;
	expect_ok(asipci_circuit_set_permanent(card, 1, parameters));
	expect_command("03 00 + FF A4 FF");
	expect_plant("parameter 1:3", "15");
	work("glitch 1:3");
	eventually(!strcmp(sim("parameter 1:3"), "10"));

	expect_result(asipci_slave_send_parameter(card, S(2, 31), 1), 1);
	expect_ok(asipci_circuit_store_parameters(card, 2));
	expect_command("07 01 -> 00");
	expect_plant("peek 0x14F", "1F");
}

TEST(what_is_already_so_writes_no_eeprom_and_drops_no_output)
{
	start_demo("");
	work("counters clear; mark");
	expect_ok(asipci_circuit_get_projected(card, 1, profiles));
	expect_ok(asipci_circuit_get_permanent(card, 1, parameters));
	expect_ok(asipci_circuit_set_projected(card, 1, profiles, 0));
	expect_ok(asipci_circuit_set_permanent(card, 1, parameters));
	expect_ok(asipci_circuit_set_projected_list(card, 1, DEMO_SLAVES, 0));
	expect_ok(asipci_slave_set_profile(card, S(1, 1), 0xff07, 0));
	expect_ok(asipci_slave_set_projected(card, S(1, 1), true, 0));
	expect_ok(asipci_slave_set_permanent(card, S(1, 1), 15));
	expect_ok(asipci_circuit_set_mode(card, 1, ASIPCI_MODE_PROTECTED, 0));
	expect_ok(asipci_circuit_store_parameters(card, 1));
	expect_ok(asipci_circuit_store_config(card, 1, 0));
	expect_ok(asipci_circuit_adopt(card, 1, 0));
	expect_ok(asipci_circuit_go_online(card, 1));
	expect_ok(asipci_circuit_set_host_flags(card, 1, ASIPCI_HOST_AUTO_ADDRESS, ~0U, 0));
	expect_ok(asipci_slave_set_address(card, S(1, 1), 1, 0, NULL));
	expect_ok(asipci_slave_set_id1(card, S(1, 1), 15, 0, NULL));
	expect_ok(asipci_plc_stop(card));
	expect_plant("counters eeprom-writes", "0");
	expect_plant("history all drops", "0");
}

TEST(a_change_returns_with_the_circuit_back_in_operation)
{
	start_demo("");
	enter_config_mode();
	expect_command("11 00 01 -> 00");
	expect_result(asipci_circuit_get_mode(card, 1), ASIPCI_MODE_CONFIG);
	expect_result(asipci_circuit_get_mode(card, 2), ASIPCI_MODE_PROTECTED);
	expect_ok(asipci_slave_set_profile(card, S(1, 9), 0xff00, 0));
	expect_result(asipci_slave_read(card, S(1, 1)), 0);
	expect_ok(asipci_circuit_set_mode(card, 1, ASIPCI_MODE_PROTECTED, 0));
	ck_assert_str_eq(sim("state 1 config-ok"), "1");
	expect_command("11 00 00 -> 00");
	expect_result(asipci_slave_read(card, S(1, 1)), 0);
}

TEST(protected_mode_is_named_as_the_reason)
{
	start_demo("plug 1:20");
	expect_error(asipci_slave_set_projected(card, S(1, 20), true, 0), ASIPCI_E_PROTECTED_MODE,
		     "asictl mode 1 config");
	expect_result(asipci_slave_set_profile(card, S(1, 20), 0xff07, 0),
		      -ASIPCI_E_PROTECTED_MODE);
	expect_result(asipci_circuit_store_config(card, 1, 0), -ASIPCI_E_PROTECTED_MODE);
}

LOOP_TEST(a_slave_at_zero_is_named_as_the_reason, 2)
{
	start_empty(_i ? "plug 2:0; plug 2:4; set slave-zero=error" : "plug 2:0; plug 2:4");
	expect_error(asipci_circuit_set_mode(card, 2, ASIPCI_MODE_PROTECTED, 0),
		     ASIPCI_E_SLAVE_AT_ZERO, "address 0 of circuit 2");
	expect_error(asipci_circuit_adopt(card, 2, 0), ASIPCI_E_SLAVE_AT_ZERO,
		     "give it an address");
	expect_plant("state 2 projected", "");
}

TEST(adopting_projects_what_is_connected)
{
	start_empty("plug 2:4; plug 2:7B");
	expect_ok(asipci_circuit_adopt(card, 2, 0));
	ck_assert_str_eq(sim("state 2 config-ok"), "1");
	expect_command("0A 01 -> 00");
	expect_plant("state 2 projected", "4 7B");
	expect_plant("state 2 mode", "protected");
	expect_plant("state 1 mode", "config");
}

LOOP_TEST(slaves_that_protected_mode_kept_out_start_with_outputs_off, 2)
{
	start_demo("");
	expect_ok(asipci_slave_write(card, S(1, 1), 9));
	expect_ok(asipci_slave_write(card, S(1, 3), 15));
	leave_outputs(S(1, 20), 15);
	expect_ok(asipci_analog_write(card, S(1, 21), 1, (int16_t[4]){ 999 }, 0));
	work("unplug 1:3; plug 1:3 S-7.0.F; plug 1:20; plug 1:21 S-7.3.6");
	work("mark; set analog-inactive=%s", _i ? "refuse" : "accept");
	expect_ok(asipci_circuit_adopt(card, 1, 0));
	expect_plant("state 1 active", "1 2 3 5 5B 12 13 20 21");
	expect_plant("history 1:3 or", "0");
	expect_plant("history 1:20 or", "0");
	expect_plant("output 1:1 1:21.ch0", "9 0");
	if (!_i)
		expect_plant("history 1:21 analog-changes", "0");
}

TEST(a_failed_adoption_returns_to_protected_mode)
{
	start_demo("plug 1:20");
	sim("next refuse NOK opcode=0x0A");
	expect_error(asipci_circuit_adopt(card, 1, 0), ASIPCI_E_NOK, "(NOK)");
	expect_plant("state 1 mode", "protected");
	expect_plant("state 1 active", "1 2 3 5 5B 12 13");
	sim("next refuse NOK changing nth=2 count=0");
	expect_error(asipci_circuit_adopt(card, 1, 0), ASIPCI_E_NOK, "left in configuration mode");
}

TEST(a_circuit_that_is_not_running_is_never_stored)
{
	start_demo("");
	enter_config_mode();
	expect_ok(asipci_circuit_go_offline(card, 1, 0));
	expect_error(asipci_circuit_store_config(card, 1, 0), ASIPCI_E_OFFLINE,
		     "no slave would be projected: circuit 1 is offline");
	work("power 2 off");
	expect_error(asipci_circuit_adopt(card, 2, 0), ASIPCI_E_OFFLINE, "no AS-i power");
	expect_no_command("0A 00 ->");
	expect_plant("state 2 projected", "1 31");

	/* It can be planned all the same, and stays offline. */
	expect_ok(asipci_slave_set_projected(card, S(1, 9), true, 0));
	expect_plant("state 1 phase", "offline");
}

LOOP_TEST(going_offline_and_online_waits_for_the_master, 2)
{
	start_demo(_i ? "set host-flags=immediate" : "");
	expect_ok(asipci_slave_write(card, S(2, 31), 5));
	expect_ok(asipci_circuit_go_offline(card, 2, 0));
	ck_assert_str_eq(sim("output 2:31"), "0");
	ck_assert_str_eq(sim("peek 0x1A2"), "07");
	expect_ok(asipci_circuit_go_online(card, 2));
	ck_assert_str_eq(sim("state 2 active"), "1 31");
	work("power 2 off");
	expect_error(asipci_circuit_go_online(card, 2), ASIPCI_E_OFFLINE, "no AS-i power");
}

LOOP_TEST(going_online_ends_a_stop_by_an_offline_slave, 2)
{
	start_demo(_i ? "set los-recovery=auto" : "");
	expect_ok(asipci_circuit_set_offline_slaves(card, 1, BIT(2) | BIT_B(5), 0));
	expect_command("48 00 04 00 00 00 20 00 00 00 -> 00");
	rival_claims(S(1, 3));
	work("unplug 1:2");
	expect_plant("state 1 phase", "offline");
	expect_error(asipci_circuit_go_online(card, 1), ASIPCI_E_OFFLINE, "offline slaves (LOS)");
	work("plug 1:2");
	expect_ok(asipci_circuit_go_online(card, 1));
	ck_assert_str_eq(sim("state 1 active"), "1 2 3 5 5B 12 13");
}

TEST(host_flags_change_one_at_a_time)
{
	start_demo("");
	expect_ok(asipci_circuit_set_host_flags(card, 2, ASIPCI_HOST_AUTO_ADDRESS, 0, 0));
	expect_plant("peek 0x1A2", "01");
	expect_ok(asipci_circuit_set_host_flags(card, 1, ASIPCI_HOST_DATA_EXCHANGE, 0, 0));
	expect_ok(asipci_circuit_set_host_flags(card, 1, 0, 7, 0));
	expect_plant("peek 0xA2", "04");
}

static void *lose_a_slave_under_the_command(void *unused)
{
	eventually(!strcmp(sim("next"), "idle"));
	sim("unplug 1:20");
	catch_up();
	sim("next release");
	return unused;
}

TEST(a_slave_lost_while_storing_is_reported)
{
	pthread_t thread;

	start_empty("plug 1:1; plug 1:20");
	sim("next hang opcode=0x0A");
	thread = start_thread(lose_a_slave_under_the_command, NULL);
	expect_error(asipci_circuit_adopt(card, 1, 0), ASIPCI_E_VERIFY, "projected slaves (LPS)");
	pthread_join(thread, NULL);
	expect_plant("state 1 mode", "config");
}

TEST(bad_configuration_arguments_reach_no_mailbox)
{
	struct asipci_totals totals;
	struct asipci_survey survey;

	start_empty("counters clear");
	for (int circuit = 0; circuit <= 3; circuit += 3) {
		expect_error(asipci_circuit_get_mode(card, circuit), EINVAL, "give 1 or 2");
		expect_result(asipci_circuit_set_mode(card, circuit, 0, 0), -EINVAL);
		expect_result(asipci_circuit_set_host_flags(card, circuit, 1, 1, 0), -EINVAL);
		expect_result(asipci_circuit_go_offline(card, circuit, 0), -EINVAL);
		expect_result(asipci_circuit_go_online(card, circuit), -EINVAL);
		expect_result(asipci_circuit_get_detected(card, circuit, profiles), -EINVAL);
		expect_result(asipci_circuit_get_projected(card, circuit, profiles), -EINVAL);
		expect_result(asipci_circuit_set_projected(card, circuit, profiles, 0), -EINVAL);
		expect_result(asipci_circuit_set_projected_list(card, circuit, 2, 0), -EINVAL);
		expect_result(asipci_circuit_set_offline_slaves(card, circuit, 2, 0), -EINVAL);
		expect_result(asipci_circuit_get_parameters(card, circuit, parameters), -EINVAL);
		expect_result(asipci_circuit_get_permanent(card, circuit, parameters), -EINVAL);
		expect_result(asipci_circuit_set_permanent(card, circuit, parameters), -EINVAL);
		expect_result(asipci_circuit_store_parameters(card, circuit), -EINVAL);
		expect_result(asipci_circuit_store_config(card, circuit, 0), -EINVAL);
		expect_result(asipci_circuit_adopt(card, circuit, 0), -EINVAL);
		expect_result(asipci_circuit_survey(card, circuit, &survey), -EINVAL);
		expect_result(asipci_circuit_get_totals(card, circuit, &totals, 0), -EINVAL);
	}
	expect_error(asipci_circuit_set_mode(card, 1, 2, 0), EINVAL, "mode 2");
	expect_error(asipci_circuit_set_mode(card, 1, 0, ASIPCI_FEED), EINVAL, "flags");
	expect_error(asipci_circuit_adopt(card, 1, ASIPCI_FEED), EINVAL, "flags");
	expect_error(asipci_circuit_set_host_flags(card, 1, 8, 8, 0), EINVAL, "flags 0x8");
	expect_error(asipci_circuit_set_projected_list(card, 1, BIT(0), 0), EINVAL, "address 0");
	expect_error(asipci_circuit_set_offline_slaves(card, 1, BIT_B(0), 0), EINVAL, "address 0");
	expect_error(asipci_slave_set_projected(card, S(1, 0), true, 0), EINVAL, "1:0");
	expect_error(asipci_slave_set_profile(card, -1, 0xff07, 0), EINVAL, "not a slave");
	expect_error(asipci_slave_set_profile(card, S(1, 1), 0xff0f, 0), EINVAL, "IO code");
	expect_error(asipci_slave_set_profile(card, SB(1, 1), 0xff07, 0), ASIPCI_E_PROFILE,
		     "only slaves with ID code A");
	expect_error(asipci_slave_set_permanent(card, S(1, 1), 16), EINVAL, "parameter 16");
	expect_error(asipci_slave_send_parameter(card, S(1, 1), -1), EINVAL, "parameter -1");
	expect_error(asipci_slave_send_parameter(card, S(1, 0), 1), EINVAL, "1:0");
	parameters[63] = 16;
	expect_error(asipci_circuit_set_permanent(card, 1, parameters), EINVAL, "parameter 16");
	expect_plant("counters eeprom-writes", "0");
}
