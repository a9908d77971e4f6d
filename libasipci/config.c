// SPDX-License-Identifier: LGPL-2.1-or-later
/* What is projected: the profiles (PCD), the list of slaves (LPS) and the offline slaves (LOS). */
#include <string.h>

#include "card.h"

static int read_profiles(struct asipci_card *card, enum opcode opcode, int circuit,
			 uint16_t profiles[ASIPCI_ADDRESSES])
{
	struct asipci_dev_command command = COMMAND(opcode, (unsigned int)circuit, 0);
	int ret = asipci_check_circuit(circuit) ?: asipci_command(card, &command);

	for (int address = 0; address < ASIPCI_ADDRESSES; address++)
		profiles[address] =
			ret ? ASIPCI_PROFILE_NONE : get_word(&command.buffer[2 * address]);
	return ret;
}

int asipci_circuit_get_detected(struct asipci_card *card, int circuit,
				uint16_t profiles[ASIPCI_ADDRESSES])
{
	return read_profiles(card, OP_READ_CDI, circuit, profiles);
}

int asipci_circuit_get_projected(struct asipci_card *card, int circuit,
				 uint16_t profiles[ASIPCI_ADDRESSES])
{
	return read_profiles(card, OP_READ_PCD, circuit, profiles);
}

static bool same_profiles(const uint16_t *a, const uint16_t *b)
{
	for (int address = 0; address < ASIPCI_ADDRESSES; address++)
		if (USABLE_ADDRESSES & ASIPCI_LIST_BIT(address) && a[address] != b[address])
			return false;
	return true;
}

static int fail_verify(int circuit, const char *what)
{
	return asipci_fail(-ASIPCI_E_VERIFY, "circuit %d did not keep the %s as written; try again",
			   circuit, what);
}

/* Runs a command that needs configuration mode and passes through the offline phase. */
static int project(struct asipci_card *card, struct asipci_dev_command *command)
{
	int circuit = command->circuit + 1;
	int ret = asipci_command(card, command);

	if (ret == -ASIPCI_E_NOK && asipci_circuit_get_mode(card, circuit) == ASIPCI_MODE_PROTECTED)
		return asipci_fail(
			-ASIPCI_E_PROTECTED_MODE,
			"circuit %d is in protected mode; enter configuration mode first, as \"asictl mode %d config\" does",
			circuit, circuit);
	return ret ?: asipci_settle(card, circuit);
}

/* Changes the entries in "which", and keeps the others as the card has them. */
static int update_profiles(struct asipci_card *card, int circuit, uint64_t which,
			   const uint16_t *profiles, unsigned int flags)
{
	struct asipci_dev_command command = COMMAND(OP_WRITE_PCD, circuit, flags);
	uint16_t held[ASIPCI_ADDRESSES], wanted[ASIPCI_ADDRESSES];
	int ret = asipci_circuit_get_projected(card, circuit, held);

	for (int address = 0; address < ASIPCI_ADDRESSES; address++) {
		wanted[address] = (which & ASIPCI_LIST_BIT(address) ? profiles : held)[address];
		command.buffer[2 * address] = wanted[address];
		command.buffer[2 * address + 1] = wanted[address] >> 8;
	}
	if (ret || same_profiles(held, wanted))
		return ret;
	ret = project(card, &command) ?: asipci_circuit_get_projected(card, circuit, held);
	return ret || same_profiles(held, wanted) ? ret : fail_verify(circuit, "profiles (PCD)");
}

static int check_change(int circuit, unsigned int flags)
{
	return asipci_check_circuit(circuit) ?: asipci_check_flags(flags, ASIPCI_FORCE);
}

int asipci_circuit_set_projected(struct asipci_card *card, int circuit,
				 const uint16_t profiles[ASIPCI_ADDRESSES], unsigned int flags)
{
	int ret = check_change(circuit, flags);

	if (ret)
		return ret;
	return WITH_LOCK(card, update_profiles(card, circuit, USABLE_ADDRESSES, profiles, flags));
}

