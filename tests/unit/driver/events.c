// SPDX-License-Identifier: GPL-2.0-only
/* Events, uevents and totals. */
#include "rig.h"

static struct host_handle *handle;

static void start(const char *commands)
{
	rig_start(commands, HOST_CLOCK_INLINE, false);
	handle = rig_open();
	watch(handle, ASIPCI_DEV_WATCH_EVENTS);
}

static const char *after(const char *commands)
{
	run("%s", commands);
	step(1500);
	return events_of(handle);
}

LOOP_TEST(each_fault_is_told_and_counted_once, 2)
{
	struct asipci_dev_diag *totals;

	start(_i ? "set lcs=level" : "");
	ck_assert_str_eq(after("unplug 1:3"), "slave-lost:3 config-error:3");
	ck_assert_str_eq(after("unplug 1:5B"), "slave-lost:5B config-error:3 5B");
	ck_assert_str_eq(after("plug 1:3"), "slave-found:3");
	ck_assert_str_eq(after("plug 1:5B"), "slave-found:5B config-ok");
	ck_assert_str_eq(after("fault 1:1"), "peripheral-fault:1");
	ck_assert_str_eq(after("fault 1:2"), "peripheral-fault:2");
	ck_assert_str_eq(after("fault 1:1 off;fault 1:2 off"), "peripheral-ok:1 2");
	ck_assert_str_eq(after("plug 1:20"), "slave-detected:20 config-error:20");
	ck_assert_str_eq(after("unplug 1:20"), "config-ok");
	ck_assert_str_eq(after("power 1 off"), "power-fail offline");
	ck_assert_str_eq(after("power 1 on"), "power-ok online");

	totals = totals_of(handle, 1);
	ck_assert_uint_eq(totals->slave[3].losses.count, 1);
	ck_assert_uint_eq(totals->slave[3].config_errors.count, 1);
	ck_assert_uint_eq(totals->slave[B(5)].config_errors.count, 1);
	ck_assert_uint_eq(totals->slave[20].config_errors.count, 1);
	ck_assert_uint_eq(totals->slave[1].peripheral_faults.count, 1);
	ck_assert_uint_eq(totals->slave[1].losses.count, 0);
	ck_assert_uint_eq(totals->slave[1].config_errors.count, 0);
	ck_assert_uint_eq(totals->power_failures.count, 1);
}

TEST(a_fault_between_two_looks_shows_through_lcs)
{
	start("unplug 1:3");
	ck_assert_str_eq(after("glitch 1:2"), "config-error:2 3");
	ck_assert_str_eq(after("glitch 1:2"), "config-error:2 3");
	ck_assert_uint_eq(totals_of(handle, 1)->slave[2].config_errors.count, 2);
	ck_assert_str_eq(after("power 2 dip"), "power-fail power-ok");
	ck_assert_uint_eq(totals_of(handle, 2)->power_failures.count, 1);
	ck_assert_uint_gt(totals_of(handle, 2)->power_failures.last_ns, host_now() - MS(1500));
}

TEST(a_circuit_that_is_cut_off_loses_all_its_slaves)
{
	start("");
	ck_assert_str_eq(after("unplug 2:1 2:31"), "slave-lost:1 31 config-error:1 31");
}

TEST(a_replacement_at_address_0_tells_its_story)
{
	start("");
	after("unplug 1:3");
	expect_within(after("plug 1:0 S-8.0.F"), "slave-found:3 config-ok");
}

TEST(totals_keep_up_with_heavy_noise_and_flag_an_overflow)
{
	start("");
	run("noise 1:5B 40");
	within(1100, totals_of(handle, 1)->slave[B(5)].telegram_errors.count);
	for (int i = 0; i < 100; i++) {
		run("noise 1:5B 150");
		step(100);
	}
	step(1200);
	ck_assert_uint_eq(totals_of(handle, 1)->slave[B(5)].telegram_errors.count, 40 + 100 * 150);
	ck_assert_uint_eq(totals_of(handle, 1)->saturated, 0);

	after("noise 2:31 300");
	ck_assert_uint_eq(totals_of(handle, 2)->slave[31].telegram_errors.count, 255);
	ck_assert_uint_eq(totals_of(handle, 2)->saturated, BIT(31));
}

TEST(a_late_answer_still_adds_to_the_totals)
{
	start("");
	run("noise 1:1 9;next late 5s opcode=0x47");
	step(7000);
	ck_assert_uint_eq(totals_of(handle, 1)->slave[1].telegram_errors.count, 9);
}

TEST(a_slow_reader_loses_the_oldest_events_and_is_told_how_many)
{
	struct asipci_dev_event event = {};

	start("");
	watch(handle, ASIPCI_DEV_WATCH_INPUTS);
	run("flap 1:1.0 5ms 600");
	step(4000);
	for (int sequence = 89; sequence <= 600; sequence++) {
		ck_assert_int_eq(host_request(handle, ASIPCI_DEV_READ_EVENT, &event), 0);
		ck_assert_uint_eq(event.sequence, sequence);
		ck_assert_uint_eq(event.lost, sequence == 89 ? 88 : 0);
		ck_assert_int_eq(event.value, sequence % 2);
	}
	ck_assert_int_eq(host_request(handle, ASIPCI_DEV_READ_EVENT, &event), -EAGAIN);
}

static const char *last_of(const char *text, const char *part)
{
	const char *last = NULL;

	for (; (text = strstr(text, part)); text++)
		last = text;
	ck_assert_ptr_nonnull(last);
	return last;
}

LOOP_TEST(a_flapping_slave_gives_few_uevents_and_a_true_last_one, 2)
{
	struct host_stats stats;
	const char *text;

	start("");
	run("flap 1:5B 50ms %d", 200 + _i);
	step(13000);
	host_get_stats(&stats, false);
	ck_assert_uint_le(stats.uevents, 4 * (5 + 12));

	text = run("driver uevents");
	expect_within(last_of(text, "=slave-"),
		      _i ? "=slave-lost ASIPCI_CIRCUIT=1 ASIPCI_SLAVES=5B" :
			   "=slave-found ASIPCI_CIRCUIT=1 ASIPCI_SLAVES=5B");
	expect_within(last_of(text, "=config-"), _i ? "=config-error" : "=config-ok");
}

TEST(merged_uevents_tell_the_truth_about_each_slave)
{
	start("");
	run("flap 2:1 50ms 20");
	step(1100);
	run("driver uevents --clear;unplug 1:1");
	step(150);
	run("plug 1:1");
	step(150);
	run("unplug 1:2");
	step(3000);
	expect_within(run("driver uevents"),
		      "=slave-lost ASIPCI_CIRCUIT=1 ASIPCI_SLAVES=1 2 "
		      "ASIPCI_EVENT=slave-found ASIPCI_CIRCUIT=1 ASIPCI_SLAVES=1 ");
}
