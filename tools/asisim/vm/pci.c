// SPDX-License-Identifier: GPL-2.0-only
#include <linux/pci_regs.h>
#include <string.h>

#include "pci.h"

#define BAR_SIZE 256
#define CLASS_OTHER_NETWORK 0x0280
#define IOAPIC_LINES 24

const struct pci_traits pci_default_traits = {
	.id = 0x0001e159,
	.io_bar = true,
	.memory_bar = true,
	.interrupt_pin = true,
};

static void define(struct pci_function *function, unsigned int offset, unsigned int size,
		   uint32_t value, uint32_t writable)
{
	for (unsigned int i = 0; i < size; i++) {
		function->config[offset + i] = value >> 8 * i;
		function->writable[offset + i] = writable >> 8 * i;
	}
}

static void reset_config(struct pci_function *function)
{
	const struct pci_traits *traits = &function->traits;

	memset(function->config, 0, sizeof(function->config));
	define(function, PCI_VENDOR_ID, 4, traits->id, 0);
	define(function, PCI_COMMAND, 2, 0,
	       PCI_COMMAND_IO | PCI_COMMAND_MEMORY | PCI_COMMAND_MASTER | PCI_COMMAND_INTX_DISABLE);
	define(function, PCI_CLASS_DEVICE, 2, CLASS_OTHER_NETWORK, 0);
	define(function, PCI_LATENCY_TIMER, 1, 0, 0xff);
	if (traits->io_bar)
		define(function, PCI_BASE_ADDRESS_0, 4, PCI_BASE_ADDRESS_SPACE_IO, -BAR_SIZE);
	/* A whole page, so that the guest's programs can map it. The registers repeat in it. */
	if (traits->memory_bar)
		define(function, PCI_BASE_ADDRESS_1, 4, PCI_BASE_ADDRESS_SPACE_MEMORY, -4096);
	define(function, PCI_SUBSYSTEM_VENDOR_ID, 4, traits->subsystem_id, 0);
	if (traits->interrupt_pin) {
		define(function, PCI_INTERRUPT_LINE, 1, 0, 0xff);
		define(function, PCI_INTERRUPT_PIN, 1, 1, 0);
	}
}

void pci_function_init(struct pci_function *function, struct model_card *card,
		       const struct pci_traits *traits)
{
	*function = (struct pci_function){ .card = card, .traits = *traits };
	reset_config(function);
}

bool pci_enabled(const struct pci_function *function)
{
	return function->config[PCI_COMMAND];
}

void pci_reset(struct pci_function *function)
{
	/* QEMU also resets before the first boot, when the card must stay as it was set up. */
	if (pci_enabled(function))
		model_card_do(function->card, NULL, "card power-cycle");
	reset_config(function);
}

static bool requesting(const struct pci_function *function)
{
	return function->traits.interrupt_pin && model_card_irq(function->card);
}

uint32_t pci_config_read(const struct pci_function *function, uint32_t offset, unsigned int size)
{
	uint32_t value = 0;

	for (unsigned int i = 0; i < size && i < sizeof(value); i++) {
		uint64_t at = (uint64_t)offset + i;
		uint32_t byte = at < PCI_CONFIG_SIZE ? function->config[at] : 0xff;

		if (at == PCI_STATUS && requesting(function))
			byte |= PCI_STATUS_INTERRUPT;
		value |= byte << 8 * i;
	}
	return value;
}

void pci_config_write(struct pci_function *function, uint32_t offset, unsigned int size,
		      uint32_t value)
{
	for (; size && offset < PCI_CONFIG_SIZE; size--, offset++, value >>= 8) {
		uint8_t mask = function->writable[offset];

		function->config[offset] = (function->config[offset] & ~mask) | (value & mask);
	}
}

uint64_t pci_bar_read(struct pci_function *function, uint64_t address, unsigned int size)
{
	uint64_t value = 0;

	for (unsigned int i = 0; i < size && i < sizeof(value); i++)
		value |= (uint64_t)model_card_read(function->card, (address + i) % BAR_SIZE)
			 << 8 * i;
	return value;
}

void pci_bar_write(struct pci_function *function, uint64_t address, unsigned int size,
		   uint64_t value)
{
	for (unsigned int i = 0; i < size && i < sizeof(value); i++)
		model_card_write(function->card, (address + i) % BAR_SIZE, value >> 8 * i);
}

uint32_t pci_raised_lines(const struct pci_function *function)
{
	/* The firmware notes here where it has routed the pin. */
	unsigned int line = function->config[PCI_INTERRUPT_LINE];

	if (!line || line >= IOAPIC_LINES || !requesting(function) ||
	    pci_config_read(function, PCI_COMMAND, 2) & PCI_COMMAND_INTX_DISABLE)
		return 0;
	return 1U << line;
}
