// SPDX-License-Identifier: GPL-2.0-only
/* Finding and opening cards, their identity and state, and cards that fail. */
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "library.h"

static int try_open(const char *name)
{
	struct asipci_card *handle = (void *)&handle;
	int ret = asipci_card_open(&handle, name, ASIPCI_READ_ONLY);

	if (ret)
		ck_assert_ptr_null(handle);
	else
		ck_assert_str_eq(asipci_card_get_path(handle), card_socket);
	asipci_card_close(handle);
	return ret;
}

TEST(a_simulator_in_the_environment_is_the_only_card)
{
	struct asipci_scan *scan;

	start_demo("");
	expect_ok(asipci_scan_new(&scan));
	ck_assert_int_eq(asipci_scan_count(scan), 1);
	ck_assert_str_eq(asipci_scan_path(scan, 0), card_socket);
	ck_assert_str_eq(asipci_scan_location(scan, 0), "simulator");
	ck_assert_ptr_null(asipci_scan_path(scan, 1));
	ck_assert_ptr_null(asipci_scan_location(scan, 1));
	asipci_scan_free(scan);
	asipci_scan_free(NULL);

	expect_ok(try_open(NULL));
	expect_ok(try_open("0"));
	expect_ok(try_open("simulator"));
	expect_error(try_open("1"), ASIPCI_E_NO_CARD, "no card \"1\"; \"asictl list\"");
	expect_error(try_open("0000:03:04.0"), ASIPCI_E_NO_CARD, "no card \"0000:03:04.0\"");
}

TEST(a_scan_tells_when_the_card_goes)
{
	struct pollfd item = { .events = POLLIN };
	struct asipci_scan *scan;

	start_demo("");
	expect_ok(asipci_scan_new(&scan));
	item.fd = asipci_scan_get_fd(scan);
	ck_assert_int_eq(poll(&item, 1, 0), 0);
	end_simulator();
	ck_assert_int_eq(poll(&item, 1, 20000), 1);
	expect_ok(asipci_scan_update(scan));
	ck_assert_int_eq(asipci_scan_count(scan), 0);
	ck_assert_int_eq(poll(&item, 1, 0), 0);
	asipci_scan_free(scan);
	expect_error(try_open("0"), ASIPCI_E_NO_CARD, "no card");
}

TEST(a_scan_without_a_simulator_lists_only_nodes)
{
	struct asipci_scan *scan;

	expect_ok(asipci_scan_new(&scan));
	expect_ok(asipci_scan_update(scan));
	for (size_t i = 0; i < asipci_scan_count(scan); i++)
		expect_within(asipci_scan_path(scan, i), "/dev/asipci");
	asipci_scan_free(scan);
	expect_error(try_open("9999"), ASIPCI_E_NO_CARD, "no card \"9999\"");
}

TEST(what_is_not_a_card_gets_its_own_message)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_SEQPACKET, 0);
	struct asipci_card *handle;

	start_demo("");
	snprintf(address.sun_path, sizeof(address.sun_path), "%s.dead", card_socket);
	expect_error(try_open(address.sun_path), ASIPCI_E_NO_CARD, "there is no card at");
	ck_assert_int_eq(bind(fd, (struct sockaddr *)&address, sizeof(address)), 0);
	close(fd);
	expect_error(try_open(address.sun_path), ASIPCI_E_NO_CARD, "no simulator listens");
	unlink(address.sun_path);

	expect_error(try_open(""), ASIPCI_E_NO_CARD, "empty");
	expect_error(try_open("/dev/null"), ASIPCI_E_NO_CARD, "neither a card nor a simulator");
	expect_error(try_open("/"), ASIPCI_E_NO_CARD, "neither a card nor a simulator");
	expect_error(asipci_card_open(&handle, NULL, 2), EINVAL, "ASIPCI_READ_ONLY");
}

TEST(a_card_without_permission_says_so)
{
	bool root = geteuid() == 0;

	start_demo("");
	ck_assert_int_eq(chmod(card_socket, 0), 0);
	ck_assert(!root || !seteuid(65534));
	expect_error(try_open(NULL), EACCES, "no permission to open");
	ck_assert(!root || !seteuid(0));
}

TEST(one_handle_too_many_is_told_the_limit)
{
	start_demo("");
	for (int i = 1; i < 128; i++)
		open_handle(ASIPCI_READ_ONLY);
	expect_error(try_open(NULL), EUSERS, "128 times");
}

TEST(identity_and_features_are_decoded)
{
	struct asipci_info info;

	start_demo("set control=2 error-counters=no");
	expect_ok(asipci_card_get_info(card, &info));
	ck_assert_str_eq(info.name, "AS-i PCI master (simulated)");
	ck_assert_str_eq(info.date_code, "20010215");
	ck_assert_str_eq(info.feature_letters, "dBfeDC..DoA...w.");
	ck_assert_str_eq(info.location, "simulator");
	ck_assert_int_eq(info.features, ASIPCI_FEATURE_PLC | ASIPCI_FEATURE_PLC_II |
						ASIPCI_FEATURE_BUS | ASIPCI_FEATURE_DIAGNOSIS |
						ASIPCI_FEATURE_OFFLINE_SLAVES);
}

