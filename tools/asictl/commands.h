/* SPDX-License-Identifier: GPL-2.0-only */
/* The command table, in the order of the help. COMMAND(x) stands for x_command. */

/* Looking */
COMMAND(list)
COMMAND(info)
COMMAND(status)
COMMAND(slaves)
COMMAND(top)
COMMAND(monitor)
COMMAND(diag)
COMMAND(metrics)

/* Inputs and outputs */
COMMAND(get)
COMMAND(set)
COMMAND(wait)
COMMAND(watchdog)

/* Configuration */
COMMAND(param)
COMMAND(mode)
COMMAND(online)
COMMAND(offline)
COMMAND(option)
COMMAND(address)
COMMAND(id1)
COMMAND(adopt)
COMMAND(control)

/* Plant files and commissioning */
COMMAND(config)
COMMAND(commission)

/* Set-up and service */
COMMAND(doctor)
COMMAND(bind)
COMMAND(dump)
COMMAND(refresh)
COMMAND(reset)

/* The tool itself */
COMMAND(completion)
COMMAND(help)
