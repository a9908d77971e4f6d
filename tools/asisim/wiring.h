/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ASISIM_WIRING_H
#define ASISIM_WIRING_H

#include "model/model.h"

/* Wires and projects a plant file's slaves. False after its faults went to standard error. */
bool wiring_load(struct model_card *card, const char *path);

#endif
