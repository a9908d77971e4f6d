// SPDX-License-Identifier: GPL-2.0-only
/* Files that are refused, with the line and the cause. */
#include "helpers.h"

#define SLAVE "[slave 2:7]\nprofile = S-7.0.F\n"
#define CASE(bytes, fault)                      \
	{                                       \
		bytes, sizeof(bytes) - 1, fault \
	}

static const struct {
	const char *bytes;
	size_t size;
	/* How the one fault begins. */
	const char *fault;
} cases[] = {
	CASE("", "0: the file is empty"),
	CASE("# nothing\n[plant]\n", "0: the file is empty"),
	CASE("[slave 2:32]\nprofile = 7.0.F", "1: slave \"2:32\" is out of range"),
	CASE("[slave 3:1]\nprofile = 7.0.F", "1: slave \"3:1\" is out of range"),
	CASE("[slave 1:0]\nprofile = 7.0.F", "1: address 0 is where new slaves wait"),
	CASE("[slave 7]\nprofile = 7.0.F", "1: \"7\" is not a slave"),
	CASE("[circuit 0]", "1: there is no circuit \"0\""),
	CASE("[motor]\nspeed = 3", "1: unknown section \"motor\""),
	CASE("[slave 2:7\nprofile = 7.0.F", "1: \"[slave 2:7\" is not a heading"),
	CASE("[slave 2:7] name = a", "1: \"[slave 2:7] name = a\" is not a heading"),
	CASE("[slave 1:0000000000000000000000000000000000000000012]", "1: \"[slave 1:000"),
	CASE("[slave 2:6]\n" SLAVE, "1: slave 2:6 has no profile"),
	CASE(SLAVE "[slave 2:8]", "3: slave 2:8 has no profile"),
	CASE(SLAVE "[slave 2:7A]\nprofile = 7.A.7",
	     "3: \"slave 2:7A\" repeats the section on line 1"),
	CASE("[circuit 1]\n[circuit 1]", "2: \"circuit 1\" repeats the section on line 1"),
	CASE("[slave 2:7B]\nprofile = S-8.1.F", "2: slave 2:7B has ID code 1, but only"),
	CASE(SLAVE "[slave 2:7B]\nprofile = 7.A.7", "4: slave 2:7B shares its number"),
	CASE("[slave 2:7B]\nprofile = 7.A.7\n" SLAVE, "2: slave 2:7B shares its number"),
	CASE(SLAVE "nmae = belt", "3: unknown key \"nmae\"; this section takes profile"),
	CASE(SLAVE "in4 = belt", "3: unknown key \"in4\""),
	CASE(SLAVE "mode = config", "3: mode belongs under a heading such as [circuit 1]"),
	CASE("version = 1\n" SLAVE, "1: version belongs under a heading such as [plant]"),
	CASE(SLAVE "PROFILE = 7.0.F", "3: profile is already given on line 2"),
	CASE(SLAVE "a belt", "3: \"a belt\" is neither KEY = VALUE"),
	CASE(SLAVE "= belt", "3: \"= belt\" is neither KEY = VALUE"),
	CASE("[slave 2:7]\nprofile = S-7.0", "2: \"S-7.0\" is not a profile"),
	CASE("[slave 2:7]\nprofile = S-F.0.F", "2: \"S-F.0.F\" has IO code F"),
	CASE(SLAVE "parameter = 16", "3: parameter is \"16\""),
	CASE(SLAVE "parameter = 2#0011", "3: parameter is \"2#0011\""),
	CASE(SLAVE "id1 =", "3: id1 is \"\""),
	CASE("[slave 2:7]\nout1 = horn\nprofile = S-0.1.F", "2: slave 2:7 has no out1"),
	CASE("[slave 2:7]\nprofile = S-8.0.F\nin0 = key", "3: slave 2:7 has no in0"),
	CASE("[slave 2:7]\nprofile = S-7.A.7\nout3 = horn", "3: slave 2:7 has no out3"),
	CASE("[slave 2:7]\nprofile = S-7.3.D\nch2 = heat", "3: slave 2:7 has no ch2"),
	CASE(SLAVE "ch0 = heat", "3: slave 2:7 has no ch0"),
	CASE(SLAVE "name = 5B", "3: \"5B\" cannot be a name: it would be taken for an address"),
	CASE(SLAVE "in0 = CH1", "3: \"CH1\" cannot be a name"),
	CASE(SLAVE "name = None", "3: \"None\" cannot be a name"),
	CASE(SLAVE "name = -v", "3: \"-v\" cannot be a name"),
	CASE(SLAVE "name = a.b", "3: \"a.b\" cannot be a name"),
	CASE(SLAVE "name = Tür", "3: \"Tür\" cannot be a name"),
	CASE(SLAVE "name =", "3: \"\" cannot be a name"),
	CASE(SLAVE "name = a\033[2J", "3: \"a\\x1b[2J\" cannot be a name"),
	CASE(SLAVE "name = a123456789012345678901234567890123456789012345678901234567890123",
	     "3: \"a12"),
	CASE(SLAVE "name = belt\n[slave 1:1]\nprofile = 7.0.F\nname = Belt",
	     "6: slave 2:7 on line 1 already has the name \"Belt\""),
	CASE(SLAVE "in0 = run\nout0 = RUN", "4: in0 on line 3 already has the name \"RUN\""),
	CASE(SLAVE "description = a\033[2J", "3: the description has the control character U+001B"),
	CASE("[circuit 1]\nmode = safe", "2: \"safe\" is not a mode"),
	CASE("[circuit 1]\nauto-address = maybe", "2: auto-address is \"maybe\""),
	CASE("[circuit 1]\noffline-slaves = 1;2", "2: offline-slaves has \"1;2\""),
	CASE("[circuit 1]\noffline-slaves = 0", "2: offline-slaves has \"0\""),
	CASE("[circuit 1]\noffline-slaves = 1, 32", "2: offline-slaves has \"32\""),
	CASE("[circuit 1]\noffline-slaves = 2:7",
	     "2: offline-slaves has \"2:7\", which is on the other"),
	CASE("[future]\n[plant]\nversion = 2\nkey = 1", "3: the file has format version 2"),
	CASE("[plant]\nversion = 1.0\n" SLAVE, "2: \"1.0\" is not a format version"),
	CASE(SLAVE "name = a\0b", "3: this line has a zero byte"),
	CASE("\xef\xbb\xbf" SLAVE "# \xfc\n",
	     "3: the file is marked as UTF-8, but this line is not"),
	CASE("# \xc3\xbc\r\n" SLAVE "# \xfc",
	     "4: this line has a byte that is not UTF-8, while line 1"),
	CASE(SLAVE "# \xc3\xbc \xfc", "3: this line has a byte that is not UTF-8"),
	CASE(SLAVE "description = \xcd\xe0\xf1\xee\xf1",
	     "3: this line is neither UTF-8 nor Western"),
	CASE(SLAVE "# \x81", "3: this line is neither UTF-8 nor WINDOWS-1252"),
	CASE("\xff\xfe#\0\n\0#", "2: this line is neither UTF-8 nor UTF-16LE"),
};

