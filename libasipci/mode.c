// SPDX-License-Identifier: LGPL-2.1-or-later
/* A circuit's operating mode and host flags, and going offline and online. */
#include "card.h"

#define HOST_FLAGS (ASIPCI_HOST_DATA_EXCHANGE | ASIPCI_HOST_OFFLINE | ASIPCI_HOST_AUTO_ADDRESS)

int asipci_circuit_get_mode(struct asipci_card *card, int circuit)
{
	struct asipci_circuit_status status;
	int ret = asipci_read_circuit(card, circuit, &status);

	if (ret)
		return ret;
	return status.flags & ASIPCI_FLAG_CONFIG_MODE ? ASIPCI_MODE_CONFIG : ASIPCI_MODE_PROTECTED;
}

static int send_mode(struct asipci_card *card, int circuit, enum asipci_mode mode,
		     unsigned int flags)
{
	struct asipci_dev_command command = COMMAND(OP_SET_MODE, circuit, flags);
	struct goal goal = { 0 };
	int ret;

	command.params[0] = mode == ASIPCI_MODE_CONFIG;
	*(mode == ASIPCI_MODE_CONFIG ? &goal.flags : &goal.no_flags) = ASIPCI_FLAG_CONFIG_MODE;
	ret = asipci_command(card, &command) ?:
		      asipci_wait_for(card, circuit, &goal, MASTER_FOLLOW_NS);
	if (!ret)
		return asipci_fail(
			-ASIPCI_E_VERIFY,
			"circuit %d accepted the new mode but does not show it; try again",
			circuit);
	return ret < 0 ? ret : asipci_settle(card, circuit);
}

static int enter_protected_mode(struct asipci_card *card, int circuit, unsigned int flags)
{
	struct asipci_circuit_status status;
	int ret = send_mode(card, circuit, ASIPCI_MODE_PROTECTED, flags);

	if ((ret == -ASIPCI_E_NOK || ret == -ASIPCI_E_SD0) &&
	    !asipci_read_circuit(card, circuit, &status) && status.detected & ASIPCI_LIST_BIT(0))
		return asipci_fail(
			-ASIPCI_E_SLAVE_AT_ZERO,
			"a slave is waiting at address 0 of circuit %d, which prevents protected mode; give it an address first",
			circuit);
	return ret;
}

/* This activates the slaves that protected mode kept out. */
static int enter_config_mode(struct asipci_card *card, int circuit, unsigned int flags)
{
	struct asipci_survey survey;
	struct goal goal = { 0 };
	uint64_t analog = 0;
	int ret = asipci_circuit_survey(card, circuit, &survey);

	if (ret)
		return ret;
	for (int address = 1; address < ASIPCI_B; address++)
		if (asipci_has_analog_outputs(survey.detected[address]))
			analog |= ASIPCI_LIST_BIT(address);
	ret = asipci_clear_stale(card, circuit, ~survey.status.projected | survey.wrong_type, &analog) ?:
		      send_mode(card, circuit, ASIPCI_MODE_CONFIG, flags);
	if (ret || !asipci_is_running(&survey.status))
		return ret;
	goal.active = survey.status.detected & USABLE_ADDRESSES;
	ret = asipci_wait_for(card, circuit, &goal, MASTER_FOLLOW_NS);
	return ret < 0 ? ret : asipci_clear_channels(card, circuit, &analog);
}

static int set_mode(struct asipci_card *card, int circuit, enum asipci_mode mode,
		    unsigned int flags)
{
	int ret = asipci_circuit_get_mode(card, circuit);

	if (ret < 0 || ret == (int)mode)
		return ret < 0 ? ret : 0;
	return mode == ASIPCI_MODE_CONFIG ? enter_config_mode(card, circuit, flags) :
					    enter_protected_mode(card, circuit, flags);
}

int asipci_circuit_set_mode(struct asipci_card *card, int circuit, enum asipci_mode mode,
			    unsigned int flags)
{
	int ret =
		asipci_check_circuit(circuit) ?:
			asipci_check_range("mode", mode, ASIPCI_MODE_PROTECTED, ASIPCI_MODE_CONFIG) ?:
			asipci_check_flags(flags, ASIPCI_FORCE);

	return ret ?: WITH_LOCK(card, set_mode(card, circuit, mode, flags));
}

