/* SPDX-License-Identifier: GPL-2.0-only */
/* What is wrong with a card and its plant, in words. */
#ifndef ASICTL_FINDINGS_H
#define ASICTL_FINDINGS_H

#include "asictl.h"

struct finding {
	/* Such as "missing". Scripts rely on these. */
	const char *code;
	/* As textf(): the cause and the remedy. */
	const char *message;
	/* 0 and -1 where they do not apply. */
	int circuit, slave;
	/* Otherwise it is just worth knowing. */
	bool is_problem;
};

struct findings {
	const struct asipci_plant *plant;
	/* Room for every slave, and for all that can be said of the card and its circuits. */
	struct finding list[ASIPCI_CIRCUITS * ASIPCI_ADDRESSES + 32];
	size_t count, problems;
};

void examine_card(struct findings *findings, const struct asipci_status *status);
void examine_circuit(struct findings *findings, const struct asipci_status *status, int circuit,
		     const struct asipci_survey *survey);

#endif /* ASICTL_FINDINGS_H */
