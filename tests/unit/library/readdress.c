// SPDX-License-Identifier: GPL-2.0-only
/* Addresses and ID1, and the card's twelve refusals. */
#include "library.h"

static int now_at;

static int move(int slave, int address)
{
	return asipci_slave_set_address(card, slave, address, 0, &now_at);
}

static int set_id1(int slave, int id1)
{
	return asipci_slave_set_id1(card, slave, id1, 0, &now_at);
}

TEST(refused_move_vector)
{
	start_empty("plug 1:9B; plug 1:0");
	expect_error(move(SB(1, 9), 11), ASIPCI_E_SD0, "give it an address first");
	expect_command("14 00 29 0B -> FF 03");
	ck_assert_int_eq(now_at, SB(1, 9));
}

TEST(id1_vector)
{
	const char *log;

	start_empty("plug 1:17");
	expect_ok(set_id1(S(1, 17), 8));
	log = strstr(sim("mailbox"), "14 00 11 00 -> 00");
	log = log ? strstr(log, "18 00 08 -> 00") : NULL;
	ck_assert(log && strstr(log, "14 00 00 11 -> 00"));
	expect_within(sim("slaves"), "1:17 S-7.0.F id1=8 active");
	ck_assert_int_eq(now_at, S(1, 17));
}

TEST(a_moved_slave_is_usable_at_once)
{
	start_empty("plug 2:0 S-7.A.7 input=6");
	expect_ok(set_id1(S(2, 0), 3));
	expect_ok(move(S(2, 0), ASIPCI_B + 31));
	ck_assert_int_eq(now_at, SB(2, 31));
	expect_result(asipci_slave_read(card, SB(2, 31)), 6);
	expect_within(sim("slaves"), "2:31B S-7.A.7 id1=3");
	expect_ok(move(SB(2, 31), 31));
	expect_ok(move(S(2, 31), 0));
	expect_plant("state 2 detected", "0");
}

LOOP_TEST(a_moved_slave_is_not_driven_by_stale_outputs, 2)
{
	start_empty("plug 1:4; plug 1:6 S-7.3.6");
	leave_outputs(S(1, 9), 15);
	expect_ok(asipci_analog_write(card, S(1, 10), 1, (int16_t[4]){ 999 }, 0));
	work("mark; set analog-inactive=%s", _i ? "refuse" : "accept");
	expect_ok(move(S(1, 4), 9));
	expect_ok(move(S(1, 6), 10));
	expect_plant("history all or", "0");
	expect_plant("output 1:10.ch0", "0");
	if (!_i)
		expect_plant("history all analog-changes", "0");
}

TEST(a_refused_move_leaves_the_outputs_at_its_target)
{
	start_demo("");
	expect_ok(asipci_slave_write(card, S(1, 3), 5));
	expect_error(move(S(1, 1), 3), ASIPCI_E_SD2, "choose a free one");
	ck_assert_int_eq(now_at, S(1, 1));
	expect_error(move(S(1, 20), 3), ASIPCI_E_SND, "check the address");
	ck_assert_int_eq(now_at, -1);
	expect_plant("output 1:3", "5");
}

TEST(only_ab_slaves_share_a_number)
{
	start_empty("plug 1:1; plug 1:2 S-7.A.7; plug 1:3B");
	expect_error(move(S(1, 1), ASIPCI_B + 9), ASIPCI_E_PROFILE, "only slaves with ID code A");
	expect_error(move(S(1, 1), 3), ASIPCI_E_PROFILE, "1:3B is in the way of 1:3");
	expect_error(move(S(1, 2), ASIPCI_B + 1), ASIPCI_E_PROFILE, "1:1 is in the way of 1:1B");
	expect_error(set_id1(S(1, 2), 8), ASIPCI_E_PROFILE, "give 0 to 7");
	expect_no_command("14 00");
	expect_ok(move(S(1, 2), 3));
	expect_plant("state 1 active", "1 3 3B");
}

TEST(automatic_addressing_does_not_snatch_a_slave_midway)
{
	start_demo("");
	expect_error(move(S(1, 3), 0), ASIPCI_E_PROTECTED_MODE, "automatic addressing");
	expect_ok(set_id1(S(1, 3), 2));
	expect_within(sim("slaves"), "1:3 S-8.0.F id1=2 detected");
	expect_plant("state 1 auto-address", "1");
	expect_ok(set_id1(S(1, 3), 15));
	expect_plant("state 1 config-ok", "1");
	expect_plant("history 1:1 drops", "0");
}

TEST(id1_of_a_new_slave_disturbs_no_claim)
{
	start_demo("plug 1:0 S-1.0.F");
	rival_claims(S(1, 3));
	expect_ok(set_id1(S(1, 0), 4));
	expect_within(sim("slaves"), "1:0 S-1.0.F id1=4");
}

