// SPDX-License-Identifier: GPL-2.0-only
/* What needs no card: addresses, numbers, profiles, names and messages. */
#include <limits.h>
#include <time.h>

#include "library.h"

static char text[ASIPCI_LIST_TEXT_SIZE];

TEST(every_slave_survives_format_and_parse)
{
	for (int circuit = 1; circuit <= 2; circuit++)
		for (int address = 0; address < 64; address++)
			if (address != 32) {
				int slave = circuit << 8 | address;

				expect_result(asipci_slave_parse(asipci_slave_format(slave, text)),
					      slave);
				expect_result(
					asipci_address_parse(asipci_address_format(address, text)),
					address);
			}
	ck_assert_str_eq(asipci_slave_format(0x22c, text), "2:12B");
	ck_assert_str_eq(asipci_slave_format(-1, text), "?");
	ck_assert_str_eq(asipci_slave_format(0x120, text), "?");
	ck_assert_str_eq(asipci_address_format(64, text), "?");
}

TEST(slaves_are_read_in_any_case_and_base)
{
	expect_result(asipci_slave_parse("1:5a"), 0x105);
	expect_result(asipci_slave_parse("1:5A"), 0x105);
	expect_result(asipci_slave_parse("2:12b"), 0x22c);
	expect_result(asipci_slave_parse("1:010"), 0x10a);
	expect_result(asipci_slave_parse("0b10:0B101B"), 0x225);
	expect_result(asipci_slave_parse("1:0x1B"), 0x11b);
}

TEST(bad_slaves_are_refused_with_their_cause)
{
	static const char *const malformed[] = { "",	 "1",	 "1:",	 ":5",	  "1:5C", "1:5AB",
						 "1:-5", " 1:5", "1:5 ", "1:5.2", "1:0x", "1:B" };

	for (int i = 0; i < COUNT(malformed); i++)
		expect_error(asipci_slave_parse(malformed[i]), EINVAL, "CIRCUIT:ADDRESS");
	expect_error(asipci_slave_parse("0:5"), ERANGE, "give 1 or 2");
	expect_error(asipci_slave_parse("3:5"), ERANGE, "give 1 or 2");
	expect_error(asipci_slave_parse("4294967297:5"), ERANGE, "give 1 or 2");
	expect_error(asipci_slave_parse("1:32"), ERANGE, "0 to 31");
	expect_error(asipci_slave_parse("1:0B"), ERANGE, "1B to 31B");
	expect_error(asipci_slave_parse("1:18446744073709551621"), ERANGE, "0 to 31");
	expect_error(asipci_address_parse("1:5"), EINVAL, "not an address");
}

TEST(points_are_slaves_bits_or_channels)
{
	static const struct {
		const char *given, *written;
		int slave, kind, index;
	} cases[] = {
		{ "1:5a", "1:5", 0x105, ASIPCI_POINT_SLAVE, 0 },
		{ "2:31b.3", "2:31B.3", 0x23f, ASIPCI_POINT_BIT, 3 },
		{ "1:12.CH2", "1:12.ch2", 0x10c, ASIPCI_POINT_CHANNEL, 2 },
	};
	struct asipci_point point;

	for (int i = 0; i < COUNT(cases); i++) {
		expect_ok(asipci_point_parse(cases[i].given, &point));
		ck_assert_int_eq(point.slave, cases[i].slave);
		ck_assert_int_eq(point.kind, cases[i].kind);
		ck_assert_int_eq(point.index, cases[i].index);
		ck_assert_int_eq(point.direction, ASIPCI_EITHER);
		ck_assert_str_eq(asipci_point_format(&point, text), cases[i].written);
	}
	expect_error(asipci_point_parse("1:5.4", &point), ERANGE, "bit out of range");
	expect_error(asipci_point_parse("1:5.ch4", &point), ERANGE, "channel out of range");
	expect_error(asipci_point_parse("1:5B.ch0", &point), EINVAL, "addresses 1 to 31");
	expect_error(asipci_point_parse("3:5.0", &point), ERANGE, "circuit");
	expect_error(asipci_point_parse("1:5.", &point), EINVAL, "a bit as 1:5.2");
	expect_error(asipci_point_parse("1:5.c0", &point), EINVAL, "1:12.ch0");
	expect_error(asipci_point_parse("pump", &point), EINVAL, "\"pump\"");
}

