// SPDX-License-Identifier: GPL-2.0-only
/* Export, compare and apply, judged by the card's counters and by what the slaves see. */
#include "helpers.h"

#define CIRCUIT_1                                                        \
	"[slave 1:1]\nprofile = 7.0.F\n[slave 1:2]\nprofile = 0.0.F\n"   \
	"[slave 1:5A]\nprofile = 7.A.7\n[slave 1:5B]\nprofile = 7.A.7\n" \
	"[slave 1:12]\nprofile = 7.3.E\n[slave 1:13]\nprofile = 7.3.6\n"
/* The built-in plant's first circuit, open at the section of 1:3. */
#define AS_BUILT CIRCUIT_1 "[slave 1:3]\nprofile = 8.0.F\n"
/* Changes every kind of thing, on both circuits. */
#define REBUILT                                                          \
	CIRCUIT_1 "[slave 1:7]\nprofile = 7.0.F\nparameter = 2\n"        \
		  "[circuit 1]\nauto-address = no\noffline-slaves = 1\n" \
		  "[slave 2:1]\nprofile = 7.0.F\nparameter = 4\n"

static int apply(const char *text, unsigned int flags)
{
	return asipci_plant_apply(plant_of(text), card, flags, NULL, NULL);
}

static void print_change(void *file, const struct asipci_change *change)
{
	char text[ASIPCI_TEXT_SIZE];

	fprintf(file, "%d %d %s %x %x; ", change->kind, change->circuit,
		asipci_slave_format(change->slave, text), change->from, change->to);
}

static const char *foreseen(const char *text)
{
	char **changes;
	FILE *file = open_text(&changes);

	ck_assert_int_ge(asipci_plant_apply(plant_of(text), open_handle(ASIPCI_READ_ONLY),
					    ASIPCI_CHECK_ONLY, print_change, file),
			 0);
	fclose(file);
	return *changes;
}

static void start_running(const char *commands)
{
	start_demo(commands);
	expect_ok(asipci_slave_write(card, S(1, 1), 9));
	work("set eeprom-time=1ms");
	sim("mark; counters clear");
}

static void expect_untouched(void)
{
	expect_plant("counters eeprom-writes", "0");
	expect_plant("history all drops", "0");
	expect_plant("history all changes", "0");
}

static void write_random_slave(FILE *file, unsigned int *seed, int slave, bool extended)
{
	int id = rand_r(seed) % 15;
	char text[ASIPCI_TEXT_SIZE];

	fprintf(file, "[slave %s]\nname = s%d\ndescription = \"no. ; %d\"\n",
		asipci_slave_format(slave, text), slave, rand_r(seed));
	fprintf(file, "profile = S-%X.%X.", rand_r(seed) % 15, extended ? 0xa : id + (id >= 0xa));
	fprintf(file, "%X\n", rand_r(seed) % 16);
	fprintf(file, "id1 = %d\n", rand_r(seed) % 16);
	fprintf(file, "parameter = %d\n", rand_r(seed) % 16);
}

/* Seed 0 has all 124 slaves. */
static struct asipci_plant *random_plant(unsigned int seed)
{
	bool full = !seed;
	char **text;
	FILE *file = open_text(&text);

	for (int circuit = 1; circuit <= 2; circuit++) {
		int share = full ? 100 : rand_r(&seed) % 100;

		fprintf(file, "[circuit %d]\nmode = %s\n", circuit,
			rand_r(&seed) % 3 ? "protected" : "config");
		fprintf(file, "auto-address = %d\noffline-slaves =", rand_r(&seed) % 2);
		for (int i = rand_r(&seed) % 2 * 5; i; i--)
			fprintf(file, " %d%s", 1 + rand_r(&seed) % 31, i % 2 ? "B" : "");
		fputc('\n', file);
		for (int n = 1; n < 32; n++) {
			bool extended = full || rand_r(&seed) % 2;

			if (rand_r(&seed) % 100 < share)
				write_random_slave(file, &seed, S(circuit, n), extended);
			if (extended && rand_r(&seed) % 100 < share)
				write_random_slave(file, &seed, SB(circuit, n), true);
		}
	}
	fclose(file);
	return plant_of(*text);
}

