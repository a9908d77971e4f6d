// SPDX-License-Identifier: GPL-2.0-only
/* What saving accesses must not cost: the inputs and outputs that programs see are true. */
#include <poll.h>

#include "rig.h"

LOOP_TEST(a_newly_activated_slave_brings_its_inputs, 4)
{
	struct host_handle *handle;

	/* With another slave missing, no interrupt for Config_OK announces the new one. */
	rig_start(_i & 1 ? "unplug 2:1 1:1 1:5B" : "unplug 1:5B", HOST_CLOCK_INLINE, _i & 2);
	handle = rig_open();
	ck_assert_int_eq(get(handle, 1, B(5)), -ENXIO);

	run("plug 1:5B input=11");
	within(30, get(handle, 1, B(5)) != -ENXIO);
	ck_assert_int_eq(get(handle, 1, B(5)), 11);
}

TEST(a_second_lost_slave_is_never_shown_as_active_with_its_inputs_off)
{
	struct host_handle *handle;

	rig_start("unplug 1:3;input 1:2=7", HOST_CLOCK_INLINE, false);
	handle = rig_open();
	ck_assert_int_eq(get(handle, 1, 2), 7);
	run("unplug 1:2");
	within(10, get(handle, 1, 2) != 7);
	ck_assert_int_eq(get(handle, 1, 2), -ENXIO);
}

TEST(an_interrupt_without_a_hint_means_look_at_everything)
{
	struct host_handle *handle;

	rig_start("", HOST_CLOCK_INLINE, false);
	handle = rig_open();
	ck_assert_int_eq(get(handle, 2, 1), 0);
	run("card drop-hint;input 2:1=6");
	within(2, get(handle, 2, 1) == 6);
}

/* Turns "inputs of circuit 2" into "mailbox A", as when clearing the word wipes out a newer bit. */
static uint8_t lose_hint(unsigned int offset, uint8_t value)
{
	if (offset == 0xfc && value & 0x02 && model_card_peek(rig_model, 0x1bf) == value)
		return value & ~0x02;
	if (offset == 0xf8 && model_card_peek(rig_model, 0x1bf) & 0x02)
		return value | 0x10;
	return value;
}

TEST(a_hint_that_was_wiped_out_is_made_up_for)
{
	struct host_handle *handle;

	rig_start("", HOST_CLOCK_INLINE, false);
	handle = rig_open();
	ck_assert_int_eq(get(handle, 2, 1), 0);
	host_set_read_filter(lose_hint);
	run("input 2:1=6");
	step(5);
	host_set_read_filter(NULL);
	ck_assert_int_eq(get(handle, 2, 1), 0);
	within(200, get(handle, 2, 1) == 6);
}

static int slow_reads;

/* The slave is gone while its byte is read, and Config_OK is back by the time of the flags. */
static uint8_t slow_read(unsigned int offset, uint8_t value)
{
	if (offset != 0xc4 || value != 0x0d || !slow_reads)
		return value;
	slow_reads--;
	host_delay(MS(21));
	return 0;
}

TEST(inputs_read_too_long_before_config_ok_are_read_again)
{
	struct host_handle *handle;

	rig_start("input 1:2=13", HOST_CLOCK_INLINE, false);
	handle = rig_open();
	host_set_read_filter(slow_read);
	slow_reads = 3;
	ck_assert_int_eq(get(handle, 1, 2), 13);
	ck_assert_int_eq(slow_reads, 0);
}

TEST(inputs_that_can_never_be_read_in_time_are_an_error)
{
	struct host_handle *handle;

	rig_start("input 1:2=13", HOST_CLOCK_INLINE, false);
	handle = rig_open();
	host_set_read_filter(slow_read);
	slow_reads = 16;
	ck_assert_int_eq(get(handle, 1, 2), -ETIMEDOUT);
	ck_assert_int_eq(get(handle, 1, 2), 13);
}

TEST(outputs_come_from_the_card_while_its_plc_runs)
{
	struct asipci_dev_exchange arg = {};
	struct host_handle *handle;

	rig_start("input 1:1=9", HOST_CLOCK_INLINE, false);
	handle = rig_open();
	ck_assert_int_eq(set(handle, 1, 1, 2), 0);
	ck_assert_int_eq(command(handle, 0x32, 0x01, 0), 0);
	step(20);
	ck_assert_int_eq(set(handle, 1, 1, 2), -ETXTBSY);
	ck_assert_int_eq(set_analog(handle, 1, 13, 0, 1), -ETXTBSY);
	run("input 1:1=12");
	step(10);
	ck_assert_int_eq(host_request(handle, ASIPCI_DEV_EXCHANGE, &arg), 0);
	ck_assert_int_eq(arg.image[0].outputs[1], 12);

	/* The shadow said 2 before, so a write that trusted it would be dropped. */
	ck_assert_int_eq(command(handle, 0x32, 0x00, 0), 0);
	step(10);
	ck_assert_int_eq(set(handle, 1, 1, 2), 0);
	step(5);
	ck_assert_int_eq(number("output 1:1"), 2);
}

TEST(a_plc_that_starts_by_itself_is_noticed_before_a_write)
{
	struct host_handle *handle;

	rig_start("input 1:1=9;unplug 2:31", HOST_CLOCK_INLINE, false);
	handle = rig_open();
	ck_assert_int_eq(command(handle, 0x32, 0x09, 0), 0);
	step(1000);
	ck_assert_int_eq(set(handle, 1, 1, 2), 0);
	run("plug 2:31");
	within(100, number("plc running"));
	ck_assert_int_eq(set(handle, 1, 1, 2), -ETXTBSY);
}

LOOP_TEST(a_wait_ends_with_a_change_or_at_its_timeout, 2)
{
	struct asipci_dev_exchange arg = { .wait = ASIPCI_DEV_WAKE_CHANGE, .timeout_ns = MS(250) };
	struct host_handle *handle;
	uint64_t start;

	rig_start("", HOST_CLOCK_INLINE, _i);
	handle = rig_open();
	ck_assert_int_eq(host_poll(handle), POLLIN);
	get(handle, 1, 1);
	ck_assert_int_eq(host_poll(handle), 0);

	start = host_now();
	ck_assert_int_eq(host_request(handle, ASIPCI_DEV_EXCHANGE, &arg), 0);
	ck_assert_uint_eq(arg.woken, 0);
	ck_assert_uint_eq(host_now() - start, MS(250));

	run("flap 1:1.2 30ms 1");
	ck_assert_int_eq(host_request(handle, ASIPCI_DEV_EXCHANGE, &arg), 0);
	ck_assert_uint_eq(arg.woken, ASIPCI_DEV_WAKE_CHANGE);
	ck_assert_int_eq(arg.image[0].inputs[1], 4);
	ck_assert_uint_eq(arg.image[0].time_ns, host_now());
	ck_assert_uint_le(host_now() - start, MS(250 + 30 + 6));
}

LOOP_TEST(a_card_that_is_slow_to_release_its_interrupt_still_works, 3)
{
	static const char *const plants[] = { "set release-reads=3", "set release-reads=40",
					      "set release-time=5ms" };
	struct host_handle *handle;

	rig_start(plants[_i], HOST_CLOCK_INLINE, false);
	handle = rig_open();
	for (int value = 1; value < 16; value++) {
		run("input 1:2=%d", value);
		within(10, get(handle, 1, 2) == value);
	}
	step(5000);
	ck_assert_int_eq(status_of(handle).fault, 0);
}