TEST(numbers_are_decimal_hexadecimal_or_binary)
{
	static const struct {
		const char *text;
		long value;
	} good[] = {
		{ "010", 10 }, { "0XfF", 255 }, { "0b101", 5 }, { "-0x10", -16 }, { "+7", 7 }
	};
	static const char *const bad[] = { "", "-", "0x", "0b", "0b2", "1.5", " 1", "1e3", "--1" };
	long value;

	for (int i = 0; i < COUNT(good); i++) {
		expect_ok(asipci_number_parse(good[i].text, -255, 255, &value));
		ck_assert_int_eq(value, good[i].value);
	}
	for (int i = 0; i < COUNT(bad); i++)
		expect_error(asipci_number_parse(bad[i], 0, 255, &value), EINVAL, "not a number");
	expect_error(asipci_number_parse("16", 0, 15, &value), ERANGE, "give 0 to 15");
	expect_error(asipci_number_parse("-1", 0, 15, &value), ERANGE, "give 0 to 15");
	expect_error(asipci_number_parse("0xffffffffffffffff", LONG_MIN, LONG_MAX, &value), ERANGE,
		     "range");
	expect_error(asipci_number_parse("-99999999999999999999", LONG_MIN, 0, &value), ERANGE,
		     "range");
	ck_assert_int_eq(value, 7);
}

TEST(a_value_must_suit_its_point)
{
	struct asipci_point point = { .slave = S(1, 5), .kind = ASIPCI_POINT_BIT };
	int value;

	expect_ok(asipci_point_parse_value(&point, "On", &value));
	ck_assert_int_eq(value, 1);
	expect_error(asipci_point_parse_value(&point, "2", &value), ERANGE, "0, 1, on or off");
	point.kind = ASIPCI_POINT_SLAVE;
	expect_error(asipci_point_parse_value(&point, "on", &value), EINVAL, "not a number");
	expect_error(asipci_point_parse_value(&point, "16", &value), ERANGE, "0 to 15");
	point.kind = ASIPCI_POINT_CHANNEL;
	expect_ok(asipci_point_parse_value(&point, "-32768", &value));
	ck_assert_int_eq(value, -32768);
}

TEST(lists_are_written_in_the_order_of_their_numbers)
{
	uint64_t list;

	expect_ok(asipci_list_parse(" 12,5b  5A,\t1 ", &list));
	ck_assert_uint_eq(list, 0x2000001022);
	ck_assert_str_eq(asipci_list_format(list, text), "1 5 5B 12");
	expect_ok(asipci_list_parse(asipci_list_format(UINT64_MAX, text), &list));
	ck_assert_uint_eq(list, 0xfffffffeffffffff);
	expect_ok(asipci_list_parse("None", &list));
	ck_assert_str_eq(asipci_list_format(list, text), "");
	expect_ok(asipci_list_parse("", &list));
	expect_error(asipci_list_parse("none 1", &list), EINVAL, "not a list");
	expect_error(asipci_list_parse("1-5", &list), EINVAL, "not a list");
	expect_error(asipci_list_parse("1,32", &list), ERANGE, "0 to 31");
	ck_assert_uint_eq(list, 0);
}

TEST(profiles_are_read_and_written)
{
	expect_result(asipci_profile_parse("S-7.3.E"), 0xef37);
	expect_result(asipci_profile_parse("s-b.a.0"), 0x07ab);
	expect_result(asipci_profile_parse("0.0.f"), 0xff00);
	ck_assert_str_eq(asipci_profile_format(0xef37, text), "S-7.3.E");
	ck_assert_str_eq(asipci_profile_format(0xffff, text), "-");
	expect_error(asipci_profile_parse(""), EINVAL, "S-IO.ID.ID2");
	expect_error(asipci_profile_parse("S-7.0"), EINVAL, "S-IO.ID.ID2");
	expect_error(asipci_profile_parse("S-7.0.F.F"), EINVAL, "S-IO.ID.ID2");
	expect_error(asipci_profile_parse("S-7.G.F"), EINVAL, "S-IO.ID.ID2");
	expect_error(asipci_profile_parse("S-F.0.F"), ERANGE, "IO code F");
}

TEST(io_codes_give_the_usable_bits)
{
	static const uint8_t inputs[] = { 0xf, 0x7, 0xf, 0x3, 0xf, 0x1, 0xf, 0xf,
					  0x0, 0x8, 0x8, 0xc, 0xc, 0xe, 0xe, 0x0 };
	static const uint8_t outputs[] = { 0x0, 0x8, 0x8, 0xc, 0xc, 0xe, 0xe, 0xf,
					   0xf, 0x7, 0xf, 0x3, 0xf, 0x1, 0xf, 0x0 };
	struct asipci_profile_info info;

	for (int io = 0; io < 16; io++) {
		asipci_profile_decode(0xff00 | io, &info);
		ck_assert_int_eq(info.inputs, inputs[io]);
		ck_assert_int_eq(info.outputs, outputs[io]);
	}
}

