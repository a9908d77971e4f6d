// SPDX-License-Identifier: GPL-2.0-only
/*
 * The gateway's error counters and LCS clear when they are read. The driver's totals are
 * everyone's, so clients get the growth since the last read instead.
 */
#include "gateway.h"

static uint64_t take_growth(uint64_t total, uint64_t *seen)
{
	uint64_t growth = total - *seen;

	*seen = total;
	return growth;
}

int diagnosis_read(struct call *call, int circuit)
{
	const struct span *counters = map_find(&call->request.read, AREA_ERROR_COUNTERS, circuit);
	const struct span *list = map_find(&call->request.read, AREA_CORRUPTED, circuit);
	struct diagnosis *seen = &call->gateway->diagnosis[circuit - 1];
	uint16_t registers[LIST_REGISTERS];
	struct asipci_totals totals;
	uint64_t corrupted = 0;
	int error = asipci_circuit_get_totals(call->link->reader, circuit, &totals, ASIPCI_FRESH);

	if (error < 0)
		return exception_for(error);
	if (totals.since_ns != seen->since_ns)
		*seen = (struct diagnosis){ .since_ns = totals.since_ns };

	for (unsigned int i = 0; counters && i < counters->count; i++) {
		unsigned int address = counters->from + i;
		uint64_t errors = take_growth(totals.slave[address].telegram_errors.count,
					      &seen->errors[address]);

		counters->values[i] = errors < UINT16_MAX ? errors : UINT16_MAX;
	}
	if (!list)
		return 0;

	for (unsigned int at = 16 * list->from; at < 16 * (list->from + list->count); at++) {
		/* The place of slave 0 stands for a power failure. */
		uint64_t total =
			at ? totals.slave[at].config_errors.count : totals.power_failures.count;

		if (take_growth(total, &seen->corruptions[at]))
			corrupted |= ASIPCI_LIST_BIT(at);
	}
	pack_list(corrupted, registers);
	for (unsigned int i = 0; i < list->count; i++)
		list->values[i] = registers[list->from + i];
	return 0;
}
