/* SPDX-License-Identifier: GPL-2.0-only */
/* The command table, in the order of the help. COMMAND(x) stands for x_command. */

/* Looking */

/* Inputs and outputs */

/* Configuration */

/* Plant files and commissioning */

/* Set-up and service */

/* The tool itself */
COMMAND(help)
