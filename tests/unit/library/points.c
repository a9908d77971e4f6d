// SPDX-License-Identifier: GPL-2.0-only
/* Mixed reads and writes, checked against the slaves' profiles. */
#include "library.h"

#define POINTS_MAX 8

static struct asipci_point points[POINTS_MAX];
static int values[POINTS_MAX];

/* Reads words such as "1:3.0=1", or "1:3" without a value. */
static size_t parse(const char *line, enum asipci_direction direction)
{
	char copy[200], *rest = copy, *word;
	size_t count = 0;

	snprintf(copy, sizeof(copy), "%s", line);
	for (; (word = strtok_r(rest, " ", &rest)); count++) {
		expect_ok(asipci_point_parse(strsep(&word, "="), &points[count]));
		points[count].direction = direction;
		values[count] = word ? strtol(word, NULL, 0) : -1;
	}
	return count;
}

static int set(const char *line)
{
	return asipci_points_write(card, points, values, parse(line, ASIPCI_EITHER), 0);
}

static int get(const char *line, enum asipci_direction direction)
{
	return asipci_points_read(card, points, values, parse(line, direction));
}

#define expect_values(...)                                        \
	do {                                                      \
		static const int expected[] = { __VA_ARGS__ };    \
		for (int i = 0; i < COUNT(expected); i++)         \
			ck_assert_int_eq(values[i], expected[i]); \
	} while (0)

static void expect_nothing_moved(void)
{
	expect_plant("history all changes", "0");
	expect_plant("history all analog-changes", "0");
}

TEST(bits_slaves_and_channels_mix_in_one_call)
{
	start_demo("input 1:2=5 2:1=8 1:12.ch0=-7 1:12.ch3=300");
	expect_ok(get("1:2 1:2.1 2:1.3 1:12.ch3 1:12.ch0", ASIPCI_EITHER));
	expect_values(5, 0, 1, 300, -7);
	expect_ok(set("1:3=6 1:5B.2=1 1:13.ch1=-2 2:31=15 1:13.ch3=32767 1:3.1=1"));
	expect_plant("output 1:3 1:5 1:5B 2:31 1:13.ch1 1:13.ch3", "6 0 4 15 -2 32767");
	expect_ok(get("1:3 1:5B.2 1:13.ch1 1:13.ch0", ASIPCI_OUTPUT));
	expect_values(6, 1, -2, 0);
	expect_ok(set(""));
}

TEST(one_bad_point_refuses_them_all)
{
	static const struct {
		const char *point;
		int error;
		const char *message;
	} cases[] = {
		{ "1:2=1", ASIPCI_E_PROFILE,
		  "1:2 has no outputs: the slave is S-0.0.F (4 inputs)" },
		{ "1:2.0=0", ASIPCI_E_PROFILE, "1:2.0 is not an output" },
		{ "1:5B=8", ASIPCI_E_PROFILE, "no output D3" },
		{ "1:5.3=1", ASIPCI_E_PROFILE, "1:5.3 is not an output" },
		{ "1:13=1", ASIPCI_E_PROFILE, "name a channel" },
		{ "1:12.ch0=1", ASIPCI_E_PROFILE, "1:12.ch0 is not an output" },
		{ "1:1.ch0=1", ASIPCI_E_PROFILE, "1:1.ch0 is not an output" },
		{ "1:1=16", EINVAL, "value 16 is out of range for 1:1; give 0 to 15" },
		{ "1:1.0=2", EINVAL, "give 0 to 1" },
		{ "1:13.ch1=32768", EINVAL, "give -32768 to 32767" },
		{ "1:3.0=0", EINVAL, "two different values" },
		{ "1:3=2", EINVAL, "two different values" },
		{ "1:13.ch0=6", EINVAL, "two different values" },
		{ "1:9=1", ASIPCI_E_NOT_ACTIVE, "1:9 is not active: no slave is detected" },
		{ "1:9.ch0=1", ASIPCI_E_NOT_ACTIVE, "1:9 is not active" },
		{ "2:31=1", ASIPCI_E_CLAIMED, "2:31 is claimed by \"conveyor\"" },
	};
	char line[100];

	start_demo("");
	rival_claims(S(2, 31));
	for (int i = 0; i < COUNT(cases); i++) {
		snprintf(line, sizeof(line), "1:3=1 1:13.ch0=5 %s", cases[i].point);
		expect_error(set(line), cases[i].error, cases[i].message);
	}
	expect_error(set("1:2.0=0"), ASIPCI_E_PROFILE, "not an output");
	expect_error(asipci_points_write(card, points, values, parse("1:1.0=1", ASIPCI_INPUT), 0),
		     ASIPCI_E_PROFILE, "is an input");
	expect_nothing_moved();
}

TEST(a_whole_slave_takes_bits_that_are_inputs)
{
	start_empty("plug 1:4 S-3.0.F");
	expect_ok(set("1:4=15"));
	expect_plant("output 1:4", "12");
	expect_error(set("1:4.0=1"), ASIPCI_E_PROFILE, "2 inputs, 2 outputs");
}

