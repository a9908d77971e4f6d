/* SPDX-License-Identifier: GPL-2.0-only */
/* The model's state, and the calls between its files. Section numbers are the card manual's. */
#ifndef ASISIM_MODEL_CARD_H
#define ASISIM_MODEL_CARD_H

#include <stddef.h>

#include "model.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define ONLY(address) (UINT64_C(1) << (address))
#define MICROSECONDS(n) ((n)*UINT64_C(1000))
#define MILLISECONDS(n) ((n)*UINT64_C(1000000))

#define MASTERS 2
#define ADDRESSES 64
#define CHANNELS 4
#define NO_CODES 0xffff
#define NO_ANALOG_VALUE 0x7fff
#define TICK MILLISECONDS(10)

/* §7.1: each master has these in a page of its own. */
enum {
	AT_LAS = 0x00,
	AT_LDS = 0x08,
	AT_LPS = 0x10,
	AT_LPF = 0x18,
	AT_PI = 0x20,
	AT_PP = 0x40,
	AT_ODI = 0x60,
	AT_IDI = 0x80,
	AT_EC_FLAGS = 0xa0,
	AT_HI_FLAGS = 0xa2,
	AT_LOS = 0xa8,
	MASTER_PAGE = 0x100,
	IMAGE_BYTES = 32,
};

enum {
	AT_DATE = 0x0c8,
	AT_FEATURES = 0x0d0,
	AT_NAME = 0x0e0,
	AT_CONFIG_OK_DELAY = 0x1b9,
	AT_WATCHDOG_ENABLE = 0x1ba,
	AT_WATCHDOG_COUNTER = 0x1bb,
	AT_INTERRUPT_ENABLE = 0x1bc,
	AT_INTERRUPT_EVENT = 0x1be,
	AT_MAILBOXES = 0x1c0,
	AT_BUFFERS = 0x200,
	AT_PLC_MEMORY = 0x300,
	DPRAM_BYTES = 0x400,
	MAILBOXES = 4,
	MAILBOX_BYTES = 16,
	BUFFER_BYTES = 128,
	PLC_BYTES = 256,
};

/* §10.4 */
enum {
	HI_DATA_EXCHANGE = 1,
	HI_OFFLINE = 2,
	HI_AUTO_ADDRESS = 4,
};

/* §7.6. The first three are circuit 1's; circuit 2 has them eight bits higher. */
enum {
	SOURCE_CONFIG_OK = 0x0001,
	SOURCE_INPUTS = 0x0002,
	SOURCE_CYCLE = 0x0004,
	SOURCE_MAILBOX_A = 0x0010,
	SOURCE_WATCHDOG = 0x4000,
	SOURCE_TOGGLE = 0x8000,
};

/* §7.3, §7.3.11 and §7.3.12 */
enum refusal {
	ACCEPTED = 0x00,
	REFUSED_NOK = 0x01,
	REFUSED_SND = 0x02,
	REFUSED_SD0 = 0x03,
	REFUSED_SD2 = 0x04,
	REFUSED_DE = 0x05,
	REFUSED_SE = 0x06,
	REFUSED_AT = 0x07,
	REFUSED_ET = 0x08,
	REFUSED_RE = 0x09,
	REFUSED_REQUEST = 0x10,
	REFUSED_CTRL_BUFF = 0x12,
	REFUSED_NOT_IMPLEMENTED = 0x13,
};

/* §10.6 */
enum {
	PLC_START = 1,
	PLC_RESET = 2,
	PLC_IGNORE_ERRORS = 4,
	PLC_AUTO_START = 8,
};

/* A switch with two words is named for the second, so it reads as a condition. */
enum switch_id {
	SW_EVENT_CLEARS_ON_READ,
	SW_RELEASE_READS,
	SW_RELEASE_TIME,
	SW_WATCHDOG_LATCHES,
	SW_LOS_RECOVERS,
	SW_FLAGS_AT_ONCE,
	SW_ANALOG_NEEDS_ACTIVE,
	SW_SERIAL_COMMANDS,
	SW_COMMAND_TIME,
	SW_EEPROM_TIME,
	SW_BOOT_TIME,
	SW_DETECTION_TIME,
	SW_LCS_LEVEL,
	SW_SLAVE_ZERO_IS_ERROR,
	SW_REFRESH_CLEARS,
	SW_POWERS_UP_HELD,
	SW_CONTROL_II,
	SW_NO_ERROR_COUNTERS,
	SW_NO_DIAGNOSIS,
	SW_NO_LOS,
	SW_NO_ANALOG,
	SW_IDENTITY,
	SWITCHES,
};

enum identity {
	IDENTITY_CARD,
	IDENTITY_FOREIGN,
	IDENTITY_HOSTILE,
};

enum counter {
	COUNT_READS,
	COUNT_WRITES,
	COUNT_DPRAM_READS,
	COUNT_DPRAM_WRITES,
	COUNT_INTERRUPTS,
	COUNT_COMMANDS,
	COUNT_EEPROM_WRITES,
	COUNT_RESETS,
	COUNT_WATCHDOG_TRIPS,
	COUNTERS,
};

/* An unplugged slave keeps its place, so that the same one can be plugged in again. */
struct slave {
	bool known;
	bool plugged;
	bool faulty;
	uint16_t codes;
	uint8_t echo_mask;
	uint8_t input;
	uint8_t output;
	uint8_t parameter;
	int16_t analog_input[CHANNELS];
	int16_t analog_output[CHANNELS];
	uint64_t found_at;
};

