// SPDX-License-Identifier: GPL-2.0-only
/* Claims, the watchdog and the configuration lock. */
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "library.h"

#define LONGEST ASIPCI_MS(2550)

TEST(a_claim_keeps_others_out_and_names_its_owner)
{
	struct asipci_owner owner;
	struct asipci_card *rival;
	char message[80];

	start_demo("");
	rival = rival_claims(SB(1, 5));
	snprintf(message, sizeof(message), "1:5B is claimed by \"conveyor\" (pid %d)", getpid());
	expect_error(asipci_slave_write(card, SB(1, 5), 1), ASIPCI_E_CLAIMED, message);
	expect_error(asipci_slave_claim(card, SB(1, 5), "mine"), ASIPCI_E_CLAIMED, message);
	expect_result(asipci_slave_get_owner(card, SB(1, 5), &owner), 1);
	ck_assert_str_eq(owner.name, "conveyor");
	ck_assert_int_eq(owner.pid, getpid());
	expect_result(asipci_slave_get_owner(card, S(1, 5), &owner), 0);
	expect_result(asipci_slave_get_owner(card, S(1, 0), &owner), 0);
	expect_ok(asipci_slave_write(card, S(1, 5), 2));
	expect_ok(asipci_slave_write(rival, SB(1, 5), 4));
	expect_plant("output 1:5 1:5B", "2 4");
}

TEST(an_owners_name_is_escaped_in_messages)
{
	start_demo("");
	expect_ok(asipci_slave_claim(open_handle(ASIPCI_READ_WRITE), S(1, 3), "a\"b\xc2\x9b%s"));
	expect_error(asipci_slave_write(card, S(1, 3), 1), ASIPCI_E_CLAIMED,
		     "\"a\\\"b\\xc2\\x9b%s\"");
}

LOOP_TEST(the_end_of_a_claim_sets_its_outputs_safe, 3)
{
	const struct asipci_claim claims[] = {
		{ .slave = S(1, 3), .safe = 4 },
		{ .slave = SB(1, 5) },
		{ .slave = S(1, 13), .safe_analog = { 0, -100 } },
	};

	start_demo("");
	expect_ok(asipci_card_claim(card, "press", claims, COUNT(claims)));
	expect_plant("output 1:3 1:13.ch1", "0 0");
	expect_ok(asipci_slave_write(card, S(1, 1), 9));
	expect_ok(asipci_slave_write(card, S(1, 3), 3));
	expect_ok(asipci_slave_write(card, SB(1, 5), 7));
	expect_ok(asipci_analog_write_channel(card, S(1, 13), 0, 500));
	expect_plant("output 1:1 1:3 1:5B 1:13.ch0", "9 3 7 500");
	if (_i == 0)
		close_handle(card);
	else if (_i == 1)
		expect_ok(asipci_card_release(card));
	for (int i = 0; _i == 2 && i < COUNT(claims); i++)
		expect_ok(asipci_slave_release(card, claims[i].slave));
	eventually(!strcmp(sim("output 1:1 1:3 1:5B 1:13.ch0 1:13.ch1"), "9 4 0 0 -100"));
}

TEST(bad_claims_claim_nothing)
{
	static const struct {
		struct asipci_claim claim;
		const char *message;
	} cases[] = {
		{ { .slave = -1 }, "not a slave" },
		{ { .slave = 0x100 }, "give it an address" },
		{ { .slave = 0x101, .safe = 16 }, "safe value 16" },
		{ { .slave = 0x101, .reserved = { 0, 0, 1 } }, "reserved" },
		{ { .slave = 0x125, .safe_analog = { 0, 0, 0, 1 } }, "cannot have channels" },
		{ { .slave = 0x103, .safe = 1 }, "two different safe values" },
		{ { .slave = 0x103, .safe_analog = { 1 } }, "two different safe values" },
	};
	struct asipci_owner owner;

	start_demo("");
	for (int i = 0; i < COUNT(cases); i++) {
		const struct asipci_claim claims[] = { { .slave = 0x103 }, cases[i].claim };

		expect_error(asipci_card_claim(card, "x", claims, 2), EINVAL, cases[i].message);
	}
	expect_error(asipci_slave_claim(card, S(1, 3), NULL), EINVAL, "1 to 31 bytes");
	expect_error(asipci_slave_claim(card, S(1, 3), ""), EINVAL, "1 to 31 bytes");
	expect_error(asipci_slave_claim(card, S(1, 3), "a\nb"), EINVAL, "control characters");
	expect_error(asipci_slave_claim(card, S(1, 3), "12345678901234567890123456789012"), EINVAL,
		     "1 to 31 bytes");
	expect_result(asipci_slave_release(card, -1), -EINVAL);
	expect_result(asipci_slave_get_owner(card, -1, &owner), -EINVAL);
	ck_assert_uint_eq(status_now().circuit[0].claimed, 0);
	expect_ok(asipci_slave_claim(card, S(1, 3), "1234567890123456789012345678901"));
}

