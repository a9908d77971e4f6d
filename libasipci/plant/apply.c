// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Making a card hold what a plant says.
 *
 * LPS and PCD can only be written in configuration mode, which would drive every slave on the
 * cable, so a running circuit is paused around that: offline, and with data exchange off. A run
 * that is killed leaves it so. The next has to tell that from a circuit that somebody stopped on
 * purpose, which it must not start, so a mark goes onto the card before the pause and comes off
 * after it.
 */
#include "setup.h"

struct job {
	struct asipci_card *card;
	unsigned int flags;
	struct setup old, wanted;
	struct asipci_survey survey;
	/* PI as it was, and the slaves that have been sent another since. */
	uint8_t in_force[ASIPCI_ADDRESSES];
	uint64_t sent;
	/* New slaves whose analog outputs have yet to be zeroed. */
	uint64_t stale_channels;

	int changes;
	bool reprojects;
	/* Whether a command on the way passes through the offline phase. */
	bool restarts;
	/* Whether an offline slave has stopped the circuit, and the one that will, or -1. */
	bool stopped;
	int stopper;
	/* By this run, and by an earlier one. */
	bool paused, found_paused;
	bool begun;
};

static const struct asipci_circuit_status *status_of(const struct job *job)
{
	return &job->survey.status;
}

static bool is_exchanging(const struct job *job)
{
	return (status_of(job)->host_flags & PAUSE_FLAGS) == ASIPCI_HOST_DATA_EXCHANGE;
}

static bool needs_pause(const struct job *job)
{
	return job->reprojects && is_exchanging(job) && !job->stopped;
}

/* A master that is only passing through the offline phase soon leaves it. */
static int find_stopped(struct job *job)
{
	const struct goal goal = { .no_flags = ASIPCI_FLAG_OFFLINE };
	const struct asipci_circuit_status *status = status_of(job);
	int ret;

	if (!(status->flags & ASIPCI_FLAG_OFFLINE) || status->flags & ASIPCI_FLAG_POWER_FAIL ||
	    status->host_flags & ASIPCI_HOST_OFFLINE || job->found_paused)
		return 0;
	ret = asipci_wait_for(job->card, job->old.circuit, &goal, ASIPCI_MS(1000));
	job->stopped = !ret;
	return ret <= 0 ? ret : asipci_circuit_survey(job->card, job->old.circuit, &job->survey);
}

static int find_stopper(const struct job *job)
{
	if (job->wanted.mode != ASIPCI_MODE_PROTECTED || !asipci_is_running(status_of(job)))
		return -1;
	for (int n = 0; n < ASIPCI_ADDRESSES; n++) {
		int address = NTH_ADDRESS(n);
		uint64_t bit = ASIPCI_LIST_BIT(address);
		bool planned = job->wanted.slaves & bit, detected = status_of(job)->detected & bit;

		if (job->wanted.offline_slaves & bit &&
		    (planned != detected ||
		     (planned && job->survey.detected[address] != job->wanted.profile[address])))
			return ASIPCI_SLAVE_AT(job->old.circuit, address);
	}
	return -1;
}

static int prepare(struct job *job, int circuit, const struct plant_circuit *plan,
		   asipci_change_fn *report, void *user)
{
	struct asipci_change notice = { .kind = ASIPCI_CHANGE_OFFLINE,
					.circuit = circuit,
					.to = 1 };
	int ret = asipci_setup_read(job->card, circuit, &job->old);

	if (ret)
		return ret;
	asipci_setup_plan(plan, &job->old, &job->wanted);
	job->changes = asipci_setup_compare(&job->old, &job->wanted, report, user);
	if (!job->changes)
		return 0;
	ret = asipci_circuit_survey(job->card, circuit, &job->survey);
	if (!ret)
		ret = asipci_circuit_get_parameters(job->card, circuit, job->in_force);
	job->found_paused =
		job->old.marked && !(status_of(job)->host_flags & ASIPCI_HOST_DATA_EXCHANGE);
	job->reprojects = asipci_setup_reprojects(&job->old, &job->wanted);
	job->restarts = job->reprojects || (job->old.mode != job->wanted.mode &&
					    job->wanted.mode == ASIPCI_MODE_PROTECTED);
	if (!ret && (job->reprojects || job->old.mode != job->wanted.mode))
		ret = find_stopped(job);
	if (ret)
		return ret;

	job->stopper = find_stopper(job);
	notice.slave = job->stopper;
	if (report && (job->restarts || job->stopper >= 0) &&
	    !(status_of(job)->flags & ASIPCI_FLAG_OFFLINE))
		report(user, &notice);
	return 0;
}

