// SPDX-License-Identifier: GPL-2.0-only
/* Names in place of addresses. */
#include "helpers.h"

static const struct {
	const char *text, *point;
	enum asipci_direction direction;
	const char *name;
} names[] = {
	{ "filler", "1:2", ASIPCI_EITHER, "filler" },
	{ "FILLER.Full", "1:2.3", ASIPCI_INPUT, "full" },
	{ "filler.valve", "1:2.1", ASIPCI_OUTPUT, "valve" },
	{ "filler.1", "1:2.1", ASIPCI_EITHER, "valve" },
	{ "1:2.valve", "1:2.1", ASIPCI_OUTPUT, "valve" },
	{ "capper.down", "1:4B.2", ASIPCI_INPUT, "down" },
	{ "capper.press", "1:4B.2", ASIPCI_OUTPUT, "press" },
	{ "scale.weight", "1:9.ch1", ASIPCI_INPUT, "weight" },
	{ "scale.CH0", "1:9.ch0", ASIPCI_EITHER, NULL },
	{ "pump.flow", "1:10.ch0", ASIPCI_OUTPUT, "flow" },
	{ "beacon.red", "2:30.3", ASIPCI_OUTPUT, "red" },
	{ "2:5B.0", "2:5B.0", ASIPCI_EITHER, NULL },
};

LOOP_TEST(a_name_gives_its_point_and_back, COUNT(names))
{
	struct asipci_plant *plant = plant_in("tests/plants/bottling.ini");
	struct asipci_point point;
	char text[ASIPCI_TEXT_SIZE];

	expect_ok(asipci_plant_resolve(plant, names[_i].text, &point));
	ck_assert_str_eq(asipci_point_format(&point, text), names[_i].point);
	ck_assert_int_eq(point.direction, names[_i].direction);
	ck_assert_pstr_eq(asipci_plant_get_name(plant, &point), names[_i].name);
}

TEST(an_unknown_name_is_refused_with_the_known_ones)
{
	struct asipci_plant *plant = plant_in("tests/plants/bottling.ini");
	struct asipci_point point;

	expect_error(asipci_plant_resolve(plant, "fill", &point), ENOENT, "nor a name");
	expect_error(asipci_plant_resolve(plant, "fillers", &point), ENOENT, "nor a name");
	expect_error(asipci_plant_resolve(plant, "filler.red", &point), ENOENT,
		     "bottle, full, valve");
	expect_error(asipci_plant_resolve(plant, "infeed.x", &point), ENOENT, "names no bit");
	expect_error(asipci_plant_resolve(plant, "filler.4", &point), ERANGE, "0 to 3");
	expect_result(asipci_plant_resolve(plant, "filler.", &point), -EINVAL);
	expect_result(asipci_plant_resolve(plant, "", &point), -EINVAL);
}

TEST(addresses_need_no_plant)
{
	struct asipci_point point;

	expect_ok(asipci_plant_resolve(NULL, "2:3.1", &point));
	ck_assert_int_eq(point.slave, S(2, 3));
	ck_assert_ptr_null(asipci_plant_get_name(NULL, &point));
	expect_error(asipci_plant_resolve(NULL, "filler", &point), ENOENT, "no plant file");
}

TEST(the_environment_names_the_default_file)
{
	char *path;

	setenv("ASIPCI_PLANT", "line.ini", 1);
	expect_result(asipci_plant_find(NULL, &path), 1);
	ck_assert_str_eq(path, "line.ini");
	free(path);
}
