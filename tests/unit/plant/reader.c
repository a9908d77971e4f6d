// SPDX-License-Identifier: GPL-2.0-only
/* Files that are read, however they were saved or typed, and written again. */
#include <iconv.h>
#include <ini.h>

#include "helpers.h"

#define SLAVE "[slave 1:7]\nprofile = S-7.0.F\n"

static const char clean[] = "[plant]\nversion = 1\n\n"
			    "[circuit 1]\nmode = protected\nauto-address = yes\n"
			    "offline-slaves = 2, 4B\n\n"
			    "[slave 1:2]\nname = filler\ndescription = Füller für 5 €\n"
			    "profile = S-7.0.F\nin0 = bottle\nout1 = valve\n\n"
			    "[slave 1:4B]\nprofile = S-7.A.7\nid1 = 0x2\nparameter = 0xA\n";

TEST(a_clean_file_is_written_as_it_was_read)
{
	struct asipci_plant *plant = plant_of(clean);
	uint64_t list;

	ck_assert_str_eq(text_of(plant), clean);
	ck_assert_uint_eq(asipci_plant_get_slaves(plant, 1), 0x1000000004);
	expect_result(asipci_plant_get_profile(plant, S(1, 2)), 0xff07);
	expect_result(asipci_plant_get_profile(plant, SB(1, 4)), 0x72a7);
	expect_result(asipci_plant_get_parameter(plant, S(1, 2)), 15);
	expect_result(asipci_plant_get_parameter(plant, SB(1, 4)), 10);
	expect_ok(asipci_plant_get_offline_slaves(plant, 1, &list));
	ck_assert_uint_eq(list, 0x1000000004);
	expect_error(asipci_plant_get_profile(plant, S(1, 4)), ENOENT, "no slave 1:4");
	expect_error(asipci_plant_get_profile(plant, -1), EINVAL, "not a slave");
}

TEST(what_a_file_leaves_out_is_not_given_but_the_mode_is_protected)
{
	struct asipci_plant *plant = plant_of(SLAVE);
	uint64_t list;

	expect_result(asipci_plant_get_mode(plant, 1), ASIPCI_MODE_PROTECTED);
	expect_result(asipci_plant_get_auto_address(plant, 1), -ENOENT);
	expect_result(asipci_plant_get_offline_slaves(plant, 1, &list), -ENOENT);
	expect_result(asipci_plant_get_mode(plant, 2), -ENOENT);
	expect_result(asipci_plant_get_mode(plant_of("[circuit 2]"), 2), ASIPCI_MODE_PROTECTED);
}

static const struct {
	const char *encoding, *mark, *line_end;
} saved[] = {
	{ "UTF-8", "\ufeff", "\r\n" },	{ "UTF-8", "", "\r" },
	{ "UTF-8", "", " \t\n\n" },	{ "UTF-8", "\t", "\n    " },
	{ "UTF-8", "", " ; note\n" },	{ "UTF-8", "", "\t# note\n" },
	{ "UTF-8", "", "\u00a0\n" },	{ "UTF-16LE", "\ufeff", "\r\n" },
	{ "UTF-16BE", "\ufeff", "\n" }, { "UTF-16LE", "", "\r\n" },
	{ "UTF-16BE", "", "\n" },	{ "UTF-32LE", "\ufeff", "\n" },
	{ "WINDOWS-1252", "", "\r\n" },
};

LOOP_TEST(a_file_means_the_same_however_it_was_saved, COUNT(saved))
{
	char text[1024], bytes[4096], *in = text, *out = bytes;
	char *end = stpcpy(text, saved[_i].mark);
	iconv_t converter = iconv_open(saved[_i].encoding, "UTF-8");
	size_t in_left, out_left = sizeof(bytes);

	for (const char *at = clean; *at; at++)
		end = *at == '\n' ? stpcpy(end, saved[_i].line_end) : mempcpy(end, at, 1);
	in_left = end - text;
	ck_assert_uint_eq(iconv(converter, &in, &in_left, &out, &out_left), 0);
	iconv_close(converter);
	ck_assert_str_eq(text_of(plant_of_bytes(bytes, out - bytes)), clean);
}

TEST(windows_1252_is_read_even_where_a_part_could_be_utf_8)
{
	struct asipci_plant *plant = plant_of(SLAVE "# \x97\x97\x97\x97\x97\ndescription = \x84"
						    "Fu\xdf\x93");

	ck_assert_str_eq(asipci_plant_get_description(plant, S(1, 7)), "„Fuß“");
}