LOOP_TEST(a_fault_gets_its_line_and_cause, COUNT(cases))
{
	const char *faults = faults_of(cases[_i].bytes, cases[_i].size);

	ck_assert_msg(!strncmp(faults, cases[_i].fault, strlen(cases[_i].fault)) &&
			      !strchr(faults, '\n')[1],
		      "expected only %s, but got: %s", cases[_i].fault, faults);
}

TEST(all_faults_come_in_one_run_and_in_order)
{
	static const char text[] = "[slave 1:1]\nwhat\nname = 1\n[slave 1:40]\nparameter = x\n"
				   "[slave 1:2]\nout0 = a\nnor this\nprofile = 0.0.F\n";
	char lines[32] = "";

	for (const char *at = faults_of(text, strlen(text)); *at; at = strchr(at, '\n') + 1)
		strncat(lines, at, 2);
	ck_assert_str_eq(lines, "1:2:3:4:5:7:8:");
	expect_within(asipci_last_error(), "test.ini:1: slave 1:1 has no profile");
}

TEST(the_limit_is_one_mebibyte)
{
	static char bytes[(1 << 20) + 1] = SLAVE;
	struct asipci_plant *plant;

	memset(strchr(bytes, '\0'), '\n', sizeof(bytes) - strlen(SLAVE));
	ck_assert_uint_eq(asipci_plant_get_slaves(plant_of_bytes(bytes, 1 << 20), 2), 1 << 7);
	expect_within(faults_of(bytes, sizeof(bytes)), "0: the file is larger than 1 MiB");
	expect_error(asipci_plant_load(&plant, "/dev/zero", NULL, NULL), ASIPCI_E_BAD_PLANT,
		     "1 MiB");
}

TEST(a_file_that_cannot_be_read_gives_the_reason)
{
	struct asipci_plant *plant;

	expect_error(asipci_plant_load(&plant, "tests/none.ini", NULL, NULL), ENOENT,
		     "cannot read tests/none.ini: No such file");
	expect_error(asipci_plant_load(&plant, "tests", NULL, NULL), EISDIR, "cannot read tests");
}
