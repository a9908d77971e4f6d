// SPDX-License-Identifier: GPL-2.0-only
/*
 * The bus accesses that each piece of work costs, through the library and the socket, with the
 * clock stepped. The figures are exact; docs/performance.md has the targets that they meet.
 */
#include <unistd.h>

#include "rig.h"

static char folder[] = "/tmp/asipci-counts-XXXXXX", path[64];
static struct asipci_card *cards[8];
static struct asipci_image *image;

static void stop(void)
{
	for (int i = 0; i < COUNT(cards); i++)
		asipci_card_close(cards[i]);
	asipci_image_free(image);
	host_serve_stop();
	rmdir(folder);
}

static void start(const char *commands, int programs)
{
	rig_start(commands, HOST_CLOCK_STEPPED, false);
	ck_assert_ptr_nonnull(mkdtemp(folder));
	snprintf(path, sizeof(path), "%s/card", folder);
	ck_assert_int_eq(host_serve(path), 0);
	at_test_end(stop);
	expect_ok(asipci_image_new(&image));
	for (int i = 0; i < programs; i++) {
		expect_ok(asipci_card_open(&cards[i], path, ASIPCI_READ_WRITE));
		expect_result(asipci_card_exchange(cards[i], image, ASIPCI_WAIT_CHANGE, 0),
			      ASIPCI_WAIT_CHANGE);
	}
}

static int accesses(void)
{
	int count = number("counters accesses");

	run("counters clear");
	return count;
}

/* Goes to just after one of the driver's own checks, which leaves 70 ms without any. */
static void begin(void)
{
	accesses();
	while (!accesses())
		step(1);
	step(20);
	accesses();
}

TEST(an_exchange_with_nothing_changed_costs_nothing)
{
	start("populate all", 1);
	asipci_image_set(image, ASIPCI_SLAVE(1, 7), 5);
	expect_ok(asipci_card_exchange(cards[0], image, 0, 0));

	begin();
	asipci_image_set(image, ASIPCI_SLAVE(1, 7), 5);
	expect_ok(asipci_card_exchange(cards[0], image, ASIPCI_REQUIRE_ACTIVE, 0));
	ck_assert_int_eq(accesses(), 0);
}

TEST(a_kick_costs_three_accesses)
{
	start("populate all", 1);
	expect_ok(asipci_watchdog_arm(cards[0], ASIPCI_MS(1000)));

	begin();
	/* Moves the window away, which is the dearest case. */
	expect_ok(asipci_slave_write(cards[0], ASIPCI_SLAVE(1, 7), 1));
	accesses();
	expect_ok(asipci_card_exchange(cards[0], image, ASIPCI_FEED, 0));
	ck_assert_int_eq(accesses(), 3);
	ck_assert_int_eq(number("watchdog counter"), 101);
}

TEST(one_output_byte_costs_two_accesses)
{
	start("populate all", 1);
	begin();
	asipci_image_set(image, ASIPCI_SLAVE(2, 6), 3);
	asipci_image_set(image, ASIPCI_SLAVE(2, 7), 4);
	expect_ok(asipci_card_exchange(cards[0], image, 0, 0));
	ck_assert_int_eq(accesses(), 2);
	step(20);
	ck_assert_str_eq(run("output 2:6 2:7"), "3 4");
}

LOOP_TEST(an_input_and_an_output_among_124_slaves, 2)
{
	start(_i ? "populate all;set event-word=clear-on-read" : "populate all", 1);
	begin();
	run("input 2:20B=9");
	step(20);
	asipci_image_set(image, ASIPCI_SLAVE(1, 4), 1);
	expect_result(asipci_card_exchange(cards[0], image, ASIPCI_WAIT_CHANGE, 0),
		      ASIPCI_WAIT_CHANGE);
	ck_assert_int_eq(accesses(), 45);
	ck_assert_int_eq(asipci_image_get(image, ASIPCI_SLAVE_B(2, 20)), 9);
}

TEST(an_input_among_8_slaves)
{
	start("populate all 8", 1);
	begin();
	run("input 1:8=9");
	step(20);
	expect_result(asipci_card_exchange(cards[0], image, ASIPCI_WAIT_CHANGE, 0),
		      ASIPCI_WAIT_CHANGE);
	ck_assert_int_eq(accesses(), 15);
	ck_assert_int_eq(asipci_image_get(image, ASIPCI_SLAVE(1, 8)), 9);
}

