// SPDX-License-Identifier: GPL-2.0-only
/* The card's PLC. The model's stand-in program copies each slave's inputs to its outputs. */
#include "library.h"

TEST(a_running_program_has_the_outputs_until_it_is_stopped)
{
	struct asipci_plc_status status;

	start_demo("input 1:1=6");
	expect_ok(asipci_plc_start(card, 0));
	expect_command("32 00 01 -> 00");
	expect_plant("output 1:1", "6");
	expect_ok(asipci_plc_get_status(card, &status));
	expect_command("33 00 -> 00 00 01 02 00 03 00");
	ck_assert(status.running);
	ck_assert_int_eq(status.flags, ASIPCI_PLC_START);
	ck_assert_int_eq(status.last_cycle_ns, ASIPCI_MS(2));
	ck_assert_int_eq(status.longest_cycle_ns, ASIPCI_MS(3));
	expect_error(asipci_slave_write(card, S(1, 1), 1), ASIPCI_E_PLC_RUNNING, "control stop");

	expect_ok(asipci_plc_stop(card));
	expect_ok(asipci_slave_write_bit(card, S(1, 1), 0, true));
	expect_plant("output 1:1", "7");
	expect_ok(asipci_plc_get_status(card, &status));
	ck_assert(!status.running);
}

TEST(flags_outside_the_mask_stay_as_the_card_has_them)
{
	/* An earlier host's command sets a flag that the manual does not define. */
	start_demo("poke 0x1C2 0x84; poke 0x1C0 0x32");
	eventually(!strcmp(sim("plc flags"), "132"));
	expect_ok(asipci_plc_set_flags(card, ASIPCI_PLC_MAP_COUNTERS, ~0U, 0));
	expect_command("32 00 94 -> 00");
	expect_error(asipci_plc_set_flags(card, 0x20, 0, 0), EINVAL, "flags 0x20");
	expect_error(asipci_plc_start(card, ASIPCI_FEED), EINVAL, "flags");
}

LOOP_TEST(memory_is_moved_across_the_limit_of_a_buffer, 2)
{
	uint8_t written[256], read[256];

	start_demo(_i ? "plc start" : "");
	for (int i = 0; i < 256; i++)
		written[i] = 255 - i;
	expect_ok(asipci_plc_write(card, 0, written, 256));
	expect_command("36 00 00 00 80 + FF FE");
	expect_command("36 00 80 00 80 + 7F 7E");
	expect_ok(asipci_plc_read(card, 100, read, 156));
	expect_command("38 00 64 00 80 -> 00");
	expect_command("38 00 E4 00 1C -> 00");
	ck_assert_mem_eq(read, written + 100, 156);
	expect_plant("plc intact", "1");
}

TEST(a_reset_clears_the_memory_and_keeps_the_program_started)
{
	uint8_t byte = 7;

	start_demo("plc start");
	expect_ok(asipci_plc_write(card, 255, &byte, 1));
	expect_ok(asipci_plc_reset(card, 0));
	expect_command("32 00 03 -> 00");
	expect_ok(asipci_plc_read(card, 255, &byte, 1));
	ck_assert_int_eq(byte, 0);
	expect_plant("plc running", "1");
}

TEST(memory_past_the_end_is_refused_whole)
{
	uint8_t bytes[257] = { 1 };

	start_demo("");
	expect_error(asipci_plc_write(card, 0, bytes, 257), EINVAL, "addresses 0 to 255");
	expect_error(asipci_plc_write(card, 256, bytes, 1), EINVAL, "addresses 0 to 255");
	expect_error(asipci_plc_read(card, SIZE_MAX, bytes, 2), EINVAL, "out of range");
	expect_ok(asipci_plc_write(card, 0, NULL, 0));
	expect_no_command("36 00");
}

TEST(a_write_that_fails_midway_says_how_far_it_got)
{
	uint8_t bytes[200] = { 0 };

	start_demo("");
	sim("next refuse NOK opcode=0x36 nth=2");
	expect_error(asipci_plc_write(card, 0, bytes, 200), ASIPCI_E_NOK, "first 128 bytes");
}
