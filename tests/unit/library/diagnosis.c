// SPDX-License-Identifier: GPL-2.0-only
/* The survey, the totals and events. */
#include "library.h"

static struct asipci_totals totals;

TEST(a_survey_gives_each_slave_its_state)
{
	struct asipci_survey survey;

	start_demo("unplug 1:2 1:3; plug 1:3 S-7.0.F; plug 1:20B; fault 1:5B");
	expect_ok(asipci_circuit_survey(card, 1, &survey));
	ck_assert_uint_eq(survey.missing, BIT(2));
	ck_assert_uint_eq(survey.wrong_type, BIT(3));
	ck_assert_uint_eq(survey.unexpected, BIT_B(20));
	ck_assert_int_eq(survey.detected[3], 0xff07);
	ck_assert_int_eq(survey.projected[3], 0xff08);
	ck_assert_int_eq(survey.state[1], ASIPCI_SLAVE_ACTIVE);
	ck_assert_int_eq(survey.state[2], ASIPCI_SLAVE_MISSING);
	ck_assert_int_eq(survey.state[3], ASIPCI_SLAVE_WRONG_TYPE);
	ck_assert_int_eq(survey.state[4], ASIPCI_SLAVE_ABSENT);
	ck_assert_int_eq(survey.state[ASIPCI_B + 5], ASIPCI_SLAVE_PERIPHERAL_FAULT);
	ck_assert_int_eq(survey.state[ASIPCI_B + 20], ASIPCI_SLAVE_UNEXPECTED);

	expect_ok(asipci_circuit_go_offline(card, 1, 0));
	expect_ok(asipci_circuit_survey(card, 1, &survey));
	ck_assert_uint_eq(survey.missing, 0);
	ck_assert_int_eq(survey.state[1], ASIPCI_SLAVE_INACTIVE);
}

static void read_totals(struct asipci_card *handle, int circuit, unsigned int flags)
{
	expect_ok(asipci_circuit_get_totals(handle, circuit, &totals, ASIPCI_FRESH | flags));
}

TEST(reading_totals_takes_them_from_no_one)
{
	start_demo("");
	work("noise 1:5B 7; noise 1:1 300; noise 2:31 2");
	read_totals(card, 1, 0);
	expect_command("47 00 -> 00");
	work("noise 1:5B 3");
	read_totals(open_handle(ASIPCI_READ_ONLY), 1, 0);
	ck_assert_uint_eq(totals.slave[ASIPCI_B + 5].telegram_errors.count, 10);
	ck_assert_int_ge(totals.slave[ASIPCI_B + 5].telegram_errors.last_ns, totals.since_ns);
	ck_assert_int_eq(totals.slave[5].telegram_errors.last_ns, 0);
	ck_assert_uint_eq(totals.slave[1].telegram_errors.count, 255);
	ck_assert_uint_eq(totals.saturated, BIT(1));

	read_totals(card, 1, ASIPCI_CLEAR);
	ck_assert_uint_eq(totals.slave[1].telegram_errors.count, 255);
	read_totals(card, 1, 0);
	ck_assert_uint_eq(totals.slave[1].telegram_errors.count, 0);
	ck_assert_uint_eq(totals.saturated, 0);
	read_totals(card, 2, 0);
	ck_assert_uint_eq(totals.slave[31].telegram_errors.count, 2);
	expect_error(asipci_circuit_get_totals(card, 1, &totals, ASIPCI_FORCE), EINVAL, "flags");
}

LOOP_TEST(each_kind_of_trouble_is_counted_once, 2)
{
	start_demo(_i ? "set lcs=level" : "");
	work("unplug 1:2; fault 1:3; power 1 dip");
	read_totals(card, 1, 0);
	read_totals(card, 1, 0);
	expect_command("46 00 -> 00");
	ck_assert_uint_eq(totals.slave[2].losses.count, 1);
	ck_assert_uint_eq(totals.slave[2].config_errors.count, 1);
	ck_assert_uint_eq(totals.slave[2].peripheral_faults.count, 0);
	ck_assert_uint_eq(totals.slave[3].peripheral_faults.count, 1);
	ck_assert_uint_eq(totals.slave[3].losses.count, 0);
	ck_assert_uint_eq(totals.power_failures.count, 1);
}

static struct asipci_event next_event(enum asipci_event_type type)
{
	struct asipci_event event;

	do
		expect_result(asipci_event_read(card, &event, PATIENCE), 1);
	while (event.type != type);
	return event;
}

TEST(events_tell_the_story_of_a_replaced_slave)
{
	struct asipci_event lost, found;

	start_demo("");
	expect_ok(asipci_card_watch(card, ASIPCI_WATCH_EVENTS));
	expect_result(asipci_event_read(card, &lost, ASIPCI_MS(10)), 0);
	work("unplug 2:31");
	lost = next_event(ASIPCI_EVENT_SLAVE_LOST);
	ck_assert_int_eq(lost.circuit, 2);
	ck_assert_uint_eq(lost.slaves, BIT(31));
	work("plug 2:0 S-8.0.F");
	found = next_event(ASIPCI_EVENT_SLAVE_FOUND);
	ck_assert_uint_eq(found.slaves, BIT(31));
	ck_assert_uint_gt(found.sequence, lost.sequence);
	ck_assert_int_gt(found.time_ns, lost.time_ns);
	ck_assert_uint_eq(found.lost, 0);
	ck_assert_int_eq(next_event(ASIPCI_EVENT_CONFIG_OK).circuit, 2);
}

TEST(events_carry_their_values)
{
	struct asipci_event event;

	start_demo("input 1:5B=1");
	expect_ok(asipci_card_watch(card, ASIPCI_WATCH_EVENTS | ASIPCI_WATCH_INPUTS));
	sim("input 1:5B=6");
	event = next_event(ASIPCI_EVENT_INPUT);
	ck_assert_uint_eq(event.slaves, BIT_B(5));
	ck_assert_int_eq(event.previous, 1);
	ck_assert_int_eq(event.value, 6);
	enter_config_mode();
	ck_assert_int_eq(next_event(ASIPCI_EVENT_MODE_CHANGED).value, ASIPCI_MODE_CONFIG);
	sim("card dead on");
	event = next_event(ASIPCI_EVENT_CARD_FAULT);
	ck_assert_int_eq(event.circuit, 0);
	ck_assert_int_eq(event.value, ASIPCI_FAULT_NO_RESPONSE);
	expect_error(asipci_card_watch(card, 8), EINVAL, "flags 0x8");
	expect_error(asipci_event_read(card, &event, -1), EINVAL, "timeout");
}

TEST(a_slow_reader_is_told_how_many_events_it_lost)
{
	struct asipci_event event;

	start_demo("populate 1 31");
	expect_ok(asipci_card_watch(card, ASIPCI_WATCH_INPUTS));
	for (int round = 1; round <= 17; round++) {
		struct asipci_point point = { .slave = S(1, 1) };
		int value;

		for (int n = 1; n <= 31; n++)
			sim("input 1:%d=%d", n, round % 2);
		catch_up();
		expect_ok(asipci_points_read(card, &point, &value, 1));
	}
	expect_result(asipci_event_read(card, &event, 0), 1);
	ck_assert_uint_eq(event.lost, 17 * 31 - 512);
	ck_assert_uint_eq(event.sequence, event.lost + 1);
}
