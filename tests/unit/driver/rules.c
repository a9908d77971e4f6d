// SPDX-License-Identifier: GPL-2.0-only
/*
 * Random sequences of claims, writes, closes, kicks and time, against a plain statement of the
 * safety rules. Each answer of the driver and each output at the slaves must agree with it.
 */
#include "rig.h"

#define SEEDS 32
#define STEPS 400
#define PROGRAMS 3
#define NOBODY (-1)
/* The last is analog. 1:2 and 1:3 share a byte, as do 2:30 and 2:31. */
#define SLAVES 7
#define ANALOG (SLAVES - 1)

static const struct {
	int circuit, address;
} wiring[SLAVES] = { { 1, 2 }, { 1, 3 }, { 1, 5 }, { 1, B(5) }, { 2, 30 }, { 2, 31 }, { 1, 13 } };

static struct {
	int owner, value, safe;
} slaves[SLAVES];

static struct {
	struct host_handle *handle;
	uint64_t timeout, deadline;
	bool must_acknowledge;
} programs[PROGRAMS];

static uint64_t orphan_deadline, tripped_at;
static unsigned int seed;
static int trips, refusals;

static int pick(int count)
{
	return rand_r(&seed) % count;
}

static uint64_t earlier(uint64_t a, uint64_t b)
{
	return !a || (b && b < a) ? b : a;
}

static void rule_deadlines(void)
{
	uint64_t first = orphan_deadline;

	for (int p = 0; p < PROGRAMS; p++)
		first = earlier(first, programs[p].deadline);
	if (!first || host_now() <= first)
		return;

	trips++;
	tripped_at = first;
	orphan_deadline = 0;
	for (int p = 0; p < PROGRAMS; p++) {
		programs[p].must_acknowledge |= programs[p].timeout != 0;
		programs[p].deadline = 0;
	}
	for (int s = 0; s < SLAVES; s++)
		if (slaves[s].owner != NOBODY)
			programs[slaves[s].owner].must_acknowledge = true;
}

static bool rule_latched(int p)
{
	return tripped_at || programs[p].must_acknowledge;
}

static bool rule_foreign(int p, int s)
{
	return slaves[s].owner != NOBODY && slaves[s].owner != p;
}

static void rule_release(int p, int s)
{
	if (slaves[s].owner != p)
		return;
	slaves[s].owner = NOBODY;
	slaves[s].value = slaves[s].safe;
}

static void rule_feed(int p)
{
	programs[p].deadline = programs[p].timeout ? host_now() + programs[p].timeout : 0;
}

static int seen_by(int s)
{
	int value;

	host_model_lock();
	if (s == ANALOG)
		value = model_card_analog_output(rig_model, 1, 13, 0);
	else
		value = model_card_output(rig_model, wiring[s].circuit, wiring[s].address);
	host_model_unlock();
	return value;
}

static void do_write(int p, int s)
{
	int expected = rule_latched(p) ? -ETIME : rule_foreign(p, s) ? -EBUSY : 0;
	struct host_handle *handle = programs[p].handle;
	int value = pick(8), ret;

	if (s == ANALOG)
		ret = set_analog(handle, 1, 13, 0, value);
	else
		ret = set(handle, wiring[s].circuit, wiring[s].address, value);

	/* A mailbox command takes time, in which a deadline may pass. */
	rule_deadlines();
	if (ret != -ETIME || !tripped_at)
		ck_assert_int_eq(ret, expected);
	refusals += ret == -EBUSY;
	if (ret)
		return;
	slaves[s].value = value;
	if (slaves[s].owner == NOBODY)
		slaves[s].safe = 0;
}

static void do_claim(int p, int s)
{
	int safe = pick(2) ? pick(8) : 0;

	ck_assert_int_eq(claim(programs[p].handle, wiring[s].circuit, wiring[s].address,
			       s == ANALOG ? 0 : safe, s == ANALOG ? safe : 0),
			 rule_foreign(p, s) ? -EBUSY : 0);
	if (rule_foreign(p, s))
		return;
	slaves[s].owner = p;
	slaves[s].safe = safe;
}