LOOP_TEST(export_factory_reset_apply_export_gives_the_same_file, 6)
{
	struct asipci_plant *plant = random_plant(_i);
	const char *backup;

	start_demo("set eeprom-time=1ms");
	ck_assert_int_gt(asipci_plant_apply(plant, card, 0, NULL, NULL), 0);
	backup = exported(plant);
	ck_assert(!strcmp(backup, text_of(plant)));
	if (!_i)
		ck_assert_int_eq(__builtin_popcountll(asipci_plant_get_slaves(plant, 2)), 62);

	work("card factory-reset");
	expect_plant("state 1 projected", "");
	ck_assert_int_gt(apply(backup, 0), 0);
	ck_assert(!strcmp(exported(plant), backup));
	sim("counters clear");
	expect_ok(apply(backup, 0));
	expect_plant("counters eeprom-writes", "0");
}

TEST(a_second_apply_writes_no_eeprom_and_drops_no_output)
{
	start_running("plug 1:7");
	expect_result(apply(REBUILT, 0), 7);
	expect_plant("state 1 active", "1 2 5 5B 7 12 13");
	expect_plant("parameter 1:7", "2");
	expect_plant("output 1:1", "9");
	sim("mark; counters clear");
	expect_ok(apply(REBUILT, 0));
	expect_ok(asipci_plant_compare(plant_of(REBUILT), card, NULL, NULL));
	expect_untouched();
}

TEST(a_dry_run_lists_the_changes_and_the_stop_and_writes_nothing)
{
	start_running("");
	ck_assert_str_eq(foreseen(AS_BUILT), "");
	ck_assert_str_eq(foreseen(AS_BUILT "parameter = 1"), "2 1 1:3 f 1; ");
	ck_assert_str_eq(foreseen(AS_BUILT "id1 = 1"), "1 1 1:3 ff08 f108; 7 1 ? 0 1; ");
	ck_assert_str_eq(foreseen(AS_BUILT "[circuit 1]\nmode = config\nauto-address = no"),
			 "4 1 ? 0 1; 5 1 ? 1 0; ");
	work("unplug 1:2");
	sim("mark");
	ck_assert_str_eq(foreseen(AS_BUILT "[circuit 1]\noffline-slaves = 2"),
			 "3 1 1:2 0 1; 7 1 1:2 0 1; ");
	expect_untouched();
}

TEST(parameters_and_settings_change_without_a_stop_even_under_a_claim)
{
	start_running("");
	expect_ok(asipci_slave_claim(open_handle(ASIPCI_READ_WRITE), S(1, 3), "press"));
	expect_result(apply(AS_BUILT "parameter = 6\n[circuit 1]\noffline-slaves = 3", 0), 2);
	expect_plant("parameter 1:3", "6");
	expect_plant("state 1 offline-slaves", "3");
	expect_plant("counters eeprom-writes", "1");
	expect_plant("history all drops", "0");
}

TEST(what_the_file_does_not_mention_is_left_alone)
{
	start_running("");
	expect_ok(asipci_circuit_set_offline_slaves(card, 1, 1 << 1, 0));
	expect_ok(asipci_circuit_set_host_flags(card, 1, ASIPCI_HOST_AUTO_ADDRESS, 0, 0));
	expect_result(apply(CIRCUIT_1, 0), 1);
	expect_plant("state 1 offline-slaves", "1");
	expect_plant("state 1 auto-address", "0");
	expect_plant("state 2 projected", "1 31");
	expect_plant("history 2 drops", "0");
}