static int validate(const struct job *job)
{
	int circuit = job->old.circuit;
	struct asipci_status status;
	struct asipci_info info;
	int ret = asipci_read_status(job->card, &status) ?: asipci_card_get_info(job->card, &info);

	if (ret)
		return ret;
	if (job->wanted.offline_slaves != job->old.offline_slaves &&
	    !(info.features & ASIPCI_FEATURE_OFFLINE_SLAVES))
		return asipci_fail(
			-ASIPCI_E_NOT_IMPLEMENTED,
			"this card has no list of offline slaves; take offline-slaves out of [circuit %d]",
			circuit);
	if (job->restarts && job->wanted.mode == ASIPCI_MODE_PROTECTED &&
	    status_of(job)->detected & ASIPCI_LIST_BIT(0))
		return asipci_fail(
			-ASIPCI_E_SLAVE_AT_ZERO,
			"a slave is waiting at address 0 of circuit %d, which prevents protected mode; give it an address first, as \"asictl commission\" does",
			circuit);
	if (status.state & ASIPCI_STATE_WATCHDOG_TRIPPED && (job->restarts || job->found_paused))
		return asipci_request_failed(job->card, ASIPCI_DEV_SET_HOST_FLAGS, -ETIME, NULL);
	if (job->restarts || job->stopper >= 0)
		return asipci_require_unclaimed(job->card, circuit, job->flags);
	return 0;
}

static int stop(struct job *job, unsigned int mask)
{
	const struct goal goal = { .flags = ASIPCI_FLAG_OFFLINE };
	int circuit = job->old.circuit;
	int ret = asipci_circuit_set_host_flags(job->card, circuit, mask, ASIPCI_HOST_OFFLINE,
						job->flags);

	if (ret)
		return ret;
	job->paused = mask == PAUSE_FLAGS;
	/* Nothing moves any more, so a claim that comes now must not leave the work half done. */
	job->flags |= ASIPCI_FORCE;
	ret = asipci_wait_for(job->card, circuit, &goal, MASTER_FOLLOW_NS);
	if (!ret)
		return asipci_fail(-ASIPCI_E_VERIFY, "circuit %d did not go offline", circuit);
	return ret < 0 ? ret : 0;
}

static int mark_and_pause(struct job *job)
{
	struct asipci_circuit_status status;
	int ret = asipci_setup_mark(job->card, job->old.circuit, true) ?:
			  asipci_read_circuit(job->card, job->old.circuit, &status);

	/* The lock does not keep others from stopping a circuit, and such a stop has to last. */
	return ret || status.host_flags & ASIPCI_HOST_OFFLINE ? ret : stop(job, PAUSE_FLAGS);
}

/* What was last written to an address was not meant for the slave that is now planned there. */
static int clear_stale(struct job *job)
{
	uint64_t fresh = job->wanted.slaves & ~job->old.slaves;

	for (int address = 0; address < ASIPCI_ADDRESSES; address++) {
		uint64_t bit = ASIPCI_LIST_BIT(address);

		if (!(job->wanted.slaves & bit))
			continue;
		if (job->old.profile[address] != job->wanted.profile[address])
			fresh |= bit;
		if (asipci_has_analog_outputs(job->wanted.profile[address]))
			job->stale_channels |= bit;
	}
	return asipci_clear_stale(job->card, job->old.circuit, fresh, &job->stale_channels);
}

/* A permanent parameter waits for the next activation, so an active slave is sent it as well. */
static int send_parameters(struct job *job, uint64_t list, const uint8_t *parameters)
{
	for (int address = 0; address < ASIPCI_ADDRESSES; address++) {
		int ret;

		if (!(list & ASIPCI_LIST_BIT(address)) ||
		    job->wanted.parameter[address] == job->old.parameter[address] ||
		    job->wanted.parameter[address] == job->in_force[address])
			continue;
		job->sent |= ASIPCI_LIST_BIT(address);
		ret = asipci_slave_send_parameter(
			job->card, ASIPCI_SLAVE_AT(job->old.circuit, address), parameters[address]);
		if (ret < 0 && ret != -ASIPCI_E_NOT_ACTIVE)
			return ret;
	}
	return 0;
}

static int advance(struct job *job)
{
	int ret = 0;

	job->begun = true;
	if (needs_pause(job))
		ret = mark_and_pause(job);
	else if (job->found_paused && job->reprojects)
		ret = stop(job, PAUSE_FLAGS);
	/* Passing through the offline phase would end that stop, and start the machine. */
	else if (job->stopped)
		ret = stop(job, ASIPCI_HOST_OFFLINE);

	if (!ret && job->reprojects)
		ret = clear_stale(job);
	/* Before PP, whose difference is all that would tell a later run to send them. */
	if (!ret && !job->restarts)
		ret = send_parameters(job, status_of(job)->active & job->wanted.slaves,
				      job->wanted.parameter);
	return ret ?: asipci_setup_write(job->card, &job->wanted, job->flags);
}

