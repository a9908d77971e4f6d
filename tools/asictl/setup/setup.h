/* SPDX-License-Identifier: GPL-2.0-only */
/* The computer around a card, for "doctor" and "bind". All strings are as from textf(). */
#ifndef ASICTL_SETUP_H
#define ASICTL_SETUP_H

#include "asictl.h"

/* The name of the module, its PCI driver, its class and its group. */
#define DRIVER "asipci"

/* ---- pci.c ---- */

#define PCI_BARS 6

struct pci_bar {
	uint64_t size;
	bool is_memory;
};

struct pci_device {
	/* "0000:03:04.0", and vendor:device:subvendor:subdevice in hexadecimal. */
	const char *address, *id;
	const char *class, *revision, *modalias;
	/* Each is NULL if there is none. */
	const char *driver, *driver_module, *override, *node;
	struct pci_bar bars[PCI_BARS];
	int irq;
};

/* Returns the address in full and in lower case, or NULL if the text is none. */
const char *pci_parse_address(const char *text);
bool pci_find(const char *address, struct pci_device *device);
/* Every PCI device, by address. The caller frees the array. */
struct pci_device *pci_list(size_t *count);
/* Whether it has the bridge that the card is taken to have. */
bool pci_is_tigerjet(const struct pci_device *device);
bool pci_is_asi3_board(const struct pci_device *device);
/* Whether BAR 0 or 1 could be the card's registers. */
bool pci_has_registers(const struct pci_device *device);
bool pci_is_ours(const struct pci_device *device);
/* Whether the module's "ids" parameter, which may be NULL, matches it. */
bool pci_is_among(const struct pci_device *device, const char *ids);

/* These return 0 or a negated errno, and print nothing. A NULL driver ends the override. */
int pci_override(const char *address, const char *driver);
int pci_bind(const char *address, const char *driver);
int pci_unbind(const char *address);

/* ---- module.c ---- */

struct module {
	/* The running kernel's release. */
	const char *kernel;
	/* Of the file that modprobe would load; NULL if there is none, or it does not say. */
	const char *path, *version, *built_for, *signer;
	const char *loaded_version;
	/* What modprobe would pass as "ids", or NULL, and how often its settings give one. */
	const char *ids;
	unsigned int ids_count;
	bool loaded, blacklisted, signatures_enforced;
};

void module_describe(struct module *module);
/* Whether the kernel lists a key of the module's signer. Only root sees them. */
bool module_signer_is_known(const struct module *module);
/* Returns 0 or a negated errno, and prints nothing. */
int module_load(void);
/* Calls back with the name of each installed module that would take such a device. */
void module_for_each_match(const char *modalias, void (*found)(void *user, const char *name),
			   void *user);

/* ---- record.c ---- */

#define RECORD_PATH "/etc/modprobe.d/asipci-bind.conf"
#define AUTOLOAD_PATH "/etc/modules-load.d/asipci-bind.conf"
/* The module's limits. */
#define MAX_RECORDED_CARDS 32
#define MAX_RECORDED_IDS 16

/* The cards that are bound at boot, and the modules that must wait for that. */
struct record {
	struct {
		const char *address, *id;
	} cards[MAX_RECORDED_CARDS];
	const char *rivals[32];
	size_t card_count, rival_count;
};

int record_read(struct record *record);
/* Waits for any other "asictl bind" to end, and checks that the files can be written. */
int record_lock(void);
/* An empty record removes the files. */
int record_write(const struct record *record);
/* The value for "ids", or NULL. */
const char *record_ids(const struct record *record);
int record_add_card(struct record *record, const struct pci_device *device);
void record_remove_card(struct record *record, size_t index);
/* Suits module_for_each_match(). */
void record_add_rival(void *record, const char *module);

/* ---- files.c ---- */

/* The first line of a file, without its end; NULL if it cannot be read. */
const char *read_line(const char *path);
/* Returns 0 or a negated errno. */
int write_attribute(const char *path, const char *value);
/* Puts the text in the file's place in one step, safe from a power cut. 0 or a negated errno. */
int replace_file(const char *path, const char *text);
/* Copies a string, or passes NULL on. */
const char *keep(const char *text);
/* False if either is NULL. */
bool same_text(const char *a, const char *b);

#endif /* ASICTL_SETUP_H */
