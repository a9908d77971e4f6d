// SPDX-License-Identifier: LGPL-2.1-or-later
/* Changing a slave's address or ID1. Both go by way of address 0. */
#include "card.h"

#define ID1_SHIFT 8
/* Time for the master to search every address, and to assign one automatically. */
#define SEARCH_NS ASIPCI_MS(300)

struct move {
	struct asipci_card *card;
	int circuit, from;
	unsigned int flags;
	/* The circuit before anything was changed. */
	struct asipci_survey survey;
	/* The slave's address, or -1 if it is unknown. */
	int now_at;
};

static bool was_detected(const struct move *move, int address)
{
	return move->survey.status.detected & ASIPCI_LIST_BIT(address);
}

static bool is_protected(const struct move *move)
{
	return !(move->survey.status.flags & ASIPCI_FLAG_CONFIG_MODE);
}

static bool assigns_addresses(const struct move *move)
{
	return is_protected(move) && move->survey.status.host_flags & ASIPCI_HOST_AUTO_ADDRESS;
}

static int slave_at(const struct move *move, int address)
{
	return ASIPCI_SLAVE_AT(move->circuit, address);
}

static int begin(struct move *move)
{
	struct asipci_status status;
	int ret = asipci_circuit_survey(move->card, move->circuit, &move->survey);

	if (ret)
		return ret;
	if (move->survey.status.flags & (ASIPCI_FLAG_OFFLINE | ASIPCI_FLAG_POWER_FAIL))
		return asipci_read_status(move->card, &status) ?:
			       asipci_fail_offline(&status, move->circuit);
	if (!was_detected(move, move->from))
		move->now_at = -1;
	return 0;
}

static int send_move(struct move *move, int from, int to, unsigned int flags)
{
	struct asipci_dev_command command = COMMAND(OP_CHANGE_ADDRESS, move->circuit, flags);

	command.params[0] = from;
	command.params[1] = to;
	return asipci_command(move->card, &command);
}

/* Waits for the master to find the slave, and to activate it if it is going to. */
static int await_arrival(struct move *move, int address, uint16_t profile)
{
	struct goal goal = { .detected = ASIPCI_LIST_BIT(address) };
	int ret;

	if (address && (!is_protected(move) || (move->survey.status.projected & goal.detected &&
						move->survey.projected[address] == profile)))
		goal.active = goal.detected;
	move->now_at = address;
	ret = asipci_wait_for(move->card, move->circuit, &goal, MASTER_FOLLOW_NS);
	return ret < 0 ? ret : 0;
}

/* After a failure midway, finds the slave and adds its whereabouts to the message. */
static int locate(struct move *move, int to, int error)
{
	const int candidates[] = { to, 0, move->from };
	struct asipci_circuit_status status = { 0 };
	struct failure failure;
	uint64_t possible;

	asipci_failure_save(&failure, error);
	/* A command without an answer may still move it. */
	if (error != -ASIPCI_E_NO_ANSWER) {
		asipci_sleep(SEARCH_NS);
		asipci_read_circuit(move->card, move->circuit, &status);
	}
	possible = status.detected & (~move->survey.status.detected | ASIPCI_LIST_BIT(move->from));
	for (size_t i = 0; i < ARRAY_SIZE(candidates); i++) {
		move->now_at = candidates[i];
		if (possible & ASIPCI_LIST_BIT(move->now_at))
			return asipci_fail(error, "%s; the slave is now at %s", failure.message,
					   SLAVE_TEXT(slave_at(move, move->now_at)));
	}
	move->now_at = -1;
	return asipci_fail(error,
			   "%s; the slave's address is unknown, so look with \"asictl slaves\"",
			   failure.message);
}

/* Whether the slave is sure to be where it was. */
static bool changed_nothing(int error)
{
	return error == -ASIPCI_E_SND || error == -ASIPCI_E_SD0 || error == -ASIPCI_E_SD2 ||
	       error == -ASIPCI_E_CLAIMED || error == -ASIPCI_E_NOT_IMPLEMENTED ||
	       error == -ASIPCI_E_REQUEST;
}