TEST(id1_is_refused_where_it_could_not_finish)
{
	start_demo("");
	expect_ok(asipci_circuit_set_offline_slaves(card, 1, BIT(3), 0));
	expect_error(set_id1(S(1, 3), 2), ASIPCI_E_PROTECTED_MODE, "offline slave (LOS)");
	expect_error(set_id1(S(1, 20), 2), ASIPCI_E_SND, "(SND)");
	work("plug 1:0");
	expect_error(set_id1(S(1, 1), 2), ASIPCI_E_SD0, "(SD0)");
	expect_ok(asipci_circuit_go_offline(card, 2, 0));
	expect_error(set_id1(S(2, 1), 2), ASIPCI_E_OFFLINE, "asictl online");
	expect_error(move(S(2, 1), 2), ASIPCI_E_OFFLINE, "asictl online");
	expect_no_command("14 0");
}

static const struct {
	const char *fault;
	int error, address;
	const char *slave;
} id1_failures[] = {
	{ "DE opcode=0x14", ASIPCI_E_DE, 17, "1:17 S-7.0.F id1=F" },
	{ "SE opcode=0x18", ASIPCI_E_SE, 17, "1:17 S-7.0.F id1=F" },
	{ "ET opcode=0x18", ASIPCI_E_ET, 17, "1:17 S-7.0.F id1=8" },
	{ "SE opcode=0x14 nth=2", ASIPCI_E_SE, 0, "1:0 S-7.0.F id1=8" },
};

LOOP_TEST(a_failed_id1_says_where_the_slave_is, COUNT(id1_failures))
{
	start_empty("plug 1:17");
	sim("next refuse %s", id1_failures[_i].fault);
	expect_error(set_id1(S(1, 17), 8), id1_failures[_i].error,
		     id1_failures[_i].address ? "now at 1:17" : "now at 1:0");
	ck_assert_int_eq(now_at, S(1, id1_failures[_i].address));
	expect_within(sim("slaves"), id1_failures[_i].slave);
}

static const struct {
	const char *name;
	int error;
	const char *sentence;
	int address;
} refusals[] = {
	{ "NOK", 0x1001, "without giving a reason (NOK)", 4 },
	{ "SND", 0x1002, "no slave was detected at that address (SND)", 4 },
	{ "SD0", 0x1003, "waiting at address 0 (SD0)", 4 },
	{ "SD2", 0x1004, "already has the new address (SD2)", 4 },
	{ "DE", 0x1005, "could not be deleted (DE)", 4 },
	{ "SE", 0x1006, "did not take its new address or ID1 (SE)", 0 },
	{ "AT", 0x1007, "new address only until it loses power (AT)", 9 },
	{ "ET", 0x1008, "new ID1 only until it loses power (ET)", 4 },
	{ "RE", 0x1009, "could not be read (RE)", 4 },
	{ "Request", 0x1010, "does not know the command (Request)", 4 },
	{ "CtrlBuff", 0x1012, "in use by the PLC program (CtrlBuff)", 4 },
	{ "NotImplemented", 0x1013, "lacks this function (NotImplemented)", 4 },
	{ "0x42", 0x1001, "code 42h", 4 },
};

LOOP_TEST(each_refusal_has_its_own_code_and_sentence, COUNT(refusals))
{
	start_empty("plug 1:4");
	sim("next refuse %s opcode=0x14", refusals[_i].name);
	expect_error(move(S(1, 4), 9), refusals[_i].error, refusals[_i].sentence);
	ck_assert_int_eq(now_at, S(1, refusals[_i].address));
	ck_assert_int_eq(strtol(sim("state 1 detected"), NULL, 10), refusals[_i].address);
}

TEST(a_move_without_an_answer_leaves_the_address_unknown)
{
	start_empty("plug 1:4");
	sim("next hang opcode=0x14");
	expect_error(move(S(1, 4), 9), ASIPCI_E_NO_ANSWER, "may still take effect");
	ck_assert_int_eq(now_at, -1);
	sim("next release");
}

TEST(bad_addresses_move_nothing)
{
	start_empty("plug 1:4");
	expect_error(move(-1, 9), EINVAL, "not a slave");
	ck_assert_int_eq(now_at, -1);
	expect_error(move(S(1, 4), 32), EINVAL, "not an address");
	expect_error(move(S(1, 4), S(1, 9)), EINVAL, "not an address");
	expect_error(move(S(1, 4), -1), EINVAL, "not an address");
	expect_error(set_id1(S(1, 4), 16), EINVAL, "ID1 16");
	expect_error(set_id1(0, 1), EINVAL, "not a slave");
	expect_error(asipci_slave_set_id1(card, S(1, 4), 1, ASIPCI_FEED, &now_at), EINVAL, "flags");
	ck_assert_int_eq(now_at, S(1, 4));
	expect_no_command("14 00");
}
