// SPDX-License-Identifier: GPL-2.0-only
/* The process image and analog channels, judged by what the slaves see. */
#include <poll.h>

#include "library.h"

static struct asipci_image *image;

static void free_image(void)
{
	asipci_image_free(image);
}

static void start(const char *commands)
{
	start_demo(commands);
	expect_ok(asipci_image_new(&image));
	at_test_end(free_image);
}

TEST(digital_vector)
{
	start_empty("plug 1:2; plug 1:3; input 1:3.0=1");
	expect_plant("peek 0x81", "10");
	expect_result(asipci_slave_read_bit(card, S(1, 3), 0), 1);
	expect_result(asipci_slave_read_bit(card, S(1, 3), 1), 0);
	expect_result(asipci_slave_read(card, S(1, 2)), 0);
	expect_ok(asipci_slave_write_bit(card, S(1, 3), 3, true));
	expect_plant("peek 0x60 3", "FF 7F FF");
	expect_plant("output 1:2 1:3", "0 8");
}

static int pattern(int circuit, int address)
{
	return (address * 3 + address / 8 + circuit) % 8;
}

TEST(each_address_has_its_own_inputs_and_outputs)
{
	char text[ASIPCI_TEXT_SIZE];

	start("populate all");
	for (int slave = S(1, 1); slave <= SB(2, 31); slave++) {
		int value = pattern(slave >> 8, slave & 0xff);

		if (asipci_image_set(image, slave, value) == 0)
			sim("input %s=%d", asipci_slave_format(slave, text), 15 - value);
	}
	catch_up();
	expect_ok(asipci_card_exchange(card, image, ASIPCI_FRESH | ASIPCI_REQUIRE_ACTIVE, 0));
	catch_up();
	for (int circuit = 1; circuit <= 2; circuit++)
		for (int address = 1; address < 64; address += address == 31 ? 2 : 1) {
			int slave = ASIPCI_SLAVE_AT(circuit, address);
			int value = pattern(circuit, address);

			expect_result(asipci_image_get(image, slave), 15 - value);
			expect_result(asipci_image_get_output(image, slave), value);
			ck_assert_int_eq(strtol(sim("output %s", asipci_slave_format(slave, text)),
						NULL, 10),
					 value);
		}
}

TEST(only_staged_bits_are_written_and_only_once)
{
	start("");
	expect_ok(asipci_slave_write(card, S(1, 3), 0x9));
	expect_ok(asipci_image_set_bit(image, S(1, 3), 1, true));
	expect_ok(asipci_image_set_bit(image, S(1, 3), 0, true));
	expect_ok(asipci_image_set_bit(image, S(1, 3), 0, false));
	expect_ok(asipci_card_exchange(card, image, 0, 0));
	expect_plant("output 1:3", "10");
	expect_ok(asipci_slave_write(card, S(1, 3), 0x1));
	expect_ok(asipci_card_exchange(card, image, 0, 0));
	expect_plant("output 1:3", "1");
}

TEST(an_image_comes_with_flags_list_and_time)
{
	start("unplug 2:31; input 1:2=6");
	expect_ok(asipci_card_exchange(card, image, 0, 0));
	expect_result(asipci_image_get_bit(image, S(1, 2), 1), 1);
	expect_result(asipci_image_get_bit(image, S(1, 2), 3), 0);
	ck_assert(asipci_image_config_ok(image, 1));
	ck_assert(!asipci_image_config_ok(image, 2));
	ck_assert_uint_eq(asipci_image_get_active(image, 1), DEMO_SLAVES);
	ck_assert_uint_eq(asipci_image_get_active(image, 2), BIT(1));
	ck_assert_int_gt(asipci_image_get_time(image, 2), 0);
	expect_result(asipci_image_get_flags(image, 1), 0x125);
	expect_result(asipci_image_get_host_flags(image, 2), 0x05);
	expect_result(asipci_image_get_state(image) & ASIPCI_STATE_WATCHDOG_ARMED, 0);
	expect_error(asipci_image_get(image, S(2, 31)), ASIPCI_E_NOT_ACTIVE, "2:31 is not active");
	expect_result(asipci_image_get_bit(image, S(2, 31), 0), -ASIPCI_E_NOT_ACTIVE);
	expect_result(asipci_image_get_output(image, S(2, 31)), 0);
}