int asipci_check_placement(int slave, uint16_t profile)
{
	struct asipci_profile_info info;

	asipci_profile_decode(profile, &info);
	if (ASIPCI_ADDRESS_OF(slave) >= ASIPCI_B && !info.extended)
		return asipci_fail(
			-ASIPCI_E_PROFILE,
			"a slave of profile %s cannot be %s; only slaves with ID code A take a B address",
			PROFILE_TEXT(profile), SLAVE_TEXT(slave));
	return 0;
}

int asipci_slave_set_profile(struct asipci_card *card, int slave, uint16_t profile,
			     unsigned int flags)
{
	uint16_t profiles[ASIPCI_ADDRESSES] = { 0 };
	int ret = asipci_check_addressed(slave) ?: asipci_check_flags(flags, ASIPCI_FORCE);

	if (!ret && profile != ASIPCI_PROFILE_NONE)
		ret = asipci_check_range("IO code", profile & 0xf, 0, 0xe) ?:
			      asipci_check_placement(slave, profile);
	if (ret)
		return ret;
	profiles[ASIPCI_ADDRESS_OF(slave)] = profile;
	return WITH_LOCK(card, update_profiles(card, ASIPCI_CIRCUIT_OF(slave), SLAVE_BIT(slave),
					       profiles, flags));
}

static int read_list(struct asipci_card *card, enum opcode opcode, int circuit, uint64_t *list)
{
	struct asipci_circuit_status status;
	int ret = asipci_read_circuit(card, circuit, &status);

	*list = USABLE_ADDRESSES &
		(opcode == OP_WRITE_LOS ? status.offline_slaves : status.projected);
	return ret;
}

static int verify_list(struct asipci_card *card, enum opcode opcode, int circuit, uint64_t wanted)
{
	uint64_t held;
	int ret = read_list(card, opcode, circuit, &held);

	/* The manual does not say that the lists are up to date when the answer comes. */
	if (!ret && held != wanted) {
		asipci_sleep(MASTER_NOTICE_NS);
		ret = read_list(card, opcode, circuit, &held);
	}
	if (ret || held == wanted)
		return ret;
	return fail_verify(circuit, opcode == OP_WRITE_LOS ? "offline slaves (LOS)" :
							     "projected slaves (LPS)");
}

/* Changes the bits in "which" of LPS or LOS. */
static int update_list(struct asipci_card *card, enum opcode opcode, int circuit, uint64_t which,
		       uint64_t list, unsigned int flags)
{
	struct asipci_dev_command command = COMMAND(opcode, circuit, flags);
	uint64_t held, wanted;
	int ret = read_list(card, opcode, circuit, &held);

	wanted = (held & ~which) | (list & which);
	if (ret || wanted == held)
		return ret;
	for (size_t i = 0; i < sizeof(wanted); i++)
		command.params[i] = wanted >> 8 * i;
	ret = opcode == OP_WRITE_LOS ? asipci_command(card, &command) : project(card, &command);
	return ret ?: verify_list(card, opcode, circuit, wanted);
}

static int set_list(struct asipci_card *card, enum opcode opcode, int circuit, uint64_t list,
		    unsigned int flags)
{
	int ret = check_change(circuit, flags) ?: asipci_check_list(list);

	if (ret)
		return ret;
	return WITH_LOCK(card, update_list(card, opcode, circuit, USABLE_ADDRESSES, list, flags));
}

int asipci_circuit_set_projected_list(struct asipci_card *card, int circuit, uint64_t list,
				      unsigned int flags)
{
	return set_list(card, OP_WRITE_LPS, circuit, list, flags);
}

int asipci_circuit_set_offline_slaves(struct asipci_card *card, int circuit, uint64_t list,
				      unsigned int flags)
{
	return set_list(card, OP_WRITE_LOS, circuit, list, flags);
}