TEST(a_hostile_identity_becomes_plain_text)
{
	struct asipci_info info;

	start_demo("set identity=hostile");
	expect_ok(asipci_card_get_info(card, &info));
	ck_assert_str_eq(info.name, "\"q\\ ?[31m?%s%n???\?=$(x)'<&>{},;A");
	ck_assert_str_eq(info.date_code, "\"?\\???%d");
}

TEST(active_list_vector)
{
	start_empty("plug 1:1; plug 1:8; plug 1:16; plug 1:31");
	expect_plant("peek 0 8", "02 01 01 80 00 00 00 00");
	ck_assert_uint_eq(status_now().circuit[0].active, BIT(1) | BIT(8) | BIT(16) | BIT(31));
	ck_assert_uint_eq(status_now().circuit[1].active, 0);
}

TEST(detected_list_vector)
{
	start_empty("plug 1:1B; plug 1:2B; plug 1:6B; plug 1:7B; plug 1:9B");
	expect_plant("peek 8 8", "00 00 00 00 C6 02 00 00");
	ck_assert_uint_eq(status_now().circuit[0].detected,
			  BIT_B(1) | BIT_B(2) | BIT_B(6) | BIT_B(7) | BIT_B(9));
}

TEST(status_shows_flags_lists_and_owners)
{
	struct asipci_status status;
	struct asipci_card *rival;

	start_demo("fault 2:31");
	rival = rival_claims(S(1, 3));
	expect_ok(asipci_slave_claim(card, SB(1, 5), "mine"));
	expect_ok(asipci_card_lock(rival, 0));
	status = status_now();
	ck_assert_int_eq(status.circuit[0].flags, 0x125);
	ck_assert_int_eq(status.circuit[1].flags, 0x025);
	ck_assert_int_eq(status.circuit[0].host_flags, 0x05);
	ck_assert_uint_eq(status.circuit[0].projected, DEMO_SLAVES);
	ck_assert_uint_eq(status.circuit[1].faulty, BIT(31));
	ck_assert_uint_eq(status.circuit[0].claimed, BIT(3) | BIT_B(5));
	ck_assert_uint_eq(status.circuit[0].own, BIT_B(5));
	ck_assert(status.state & ASIPCI_STATE_LOCKED);
	ck_assert_str_eq(status.lock_owner.name, "conveyor");
	ck_assert_int_eq(status.config_ok_delay_ns, ASIPCI_MS(20));
	expect_error(asipci_card_get_status(card, &status, ASIPCI_FORCE), EINVAL, "flags 0x1");
}

/* The window of 1BEh is 9Bh, and its cell F8h; its neighbours show that both are right. */
TEST(the_whole_dpram_is_read_through_the_window)
{
	uint8_t bytes[ASIPCI_DPRAM_SIZE];

	start_demo("poke 0x1B9 7; poke 0x3FF 0xA5; poke 0x300 0x5A");
	expect_ok(asipci_card_read_dpram(card, 0, bytes, sizeof(bytes)));
	ck_assert_mem_eq(bytes, "\x2e\x30\x00\x00\x20\x00\x00\x00", 8);
	ck_assert_mem_eq(bytes + 0xc8, "20010215", 8);
	ck_assert_mem_eq(bytes + 0x1be, "\x00\x00", 2);
	ck_assert_int_eq(bytes[0x1b9], 7);
	ck_assert_int_eq(bytes[0x300], 0x5a);
	ck_assert_int_eq(bytes[0x3ff], 0xa5);
	expect_error(asipci_card_read_dpram(card, 1023, bytes, 2), EINVAL, "addresses 0 to 1023");
	expect_error(asipci_card_read_dpram(card, 2, bytes, SIZE_MAX), EINVAL, "out of range");
}

