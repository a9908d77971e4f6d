// SPDX-License-Identifier: GPL-2.0-only
/* The dual-port RAM of §7.1: what the host may do to it, and what the firmware puts there. */
#include <string.h>

#include "card.h"

uint8_t nibble_get(const uint8_t *image, unsigned int address)
{
	return address % 2 ? image[address / 2] >> 4 : image[address / 2] & 0xf;
}

void nibble_put(uint8_t *image, unsigned int address, uint8_t value)
{
	uint8_t *byte = &image[address / 2];

	value &= 0xf;
	*byte = (uint8_t)(address % 2 ? (*byte & 0x0f) | value << 4 : (*byte & 0xf0) | value);
}

/* Words and lists both have their lowest bits in the first byte. */
uint64_t bytes_get(const uint8_t *bytes, unsigned int length)
{
	uint64_t value = 0;

	while (length--)
		value = value << 8 | bytes[length];
	return value;
}

void bytes_put(uint8_t *bytes, unsigned int length, uint64_t value)
{
	for (unsigned int i = 0; i < length; i++)
		bytes[i] = (uint8_t)(value >> 8 * i);
}

static bool within(unsigned int address, unsigned int start, unsigned int length)
{
	return address >= start && address < start + length;
}

uint8_t model_card_peek(const struct model_card *card, unsigned int address)
{
	return card->dpram[address % DPRAM_BYTES];
}

static void want_cycles(struct model_card *card)
{
	for (unsigned int i = 0; i < MASTERS; i++)
		master_want_cycles(&card->masters[i]);
}

uint8_t dpram_host_read(struct model_card *card, unsigned int address)
{
	uint8_t value = card->dpram[address];

	card->counters[COUNT_DPRAM_READS]++;
	if (!card->booted)
		return value;

	if (within(address, AT_INTERRUPT_EVENT, 2)) {
		card->interrupt.hintless = false;
		if (card->switches[SW_EVENT_CLEARS_ON_READ])
			card->dpram[address] &=
				address == AT_INTERRUPT_EVENT ? 0 : SOURCE_TOGGLE >> 8;
		want_cycles(card);
	}
	if (address == AT_WATCHDOG_COUNTER && card->watchdog_race &&
	    card->dpram[AT_WATCHDOG_ENABLE]) {
		card->watchdog_race = false;
		dpram_store(card, AT_WATCHDOG_COUNTER, 0);
	}
	return value;
}

/* The master that reads this cell in every cycle (§7.2), if any. */
static struct master *cyclic_reader(struct model_card *card, unsigned int address)
{
	unsigned int cell = address % MASTER_PAGE;

	if (address >= MASTERS * MASTER_PAGE)
		return NULL;
	if (within(cell, AT_PI, IMAGE_BYTES) || within(cell, AT_ODI, IMAGE_BYTES) ||
	    cell == AT_HI_FLAGS)
		return &card->masters[address / MASTER_PAGE];
	return NULL;
}

/* A write, and all that the firmware does about it. */
void dpram_store(struct model_card *card, unsigned int address, uint8_t value)
{
	struct master *master = cyclic_reader(card, address);
	uint8_t changed = card->dpram[address] ^ value;

	card->dpram[address] = value;
	if (!card->booted)
		return;

	if (master && changed) {
		probe_see_write(card, address, changed);
		master_wake(master);
		if (address % MASTER_PAGE == AT_HI_FLAGS && card->switches[SW_FLAGS_AT_ONCE] &&
		    firmware_runs(card))
			master_read_host_flags(master);
	} else if (within(address, AT_WATCHDOG_ENABLE, 2)) {
		watchdog_check(card);
	} else if (within(address, AT_INTERRUPT_ENABLE, 4)) {
		want_cycles(card);
	} else if (within(address, AT_MAILBOXES, MAILBOXES * MAILBOX_BYTES) &&
		   address % MAILBOX_BYTES == 0) {
		mailbox_submit(card, (address - AT_MAILBOXES) / MAILBOX_BYTES);
	} else if (address >= AT_PLC_MEMORY && card->plc.running) {
		card->plc.memory[address - AT_PLC_MEMORY] = value;
		card->plc.overwritten = true;
	}
}

/* Why the host must not write this; NULL if it may. */
static const char *objection(struct model_card *card, unsigned int address, uint8_t value)
{
	if (card->switches[SW_IDENTITY] == IDENTITY_FOREIGN)
		return "this device is not an AS-i card";
	if (address >= AT_PLC_MEMORY && card->plc.running)
		return "that is the running PLC program's memory";
	if (address >= AT_BUFFERS)
		return card->mailboxes[(address - AT_BUFFERS) / BUFFER_BYTES].busy ?
			       "that buffer's command is still running" :
			       NULL;
	if (address >= AT_MAILBOXES)
		return card->mailboxes[(address - AT_MAILBOXES) / MAILBOX_BYTES].busy ?
			       "that mailbox is busy, or its command byte was not written last" :
			       NULL;
	if (address >= AT_INTERRUPT_EVENT)
		return value ? "the event word may only be zeroed" : NULL;
	if (address >= AT_CONFIG_OK_DELAY || cyclic_reader(card, address))
		return NULL;
	return "that cell is read-only or unassigned";
}

