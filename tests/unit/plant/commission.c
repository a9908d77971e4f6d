// SPDX-License-Identifier: GPL-2.0-only
/* Which address a new slave gets. */
#include "helpers.h"

static int plug_in(const struct asipci_plant *plant, const char *slave)
{
	work("plug 1:0 %s", slave);
	return asipci_circuit_commission(card, 1, plant, 0);
}

TEST(free_addresses_follow_the_ab_rules)
{
	start_empty("plug 1:1 S-7.0.F; plug 1:3B S-7.A.7");
	expect_error(asipci_circuit_commission(card, 1, NULL, 0), ASIPCI_E_SND,
		     "no slave is waiting");
	expect_result(plug_in(NULL, "S-0.A.7"), S(1, 2));
	expect_result(plug_in(NULL, "S-8.0.F"), S(1, 4));
	expect_result(plug_in(NULL, "S-7.A.7"), SB(1, 2));
	expect_result(plug_in(NULL, "S-7.A.7"), S(1, 3));
	expect_result(plug_in(NULL, "S-7.A.7"), S(1, 5));
	expect_plant("state 1 detected", "1 2 2B 3 3B 4 5");
}

TEST(a_projected_address_is_kept_for_its_own_type)
{
	start_demo("unplug 1:2 1:3 1:5A 1:5B; plug 1:4");
	expect_result(plug_in(NULL, "S-3.0.F"), S(1, 6));
	expect_result(plug_in(NULL, "S-8.0.F"), S(1, 3));
}

TEST(a_full_circuit_refuses_another_slave)
{
	start_empty("populate 1 31");
	expect_error(plug_in(NULL, "S-7.A.7"), ASIPCI_E_PROFILE, "no free address");
}

TEST(a_plan_gives_the_address_and_id1)
{
	struct asipci_plant *plant = plant_of("[slave 1:4]\nprofile = 8.0.F\nid1 = 2\n"
					      "[slave 1:6]\nprofile = 8.0.F\n"
					      "[slave 1:8]\nprofile = 8.0.F\nid1 = 3\n"
					      "[slave 1:9B]\nprofile = 7.A.7\n");

	start_empty("");
	expect_result(plug_in(plant, "S-7.A.7"), SB(1, 9));
	expect_result(plug_in(plant, "S-8.0.F id1=3"), S(1, 8));
	expect_result(plug_in(plant, "S-8.0.F"), S(1, 4));
	expect_within(sim("slaves"), "1:4 S-8.0.F id1=2");
	expect_error(plug_in(plant, "S-7.A.7"), ASIPCI_E_PROFILE, "is taken");
	work("unplug 1:0");
	expect_error(plug_in(plant, "S-8.0.E"), ASIPCI_E_PROFILE,
		     "plans no slave of profile S-8.0.E");
	expect_plant("state 1 detected", "0 4 8 9B");
}
