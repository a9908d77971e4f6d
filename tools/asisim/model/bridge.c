// SPDX-License-Identifier: GPL-2.0-only
/* The PCI bridge of §6.3: its registers, the window, and the interrupt handshake. */
#include "card.h"

enum {
	REG_RESET = 0x00,
	REG_AUX_CONTROL = 0x02,
	REG_AUX_DATA = 0x03,
	REG_ZERO = 0x04,
	REG_INTERRUPT_MASK = 0x05,
	REG_AUX_STATUS = 0x07,
	REG_WINDOW = 0xc0,
	REG_END = 0x100,
};

enum {
	PINS_WINDOW = 0x3f,
	PIN_NO_REQUEST = 0x40,
	PIN_NO_ACKNOWLEDGE = 0x80,
	PINS_DRIVEN = 0xbf,
};

static bool acknowledging(const struct bridge *bridge)
{
	return bridge->aux_control & ~bridge->aux_data & PIN_NO_ACKNOWLEDGE;
}

static unsigned int enabled_sources(const struct model_card *card)
{
	return (unsigned int)bytes_get(&card->dpram[AT_INTERRUPT_ENABLE], 2);
}

static unsigned int event_word(const struct model_card *card)
{
	return (unsigned int)bytes_get(&card->dpram[AT_INTERRUPT_EVENT], 2);
}

static void raise_request(struct model_card *card)
{
	struct interrupt *irq = &card->interrupt;
	unsigned int word = event_word(card) & ~SOURCE_TOGGLE;

	if (card->drop_hint) {
		card->drop_hint = false;
		irq->hintless = true;
		word = 0;
	}
	irq->requested = true;
	irq->waiting = false;
	irq->toggle = !irq->toggle;
	bytes_put(&card->dpram[AT_INTERRUPT_EVENT], 2, word | (irq->toggle ? SOURCE_TOGGLE : 0));
	card->counters[COUNT_INTERRUPTS]++;
}

void interrupt_update(struct model_card *card)
{
	struct interrupt *irq = &card->interrupt;
	bool insistent = card->irq_fault == IRQ_STUCK || card->irq_fault == IRQ_STORM;

	if (irq->requested && !irq->acknowledged && acknowledging(&card->bridge)) {
		irq->acknowledged = true;
		irq->reads_left = card->switches[SW_RELEASE_READS];
		irq->release_at = card->now + card->switches[SW_RELEASE_TIME];
		for (unsigned int i = 0; i < MASTERS; i++)
			master_want_cycles(&card->masters[i]);
	}
	if (irq->acknowledged && !irq->reads_left && irq->release_at <= card->now &&
	    card->irq_fault != IRQ_STUCK) {
		irq->requested = false;
		irq->acknowledged = false;
	}
	/* The host must get to see the release, so the next request waits until it lets go. */
	if (!irq->requested && !acknowledging(&card->bridge) && card->booted &&
	    (irq->waiting || insistent))
		raise_request(card);
}

void interrupt_signal(struct model_card *card, unsigned int sources)
{
	struct interrupt *irq = &card->interrupt;

	sources &= enabled_sources(card);
	if (!sources)
		return;

	if (!irq->hintless)
		bytes_put(&card->dpram[AT_INTERRUPT_EVENT], 2, event_word(card) | sources);
	if (!irq->requested || irq->acknowledged)
		irq->waiting = true;
	interrupt_update(card);
}

/* False if the host would notice nothing, so that an unattended card need not run its cycles. */
bool interrupt_would_tell(const struct model_card *card, unsigned int source)
{
	const struct interrupt *irq = &card->interrupt;
	bool announced = irq->waiting || (irq->requested && !irq->acknowledged);

	if (!(enabled_sources(card) & source))
		return false;
	return !announced || !(irq->hintless || event_word(card) & source);
}

bool model_card_irq(const struct model_card *card)
{
	return card->interrupt.requested && card->bridge.interrupt_mask & PIN_NO_REQUEST &&
	       card->irq_fault != IRQ_LOST && !card->dead;
}