void dpram_host_write(struct model_card *card, unsigned int address, uint8_t value)
{
	const char *reason = objection(card, address, value);

	card->counters[COUNT_DPRAM_WRITES]++;
	if (reason)
		card_violation(card, "%02Xh written to DPRAM %03Xh: %s", value, address, reason);
	/* It is plain RAM, so even a forbidden write lands. */
	dpram_store(card, address, value);
}

static uint8_t letter(char capital, bool set)
{
	return (uint8_t)(set ? capital : capital - 'A' + 'a');
}

/* §10.5. It has room for one master's host flags, taken to be circuit 1's. */
void dpram_publish_features(struct model_card *card)
{
	const uint64_t *switches = card->switches;
	uint8_t flags = card->masters[0].ram.host_flags;
	uint8_t *text = &card->dpram[AT_FEATURES];

	memset(text, '.', 16);
	text[0] = letter(switches[SW_CONTROL_II] ? 'D' : 'C', card->plc.running);
	text[1] = letter('B', true);
	text[2] = letter('F', !switches[SW_NO_ERROR_COUNTERS]);
	text[3] = letter('E', false);
	text[4] = letter('D', !switches[SW_NO_DIAGNOSIS]);
	text[5] = letter('C', !switches[SW_NO_LOS]);
	text[8] = letter('D', flags & HI_DATA_EXCHANGE);
	text[9] = letter('O', flags & HI_OFFLINE);
	text[10] = letter('A', flags & HI_AUTO_ADDRESS);
	text[14] = letter('W', card->dpram[AT_WATCHDOG_ENABLE]);
}

void dpram_publish_identity(struct model_card *card)
{
	static const char name[] = "AS-i PCI master (simulated)     ";
	static const char hostile_name[] = "\"q\\ \033[31m\n%s%n\t\377\200\177=$(x)'<&>{},;A";
	bool hostile = card->switches[SW_IDENTITY] == IDENTITY_HOSTILE;

	_Static_assert(sizeof(name) == 33 && sizeof(hostile_name) == 33, "names fill their cell");
	memcpy(&card->dpram[AT_DATE], hostile ? "\"\n\\\033\376\a%d" : "20010215", 8);
	memcpy(&card->dpram[AT_NAME], hostile ? hostile_name : name, 32);
	dpram_publish_features(card);
}

/* §10.3 */
static unsigned int execution_control_flags(const struct master *master)
{
	const struct master_ram *ram = &master->ram;
	bool automatic = master_may_auto_address(master);
	const bool flags[] = {
		ram->config_ok,
		ram->lds & ONLY(0),
		automatic,
		automatic && __builtin_popcountll(master_missing(master)) == 1,
		!master->stored.protected_mode,
		ram->phase == PHASE_NORMAL,
		!master->powered,
		ram->phase == PHASE_OFFLINE,
		!ram->lpf,
	};
	unsigned int word = 0;

	for (unsigned int bit = 0; bit < COUNT_OF(flags); bit++)
		word |= (unsigned int)flags[bit] << bit;
	return word;
}

/* The cells that a master writes in every cycle, and the interrupts that their changes raise. */
void dpram_publish_state(struct master *master)
{
	const struct master_ram *ram = &master->ram;
	uint8_t *page = master->page;
	unsigned int sources = 0;

	if (!firmware_runs(master->card))
		return;

	if ((page[AT_EC_FLAGS] & 1) != ram->config_ok)
		sources |= SOURCE_CONFIG_OK;
	if (memcmp(page + AT_IDI, ram->idi, IMAGE_BYTES) != 0)
		sources |= SOURCE_INPUTS;

	bytes_put(page + AT_LAS, 8, ram->las);
	bytes_put(page + AT_LDS, 8, ram->lds);
	bytes_put(page + AT_LPF, 8, ram->lpf);
	memcpy(page + AT_IDI, ram->idi, IMAGE_BYTES);
	bytes_put(page + AT_EC_FLAGS, 2, execution_control_flags(master));

	probe_see_inputs(master);
	plc_update(master->card);
	dpram_publish_features(master->card);
	interrupt_signal(master->card, sources << 8 * master->index);
}

void dpram_publish_settings(struct master *master)
{
	if (!master->card->booted)
		return;
	bytes_put(master->page + AT_LPS, 8, master->stored.lps);
	bytes_put(master->page + AT_LOS, 8, master->ram.los);
	memcpy(master->page + AT_PP, master->stored.pp, IMAGE_BYTES);
}
