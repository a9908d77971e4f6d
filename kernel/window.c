// SPDX-License-Identifier: GPL-2.0-only
/*
 * Registers, and the DPRAM through its 16-byte window.
 *
 * One register holds both the window and the interrupt acknowledge, so everyone goes through its
 * shadow. The interrupt handler leaves the window wherever it likes, and the next access moves it
 * back.
 */
#include <linux/io.h>

#include "internal.h"

void __asipci_set_aux(struct asipci_card *card, unsigned int address, bool acknowledge)
{
	u8 value = address / ASIPCI_WINDOW_SIZE;

	lockdep_assert_held(&card->bus_lock);

	if (!acknowledge)
		value |= ASIPCI_AUX_NO_ACK;
	if (value == card->aux_data)
		return;
	card->aux_data = value;
	iowrite8(value, card->regs + ASIPCI_REG_AUX_DATA);
}

/* Brings a DPRAM address into the window, and returns where it shows. */
void __iomem *__asipci_cell(struct asipci_card *card, unsigned int address)
{
	unsigned int offset = address % ASIPCI_WINDOW_SIZE * ASIPCI_WINDOW_STRIDE;

	__asipci_set_aux(card, address, false);
	return card->regs + ASIPCI_REG_WINDOW + offset;
}

u8 asipci_reg_read(struct asipci_card *card, unsigned int reg)
{
	unsigned long flags;
	u8 value;

	spin_lock_irqsave(&card->bus_lock, flags);
	value = ioread8(card->regs + reg);
	spin_unlock_irqrestore(&card->bus_lock, flags);
	return value;
}

void asipci_reg_write(struct asipci_card *card, unsigned int reg, u8 value)
{
	unsigned long flags;

	spin_lock_irqsave(&card->bus_lock, flags);
	if (reg == ASIPCI_REG_AUX_DATA)
		card->aux_data = value;
	iowrite8(value, card->regs + reg);
	spin_unlock_irqrestore(&card->bus_lock, flags);
}

/* The pins get their levels before they become outputs, so the card sees no acknowledge. */
void asipci_window_setup(struct asipci_card *card)
{
	asipci_reg_write(card, ASIPCI_REG_AUX_DATA, ASIPCI_AUX_NO_ACK);
	asipci_reg_write(card, ASIPCI_REG_AUX_CONTROL, ASIPCI_AUX_CONTROL_SETUP);
}

/* Interrupts stay off for one window at most, which is 17 accesses. */
static size_t asipci_window_rest(unsigned int address, size_t len)
{
	return min_t(size_t, len, ASIPCI_WINDOW_SIZE - address % ASIPCI_WINDOW_SIZE);
}

void asipci_dpram_read(struct asipci_card *card, unsigned int address, u8 *data, size_t len)
{
	unsigned long flags;
	size_t n;

	while (len) {
		spin_lock_irqsave(&card->bus_lock, flags);
		for (n = asipci_window_rest(address, len); n; n--, len--)
			*data++ = ioread8(__asipci_cell(card, address++));
		spin_unlock_irqrestore(&card->bus_lock, flags);
	}
}

void asipci_dpram_write(struct asipci_card *card, unsigned int address, const u8 *data, size_t len)
{
	unsigned long flags;
	size_t n;

	while (len) {
		spin_lock_irqsave(&card->bus_lock, flags);
		for (n = asipci_window_rest(address, len); n; n--, len--)
			iowrite8(*data++, __asipci_cell(card, address++));
		spin_unlock_irqrestore(&card->bus_lock, flags);
	}
}

u8 asipci_dpram_read8(struct asipci_card *card, unsigned int address)
{
	u8 value;

	asipci_dpram_read(card, address, &value, 1);
	return value;
}

void asipci_dpram_write8(struct asipci_card *card, unsigned int address, u8 value)
{
	asipci_dpram_write(card, address, &value, 1);
}

/* The bit that would be slave "0B" means nothing (10.2). */
u64 asipci_list_unpack(const u8 *bytes)
{
	u64 list = 0;
	int i;

	for (i = ASIPCI_LIST_SIZE - 1; i >= 0; i--)
		list = list << 8 | bytes[i];
	return list & (ASIPCI_SLAVES | 1);
}

u64 asipci_dpram_read_list(struct asipci_card *card, unsigned int address)
{
	u8 bytes[ASIPCI_LIST_SIZE];

	asipci_dpram_read(card, address, bytes, sizeof(bytes));
	return asipci_list_unpack(bytes);
}