/* A standard slave answers to both n and nB, so it cannot share its number. */
static int check_target(const struct move *move, int to)
{
	uint16_t profile = move->survey.detected[move->from];
	int partner = to ^ ASIPCI_B;
	struct asipci_profile_info standard;
	int ret = asipci_check_placement(slave_at(move, to), profile);

	asipci_profile_decode(to < ASIPCI_B ? profile : move->survey.detected[partner], &standard);
	if (!ret && to && partner != move->from && was_detected(move, partner) &&
	    !standard.extended)
		return asipci_fail(
			-ASIPCI_E_PROFILE,
			"%s is in the way of %s, as only A/B slaves can share a number; choose another address",
			SLAVE_TEXT(slave_at(move, partner)), SLAVE_TEXT(slave_at(move, to)));
	if (!ret && !to && assigns_addresses(move) && !move->survey.missing &&
	    !move->survey.wrong_type && move->survey.status.projected & ASIPCI_LIST_BIT(move->from))
		return asipci_fail(
			-ASIPCI_E_PROTECTED_MODE,
			"automatic addressing would give %s its address back at once; switch it off, or enter configuration mode",
			SLAVE_TEXT(slave_at(move, move->from)));
	return ret;
}

static int set_address(struct move *move, int to)
{
	uint64_t analog = 0;
	uint16_t profile;
	bool temporary;
	int ret = begin(move);

	if (ret || (to == move->from && was_detected(move, to)))
		return ret;
	ret = asipci_require_unclaimed(move->card, move->circuit, move->flags);
	if (ret)
		return ret;
	profile = move->survey.detected[move->from];
	/* The card refuses any other case itself, and the outputs at "to" must then stay. */
	if (was_detected(move, move->from) && !was_detected(move, to) &&
	    (!move->from || !was_detected(move, 0))) {
		if (asipci_has_analog_outputs(profile))
			analog = ASIPCI_LIST_BIT(to);
		ret = check_target(move, to) ?:
			      asipci_clear_stale(move->card, move->circuit, ASIPCI_LIST_BIT(to),
						 &analog);
		if (ret)
			return ret;
	}

	ret = send_move(move, move->from, to, move->flags);
	if (ret && ret != -ASIPCI_E_AT)
		return changed_nothing(ret) ? ret : locate(move, to, ret);
	/* With AT the slave has moved all the same. */
	temporary = ret;
	ret = await_arrival(move, to, profile);
	if (!ret)
		ret = asipci_clear_channels(move->card, move->circuit, &analog);
	if (!ret)
		ret = asipci_settle(move->card, move->circuit);
	return !ret && temporary ? locate(move, to, asipci_refused(ASIPCI_E_AT & 0xff)) : ret;
}

static int send_id1(struct move *move, int id1, unsigned int flags)
{
	struct asipci_dev_command command = COMMAND(OP_WRITE_ID1, move->circuit, flags);

	command.params[0] = id1;
	return asipci_command(move->card, &command);
}

/*
 * Once the slave has left its address, a claim that came since must not strand it, so the later
 * steps are forced; and it is brought home even if it did not take the ID1.
 */
static int set_id1_by_way_of_zero(struct move *move, int id1)
{
	uint16_t profile = move->survey.detected[move->from];
	struct failure failure;
	int ret = send_move(move, move->from, 0, move->flags);

	if (ret && ret != -ASIPCI_E_AT)
		return ret;
	ret = await_arrival(move, 0, profile) ?: send_id1(move, id1, ASIPCI_FORCE);
	if (!ret)
		profile = (profile & ~(0xf << ID1_SHIFT)) | id1 << ID1_SHIFT;
	asipci_failure_save(&failure, ret);
	ret = send_move(move, 0, move->from, ASIPCI_FORCE);
	if (failure.error)
		return asipci_failure_restore(&failure);
	return ret ?: await_arrival(move, move->from, profile);
}