/* The DPRAM address behind a window offset, or -1 if the access reaches nothing. */
static int window_address(struct model_card *card, unsigned int offset)
{
	const struct bridge *bridge = &card->bridge;

	if (bridge->aux_control != PINS_DRIVEN) {
		card_violation(card, "window offset %02Xh used before register 02h was set to BFh",
			       offset);
		return -1;
	}
	if (offset % 4) {
		card_violation(card, "window offset %02Xh is no multiple of 4", offset);
		return -1;
	}
	if (acknowledging(bridge))
		card_violation(card, "window offset %02Xh used with bit 7 of register 03h clear",
			       offset);
	return (int)((bridge->aux_data & PINS_WINDOW) * 16 + (offset - REG_WINDOW) / 4);
}

static uint8_t read_pins(const struct model_card *card)
{
	return (card->bridge.aux_data & PINS_DRIVEN) |
	       (card->interrupt.requested ? 0 : PIN_NO_REQUEST);
}

static uint8_t read_status(struct model_card *card)
{
	struct interrupt *irq = &card->interrupt;
	uint8_t pins = read_pins(card);

	if (irq->acknowledged && irq->reads_left) {
		irq->reads_left--;
		interrupt_update(card);
	}
	return pins;
}

/* Power came back under a host that cannot know it yet, so its accesses are not its fault. */
static bool surprised(const struct model_card *card)
{
	return card->bridge.lost && card->bridge.aux_control != PINS_DRIVEN;
}

uint8_t model_card_read(struct model_card *card, unsigned int offset)
{
	card->counters[COUNT_READS]++;
	if (card->dead || offset >= REG_END)
		return 0xff;

	if (offset >= REG_WINDOW) {
		int address = surprised(card) ? -1 : window_address(card, offset);

		return address < 0 ? 0xff : dpram_host_read(card, (unsigned int)address);
	}

	switch (offset) {
	case REG_RESET:
		return card->bridge.reset;
	case REG_AUX_CONTROL:
		return card->bridge.aux_control;
	case REG_AUX_DATA:
		return read_pins(card);
	case REG_INTERRUPT_MASK:
		return card->bridge.interrupt_mask;
	case REG_AUX_STATUS:
		return read_status(card);
	default:
		return 0;
	}
}

static void write_reset(struct model_card *card, uint8_t value)
{
	bool was_held = card->bridge.reset & 1;

	card->bridge.reset = value;
	if (value & 1 && !was_held) {
		card->counters[COUNT_RESETS]++;
		firmware_halt(card);
	} else if (!(value & 1) && was_held) {
		firmware_boot(card);
	}
}

/* False for a register or a value that §6.3.1 does not list. */
static bool write_register(struct model_card *card, unsigned int offset, uint8_t value)
{
	switch (offset) {
	case REG_RESET:
		write_reset(card, value);
		return value == 0xff || value == 0xfe;
	case REG_AUX_CONTROL:
		card->bridge.aux_control = value;
		interrupt_update(card);
		/* A host that has looked at a foreign device may put back what it found. */
		return value == PINS_DRIVEN || card->switches[SW_IDENTITY] == IDENTITY_FOREIGN;
	case REG_AUX_DATA:
		card->bridge.aux_data = value;
		interrupt_update(card);
		return true;
	case REG_ZERO:
		return !value;
	case REG_INTERRUPT_MASK:
		card->bridge.interrupt_mask = value;
		return !value || value == PIN_NO_REQUEST;
	default:
		return false;
	}
}

void model_card_write(struct model_card *card, unsigned int offset, uint8_t value)
{
	card->counters[COUNT_WRITES]++;
	if (card->dead)
		return;

	if (offset >= REG_WINDOW && offset < REG_END) {
		int address = surprised(card) ? -1 : window_address(card, offset);

		if (address >= 0)
			dpram_host_write(card, (unsigned int)address, value);
	} else if (!write_register(card, offset, value)) {
		card_violation(card, "%02Xh written to register %02Xh, which does not take it",
			       value, offset);
	}
}