TEST(an_unprojected_slave_is_never_driven_and_a_new_one_starts_off)
{
	struct asipci_image *image;

	start_running("plug 1:7; plug 1:8");
	expect_ok(asipci_image_new(&image));
	asipci_image_set(image, S(1, 7), 15);
	asipci_image_set(image, S(1, 8), 15);
	expect_ok(asipci_card_exchange(card, image, 0, 0));
	asipci_image_free(image);
	expect_ok(asipci_slave_send_parameter(card, S(1, 2), 0));
	ck_assert_int_gt(apply(REBUILT, 0), 0);
	expect_plant("history 1:7 or", "0");
	expect_plant("history 1:8 or", "0");
	/* It would have been reset, had configuration mode ever activated it. */
	expect_plant("history 1:8 drops", "0");
}

TEST(a_slave_of_another_type_does_not_inherit_the_outputs)
{
	start_running("");
	expect_ok(asipci_slave_write(card, S(1, 3), 15));
	work("unplug 1:3");
	expect_result(apply(CIRCUIT_1 "[slave 1:3]\nprofile = 7.0.F", 0), 1);
	work("plug 1:3 S-7.0.F");
	expect_within(sim("slaves"), "1:3 S-7.0.F id1=F active input=0 output=0");
}

TEST(every_check_comes_before_the_first_write)
{
	struct asipci_card *other;

	start_running("");
	other = open_handle(ASIPCI_READ_WRITE);
	expect_ok(asipci_slave_claim(other, S(2, 1), "press"));
	expect_error(apply(REBUILT, 0), ASIPCI_E_CLAIMED, "\"press\"");
	expect_error(apply(REBUILT, ASIPCI_CHECK_ONLY), ASIPCI_E_CLAIMED, "nothing was changed");
	work("plug 2:0 S-3.0.F");
	expect_error(apply(REBUILT, ASIPCI_FORCE), ASIPCI_E_SLAVE_AT_ZERO, "circuit 2");
	expect_untouched();
	work("unplug 2:0");
	expect_result(apply(REBUILT, ASIPCI_FORCE), 7);
}

TEST(a_tripped_watchdog_stays_tripped)
{
	start_running("");
	expect_ok(asipci_watchdog_arm(card, ASIPCI_MS(10)));
	eventually(!strcmp(sim("state 1 phase"), "offline"));
	expect_error(apply(CIRCUIT_1, ASIPCI_FORCE), ASIPCI_E_TRIPPED, "nothing was changed");
	expect_plant("counters eeprom-writes", "0");
}

TEST(a_card_without_offline_slaves_refuses_them_at_once)
{
	start_running("set offline-slaves=no");
	expect_error(apply(REBUILT, 0), ASIPCI_E_NOT_IMPLEMENTED, "nothing was changed");
	expect_untouched();
}

LOOP_TEST(a_circuit_that_was_stopped_on_purpose_stays_stopped, 3)
{
	static const unsigned int stops[] = { ASIPCI_HOST_OFFLINE | ASIPCI_HOST_DATA_EXCHANGE,
					      ASIPCI_HOST_OFFLINE, 0 };
	const unsigned int mask = stops[0];
	struct asipci_status status;

	start_running("");
	expect_ok(asipci_circuit_set_host_flags(card, 1, mask, stops[_i], 0));
	expect_result(apply(CIRCUIT_1, 0), 1);
	expect_ok(asipci_card_get_status(card, &status, ASIPCI_FRESH));
	ck_assert_uint_eq(status.circuit[0].host_flags & mask, stops[_i]);
	expect_plant("output 1:1", "0");
}

TEST(a_circuit_that_an_offline_slave_stopped_stays_stopped)
{
	start_running("");
	expect_ok(asipci_circuit_set_offline_slaves(card, 1, 1 << 3, 0));
	work("unplug 1:3");
	sim("mark");
	expect_result(apply(CIRCUIT_1, 0), 1);
	expect_plant("state 1 phase", "offline");
	expect_plant("history 1:1 or", "0");
	expect_ok(asipci_circuit_go_online(card, 1));
	expect_plant("output 1:1", "9");
}

