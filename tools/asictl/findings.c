// SPDX-License-Identifier: GPL-2.0-only

#include "findings.h"

static void remark(struct findings *findings, const char *code, int circuit, const char *message)
{
	findings->list[findings->count++] = (struct finding){ code, message, circuit, -1, false };
}

static void problem(struct findings *findings, const char *code, int circuit, const char *message)
{
	remark(findings, code, circuit, message);
	findings->list[findings->count - 1].is_problem = true;
	findings->problems++;
}

void examine_card(struct findings *findings, const struct asipci_status *status)
{
	const char *fault = asipci_fault_describe(status->fault);

	if (!card_gives_data(status->fault)) {
		problem(findings, "card-fault", 0,
			textf("%s; if it does not recover, try \"asictl reset\"", fault));
		return;
	}
	if (status->state & ASIPCI_STATE_WATCHDOG_TRIPPED)
		problem(findings, "watchdog-tripped", 0,
			"the watchdog has tripped; find out why, then run \"asictl watchdog recover\"");
	if (status->fault)
		remark(findings, "polling", 0, textf("%s; see \"asictl doctor\"", fault));
	if (status->state & ASIPCI_STATE_PLC_RUNNING)
		remark(findings, "plc-running", 0, "the card's PLC program drives the outputs");
	if (status->state & ASIPCI_STATE_LOCKED)
		remark(findings, "locked", 0,
		       textf("%s is changing the configuration", owner_text(&status->lock_owner)));
}

/* Returns NULL if all is well with the slave. */
static const char *slave_trouble(const struct asipci_survey *survey, int circuit, int address)
{
	const char *detected = profile_text(survey->detected[address]) ?: "unknown";
	const char *projected = profile_text(survey->projected[address]) ?: "no profile";

	switch (survey->state[address]) {
	case ASIPCI_SLAVE_MISSING:
		return textf("is missing; check its cable, or connect a new %s", projected);
	case ASIPCI_SLAVE_UNEXPECTED:
		return textf("is not projected; remove this %s, or run \"asictl adopt %d\"",
			     detected, circuit);
	case ASIPCI_SLAVE_WRONG_TYPE:
		return textf("is %s, but %s is projected; replace it, or run \"asictl adopt %d\"",
			     detected, projected, circuit);
	case ASIPCI_SLAVE_PERIPHERAL_FAULT:
		return "reports a peripheral fault; check its auxiliary power and what is wired to it";
	case ASIPCI_SLAVE_INACTIVE:
		return "is detected but not active; if that lasts, look for errors in \"asictl diag\"";
	default:
		return NULL;
	}
}

static void examine_slaves(struct findings *findings, int circuit,
			   const struct asipci_survey *survey)
{
	for_each_address(address, survey->status.detected | survey->status.projected) {
		const char *trouble = slave_trouble(survey, circuit, address);
		const char *code = asipci_slave_state_name(survey->state[address]);
		int slave = ASIPCI_SLAVE_AT(circuit, address);

		if (address == 0) {
			code = "slave-zero";
			trouble = textf(
				"is a new %s; give it an address with \"asictl address %d:0 NEW\"",
				profile_text(survey->detected[0]) ?: "slave", circuit);
		}
		if (!trouble)
			continue;
		problem(findings, code, circuit,
			textf("%s %s", slave_label(findings->plant, slave), trouble));
		findings->list[findings->count - 1].slave = slave;
	}
}

static void examine_stopped(struct findings *findings, int circuit,
			    const struct asipci_circuit_status *state)
{
	if (state->flags & ASIPCI_FLAG_POWER_FAIL)
		problem(findings, "power-fail", circuit,
			textf("circuit %d has no AS-i power; check its supply and the cable",
			      circuit));
	else if (!(state->flags & ASIPCI_FLAG_OFFLINE))
		problem(findings, "starting", circuit,
			textf("circuit %d is still looking for slaves; if that lasts, check the cable",
			      circuit));
	else if (state->host_flags & ASIPCI_HOST_OFFLINE || !state->offline_slaves)
		problem(findings, "offline", circuit,
			textf("circuit %d is offline; \"asictl online %d\" starts it", circuit,
			      circuit));
	else
		problem(findings, "offline", circuit,
			textf("circuit %d is offline, probably for a fault of one of its offline-slaves; see \"asictl diag\", then run \"asictl online %d\"",
			      circuit, circuit));
}

static bool is_in_use(const struct asipci_circuit_status *state)
{
	return state->projected || state->detected;
}

void examine_circuit(struct findings *findings, const struct asipci_status *status, int circuit,
		     const struct asipci_survey *survey)
{
	const struct asipci_circuit_status *state = &survey->status;
	size_t problems = findings->problems;

	/* Many plants leave one circuit without a supply. */
	if (!is_in_use(state) && is_in_use(&status->circuit[ASIPCI_CIRCUITS - circuit])) {
		remark(findings, "unused", circuit,
		       textf("circuit %d is not in use: no slave is projected or detected",
			     circuit));
		return;
	}
	if (!(state->flags & ASIPCI_FLAG_NORMAL_OPERATION) ||
	    state->flags & (ASIPCI_FLAG_POWER_FAIL | ASIPCI_FLAG_OFFLINE)) {
		/* After a trip, "asictl online" would be the wrong advice. */
		if (!(status->state & ASIPCI_STATE_WATCHDOG_TRIPPED) ||
		    state->flags & ASIPCI_FLAG_POWER_FAIL)
			examine_stopped(findings, circuit, state);
		return;
	}

	examine_slaves(findings, circuit, survey);
	if (!(state->flags & ASIPCI_FLAG_CONFIG_OK) && findings->problems == problems)
		problem(findings, "config-error", circuit,
			textf("circuit %d has just had a configuration error; see \"asictl diag\"",
			      circuit));
	if (!(state->host_flags & ASIPCI_HOST_DATA_EXCHANGE))
		problem(findings, "no-data-exchange", circuit,
			textf("circuit %d exchanges no data; run \"asictl option %d data-exchange=yes\"",
			      circuit, circuit));
	if (state->flags & ASIPCI_FLAG_AUTO_ADDRESS_AVAILABLE)
		remark(findings, "auto-address", circuit,
		       textf("on circuit %d, a new slave of the missing one's type takes its address by itself",
			     circuit));
	if (state->flags & ASIPCI_FLAG_CONFIG_MODE)
		remark(findings, "config-mode", circuit,
		       textf("circuit %d is in configuration mode, and drives any slave that is connected",
			     circuit));
}
