// SPDX-License-Identifier: LGPL-2.1-or-later
/* What is connected beside what is projected, and the totals that the driver keeps. */
#include <string.h>

#include "card.h"

/* A slave that comes and goes all the time must not keep the survey from ending. */
#define SURVEY_ATTEMPTS 3

static enum asipci_slave_state classify(const struct asipci_survey *survey, int address)
{
	const struct asipci_circuit_status *status = &survey->status;
	uint64_t bit = ASIPCI_LIST_BIT(address);

	if (!(status->detected & bit)) {
		if (!(status->projected & bit))
			return ASIPCI_SLAVE_ABSENT;
		return asipci_is_running(status) ? ASIPCI_SLAVE_MISSING : ASIPCI_SLAVE_INACTIVE;
	}
	if (!(status->projected & bit))
		return ASIPCI_SLAVE_UNEXPECTED;
	if (survey->detected[address] != survey->projected[address] &&
	    survey->detected[address] != ASIPCI_PROFILE_NONE)
		return ASIPCI_SLAVE_WRONG_TYPE;
	if (!(status->active & bit))
		return ASIPCI_SLAVE_INACTIVE;
	return status->faulty & bit ? ASIPCI_SLAVE_PERIPHERAL_FAULT : ASIPCI_SLAVE_ACTIVE;
}

/* The lists and the profiles cannot be read at one instant, so the lists go before and after. */
static int read_together(struct asipci_card *card, int circuit, struct asipci_survey *survey)
{
	struct asipci_circuit_status before;
	int ret = asipci_read_circuit(card, circuit, &survey->status);

	for (int attempt = 0; !ret && attempt < SURVEY_ATTEMPTS; attempt++) {
		before = survey->status;
		ret = asipci_circuit_get_projected(card, circuit, survey->projected);
		if (!ret)
			ret = asipci_circuit_get_detected(card, circuit, survey->detected);
		if (!ret)
			ret = asipci_read_circuit(card, circuit, &survey->status);
		if (before.detected == survey->status.detected &&
		    before.projected == survey->status.projected)
			break;
	}
	return ret;
}

int asipci_circuit_survey(struct asipci_card *card, int circuit, struct asipci_survey *survey)
{
	int ret;

	memset(survey, 0, sizeof(*survey));
	ret = read_together(card, circuit, survey);
	for (int address = 0; !ret && address < ASIPCI_ADDRESSES; address++) {
		enum asipci_slave_state state = classify(survey, address);
		uint64_t bit = ASIPCI_LIST_BIT(address);

		survey->state[address] = state;
		survey->missing |= state == ASIPCI_SLAVE_MISSING ? bit : 0;
		survey->unexpected |= state == ASIPCI_SLAVE_UNEXPECTED ? bit : 0;
		survey->wrong_type |= state == ASIPCI_SLAVE_WRONG_TYPE ? bit : 0;
	}
	return ret;
}

static struct asipci_total to_total(struct asipci_dev_total total)
{
	return (struct asipci_total){ .count = total.count, .last_ns = total.last_ns };
}

int asipci_circuit_get_totals(struct asipci_card *card, int circuit, struct asipci_totals *totals,
			      unsigned int flags)
{
	struct asipci_dev_diag raw = { .flags = flags, .circuit = circuit - 1U };
	int ret = asipci_check_circuit(circuit);

	if (!ret)
		ret = asipci_check_flags(flags, ASIPCI_FRESH | ASIPCI_CLEAR);
	if (!ret)
		ret = asipci_request(card, ASIPCI_DEV_GET_DIAG, &raw, NULL);
	memset(totals, 0, sizeof(*totals));
	if (ret)
		return ret;
	totals->since_ns = raw.since_ns;
	totals->saturated = raw.saturated;
	totals->power_failures = to_total(raw.power_failures);
	for (int address = 0; address < ASIPCI_ADDRESSES; address++) {
		const struct asipci_dev_slave_totals *from = &raw.slave[address];

		totals->slave[address] = (struct asipci_slave_totals){
			.telegram_errors = to_total(from->telegram_errors),
			.config_errors = to_total(from->config_errors),
			.losses = to_total(from->losses),
			.peripheral_faults = to_total(from->peripheral_faults),
		};
	}
	return 0;
}
