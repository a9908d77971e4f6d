// SPDX-License-Identifier: LGPL-2.1-or-later
/* Which address a new slave gets. */
#include "setup.h"

static bool same_type(uint16_t a, uint16_t b)
{
	return !((a ^ b) & ~ID1_MASK);
}

/* Whether what is on the cable leaves room. A standard slave answers to both n and nB. */
static bool has_room(uint64_t list, const uint16_t *profiles, int address, uint16_t profile)
{
	int partner = address ^ ASIPCI_B;
	bool extended = asipci_plant_is_extended(profile);

	if (list & ASIPCI_LIST_BIT(address) || (address > ASIPCI_B && !extended))
		return false;
	return !(list & ASIPCI_LIST_BIT(partner)) ||
	       (extended && asipci_plant_is_extended(profiles[partner]));
}

static bool is_vacant(const struct asipci_survey *survey, int address, uint16_t profile)
{
	return has_room(survey->status.detected, survey->detected, address, profile);
}

static int choose_free(const struct asipci_survey *survey, int circuit)
{
	uint16_t profile = survey->detected[0];
	int choice = -1;

	for (int n = 2; n < ASIPCI_ADDRESSES; n++) {
		int address = NTH_ADDRESS(n);

		if (!is_vacant(survey, address, profile))
			continue;
		/* A projected address is kept for the slave that is missing there. */
		if (survey->status.projected & ASIPCI_LIST_BIT(address) &&
		    survey->projected[address] == profile)
			return address;
		if (choice < 0 &&
		    has_room(survey->status.projected, survey->projected, address, profile))
			choice = address;
	}
	if (choice < 0)
		return asipci_fail(-ASIPCI_E_PROFILE,
				   "circuit %d has no free address for a slave of profile %s",
				   circuit, PROFILE_TEXT(profile));
	return choice;
}

static int choose_planned(const struct asipci_survey *survey, const struct plant_circuit *plan,
			  int circuit)
{
	uint16_t profile = survey->detected[0];
	/* An ID1 other than the factory's was given to the slave to say where it belongs. */
	bool coded = asipci_profile_parse(PROFILE_TEXT(profile)) != profile;
	bool planned = false;
	int choice = -1;

	for (int n = 2; n < ASIPCI_ADDRESSES; n++) {
		int address = NTH_ADDRESS(n);

		if (!(plan->slaves & ASIPCI_LIST_BIT(address)) ||
		    !same_type(plan->slave[address].profile, profile))
			continue;
		planned = true;
		if (!is_vacant(survey, address, profile))
			continue;
		if (coded && plan->slave[address].profile == profile)
			return address;
		if (choice < 0)
			choice = address;
	}
	if (choice >= 0)
		return choice;
	if (planned)
		return asipci_fail(-ASIPCI_E_PROFILE,
				   "every address that circuit %d plans for profile %s is taken",
				   circuit, PROFILE_TEXT(profile));
	return asipci_fail(-ASIPCI_E_PROFILE, "circuit %d plans no slave of profile %s", circuit,
			   PROFILE_TEXT(profile));
}

int asipci_plant_choose_address(const struct asipci_plant *plant, int circuit,
				const struct asipci_survey *survey)
{
	if (!(survey->status.detected & ASIPCI_LIST_BIT(0)) ||
	    survey->detected[0] == ASIPCI_PROFILE_NONE)
		return asipci_fail(-ASIPCI_E_SND, "no slave is waiting at address 0 of circuit %d",
				   circuit);
	return plant ? choose_planned(survey, &plant->circuit[circuit - 1], circuit) :
		       choose_free(survey, circuit);
}

/* Gives the slave at address 0 the ID1 of this profile, and waits until the master shows it. */
static int give_id1(struct asipci_card *card, int circuit, uint16_t profile, unsigned int flags)
{
	int64_t end = asipci_now() + MASTER_FOLLOW_NS;
	uint16_t detected[ASIPCI_ADDRESSES];
	int ret = asipci_slave_set_id1(card, ASIPCI_SLAVE(circuit, 0),
				       (profile & ID1_MASK) >> ID1_SHIFT, flags, NULL);

	while (!ret) {
		ret = asipci_circuit_get_detected(card, circuit, detected);
		if (detected[0] == profile || detected[0] == ASIPCI_PROFILE_NONE ||
		    asipci_now() >= end)
			break;
		asipci_sleep(MASTER_NOTICE_NS);
	}
	return ret;
}

static int commission(struct asipci_card *card, int circuit, const struct asipci_plant *plant,
		      unsigned int flags)
{
	struct asipci_survey survey;
	int ret = asipci_circuit_survey(card, circuit, &survey);
	int address = ret ?: asipci_plant_choose_address(plant, circuit, &survey);
	int slave = ASIPCI_SLAVE_AT(circuit, address);
	const struct plant_slave *planned = asipci_plant_slave(plant, slave);

	if (address < 0)
		return address;
	if (planned && planned->profile != survey.detected[0])
		ret = give_id1(card, circuit, planned->profile, flags);
	if (!ret)
		ret = asipci_slave_set_address(card, ASIPCI_SLAVE(circuit, 0), address, flags,
					       NULL);
	return ret ?: slave;
}

int asipci_circuit_commission(struct asipci_card *card, int circuit,
			      const struct asipci_plant *plant, unsigned int flags)
{
	int ret = asipci_check_circuit(circuit) ?: asipci_check_flags(flags, ASIPCI_FORCE);

	return ret ?: WITH_LOCK(card, commission(card, circuit, plant, flags));
}