TEST(profiles_are_described)
{
	static const struct {
		uint16_t profile;
		uint8_t outputs, parameters, analog_inputs, analog_outputs;
		const char *description;
	} cases[] = {
		{ 0x77a7, 0x7, 0x7, 0, 0, "4 inputs, 3 outputs, A/B" },
		{ 0xff01, 0x8, 0xf, 0, 0, "3 inputs, 1 output" },
		{ 0xefb0, 0x0, 0xf, 0, 0, "4 inputs, Safety at Work" },
		{ 0xef37, 0x0, 0xf, 4, 0, "4 analog inputs" },
		{ 0xdf37, 0x0, 0xf, 2, 0, "2 analog inputs" },
		{ 0x4f37, 0x0, 0xf, 0, 1, "1 analog output" },
		{ 0x3f37, 0x0, 0xf, 0, 4, "4 16-bit outputs" },
		{ 0xcf47, 0x0, 0xf, 4, 4, "analog, extended protocol" },
		{ 0xffff, 0x0, 0x0, 0, 0, "no slave" },
	};
	struct asipci_profile_info info;

	for (int i = 0; i < COUNT(cases); i++) {
		asipci_profile_decode(cases[i].profile, &info);
		ck_assert_str_eq(info.description, cases[i].description);
		ck_assert_int_eq(info.outputs, cases[i].outputs);
		ck_assert_int_eq(info.parameters, cases[i].parameters);
		ck_assert_int_eq(info.analog_inputs, cases[i].analog_inputs);
		ck_assert_int_eq(info.analog_outputs, cases[i].analog_outputs);
		ck_assert_int_eq(info.extended, i == 0);
	}
}

TEST(every_error_has_a_sentence_of_its_own)
{
	int errors[64] = { 0x1001, 0x1002, 0x1003, 0x1004, 0x1005, 0x1006,
			   0x1007, 0x1008, 0x1009, 0x1010, 0x1012, 0x1013 };
	int count = 12;

	for (int error = ASIPCI_E_NO_CARD; error <= ASIPCI_E_OFFLINE; error++)
		errors[count++] = error;
	errors[count++] = INT_MAX;
	for (int i = 0; i < count; i++)
		for (int j = 0; j < i; j++)
			ck_assert_str_ne(asipci_strerror(-errors[i]), asipci_strerror(-errors[j]));
	ck_assert_str_eq(asipci_strerror(-EINVAL), "Invalid argument");
	ck_assert_str_eq(asipci_strerror(INT_MIN), "unknown error");
	ck_assert_str_eq(asipci_strerror(3), "success");
}

TEST(a_message_cannot_work_the_terminal)
{
	char long_text[5000] = "";

	expect_error(
		asipci_slave_parse("\033[2J\"\\\n\xff\xc2\x9b\xed\xa0\x80 Gr\xc3\xbcn \xe2\x82"),
		EINVAL,
		"\"\\x1b[2J\\\"\\\\\\x0a\\xff\\xc2\\x9b\\xed\\xa0\\x80 Gr\xc3\xbcn \\xe2\\x82\"");
	memset(long_text, '\a', sizeof(long_text) - 1);
	expect_error(asipci_slave_parse(long_text), EINVAL, "\\x07...\" is not a slave");
}

static void *fail_differently(void *unused)
{
	ck_assert_str_eq(asipci_last_error(), "no error");
	expect_error(asipci_slave_parse("theirs"), EINVAL, "theirs");
	return unused;
}

TEST(each_thread_has_its_own_message)
{
	expect_error(asipci_slave_parse("ours"), EINVAL, "ours");
	pthread_join(start_thread(fail_differently, NULL), NULL);
	expect_within(asipci_last_error(), "ours");
}

TEST(names_are_those_that_scripts_match)
{
	char names[512], *end = names;

	for (int type = 0; type <= ASIPCI_EVENT_INPUT + 1; type++)
		end = stpcpy(stpcpy(end, asipci_event_name(type)), " ");
	ck_assert_str_eq(names,
			 "unknown slave-lost slave-found config-error config-ok "
			 "peripheral-fault peripheral-ok power-fail power-ok offline online "
			 "mode-changed watchdog-expired watchdog-recovered card-fault card-ok "
			 "slave-detected input unknown ");
	end = names;
	for (int state = -1; state <= ASIPCI_SLAVE_INACTIVE; state++)
		end = stpcpy(stpcpy(end, asipci_slave_state_name(state)), " ");
	ck_assert_str_eq(
		names,
		"unknown absent active missing unexpected wrong-type peripheral-fault inactive ");
	ck_assert_str_eq(asipci_fault_name(ASIPCI_FAULT_IRQ_LOST), "irq-lost");
	ck_assert_str_eq(asipci_fault_name(5), "unknown");
	expect_within(asipci_fault_describe(ASIPCI_FAULT_FIRMWARE_STALLED), "stalled");
	ck_assert_str_eq(asipci_version(), ASIPCI_VERSION);
}

TEST(a_time_converts_to_the_wall_clock)
{
	time_t before = time(NULL);
	struct timespec now;
	int64_t seconds;

	clock_gettime(CLOCK_MONOTONIC, &now);
	seconds = asipci_time_to_wall((now.tv_sec + 1000) * ASIPCI_MS(1000)) / ASIPCI_MS(1000);
	ck_assert_int_ge(seconds, before + 1000 - 20);
	ck_assert_int_le(seconds, time(NULL) + 1000 + 1);
}