int asipci_slave_set_projected(struct asipci_card *card, int slave, bool projected,
			       unsigned int flags)
{
	int ret = asipci_check_addressed(slave) ?: asipci_check_flags(flags, ASIPCI_FORCE);

	if (ret)
		return ret;
	return WITH_LOCK(card, update_list(card, OP_WRITE_LPS, ASIPCI_CIRCUIT_OF(slave),
					   SLAVE_BIT(slave), projected ? UINT64_MAX : 0, flags));
}

/* A master that is not running has detected nothing, and would store just that. */
static int survey_running(struct asipci_card *card, int circuit, struct asipci_survey *survey)
{
	struct asipci_status status;
	int ret = asipci_circuit_survey(card, circuit, survey);

	if (ret || asipci_is_running(&survey->status))
		return ret;
	ret = asipci_read_status(card, &status);
	if (ret)
		return ret;
	ret = asipci_fail_offline(&status, circuit);
	return asipci_fail(ret, "no slave would be projected: %s", asipci_last_error());
}

static bool is_stored(const struct asipci_survey *survey)
{
	return !((survey->status.detected ^ survey->status.projected) & USABLE_ADDRESSES) &&
	       same_profiles(survey->detected, survey->projected);
}

static int store_config(struct asipci_card *card, int circuit, unsigned int flags)
{
	struct asipci_dev_command command = COMMAND(OP_STORE_CONFIG, circuit, flags);
	struct asipci_survey survey;
	int ret = survey_running(card, circuit, &survey);

	if (ret || is_stored(&survey))
		return ret;
	ret = project(card, &command);
	if (ret)
		return ret;
	return verify_list(card, OP_WRITE_LPS, circuit, survey.status.detected & USABLE_ADDRESSES);
}

int asipci_circuit_store_config(struct asipci_card *card, int circuit, unsigned int flags)
{
	return check_change(circuit, flags) ?: WITH_LOCK(card, store_config(card, circuit, flags));
}

/* A circuit left in configuration mode would drive any slave that is plugged in. */
static int abandon_adoption(struct asipci_card *card, int circuit, int error)
{
	struct failure failure;

	asipci_failure_save(&failure, error);
	if (asipci_circuit_set_mode(card, circuit, ASIPCI_MODE_PROTECTED, ASIPCI_FORCE))
		return asipci_fail(error, "%s; circuit %d may be left in configuration mode",
				   failure.message, circuit);
	return asipci_failure_restore(&failure);
}

static int adopt(struct asipci_card *card, int circuit, unsigned int flags)
{
	struct asipci_survey survey;
	bool was_protected;
	int ret = survey_running(card, circuit, &survey);

	if (ret)
		return ret;
	if (survey.status.detected & ASIPCI_LIST_BIT(0))
		return asipci_fail(
			-ASIPCI_E_SLAVE_AT_ZERO,
			"a slave is waiting at address 0 of circuit %d; give it an address first",
			circuit);
	was_protected = !(survey.status.flags & ASIPCI_FLAG_CONFIG_MODE);
	if (was_protected && is_stored(&survey))
		return 0;
	ret = asipci_require_unclaimed(card, circuit, flags);
	if (ret)
		return ret;

	ret = asipci_circuit_set_mode(card, circuit, ASIPCI_MODE_CONFIG, flags);
	if (!ret)
		ret = store_config(card, circuit, flags);
	if (!ret)
		ret = asipci_circuit_set_mode(card, circuit, ASIPCI_MODE_PROTECTED, flags);
	return ret && was_protected ? abandon_adoption(card, circuit, ret) : ret;
}

int asipci_circuit_adopt(struct asipci_card *card, int circuit, unsigned int flags)
{
	return check_change(circuit, flags) ?: WITH_LOCK(card, adopt(card, circuit, flags));
}