TEST(a_claim_on_the_circuit_refuses_what_would_drop_its_outputs)
{
	const char *message = "1:3 is claimed by \"conveyor\"";

	start_demo("plug 1:20");
	expect_ok(asipci_slave_write(rival_claims(S(1, 3)), S(1, 3), 5));
	work("mark; counters clear");
	expect_error(asipci_circuit_go_offline(card, 1, 0), ASIPCI_E_CLAIMED, "or force");
	expect_error(asipci_circuit_adopt(card, 1, 0), ASIPCI_E_CLAIMED, message);
	expect_error(asipci_slave_set_address(card, S(1, 20), 21, 0, NULL), ASIPCI_E_CLAIMED,
		     message);
	expect_error(asipci_slave_set_id1(card, S(1, 1), 2, 0, NULL), ASIPCI_E_CLAIMED, message);
	expect_error(asipci_plc_start(card, 0), ASIPCI_E_CLAIMED, message);
	expect_ok(asipci_circuit_go_offline(card, 2, 0));
	expect_plant("history 1 drops", "0");
	expect_plant("counters eeprom-writes", "0");
	expect_ok(asipci_circuit_adopt(card, 1, ASIPCI_FORCE));
	expect_plant("state 1 active", "1 2 3 5 5B 12 13 20");
	expect_plant("output 1:3", "5");
}

TEST(the_watchdog_is_armed_fed_and_disarmed)
{
	start_demo("");
	expect_error(asipci_watchdog_arm(card, 0), EINVAL, "10 ms to 2.55 s");
	expect_error(asipci_watchdog_arm(card, ASIPCI_MS(10) - 1), EINVAL, "10 ms to 2.55 s");
	expect_error(asipci_watchdog_arm(card, LONGEST + 1), EINVAL, "10 ms to 2.55 s");
	expect_ok(asipci_watchdog_arm(card, LONGEST));
	ck_assert_str_eq(sim("watchdog enabled"), "1");
	eventually(strtol(sim("watchdog counter"), NULL, 10) < 245);
	eventually(!asipci_watchdog_feed(card) && strtol(sim("watchdog counter"), NULL, 10) > 245);
	ck_assert(status_now().state & ASIPCI_STATE_WATCHDOG_ARMED);
	expect_ok(asipci_watchdog_disarm(card));
	expect_plant("watchdog enabled", "0");
	expect_plant("counters watchdog-trips", "0");
}

static void trip(struct asipci_card *handle)
{
	expect_ok(asipci_watchdog_arm(handle, ASIPCI_MS(30)));
	eventually(status_now().state & ASIPCI_STATE_WATCHDOG_TRIPPED);
}