static int send_host_flags(struct asipci_card *card, int circuit, unsigned int mask,
			   unsigned int values, unsigned int flags)
{
	struct asipci_dev_host_flags request = {
		.flags = flags,
		.circuit = circuit - 1,
		.mask = mask,
		.values = values & mask,
	};

	return asipci_request(card, ASIPCI_DEV_SET_HOST_FLAGS, &request, &request.conflict);
}

int asipci_circuit_set_host_flags(struct asipci_card *card, int circuit, unsigned int mask,
				  unsigned int values, unsigned int flags)
{
	int ret = asipci_check_circuit(circuit);

	if (!ret)
		ret = asipci_check_flags(mask, HOST_FLAGS);
	if (!ret)
		ret = asipci_check_flags(flags, ASIPCI_FORCE);
	if (ret || !mask)
		return ret;
	/* Stopping a machine never waits for another program. */
	if (mask == ASIPCI_HOST_OFFLINE && values & ASIPCI_HOST_OFFLINE)
		return send_host_flags(card, circuit, mask, values, flags);
	return WITH_LOCK(card, send_host_flags(card, circuit, mask, values, flags));
}

int asipci_circuit_go_offline(struct asipci_card *card, int circuit, unsigned int flags)
{
	const struct goal goal = { .flags = ASIPCI_FLAG_OFFLINE };
	int ret =
		asipci_circuit_set_host_flags(card, circuit, ASIPCI_HOST_OFFLINE, ASIPCI_HOST_OFFLINE, flags) ?:
			asipci_setup_keep_offline(card, circuit, flags) ?:
			asipci_wait_for(card, circuit, &goal, MASTER_FOLLOW_NS);

	if (!ret)
		return asipci_fail(
			-ASIPCI_E_NO_ANSWER,
			"circuit %d was told to go offline but has not, so its outputs may still be on; \"asictl reset\" restarts the card",
			circuit);
	return ret < 0 ? ret : 0;
}

static int check_online(struct asipci_card *card, int circuit)
{
	struct asipci_status status;
	const struct asipci_circuit_status *now = &status.circuit[circuit - 1];
	int ret = asipci_read_status(card, &status);

	/* A master without any slave may stay in its detection phase, and that is online. */
	if (!ret && (now->flags & (ASIPCI_FLAG_OFFLINE | ASIPCI_FLAG_POWER_FAIL) ||
		     now->host_flags & ASIPCI_HOST_OFFLINE))
		return asipci_fail_offline(&status, circuit);
	return ret;
}

static int go_online(struct asipci_card *card, int circuit)
{
	struct asipci_status status;
	int ret = asipci_read_status(card, &status);

	if (!ret && status.state & ASIPCI_STATE_WATCHDOG_TRIPPED)
		return asipci_request_failed(card, ASIPCI_DEV_SET_HOST_FLAGS, -ETIME, NULL);
	/*
	 * A master that LOS took offline waits for the flag to be set and cleared. No claim is
	 * harmed by that, as the circuit is offline already.
	 */
	if (!ret && status.circuit[circuit - 1].flags & ASIPCI_FLAG_OFFLINE) {
		ret = send_host_flags(card, circuit, ASIPCI_HOST_OFFLINE, ASIPCI_HOST_OFFLINE,
				      ASIPCI_FORCE);
		asipci_sleep(MASTER_NOTICE_NS);
	}
	if (!ret)
		ret = send_host_flags(card, circuit, ASIPCI_HOST_OFFLINE, 0, 0);
	if (!ret)
		ret = asipci_settle(card, circuit);
	/* A fault that is still there takes the circuit offline again in its first cycles. */
	if (!ret && status.circuit[circuit - 1].offline_slaves)
		asipci_sleep(MASTER_NOTICE_NS);
	return ret ?: check_online(card, circuit);
}

int asipci_circuit_go_online(struct asipci_card *card, int circuit)
{
	return asipci_check_circuit(circuit) ?: WITH_LOCK(card, go_online(card, circuit));
}
