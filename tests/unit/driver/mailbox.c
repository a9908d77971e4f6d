// SPDX-License-Identifier: GPL-2.0-only
/* Mailboxes whose commands are slow, late or never answered. */
#include "rig.h"

static struct host_handle *handle;

static void start(const char *commands)
{
	rig_start(commands, HOST_CLOCK_INLINE, false);
	handle = rig_open();
}

TEST(a_command_times_out_after_two_seconds_and_keeps_its_mailbox)
{
	uint64_t before;

	start("next hang opcode=0x0b");
	before = host_now();
	ck_assert_int_eq(command(handle, 0x0b, 0, 0), -ETIMEDOUT);
	ck_assert_uint_ge(host_now() - before, MS(2000));
	ck_assert_uint_le(host_now() - before, MS(2020));

	/* The model reports any write to the busy mailbox. */
	for (int i = 0; i < 20; i++)
		ck_assert_int_eq(command(handle, 0x09, 0, 0), 0);
	ck_assert_int_eq(status_of(handle).fault, 0);

	run("next release");
	step(200);
	run("mailbox clear");
	ck_assert_int_eq(command(handle, 0x09, 0, 0), 0);
	expect_within(run("mailbox"), "B 09 00");
}

TEST(buffer_commands_never_fall_back_on_the_plcs_mailboxes)
{
	start("plc start;next hang opcode=0x0b count=2");
	ck_assert_int_eq(command(handle, 0x0b, 0, 0), -ETIMEDOUT);
	ck_assert_int_eq(command(handle, 0x0b, 0, 0), -ETIMEDOUT);
	ck_assert_int_eq(command(handle, 0x03, 0, 0), -ETIMEDOUT);
	ck_assert_int_eq(command(handle, 0x20, 12, 0), 0);
	ck_assert_int_eq(number("plc intact"), 1);
}

LOOP_TEST(a_slow_eeprom_is_neither_a_timeout_nor_a_stall, 2)
{
	start(_i ? "set eeprom-time=14s commands=serial" : "set eeprom-time=14s");
	watch(handle, ASIPCI_DEV_WATCH_EVENTS);
	ck_assert_int_eq(command(handle, 0x07, 0, 0), 0);
	step(3000);
	ck_assert_str_eq(events_of(handle), "");
	ck_assert_str_eq(run("driver log"), "");
}

TEST(a_late_change_holds_off_readers_of_the_configuration)
{
	start("next hang opcode=0x07");
	ck_assert_int_eq(command(handle, 0x07, 0, 0), -ETIMEDOUT);
	ck_assert_int_eq(command(handle, 0x04, 0, 0), -ETIMEDOUT);
	run("next release");
	ck_assert_int_eq(command(handle, 0x04, 0, 0), 0);
}

TEST(a_command_from_before_the_load_is_left_to_finish)
{
	start("next late 10s opcode=0x0b");
	ck_assert_int_eq(command(handle, 0x0b, 0, 0), -ETIMEDOUT);
	run("driver unload;driver load");
	handle = rig_open();
	for (int i = 0; i < 100; i++) {
		ck_assert_int_eq(command(handle, 0x09, 0, 0), 0);
		step(100);
	}
}

TEST(a_late_analog_write_does_not_outlast_its_claim)
{
	start("next late 5s opcode=0x21");
	ck_assert_int_eq(claim(handle, 1, 13, 0, 11), 0);
	ck_assert_int_eq(set_analog(handle, 1, 13, 0, 900), -ETIMEDOUT);
	rig_close(handle);
	within(20, number("output 1:13.ch0") == 11);
	step(3300);
	ck_assert_int_eq(number("output 1:13.ch0"), 11);
}

TEST(safe_analog_values_are_sent_until_the_card_takes_them)
{
	start("");
	ck_assert_int_eq(claim(handle, 1, 13, 0, 11), 0);
	ck_assert_int_eq(set_analog(handle, 1, 13, 0, 900), 0);
	run("next refuse NOK opcode=0x21 count=3");
	rig_close(handle);
	within(400, number("output 1:13.ch0") == 11);
}