static const char typed[] = "[Slave   1:04b]\nID1=2\n\tProfile\t=\t7.a.7\nparameter = a\n"
			    "[ slave 1:2A ] ; first\n  OUT1: valve\nin0 = bottle\nname = filler\n"
			    "profile = s-7.0.f\nDescription = \"Füller für 5 €\" # quoted\n"
			    "[CIRCUIT1]\nAuto-Address=On\noffline-slaves = 4b FILLER\x1a";

TEST(a_file_means_the_same_however_it_was_typed)
{
	ck_assert_str_eq(text_of(plant_of(typed)), clean);
}

TEST(the_programs_inih_options_neither_matter_nor_change)
{
	static char equals[] = "#";

	ini_allow_multiline = false;
	ini_allow_no_value = true;
	ini_stop_on_first_error = true;
	ini_inline_comment_prefixes = equals;
	ini_max_line = 64;
	ck_assert_str_eq(text_of(plant_of(typed)), clean);
	expect_within(faults_of(SLAVE "name", sizeof(SLAVE "name") - 1), "3: \"name\" is neither");
	ck_assert(!ini_allow_multiline && ini_allow_no_value && ini_max_line == 64);
}

TEST(a_line_may_be_as_long_as_the_file)
{
	char **text;
	FILE *file = open_text(&text);
	const char *description;

	fprintf(file,
		"#%300000s\n[slave%9000s1:7]\n%9000sdescription%9000s= a%500000s\nprofile=7.0.F",
		"x", "", "", "", "z");
	fclose(file);
	description = asipci_plant_get_description(plant_of(*text), S(1, 7));
	ck_assert_uint_eq(strlen(description), 500001);
	ck_assert_int_eq(description[500000], 'z');
}

static const struct {
	const char *written, *meant;
} descriptions[] = {
	{ "motor #3", "motor #3" },
	{ "#3 of 5", "#3 of 5" },
	{ "motor # the third", "motor" },
	{ "in; out", "in; out" },
	{ "in ;out", "in" },
	{ "a = b: [c]", "a = b: [c]" },
	{ "\"in ; out # both\" ; comment", "in ; out # both" },
	{ "\" wide \"", " wide " },
	{ "\"2\"\" pipe\"", "2\" pipe" },
	{ "2\" pipe", "2\" pipe" },
	{ "\"Big\" motor", "\"Big\" motor" },
	{ "\"\"\"all\"\"\"", "\"all\"" },
	{ "\";\"", ";" },
	{ "C:\\new\\", "C:\\new\\" },
	{ "搬送機 🏭", "搬送機 🏭" },
};

LOOP_TEST(every_description_survives_writing, COUNT(descriptions))
{
	struct asipci_plant *plant;
	char text[200];

	snprintf(text, sizeof(text), SLAVE "description = %s\n", descriptions[_i].written);
	plant = plant_of(text);
	ck_assert_str_eq(asipci_plant_get_description(plant, S(1, 7)), descriptions[_i].meant);
	plant = plant_of(text_of(plant));
	ck_assert_str_eq(asipci_plant_get_description(plant, S(1, 7)), descriptions[_i].meant);
}

TEST(nothing_is_written_that_is_too_large_to_read)
{
	static char bytes[400000] = SLAVE "description = ";
	char **text;
	FILE *file = open_text(&text);

	memset(strchr(bytes, '\0'), 0x80, sizeof(bytes) - strlen(bytes));
	expect_error(asipci_plant_write(plant_of_bytes(bytes, sizeof(bytes)), file), EFBIG,
		     "1 MiB");
	fclose(file);
	ck_assert_str_eq(*text, "");
}

TEST(a_version_1_file_keeps_its_meaning)
{
	ck_assert_str_eq(text_of(plant_in("tests/plants/version-1.ini")),
			 "[plant]\nversion = 1\ndescription = \"Hall 3 ; line \"\"B\"\"\"\n\n"
			 "[circuit 1]\ndescription = cabinet #2\nmode = config\nauto-address = no\n"
			 "offline-slaves = 3, 4B, 20\n\n"
			 "[slave 1:3]\nname = lift\ndescription = up; down\nprofile = S-3.0.F\n"
			 "id1 = 0xE\nparameter = 0x6\nin0 = top\nout2 = up\n\n"
			 "[slave 1:4A]\nprofile = S-7.A.7\n\n"
			 "[slave 1:4B]\nname = _gate-2\nprofile = S-B.A.E\nparameter = 0xA\n\n"
			 "[circuit 2]\nmode = protected\n\n"
			 "[slave 2:31]\nname = Oven\nprofile = S-7.3.E\nch3 = heat\n");
}
