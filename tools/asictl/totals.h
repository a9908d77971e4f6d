/* SPDX-License-Identifier: GPL-2.0-only */
/* The totals of a slave, as diag and metrics call them. */
#ifndef ASICTL_TOTALS_H
#define ASICTL_TOTALS_H

#include "asictl.h"

enum total_kind {
	TELEGRAM_ERRORS,
	CONFIG_ERRORS,
	LOSSES,
	PERIPHERAL_FAULTS,
	TOTAL_KINDS
};

extern const char *const total_keys[TOTAL_KINDS];

const struct asipci_total *total_of(const struct asipci_totals *totals, int address,
				    enum total_kind kind);
/* The slaves with a total above zero. */
uint64_t troubled_slaves(const struct asipci_totals *totals);

#endif /* ASICTL_TOTALS_H */