/* With the second circuit a cycle later, each has an interrupt of its own. */
TEST(everything_on_both_circuits)
{
	start("populate all", 1);
	begin();
	for (int circuit = 1; circuit <= 2; circuit++) {
		for (int n = 1; n < 32; n++) {
			run("input %d:%d=5 %d:%dB=6", circuit, n, circuit, n);
			asipci_image_set(image, ASIPCI_SLAVE(circuit, n), 3);
			asipci_image_set(image, ASIPCI_SLAVE_B(circuit, n), 4);
		}
		step(20);
	}
	expect_result(asipci_card_exchange(cards[0], image, ASIPCI_WAIT_CHANGE, 0),
		      ASIPCI_WAIT_CHANGE);
	ck_assert_int_eq(accesses(), 154);
	step(20);
	ck_assert_str_eq(run("output 1:1 1:31B 2:1B 2:31"), "3 4 4 3");
	ck_assert_int_eq(asipci_image_get(image, ASIPCI_SLAVE_B(2, 31)), 6);
}

LOOP_TEST(ten_idle_seconds, 4)
{
	static const struct {
		const char *plant;
		int programs, accesses;
	} cases[] = {
		{ "populate all", 1, 8950 },
		{ "populate all 8", 1, 6150 },
		{ "populate all", 0, 5350 },
		/* Without Config_OK and Periphery_OK the lists have to be read each time. */
		{ "populate all;unplug 1:1 2:1;fault 1:2;fault 2:2", 1, 14430 },
	};

	start(cases[_i].plant, cases[_i].programs);
	step(2000);
	accesses();
	step(10000);
	ck_assert_int_eq(accesses(), cases[_i].accesses);
}

LOOP_TEST(eight_readers_cost_as_much_as_one, 2)
{
	int programs = _i ? 8 : 1;

	start("populate all", programs);
	step(2000);
	accesses();
	for (int change = 1; change <= 20; change++) {
		run("input 1:9=%d", change % 16);
		step(50);
		for (int i = 0; i < programs; i++) {
			expect_result(asipci_card_exchange(cards[i], image, ASIPCI_WAIT_CHANGE, 0),
				      ASIPCI_WAIT_CHANGE);
			ck_assert_int_eq(asipci_image_get(image, ASIPCI_SLAVE(1, 9)), change % 16);
		}
	}
	ck_assert_int_eq(accesses(), 1757);
}

TEST(interrupt_sources_are_on_only_while_someone_wants_them)
{
	struct asipci_dev_exchange arg = { .wait = ASIPCI_DEV_WAKE_CYCLE_1,
					   .timeout_ns = MS(1000) };
	struct host_handle *handle;

	rig_start("", HOST_CLOCK_INLINE, false);
	ck_assert_str_eq(run("peek 0x1bc 2"), "F1 41");
	handle = rig_open();
	ck_assert_int_eq(host_request(handle, ASIPCI_DEV_EXCHANGE, &arg), 0);
	ck_assert(arg.woken & ASIPCI_DEV_WAKE_CYCLE_1);
	ck_assert_str_eq(run("peek 0x1bc 2"), "F3 47");
	step(2);
	ck_assert_str_eq(run("peek 0x1bc 2"), "F3 43");
	rig_close(handle);
	ck_assert_str_eq(run("peek 0x1bc 2"), "F1 41");
}

TEST(memory_is_small_and_flat)
{
	struct host_stats alone, open, after;
	struct host_handle *handle;

	rig_start("populate all", HOST_CLOCK_INLINE, false);
	host_get_stats(&alone, false);
	handle = rig_open();
	watch(handle, ASIPCI_DEV_WATCH_EVENTS | ASIPCI_DEV_WATCH_INPUTS);
	host_get_stats(&open, true);
	ck_assert_uint_le(alone.allocated_bytes, 16 * 1024);
	ck_assert_uint_le(open.allocated_bytes - alone.allocated_bytes, 13 * 1024);

	run("flap 1:1.0 10ms");
	for (int i = 0; i < 2000; i++) {
		ck_assert_int_eq(set(handle, 1, 2, i % 8), 0);
		step(5);
	}
	host_get_stats(&after, false);
	ck_assert_uint_eq(after.allocations, 0);
}
