// SPDX-License-Identifier: GPL-2.0-only
#include "asisim.h"
#include "wiring.h"

bool wiring_load(struct model_card *card, const char *path)
{
	(void)card;
	return fail(false, "cannot load %s: this build reads no plant files", path);
}