TEST(safe_analog_values_reach_a_slave_that_was_away)
{
	start("set analog-inactive=refuse");
	ck_assert_int_eq(claim(handle, 1, 13, 0, 11), 0);
	ck_assert_int_eq(set_analog(handle, 1, 13, 0, 900), 0);
	run("unplug 1:13");
	step(200);
	rig_close(handle);
	step(200);
	run("plug 1:13");
	within(150, number("output 1:13.ch0") == 11);
}

LOOP_TEST(a_refresh_is_not_taken_for_a_restart, 2)
{
	start(_i ? "set refresh=clear command-time=300ms" : "set refresh=clear");
	watch(handle, ASIPCI_DEV_WATCH_EVENTS);
	ck_assert_int_eq(get(handle, 1, 1), 0);
	ck_assert_int_eq(command(handle, 0x80, 0, 0), 0);
	run("input 1:1=3");
	within(3, get(handle, 1, 1) == 3);
	step(3000);
	ck_assert_str_eq(events_of(handle), "");
}

TEST(only_the_driver_issues_the_commands_that_clear_or_drive)
{
	start("");
	ck_assert_int_eq(command(handle, 0x21, 13, 0), -EINVAL);
	ck_assert_int_eq(command(handle, 0x46, 0, 0), -EINVAL);
	ck_assert_int_eq(command(handle, 0x47, 0, 0), -EINVAL);
	ck_assert_int_eq(command(handle, 0x01, 0, 0), -EINVAL);
}

TEST(the_lock_stops_changes_but_not_a_stop_and_dies_with_its_holder)
{
	struct asipci_dev_host_flags offline = { .mask = 2, .values = 2 };
	struct host_handle *holder;

	start("");
	holder = rig_open();
	ck_assert_int_eq(act(holder, ASIPCI_DEV_LOCK, 0), 0);
	ck_assert_int_eq(act(holder, ASIPCI_DEV_LOCK, 0), -EDEADLK);
	ck_assert_int_eq(act(handle, ASIPCI_DEV_LOCK, MS(100)), -ENOLCK);
	ck_assert_int_eq(act(handle, ASIPCI_DEV_UNLOCK, 0), -EPERM);
	ck_assert_int_eq(command(handle, 0x07, 0, 0), -ENOLCK);
	ck_assert_int_eq(act(handle, ASIPCI_DEV_RESET, 0), -ENOLCK);
	ck_assert_int_eq(host_request(handle, ASIPCI_DEV_SET_HOST_FLAGS, &offline), 0);
	rig_close(holder);
	ck_assert_int_eq(command(handle, 0x07, 0, 0), 0);
}

TEST(a_stop_outlasts_the_pause_of_the_locks_holder)
{
	struct asipci_dev_host_flags offline = { .mask = 2, .values = 2 }, online = { .mask = 2 };
	struct host_handle *holder;

	start("");
	holder = rig_open();
	ck_assert_int_eq(act(holder, ASIPCI_DEV_LOCK, 0), 0);
	ck_assert_int_eq(host_request(holder, ASIPCI_DEV_SET_HOST_FLAGS, &offline), 0);
	ck_assert_int_eq(host_request(handle, ASIPCI_DEV_SET_HOST_FLAGS, &offline), 0);
	ck_assert_int_eq(host_request(holder, ASIPCI_DEV_SET_HOST_FLAGS, &online), 0);
	step(100);
	ck_assert_str_eq(run("state 1 phase"), "offline");

	ck_assert_int_eq(act(holder, ASIPCI_DEV_UNLOCK, 0), 0);
	ck_assert_int_eq(act(holder, ASIPCI_DEV_LOCK, 0), 0);
	ck_assert_int_eq(host_request(holder, ASIPCI_DEV_SET_HOST_FLAGS, &online), 0);
	step(100);
	ck_assert_str_eq(run("state 1 phase"), "normal");
}