LOOP_TEST(a_trip_latches_until_a_recovery_that_sets_outputs_safe, 4)
{
	struct asipci_card *hung;

	start_demo(_i & 1 ? "set watchdog-recovery=manual" : "");
	sim("set host-flags=%s", _i & 2 ? "immediate" : "cyclic");
	hung = rival_claims(S(1, 3));
	expect_ok(asipci_slave_write(hung, S(1, 3), 5));
	expect_ok(asipci_slave_write(card, S(2, 31), 5));
	trip(hung);
	work("mark");
	ck_assert_str_eq(status_now().watchdog_owner.name, "conveyor");
	expect_error(asipci_watchdog_feed(hung), ASIPCI_E_TRIPPED, "asictl watchdog recover");
	expect_result(asipci_slave_write(card, S(1, 1), 1), -ASIPCI_E_TRIPPED);
	expect_result(asipci_circuit_go_online(card, 1), -ASIPCI_E_TRIPPED);
	expect_result(asipci_plc_start(card, ASIPCI_FORCE), -ASIPCI_E_TRIPPED);
	expect_error(asipci_circuit_adopt(card, 1, 0), ASIPCI_E_OFFLINE, "watchdog has tripped");
	expect_error(asipci_watchdog_recover(card, ASIPCI_FRESH), EINVAL, "flags");

	expect_ok(asipci_watchdog_recover(card, 0));
	expect_result(asipci_slave_read(card, S(2, 1)), 0);
	expect_result(asipci_slave_write(hung, S(1, 3), 5), -ASIPCI_E_TRIPPED);
	expect_plant("history all or", "0");
	expect_ok(asipci_watchdog_arm(hung, LONGEST));
	expect_ok(asipci_slave_write(hung, S(1, 3), 5));
	expect_plant("output 1:3", "5");
}

TEST(a_recovery_does_not_restart_the_plc_unasked)
{
	start_demo("");
	expect_ok(asipci_plc_set_flags(card, ASIPCI_PLC_START | ASIPCI_PLC_AUTO_START,
				       ASIPCI_PLC_START | ASIPCI_PLC_AUTO_START, 0));
	trip(open_handle(ASIPCI_READ_WRITE));
	expect_error(asipci_watchdog_recover(card, 0), ASIPCI_E_PLC_RUNNING, "would start again");
	expect_ok(asipci_plc_stop(card));
	expect_ok(asipci_watchdog_recover(card, 0));
	expect_plant("plc running", "0");
}

TEST(the_lock_nests_and_keeps_other_handles_out)
{
	struct asipci_card *rival;

	start_demo("");
	rival = rival_claims(S(2, 1));
	expect_ok(asipci_card_lock(rival, 0));
	expect_ok(asipci_card_lock(rival, 0));
	expect_ok(asipci_slave_set_permanent(rival, S(1, 1), 3));
	expect_ok(asipci_card_unlock(rival));
	expect_error(asipci_card_lock(card, ASIPCI_MS(20)), ASIPCI_E_LOCKED,
		     "by \"conveyor\" (pid");
	expect_error(asipci_card_unlock(card), EPERM, "does not hold");
	expect_ok(asipci_card_unlock(rival));
	expect_error(asipci_card_lock(card, -1), EINVAL, "timeout");
	expect_ok(asipci_card_lock(card, 0));
	close_handle(card);
	expect_ok(asipci_card_lock(rival, 0));
}

static void ignore_signal(int number)
{
	(void)number;
}

static void interrupt_often(void)
{
	const struct itimerval timer = { { .tv_usec = 3000 }, { .tv_usec = 3000 } };

	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = ignore_signal }, NULL);
	setitimer(ITIMER_REAL, &timer, NULL);
}

static void *read_projected(void *handle)
{
	uint16_t profiles[ASIPCI_ADDRESSES];

	expect_ok(asipci_circuit_get_projected(handle, 1, profiles));
	return NULL;
}

TEST(signals_end_waits_but_no_change_midway)
{
	struct asipci_event event;
	struct asipci_card *rival;
	pthread_t thread;
	sigset_t alarm;

	/* The simulator's threads inherit the mask, so the signals all come here. */
	sigemptyset(&alarm);
	sigaddset(&alarm, SIGALRM);
	pthread_sigmask(SIG_BLOCK, &alarm, NULL);
	start_empty("plug 1:17; set command-time=20ms");
	rival = open_handle(ASIPCI_READ_WRITE);
	/* Only a command that waits for its turn can be interrupted. */
	sim("next late 300ms opcode=0x09");
	thread = start_thread(read_projected, rival);
	eventually(!strcmp(sim("next"), "idle"));
	interrupt_often();
	pthread_sigmask(SIG_UNBLOCK, &alarm, NULL);

	expect_ok(asipci_slave_set_id1(card, S(1, 17), 8, 0, NULL));
	pthread_join(thread, NULL);
	expect_result(asipci_event_read(card, &event, 100 * PATIENCE), 0);
	expect_ok(asipci_card_lock(rival, 0));
	expect_error(asipci_card_lock(card, 100 * PATIENCE), EINTR, "a signal");
	pthread_sigmask(SIG_BLOCK, &alarm, NULL);
	expect_within(sim("slaves"), "1:17 S-7.0.F id1=8 active");
}