static int resume(struct job *job)
{
	int circuit = job->old.circuit;
	int ret = 0;

	if (job->paused || job->found_paused)
		ret = asipci_circuit_set_host_flags(job->card, circuit, PAUSE_FLAGS, ASIPCI_HOST_DATA_EXCHANGE, 0) ?:
			      asipci_settle(job->card, circuit);
	if (!ret)
		ret = asipci_clear_channels(job->card, circuit, &job->stale_channels);
	if (!ret && (needs_pause(job) || job->old.marked))
		ret = asipci_setup_mark(job->card, circuit, false);
	return ret;
}

static int restore(struct job *job)
{
	job->stale_channels = 0;
	return asipci_setup_write(job->card, &job->old, job->flags) ?:
		       send_parameters(job, job->sent, job->in_force);
}

static int roll_back(struct job *jobs, int error)
{
	bool restored = true, paused = false;
	struct failure failure;

	asipci_failure_save(&failure, error);
	for (struct job *job = jobs; job < jobs + ASIPCI_CIRCUITS; job++) {
		if (!job->begun)
			continue;
		if (restore(job)) {
			restored = false;
			paused |= job->paused || job->found_paused;
		} else if (job->found_paused || (job->paused && error == -ASIPCI_E_NO_ANSWER)) {
			/* That is half of an earlier run, or a late command may yet change it. */
			paused = true;
		} else if (resume(job)) {
			restored = false;
		}
	}
	/* Firmware that starts anew forgets the pause. */
	if (!restored && (error == -ASIPCI_E_CARD_FAULT || error == -ASIPCI_E_GONE))
		return asipci_fail(
			error,
			"%s; it may come back half configured and in configuration mode, so apply the file again",
			failure.message);
	return asipci_fail(error, "%s; %s%s%s", failure.message,
			   restored ? "the earlier configuration is restored" :
				      "the earlier configuration could not be restored",
			   paused ? ", and the circuit is kept offline" : "",
			   restored && !paused && error != -ASIPCI_E_NO_ANSWER ?
				   "" :
				   "; apply the file again");
}

/* Both circuits are written before either resumes, so that a failure takes back all of it. */
static int carry_out(struct job *jobs)
{
	struct failure failure = { 0 };

	for (int i = 0; i < ASIPCI_CIRCUITS; i++) {
		int ret = jobs[i].changes ? advance(&jobs[i]) : 0;

		if (ret)
			return roll_back(jobs, ret);
	}
	for (int i = 0; i < ASIPCI_CIRCUITS; i++) {
		int ret = jobs[i].changes ? resume(&jobs[i]) : 0;

		if (ret)
			asipci_failure_save(&failure, ret);
	}
	if (!failure.error)
		return 0;
	return asipci_fail(
		failure.error,
		"%s; the new configuration is in place, so apply the file again to finish",
		failure.message);
}

static int apply(const struct asipci_plant *plant, struct asipci_card *card, unsigned int flags,
		 asipci_change_fn *report, void *user)
{
	struct job jobs[ASIPCI_CIRCUITS];
	int ret = 0;

	for (int i = 0; i < ASIPCI_CIRCUITS; i++) {
		jobs[i] = (struct job){ .card = card, .flags = flags & ASIPCI_FORCE };
		if (!ret && plant->circuit[i].given)
			ret = prepare(&jobs[i], i + 1, &plant->circuit[i], report, user);
	}
	for (int i = 0; i < ASIPCI_CIRCUITS; i++)
		if (!ret && jobs[i].changes)
			ret = validate(&jobs[i]);
	if (ret)
		return asipci_fail(ret, "%s; nothing was changed", asipci_last_error());
	if (!(flags & ASIPCI_CHECK_ONLY))
		ret = carry_out(jobs);
	return ret ?: jobs[0].changes + jobs[1].changes;
}

int asipci_plant_apply(const struct asipci_plant *plant, struct asipci_card *card,
		       unsigned int flags, asipci_change_fn *report, void *user)
{
	int ret = asipci_check_flags(flags, ASIPCI_FORCE | ASIPCI_CHECK_ONLY);

	if (ret)
		return ret;
	if (flags & ASIPCI_CHECK_ONLY)
		return apply(plant, card, flags, report, user);
	return WITH_LOCK(card, apply(plant, card, flags, report, user));
}
