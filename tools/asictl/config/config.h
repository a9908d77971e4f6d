/* SPDX-License-Identifier: GPL-2.0-only */
/* The parts of asictl config. "path" is the operand, or NULL. */
#ifndef ASICTL_CONFIG_H
#define ASICTL_CONFIG_H

#include "asictl.h"

int config_export(struct context *ctx, const char *path);
int config_check(struct context *ctx, const char *path);
int config_diff(struct context *ctx, const char *path);
int config_apply(struct context *ctx, const char *path);

/* The operand, else --plant, else the default file. NULL after a message: a usage error. */
const char *config_path(const struct context *ctx, const char *path);
void json_fill_plant(json_object *root, const struct asipci_plant *plant);

#endif