static void *work_beside_the_lock(void *handle)
{
	expect_result(asipci_card_lock(handle, ASIPCI_MS(20)), -ASIPCI_E_LOCKED);
	expect_result(asipci_card_unlock(handle), -EPERM);
	expect_ok(asipci_slave_write(handle, S(1, 3), 5));
	expect_result(asipci_slave_send_parameter(handle, S(1, 1), 6), 6);
	expect_ok(asipci_plc_write(handle, 0, "x", 1));
	expect_ok(asipci_circuit_go_offline(handle, 2, 0));
	return NULL;
}

LOOP_TEST(running_and_stopping_a_machine_never_wait_for_the_lock, 2)
{
	start_demo("");
	expect_ok(asipci_card_lock(card, 0));
	pthread_join(start_thread(work_beside_the_lock, _i ? open_handle(ASIPCI_READ_WRITE) : card),
		     NULL);
	expect_plant("output 1:3", "5");
	expect_plant("state 2 phase", "offline");
	expect_ok(asipci_card_unlock(card));
}

struct editor {
	struct asipci_card *handle;
	int first;
};

static void *edit_entries(void *argument)
{
	const struct editor *editor = argument;

	for (int n = editor->first; n < editor->first + 3; n++) {
		expect_ok(asipci_slave_set_permanent(editor->handle, S(1, n), n));
		expect_ok(asipci_slave_set_profile(editor->handle, S(1, n), 0xff00 | n, 0));
		expect_ok(asipci_slave_set_projected(editor->handle, S(1, n), true, 0));
	}
	return NULL;
}

/* First two handles, then two threads on one. */
LOOP_TEST(changing_one_entry_loses_no_other_change, 2)
{
	struct editor editors[2] = { { .first = 1 }, { .first = 4 } };
	uint16_t profiles[ASIPCI_ADDRESSES];
	pthread_t thread;

	start_empty("");
	editors[0].handle = card;
	editors[1].handle = _i ? card : open_handle(ASIPCI_READ_WRITE);
	thread = start_thread(edit_entries, &editors[1]);
	edit_entries(&editors[0]);
	pthread_join(thread, NULL);
	expect_plant("peek 0x40 4", "1F 32 54 F6");
	expect_plant("state 1 projected", "1 2 3 4 5 6");
	expect_ok(asipci_circuit_get_projected(card, 1, profiles));
	for (int n = 1; n <= 6; n++)
		ck_assert_int_eq(profiles[n], 0xff00 | n);
}

TEST(unclaiming_keeps_the_outputs_and_drops_the_safe_values)
{
	const struct asipci_claim claims[] = { { .slave = ASIPCI_SLAVE(1, 3), .safe = 8 },
					       { .slave = ASIPCI_SLAVE(1, 13),
						 .safe_analog = { 7 } } };
	struct asipci_card *owner;

	start_demo("");
	owner = open_handle(ASIPCI_READ_WRITE);
	expect_ok(asipci_card_claim(owner, "press", claims, 2));
	expect_ok(asipci_slave_write(owner, claims[0].slave, 5));
	expect_ok(asipci_analog_write_channel(owner, claims[1].slave, 0, 900));
	expect_ok(asipci_slave_unclaim(owner, claims[0].slave));
	expect_ok(asipci_slave_unclaim(owner, claims[1].slave));
	close_handle(owner);
	expect_plant("output 1:3 1:13.ch0", "5 900");

	expect_ok(asipci_watchdog_arm(card, ASIPCI_MS(100)));
	eventually(!strcmp(sim("state 1 phase"), "offline"));
	expect_ok(asipci_watchdog_disarm(card));
	expect_ok(asipci_watchdog_recover(card, 0));
	expect_plant("output 1:3 1:13.ch0", "0 0");
}
