/* SPDX-License-Identifier: GPL-2.0-only */
/* A model card as a PCI function: its configuration space and its BARs. */
#ifndef ASISIM_VM_PCI_H
#define ASISIM_VM_PCI_H

#include "../model/model.h"

#define PCI_CONFIG_SIZE 256

/* IDs have the vendor in the low half, as in the configuration space. */
struct pci_traits {
	uint32_t id;
	uint32_t subsystem_id;
	bool io_bar;
	bool memory_bar;
	bool interrupt_pin;
};

extern const struct pci_traits pci_default_traits;

struct pci_function {
	struct model_card *card;
	struct pci_traits traits;
	uint8_t config[PCI_CONFIG_SIZE];
	uint8_t writable[PCI_CONFIG_SIZE];
};

void pci_function_init(struct pci_function *function, struct model_card *card,
		       const struct pci_traits *traits);

/* Whether firmware or a driver has switched the function on since the last reset. */
bool pci_enabled(const struct pci_function *function);

/* The bus's reset signal. */
void pci_reset(struct pci_function *function);

uint32_t pci_config_read(const struct pci_function *function, uint32_t offset, unsigned int size);
void pci_config_write(struct pci_function *function, uint32_t offset, unsigned int size,
		      uint32_t value);

uint64_t pci_bar_read(struct pci_function *function, uint64_t address, unsigned int size);
void pci_bar_write(struct pci_function *function, uint64_t address, unsigned int size,
		   uint64_t value);

/* The interrupt lines that the function pulls, as a mask with at most one bit. */
uint32_t pci_raised_lines(const struct pci_function *function);

#endif
