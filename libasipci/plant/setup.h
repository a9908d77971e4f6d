/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The part of a circuit's configuration that a plant file covers, as a card holds it. */
#ifndef ASIPCI_PLANT_SETUP_H
#define ASIPCI_PLANT_SETUP_H

#include "../card.h"
#include "plant.h"

#define PAUSE_FLAGS (ASIPCI_HOST_OFFLINE | ASIPCI_HOST_DATA_EXCHANGE)

struct setup {
	int circuit;
	enum asipci_mode mode;
	bool auto_address;
	/* The mark of an apply that has taken the circuit offline; see apply.c. */
	bool marked;
	/* LPS and LOS, then PCD and PP. */
	uint64_t slaves, offline_slaves;
	uint16_t profile[ASIPCI_ADDRESSES];
	uint8_t parameter[ASIPCI_ADDRESSES];
};

int asipci_setup_read(struct asipci_card *card, int circuit, struct setup *setup);
/* What the card is to hold: the plant's word where it has one, and otherwise what it holds. */
void asipci_setup_plan(const struct plant_circuit *plan, const struct setup *held,
		       struct setup *wanted);
/* Whether getting from one to the other means writing LPS or PCD. */
bool asipci_setup_reprojects(const struct setup *from, const struct setup *to);
/* Returns the number of differences. "report" may be NULL. */
int asipci_setup_compare(const struct setup *from, const struct setup *to, asipci_change_fn *report,
			 void *user);
/* Writes what differs, but for the mark, and reads it back. The caller holds the lock. */
int asipci_setup_write(struct asipci_card *card, const struct setup *wanted, unsigned int flags);
int asipci_setup_mark(struct asipci_card *card, int circuit, bool marked);

#endif