TEST(a_failed_exchange_writes_nothing_and_leaves_no_data)
{
	start("");
	expect_ok(asipci_card_exchange(card, image, 0, 0));
	expect_ok(asipci_image_set(image, S(1, 3), 15));
	expect_ok(asipci_image_set(image, SB(2, 7), 1));
	expect_error(asipci_card_exchange(card, image, ASIPCI_REQUIRE_ACTIVE, 0),
		     ASIPCI_E_NOT_ACTIVE, "2:7B is not active");
	expect_error(asipci_image_get(image, S(1, 1)), ENODATA, "no data");
	expect_result(asipci_image_get_output(image, S(1, 1)), -ENODATA);
	expect_result(asipci_image_get_flags(image, 1), -ENODATA);
	expect_result(asipci_image_get_state(image), -ENODATA);
	ck_assert(!asipci_image_config_ok(image, 1));
	ck_assert_uint_eq(asipci_image_get_active(image, 1), 0);

	expect_ok(asipci_card_exchange(card, image, 0, 0));
	expect_ok(asipci_image_set(image, S(1, 3), 15));
	expect_ok(asipci_card_exchange(card, image, ASIPCI_CHECK_ONLY, 0));
	expect_plant("history all changes", "0");
}

TEST(bad_digital_arguments_change_nothing)
{
	static const int not_slaves[] = { -1, 0, 5, 0x120, 0x140, 0x305, INT32_MAX, INT32_MIN };

	start("");
	expect_ok(asipci_card_exchange(card, image, 0, 0));
	for (int i = 0; i < COUNT(not_slaves); i++) {
		expect_error(asipci_slave_write(card, not_slaves[i], 1), EINVAL, "is not a slave");
		expect_result(asipci_slave_read(card, not_slaves[i]), -EINVAL);
		expect_result(asipci_image_get(image, not_slaves[i]), -EINVAL);
		expect_result(asipci_image_get_output(image, not_slaves[i]), -EINVAL);
	}
	expect_error(asipci_slave_write(card, S(1, 3), 16), EINVAL, "value 16 is out of range");
	expect_error(asipci_slave_write(card, S(1, 3), -1), EINVAL, "0 to 15");
	expect_error(asipci_slave_write_bit(card, S(1, 3), 4, true), EINVAL, "bit 4");
	expect_error(asipci_slave_read_bit(card, S(1, 3), -1), EINVAL, "bit -1");
	expect_error(asipci_slave_write(card, S(1, 0), 1), ASIPCI_E_NOT_ACTIVE, "address 0");
	expect_error(asipci_slave_write(card, S(1, 4), 1), ASIPCI_E_NOT_ACTIVE, "1:4");
	expect_error(asipci_image_get_bit(image, S(1, 1), 4), EINVAL, "bit 4");
	expect_error(asipci_image_get_flags(image, 0), EINVAL, "no circuit 0");
	expect_error(asipci_image_get_host_flags(image, 3), EINVAL, "no circuit 3");
	ck_assert_int_eq(asipci_image_get_time(image, 3), 0);

	expect_ok(asipci_image_set(image, S(1, 3), 1));
	expect_error(asipci_card_exchange(card, image, ASIPCI_FORCE, 0), EINVAL, "flags");
	expect_error(asipci_card_exchange(card, image, 0, -1), EINVAL, "24 hours");
	expect_error(asipci_card_exchange(card, image, 0, INT64_MAX), EINVAL, "24 hours");
	expect_ok(asipci_card_exchange(card, image, 0, 0));
	expect_plant("peek 0x60 3", "FF FF FF");
}

LOOP_TEST(an_exchange_waits_for_a_change_a_cycle_or_the_timeout, 2)
{
	start(_i ? "set event-word=clear-on-read" : "");
	expect_result(asipci_card_exchange(card, image, ASIPCI_WAIT_CHANGE, 0), ASIPCI_WAIT_CHANGE);
	expect_result(asipci_card_exchange(card, image, ASIPCI_WAIT_CHANGE, ASIPCI_MS(20)), 0);
	sim("flap 2:1.2 30ms 1");
	expect_result(asipci_card_exchange(card, image, ASIPCI_WAIT_CHANGE, PATIENCE),
		      ASIPCI_WAIT_CHANGE);
	expect_result(asipci_image_get(image, S(2, 1)), 4);
	expect_result(asipci_card_exchange(card, image, ASIPCI_WAIT_CYCLE_1, PATIENCE),
		      ASIPCI_WAIT_CYCLE_1);
	expect_result(asipci_card_exchange(card, image, ASIPCI_WAIT_CYCLE_2, PATIENCE),
		      ASIPCI_WAIT_CYCLE_2);
}

