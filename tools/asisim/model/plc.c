// SPDX-License-Identifier: GPL-2.0-only
/* AS-i Control (§10.6), with a stand-in program that copies each slave's inputs to its outputs. */
#include <string.h>

#include "card.h"

void plc_update(struct model_card *card)
{
	struct plc *plc = &card->plc;
	bool allowed = plc->flags & PLC_IGNORE_ERRORS ||
		       (card->masters[0].ram.config_ok && card->masters[1].ram.config_ok);
	bool run = plc->flags & PLC_START && allowed;

	if (run == plc->running || !firmware_runs(card))
		return;

	plc->running = run;
	if (run) {
		plc->has_run = true;
		memcpy(&card->dpram[AT_PLC_MEMORY], plc->memory, PLC_BYTES);
		for (unsigned int i = 0; i < MASTERS; i++)
			master_wake(&card->masters[i]);
	} else if (!(plc->flags & PLC_AUTO_START)) {
		plc->flags &= ~PLC_START;
	}
	dpram_publish_features(card);
}

void plc_set_flags(struct model_card *card, uint8_t flags)
{
	struct plc *plc = &card->plc;

	if (flags & PLC_RESET)
		*plc = (struct plc){ .overwritten = plc->overwritten };
	plc->flags = flags & ~PLC_RESET;
	plc_update(card);
	if (firmware_runs(card))
		dpram_publish_features(card);
}

void plc_cycle(struct master *master)
{
	if (!master->card->plc.running)
		return;
	for (unsigned int i = 0; i < IMAGE_BYTES; i++)
		master->page[AT_ODI + i] = ~master->ram.idi[i];
}