struct history {
	uint64_t changes;
	uint64_t analog_changes;
	uint64_t drops;
	uint8_t ever;
	uint8_t always;
};

/* §10.7 */
struct eeprom {
	bool protected_mode;
	bool auto_address;
	uint64_t lps;
	uint16_t pcd[ADDRESSES];
	uint8_t pp[IMAGE_BYTES];
};

enum phase {
	PHASE_OFFLINE,
	PHASE_DETECTION,
	PHASE_ACTIVATION,
	PHASE_NORMAL,
};

/* What a master forgets when the firmware restarts. */
struct master_ram {
	enum phase phase;
	uint64_t phase_ends;
	uint64_t las, lds, lpf, los, lcs;
	uint64_t errors; /* slaves with a configuration error in the last cycle */
	uint64_t vanished; /* unplugged since then */
	uint16_t cdi[ADDRESSES];
	uint8_t pi[IMAGE_BYTES];
	uint8_t idi[IMAGE_BYTES];
	uint8_t telegram_errors[ADDRESSES];
	int16_t analog_input[ADDRESSES / 2][CHANNELS];
	int16_t analog_output[ADDRESSES / 2][CHANNELS];
	uint8_t host_flags;
	bool watchdog_latch;
	bool los_latch;
	bool config_ok;
	uint64_t config_ok_at;
};

struct master {
	struct model_card *card;
	unsigned int index;
	uint8_t *page;
	struct eeprom stored;
	struct master_ram ram;
	uint64_t cycle_began;
	uint64_t due;
	bool unsettled;

	bool powered;
	uint64_t power_returns;
	struct slave slaves[ADDRESSES];
	struct history history[ADDRESSES];
};

struct bridge {
	uint8_t reset;
	uint8_t aux_control;
	uint8_t aux_data;
	uint8_t interrupt_mask;
	bool lost; /* a host had set it up before the last power cycle */
};

enum irq_fault {
	IRQ_NORMAL,
	IRQ_STUCK,
	IRQ_LOST,
	IRQ_STORM,
};

struct interrupt {
	bool requested;
	bool acknowledged;
	bool waiting; /* an event came too late for the request being acknowledged */
	bool toggle;
	bool hintless;
	uint64_t reads_left;
	uint64_t release_at;
};

/* A command as the host gave it, and its answer. */
struct exchange {
	uint8_t box;
	uint8_t request[MAILBOX_BYTES];
	uint8_t answer[MAILBOX_BYTES];
	uint8_t buffer[BUFFER_BYTES];
	uint8_t request_length;
	uint8_t answer_length;
	uint8_t buffer_length;
};

struct mailbox {
	bool busy;
	bool started;
	bool hanging;
	uint8_t forced; /* the refusal that a fault dictates */
	uint64_t number;
	uint64_t duration;
	uint64_t due;
	struct exchange exchange;
};

struct command_fault {
	enum {
		FAULT_NONE,
		FAULT_REFUSE,
		FAULT_HANG,
		FAULT_LATE
	} kind;
	uint8_t refusal;
	uint64_t delay;
	int opcode; /* negative for any */
	bool only_changing;
	uint64_t skip;
	uint64_t count; /* 0 for all */
};

struct plc {
	uint8_t flags;
	bool running;
	bool has_run;
	bool overwritten;
	uint8_t memory[PLC_BYTES];
};

/* What an address on the command line names. */
struct target {
	struct master *master;
	unsigned int address;
	int bit; /* negative if none */
	int channel; /* likewise */
};

struct flap {
	struct target target;
	uint64_t period; /* 0 if unused */
	uint64_t due;
	uint64_t left; /* 0 for no end */
};

struct sample {
	uint64_t from_edge;
	uint64_t from_image;
};

struct probe {
	struct flap input;
	struct target output;
	bool waiting;
	uint64_t edge_at;
	uint64_t image_at;
	uint64_t missed;
	uint32_t random;
	size_t count;
	struct sample *samples;
};

#define FLAPS 8
#define SAMPLES 65536
#define LOG_ENTRIES 1024
#define VIOLATION_TEXTS 32

struct model_card {
	uint64_t now;
	uint64_t switches[SWITCHES];
	uint64_t counters[COUNTERS];

	struct bridge bridge;
	struct interrupt interrupt;
	uint8_t dpram[DPRAM_BYTES];

	bool booted;
	uint64_t boots_at;
	struct master masters[MASTERS];
	struct mailbox mailboxes[MAILBOXES];
	struct plc plc;
	bool watchdog_expired;
	uint64_t watchdog_due;

	bool dead;
	bool stalled;
	bool drop_hint;
	bool watchdog_race;
	enum irq_fault irq_fault;
	struct command_fault command_fault;

	struct flap flaps[FLAPS];
	struct probe probe;

	uint64_t violations;
	char violation_texts[VIOLATION_TEXTS][120];
	uint64_t log_start;
	uint64_t log_end;
	struct exchange log[LOG_ENTRIES];
};

static inline uint64_t earlier(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

static inline bool firmware_runs(const struct model_card *card)
{
	return card->booted && !card->stalled;
}

#include "calls.h"

#endif