static void do_close(int p)
{
	rig_close(programs[p].handle);
	for (int s = 0; s < SLAVES; s++)
		rule_release(p, s);
	orphan_deadline = earlier(orphan_deadline, programs[p].deadline);
	memset(&programs[p], 0, sizeof(programs[p]));
	programs[p].handle = rig_open();
}

static void do_arm(int p, uint64_t timeout)
{
	int expected = timeout && tripped_at ? -ETIME : 0;

	ck_assert_int_eq(act(programs[p].handle, ASIPCI_DEV_WATCHDOG_ARM, timeout), expected);
	if (expected)
		return;
	programs[p].timeout = timeout;
	programs[p].must_acknowledge &= !timeout;
	rule_feed(p);
}

static void do_feed(int p)
{
	ck_assert_int_eq(act(programs[p].handle, ASIPCI_DEV_WATCHDOG_FEED, 0),
			 rule_latched(p) ? -ETIME : 0);
	if (!rule_latched(p))
		rule_feed(p);
}

static void do_recover(int p)
{
	char name[ASIPCI_TEXT_SIZE];

	if (tripped_at) {
		step(30);
		run("mark");
	}
	ck_assert_int_eq(act(programs[p].handle, ASIPCI_DEV_WATCHDOG_RECOVER, 0), 0);
	if (programs[p].must_acknowledge)
		rule_feed(p);
	programs[p].must_acknowledge = false;
	if (!tripped_at)
		return;

	/* On the way, no slave has seen anything but its safe value. */
	tripped_at = 0;
	step(3);
	for (int s = 0; s < SLAVES; s++) {
		slaves[s].value = slaves[s].safe;
		asipci_slave_format(ASIPCI_SLAVE_AT(wiring[s].circuit, wiring[s].address), name);
		if (s == ANALOG)
			ck_assert_int_eq(number("history 1:13 analog-changes"), !!slaves[s].safe);
		else
			ck_assert_int_eq(number("history %s or", name), slaves[s].safe);
	}
}

static void do_something(void)
{
	int p = pick(PROGRAMS), s = pick(SLAVES), what = pick(100);

	if (what < 30) {
		do_write(p, s);
	} else if (what < 42) {
		do_claim(p, s);
	} else if (what < 47) {
		ck_assert_int_eq(release(programs[p].handle, wiring[s].circuit, wiring[s].address),
				 0);
		rule_release(p, s);
	} else if (what < 51) {
		do_close(p);
	} else if (what < 57) {
		do_arm(p, pick(3) ? MS(10 + pick(400)) : 0);
	} else if (what < 85) {
		do_feed(p);
	} else if (what < 93) {
		do_recover(p);
	} else {
		step(pick(60));
	}
}

/* The card may take two of its ticks and a cycle to go offline after a deadline. */
static void compare_outputs(int round)
{
	if (tripped_at && host_now() < tripped_at + MS(23))
		return;
	for (int s = 0; s < SLAVES; s++)
		ck_assert_msg(seen_by(s) == (tripped_at ? 0 : slaves[s].value),
			      "step %d: slave %d sees %d, not %d", round, s, seen_by(s),
			      tripped_at ? 0 : slaves[s].value);
}

LOOP_TEST(random_programs_keep_to_the_rules, SEEDS)
{
	char plant[256];

	seed = _i;
	snprintf(plant, sizeof(plant),
		 "unplug 1:2;plug 1:2 S-7.0.F;plug 2:30;project all;"
		 "set watchdog-recovery=%s analog-inactive=%s event-word=%s",
		 _i & 1 ? "manual" : "auto", _i & 2 ? "refuse" : "accept",
		 _i & 4 ? "clear-on-read" : "keep");
	rig_start(plant, HOST_CLOCK_INLINE, _i & 8);
	for (int s = 0; s < SLAVES; s++)
		slaves[s].owner = NOBODY;
	for (int p = 0; p < PROGRAMS; p++)
		programs[p].handle = rig_open();

	for (int round = 0; round < STEPS; round++) {
		do_something();
		rule_deadlines();
		step(6);
		rule_deadlines();
		compare_outputs(round);
	}
	ck_assert_int_gt(trips, 0);
	ck_assert_int_gt(refusals, 0);
}