static int set_auto_address(struct move *move, bool on)
{
	int ret = asipci_circuit_set_host_flags(move->card, move->circuit, ASIPCI_HOST_AUTO_ADDRESS,
						on ? ASIPCI_HOST_AUTO_ADDRESS : 0, 0);

	asipci_sleep(MASTER_NOTICE_NS);
	return ret;
}

/* Automatic addressing would take the slave from address 0 before it has its ID1. */
static int set_id1_undisturbed(struct move *move, int id1)
{
	struct failure failure;
	int ret;

	if (!assigns_addresses(move))
		return set_id1_by_way_of_zero(move, id1);
	asipci_failure_save(&failure,
			    set_auto_address(move, false) ?: set_id1_by_way_of_zero(move, id1));
	ret = set_auto_address(move, true);
	if (ret)
		return asipci_fail(failure.error ?: ret, "%s; automatic addressing may be left off",
				   failure.error ? failure.message : asipci_last_error());
	return asipci_failure_restore(&failure);
}

static int set_id1(struct move *move, int id1)
{
	struct asipci_profile_info info;
	int ret = begin(move);

	if (ret)
		return ret;
	if (!was_detected(move, move->from))
		return asipci_refused(ASIPCI_E_SND & 0xff);
	asipci_profile_decode(move->survey.detected[move->from], &info);
	if (info.id1 == id1)
		return 0;
	if (info.extended && id1 > 7)
		return asipci_fail(-ASIPCI_E_PROFILE,
				   "%s is an A/B slave, whose ID1 has three bits; give 0 to 7",
				   SLAVE_TEXT(slave_at(move, move->from)));
	if (!move->from)
		return send_id1(move, id1, move->flags);
	if (was_detected(move, 0))
		return asipci_refused(ASIPCI_E_SD0 & 0xff);
	if (is_protected(move) && move->survey.status.offline_slaves & ASIPCI_LIST_BIT(move->from))
		return asipci_fail(
			-ASIPCI_E_PROTECTED_MODE,
			"%s is an offline slave (LOS), so its circuit would stop while it is at address 0; enter configuration mode first",
			SLAVE_TEXT(slave_at(move, move->from)));
	ret = asipci_require_unclaimed(move->card, move->circuit, move->flags);
	if (ret)
		return ret;
	ret = set_id1_undisturbed(move, id1);
	return ret ? locate(move, move->from, ret) : asipci_settle(move->card, move->circuit);
}

static int run(struct asipci_card *card, int slave, int (*change)(struct move *, int), int value,
	       unsigned int flags, int *now_at)
{
	struct move move = {
		.card = card,
		.circuit = ASIPCI_CIRCUIT_OF(slave),
		.from = ASIPCI_ADDRESS_OF(slave),
		.flags = flags,
		.now_at = ASIPCI_ADDRESS_OF(slave),
	};
	int ret = asipci_check_flags(flags, ASIPCI_FORCE) ?: WITH_LOCK(card, change(&move, value));

	if (now_at)
		*now_at = slave_at(&move, move.now_at);
	return ret;
}

int asipci_slave_set_address(struct asipci_card *card, int slave, int address, unsigned int flags,
			     int *now_at)
{
	int ret = asipci_check_slave(slave);

	if (now_at)
		*now_at = ret ? -1 : slave;
	if (!ret && ASIPCI_SLAVE_AT(1, address) < 0)
		ret = asipci_fail(-EINVAL,
				  "%d is not an address; give 0 to 31, or ASIPCI_B + 1 to 31",
				  address);
	return ret ?: run(card, slave, set_address, address, flags, now_at);
}

int asipci_slave_set_id1(struct asipci_card *card, int slave, int id1, unsigned int flags,
			 int *now_at)
{
	int ret = asipci_check_slave(slave);

	if (now_at)
		*now_at = ret ? -1 : slave;
	if (!ret)
		ret = asipci_check_range("ID1", id1, 0, 15);
	return ret ?: run(card, slave, set_id1, id1, flags, now_at);
}