static const char *const steps[] = { "changing", "opcode=0x04", "opcode=0x09" };

LOOP_TEST(a_failure_at_any_step_leaves_the_old_configuration_or_the_new, COUNT(steps))
{
	const char *old;
	int step;

	start_running("plug 1:7; plug 1:8");
	old = exported(NULL);
	for (step = 1;; step++) {
		bool is_new;
		int ret;

		sim("next refuse NOK %s nth=%d", steps[_i], step);
		ret = apply(REBUILT, 0);
		if (!strcmp(sim("next"), "armed"))
			break;
		ck_assert_int_lt(ret, 0);
		is_new = strstr(asipci_last_error(), "the new configuration is in place");
		expect_plant("state 1 active", is_new ? "1 2 5 5B 7 12 13" : "1 2 3 5 5B 12 13");
		expect_plant("state 2 active", is_new ? "1" : "1 31");
		expect_plant("output 1:1", "9");
		expect_plant("history 1:8 drops", "0");
		if (is_new) {
			expect_result(apply(REBUILT, 0), 1);
			ck_assert_int_gt(apply(old, 0), 0);
		}
		ck_assert_str_eq(exported(NULL), old);
	}
	sim("next clear");
	ck_assert_int_gt(step, 12);
}

TEST(a_failure_takes_back_a_parameter_that_was_sent)
{
	start_running("");
	sim("next refuse NOK opcode=0x03");
	expect_error(apply(AS_BUILT "parameter = 6", 0), ASIPCI_E_NOK, "is restored");
	expect_plant("parameter 1:3", "15");
}

TEST(what_cannot_be_restored_is_kept_offline_until_the_next_apply)
{
	start_running("plug 1:8");
	sim("next refuse NOK changing nth=4 count=0");
	expect_error(apply(CIRCUIT_1, 0), ASIPCI_E_NOK,
		     "could not be restored, and the circuit is kept offline");
	expect_plant("state 1 phase", "offline");
	sim("next clear");
	ck_assert_int_gt(apply(CIRCUIT_1, 0), 0);
	expect_plant("state 1 active", "1 2 5 5B 12 13");
	expect_plant("output 1:1", "9");
}

TEST(export_says_what_a_plant_cannot_hold)
{
	struct asipci_plant *names = plant_of("[slave 1:1]\nprofile = 7.0.F\nname = a\nin0 = b\n"
					      "out0 = c\n[slave 1:9]\nprofile = 7.0.F\n");
	uint16_t profiles[ASIPCI_ADDRESSES];
	struct asipci_plant *plant;
	char **remarks;
	FILE *file = open_text(&remarks);

	start_empty("");
	memset(profiles, 0xff, sizeof(profiles));
	profiles[1] = profiles[ASIPCI_B + 3] = 0xff00;
	profiles[ASIPCI_B + 1] = 0x77a7;
	expect_ok(asipci_circuit_set_projected(card, 1, profiles, 0));
	expect_ok(asipci_circuit_set_projected_list(card, 1, 0xa00000006, 0));
	expect_ok(asipci_slave_set_permanent(card, S(2, 4), 1));
	expect_result(asipci_plant_export(&plant, card, names, print_report, file), 3);
	fclose(file);
	expect_within(*remarks, "the name \"c\" is left out");
	expect_within(*remarks, "1:1B is left out: it is projected beside a standard slave");
	expect_within(*remarks, "1:2 is left out: it is projected without a valid profile");
	expect_within(*remarks, "1:3B is left out: it is projected with an ID code other than A");
	expect_within(*remarks, "1:9 is left out: it is in the plant file");
	expect_within(*remarks, "the parameter 0x1 of 2:4 is left out");
	expect_within(text_of(plant_of(text_of(plant))),
		      "[slave 1:1]\nname = a\nprofile = S-0.0.F\nin0 = b\n\n[circuit 2]");
	asipci_plant_free(plant);
}