TEST(reading_what_a_slave_lacks_is_refused)
{
	start_demo("plug 2:7 S-7.3.D; project 2");
	expect_error(get("1:3.0", ASIPCI_EITHER), ASIPCI_E_PROFILE, "read it as an output");
	expect_error(get("1:13.ch0", ASIPCI_INPUT), ASIPCI_E_PROFILE, "read it as an output");
	expect_error(get("1:2.0", ASIPCI_OUTPUT), ASIPCI_E_PROFILE, "not an output");
	expect_error(get("1:12", ASIPCI_EITHER), ASIPCI_E_PROFILE, "not digital");
	expect_error(get("2:7.ch2", ASIPCI_EITHER), ASIPCI_E_PROFILE, "2 analog inputs");
}

TEST(a_slave_that_is_not_active_is_explained)
{
	start_demo("unplug 1:1 1:3; plug 1:3 S-7.0.F; plug 1:20; plug 1:0 S-1.0.F");
	expect_error(get("1:2 1:1", ASIPCI_EITHER), ASIPCI_E_NOT_ACTIVE,
		     "1:1 is not active: it is missing");
	expect_error(get("1:3", ASIPCI_OUTPUT), ASIPCI_E_NOT_ACTIVE, "projected type");
	expect_error(set("1:20=0"), ASIPCI_E_NOT_ACTIVE, "not projected");
	expect_error(get("1:0", ASIPCI_EITHER), ASIPCI_E_NOT_ACTIVE, "address 0");
	expect_ok(asipci_circuit_go_offline(card, 1, 0));
	expect_error(set("1:5=1"), ASIPCI_E_NOT_ACTIVE, "circuit 1 is offline");
	work("power 2 off");
	expect_error(get("2:1", ASIPCI_EITHER), ASIPCI_E_NOT_ACTIVE, "circuit 2 has no AS-i power");
}

TEST(malformed_points_are_refused)
{
	static const struct asipci_point bad[] = {
		{ .slave = -1 },
		{ .slave = 0x101, .kind = 3 },
		{ .slave = 0x101, .kind = ASIPCI_POINT_BIT, .index = 4 },
		{ .slave = 0x10d, .kind = ASIPCI_POINT_CHANNEL, .index = -1 },
		{ .slave = 0x101, .direction = 3 },
	};

	start_demo("");
	for (int i = 0; i < COUNT(bad); i++) {
		expect_result(asipci_points_read(card, &bad[i], values, 1), -EINVAL);
		expect_result(asipci_points_write(card, &bad[i], (int[]){ 1 }, 1, 0), -EINVAL);
	}
	expect_result(asipci_points_write(card, points, values, parse("1:3=1", 0), ASIPCI_FORCE),
		      -EINVAL);
	expect_nothing_moved();
}

TEST(checking_writes_nothing)
{
	start_demo("");
	expect_ok(set("1:1=1"));
	work("mark");
	expect_ok(asipci_points_write(card, points, values, parse("1:3=1 1:13.ch0=5", 0),
				      ASIPCI_CHECK_ONLY));
	expect_ok(asipci_points_write(card, points, values, parse("1:1=0", 0), ASIPCI_CHECK_ONLY));
	expect_nothing_moved();
}

TEST(a_failure_midway_puts_analog_values_back)
{
	start_demo("plug 2:7 S-7.3.5; project 2");
	expect_ok(set("1:13.ch0=11 2:7.ch1=22"));
	sim("next refuse NOK opcode=0x21 nth=2");
	expect_error(set("1:3=1 1:13.ch0=33 2:7.ch1=44"), ASIPCI_E_NOK, "(NOK)");
	expect_plant("output 1:3 1:13.ch0 2:7.ch1", "0 11 22");
	sim("next refuse NOK opcode=0x21 nth=2 count=0");
	expect_error(set("1:3=1 1:13.ch0=33 2:7.ch1=44"), ASIPCI_E_NOK,
		     "1:13 could not be put back");
	expect_plant("output 1:3 1:13.ch0 2:7.ch1", "0 33 22");
}

TEST(digital_points_work_without_profiles)
{
	start_demo("input 1:2=5");
	sim("next refuse NOK opcode=0x0B count=0");
	expect_ok(set("1:3=9"));
	expect_plant("output 1:3", "9");
	expect_ok(get("1:2", ASIPCI_EITHER));
	expect_values(5);
	expect_result(set("1:13.ch0=1"), -ASIPCI_E_NOK);
}

static void *switch_off(void *unused)
{
	expect_ok(set("1:3.0=0"));
	return unused;
}

TEST(switching_off_does_not_wait_for_the_mailbox)
{
	pthread_t thread;

	start_demo("");
	expect_ok(set("1:3=9"));
	sim("mailbox clear; next hang opcode=0x0B");
	thread = start_thread(switch_off, NULL);
	eventually(!strcmp(sim("next"), "idle"));
	ck_assert_str_eq(sim("peek 0x61"), "7F");
	pthread_join(thread, NULL);

	/* Having had no answer, the handle does not ask again at once. */
	sim("next release; next refuse NOK opcode=0x0B");
	expect_ok(set("1:3=2"));
	expect_plant("output 1:3", "2");
	expect_plant("next", "armed");
}