TEST(the_descriptor_is_readable_until_the_change_is_taken)
{
	struct pollfd item = { .events = POLLIN };

	start("");
	item.fd = asipci_card_get_fd(card);
	expect_ok(asipci_card_exchange(card, image, 0, 0));
	ck_assert_int_eq(poll(&item, 1, 0), 0);
	sim("input 1:2=3");
	ck_assert_int_eq(poll(&item, 1, 20000), 1);
	expect_ok(asipci_card_exchange(card, image, 0, 0));
	expect_result(asipci_image_get(image, S(1, 2)), 3);
	ck_assert_int_eq(poll(&item, 1, 0), 0);
}

TEST(analog_output_vector)
{
	const int16_t values[] = { 0x3339, 0x1102, 0x1953, 0x1234 };
	int16_t back[ASIPCI_CHANNELS];

	start_empty("plug 1:3 S-7.3.6");
	expect_ok(asipci_analog_write(card, S(1, 3), 0xf, values, 0));
	expect_command("21 00 03 39 33 02 11 53 19 34 12 -> 00");
	expect_plant("output 1:3.ch0 1:3.ch1 1:3.ch2 1:3.ch3", "13113 4354 6483 4660");
	expect_ok(asipci_analog_read_outputs(card, S(1, 3), back));
	expect_command("22 00 03 -> 00 00 03 39 33 02 11 53 19 34 12");
	ck_assert_mem_eq(back, values, sizeof(values));
}

TEST(analog_input_vector)
{
	const int16_t expected[] = { 0x2229, 0x2332, 0x7fff, 0x7fff };
	int16_t values[ASIPCI_CHANNELS];

	start_empty("plug 1:2 S-7.3.D; input 1:2.ch0=0x2229 1:2.ch1=0x2332");
	expect_ok(asipci_analog_read(card, S(1, 2), values));
	expect_command("20 00 02 -> 00 00 02 29 22 32 23 FF 7F FF 7F");
	ck_assert_mem_eq(values, expected, sizeof(values));
}

static void *count_up_channel_1(void *handle)
{
	for (int value = 1; value <= 25; value++)
		expect_ok(asipci_analog_write_channel(handle, S(1, 13), 1, value));
	return NULL;
}

TEST(two_programs_keep_each_others_channels)
{
	int16_t values[ASIPCI_CHANNELS];
	pthread_t thread;

	start_demo("");
	expect_ok(asipci_analog_write_channel(card, S(1, 13), 3, INT16_MIN));
	thread = start_thread(count_up_channel_1, open_handle(ASIPCI_READ_WRITE));
	for (int value = -1; value >= -25; value--) {
		expect_ok(asipci_analog_write_channel(card, S(1, 13), 2, value));
		expect_ok(asipci_analog_read_outputs(card, S(1, 13), values));
		ck_assert_int_eq(values[2], value);
	}
	pthread_join(thread, NULL);
	expect_plant("output 1:13.ch0 1:13.ch1 1:13.ch2 1:13.ch3", "0 25 -25 -32768");
}

LOOP_TEST(a_lost_analog_slave_gives_no_values, 2)
{
	int16_t values[ASIPCI_CHANNELS];

	start_demo(_i ? "set analog-inactive=refuse" : "");
	work("unplug 1:12 1:13");
	expect_error(asipci_analog_read(card, S(1, 12), values), ASIPCI_E_NOT_ACTIVE,
		     "1:12 is not active: it is missing");
	expect_error(asipci_analog_write_channel(card, S(1, 13), 0, 5), ASIPCI_E_NOT_ACTIVE,
		     "1:13 is not active: it is missing");
	expect_result(asipci_analog_read_outputs(card, S(1, 13), values),
		      _i ? -ASIPCI_E_NOT_ACTIVE : 0);
}

TEST(bad_analog_arguments_change_nothing)
{
	int16_t values[ASIPCI_CHANNELS] = { 1, 1, 1, 1 };

	start_demo("");
	expect_error(asipci_analog_read(card, SB(1, 5), values), EINVAL, "addresses 1 to 31");
	expect_error(asipci_analog_read_outputs(card, -1, values), EINVAL, "not a slave");
	expect_error(asipci_analog_write(card, S(1, 0), 1, values, 0), EINVAL, "1 to 31");
	expect_error(asipci_analog_write(card, S(1, 13), 0, values, 0), EINVAL, "channel mask");
	expect_error(asipci_analog_write(card, S(1, 13), 0x101, values, 0), EINVAL, "channel mask");
	expect_error(asipci_analog_write(card, S(1, 13), 1, values, ASIPCI_FORCE), EINVAL, "flags");
	expect_error(asipci_analog_write_channel(card, S(1, 13), 4, 1), EINVAL, "channel 4");
	expect_ok(asipci_analog_write(card, S(1, 13), 1, values, ASIPCI_CHECK_ONLY));
	expect_plant("history all analog-changes", "0");
}