TEST(a_read_only_handle_watches_everything_and_changes_nothing)
{
	struct asipci_totals totals;
	struct asipci_survey survey;
	struct asipci_card *watcher;

	start_demo("input 1:1=9; counters clear");
	watcher = open_handle(ASIPCI_READ_ONLY);
	expect_result(asipci_slave_read(watcher, S(1, 1)), 9);
	expect_ok(asipci_circuit_survey(watcher, 1, &survey));
	expect_ok(asipci_circuit_get_totals(watcher, 1, &totals, ASIPCI_FRESH));
	expect_ok(asipci_plc_read(watcher, 0, &totals, 4));

	expect_error(asipci_slave_write(watcher, S(1, 1), 1), ASIPCI_E_READ_ONLY, "for writing");
	expect_result(asipci_analog_write_channel(watcher, S(1, 13), 0, 1), -ASIPCI_E_READ_ONLY);
	expect_result(asipci_slave_claim(watcher, S(1, 1), "x"), -ASIPCI_E_READ_ONLY);
	expect_result(asipci_watchdog_arm(watcher, ASIPCI_MS(100)), -ASIPCI_E_READ_ONLY);
	expect_result(asipci_circuit_go_offline(watcher, 1, 0), -ASIPCI_E_READ_ONLY);
	expect_result(asipci_circuit_adopt(watcher, 1, 0), -ASIPCI_E_READ_ONLY);
	expect_result(asipci_slave_send_parameter(watcher, S(1, 1), 1), -ASIPCI_E_READ_ONLY);
	expect_result(asipci_plc_write(watcher, 0, "x", 1), -ASIPCI_E_READ_ONLY);
	expect_result(asipci_card_reset(watcher, 0), -ASIPCI_E_READ_ONLY);
	expect_result(asipci_circuit_get_totals(watcher, 1, &totals, ASIPCI_CLEAR),
		      -ASIPCI_E_READ_ONLY);
	expect_plant("history all changes", "0");
	expect_plant("counters eeprom-writes", "0");
}

TEST(a_card_that_is_gone_is_an_error)
{
	struct pollfd item = { .events = POLLIN };
	struct asipci_owner owner;
	struct asipci_event event;
	struct asipci_info info;

	start_demo("");
	end_simulator();
	expect_error(asipci_slave_read(card, S(1, 1)), ASIPCI_E_GONE, "open it again");
	expect_result(asipci_card_get_info(card, &info), -ASIPCI_E_GONE);
	expect_result(asipci_event_read(card, &event, 0), -ASIPCI_E_GONE);
	expect_result(asipci_slave_get_owner(card, S(1, 1), &owner), -ASIPCI_E_GONE);
	expect_result(asipci_circuit_adopt(card, 1, 0), -ASIPCI_E_GONE);
	item.fd = asipci_card_get_fd(card);
	ck_assert_int_eq(poll(&item, 1, 20000), 1);
	ck_assert(item.revents & POLLHUP);
}

TEST(a_dead_card_is_an_error_and_never_old_data)
{
	start_demo("input 1:1=9");
	expect_result(asipci_slave_read(card, S(1, 1)), 9);
	sim("card dead on");
	eventually(status_now().fault == ASIPCI_FAULT_NO_RESPONSE);
	expect_error(asipci_slave_read(card, S(1, 1)), ASIPCI_E_CARD_FAULT, "asictl reset");
	expect_error(asipci_circuit_get_mode(card, 1), ASIPCI_E_CARD_FAULT, "does not respond");
	open_handle(ASIPCI_READ_WRITE);
	sim("card dead off");
	eventually(asipci_slave_read(card, S(1, 1)) == 9);
}

TEST(a_reset_revives_stalled_firmware)
{
	start_demo("");
	sim("card stall on");
	eventually(status_now().fault == ASIPCI_FAULT_FIRMWARE_STALLED);
	expect_ok(asipci_card_reset(card, 0));
	ck_assert_uint_eq(status_now().circuit[0].active, DEMO_SLAVES);
}

TEST(a_reset_drops_outputs_and_returns_with_the_slaves_active)
{
	start_demo("");
	expect_ok(asipci_slave_write(card, S(2, 31), 5));
	rival_claims(S(2, 1));
	expect_error(asipci_card_reset(card, 0), ASIPCI_E_CLAIMED, "or force");
	expect_error(asipci_card_reset(card, ASIPCI_FRESH), EINVAL, "flags");
	expect_plant("output 2:31", "5");
	expect_ok(asipci_card_reset(card, ASIPCI_FORCE));
	expect_result(asipci_slave_read(card, S(2, 1)), 0);
	expect_plant("output 2:31", "0");
	expect_plant("counters resets", "1");
}

LOOP_TEST(a_refresh_keeps_the_config_ok_delay, 2)
{
	start_demo(_i ? "set refresh=clear" : "");
	expect_ok(asipci_card_set_config_ok_delay(card, ASIPCI_MS(150)));
	expect_ok(asipci_card_refresh(card));
	expect_command("80 00 -> 00");
	expect_plant("peek 0x1B9", "0F");
	expect_error(asipci_card_set_config_ok_delay(card, 0), EINVAL, "10 ms to 2.55 s");
	expect_error(asipci_card_set_config_ok_delay(card, ASIPCI_MS(15)), EINVAL, "steps");
	expect_error(asipci_card_set_config_ok_delay(card, ASIPCI_MS(2560)), EINVAL, "2.55 s");
	ck_assert_int_eq(status_now().config_ok_delay_ns, ASIPCI_MS(150));
}
