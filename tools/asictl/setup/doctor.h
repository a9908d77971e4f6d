/* SPDX-License-Identifier: GPL-2.0-only */
/* What the steps of "doctor" share. */
#ifndef ASICTL_DOCTOR_H
#define ASICTL_DOCTOR_H

#include "setup.h"

/* The examination builds the JSON report, and the text is printed from that. */
struct doctor {
	struct context *ctx;
	struct module module;
	json_object *problems, *notes;
	/* The PCI address, or "simulator", that findings are about now; NULL for the computer. */
	const char *location;
};

enum weight {
	NOTE,
	PROBLEM,
};

/* "remedy" is a command for a shell, or NULL if the message says all that there is to do. */
void add_finding(struct doctor *doctor, enum weight weight, const char *code, const char *message,
		 const char *remedy);

/* ---- doctor-host.c ---- */

/* "next" is the device that the advice names. */
void examine_module(struct doctor *doctor, const struct pci_device *next);
void examine_binding(struct doctor *doctor, const struct pci_device *device, enum weight weight);
/* Returns whether this process may open the node. */
bool examine_access(struct doctor *doctor, const char *node);

/* ---- doctor-card.c ---- */

/* Adds "card" to the report on a device. "device" is NULL for a simulator. */
void examine_plant(struct doctor *doctor, const struct pci_device *device, const char *path,
		   json_object *report);

#endif /* ASICTL_DOCTOR_H */
