/* SPDX-License-Identifier: GPL-2.0-only */
/* What each file of the model offers the others. Included by card.h. */
#ifndef ASISIM_MODEL_CALLS_H
#define ASISIM_MODEL_CALLS_H

/* card.c */
void firmware_halt(struct model_card *card);
void firmware_boot(struct model_card *card);
void firmware_start(struct model_card *card);
void card_power_cycle(struct model_card *card);
void card_erase_eeprom(struct model_card *card);
void card_violation(struct model_card *card, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* bridge.c */
void interrupt_signal(struct model_card *card, unsigned int sources);
void interrupt_update(struct model_card *card);
bool interrupt_would_tell(const struct model_card *card, unsigned int source);

/* dpram.c */
uint8_t dpram_host_read(struct model_card *card, unsigned int address);
void dpram_host_write(struct model_card *card, unsigned int address, uint8_t value);
void dpram_store(struct model_card *card, unsigned int address, uint8_t value);
void dpram_publish_identity(struct model_card *card);
void dpram_publish_features(struct model_card *card);
void dpram_publish_state(struct master *master);
void dpram_publish_settings(struct master *master);
uint8_t nibble_get(const uint8_t *image, unsigned int address);
void nibble_put(uint8_t *image, unsigned int address, uint8_t value);
uint64_t bytes_get(const uint8_t *bytes, unsigned int length);
void bytes_put(uint8_t *bytes, unsigned int length, uint64_t value);

/* master.c */
void master_forget(struct master *master);
void master_wake(struct master *master);
void master_want_cycles(struct master *master);
void master_step(struct master *master);
void master_settle(struct master *master);
void master_go_offline(struct master *master);
void master_read_host_flags(struct master *master);
void master_move_slave(struct master *master, unsigned int from, unsigned int to);
uint8_t master_send_parameter(struct master *master, unsigned int address, uint8_t value);
void master_set_power(struct master *master, bool on);
uint64_t master_cycle_time(const struct master *master);
bool master_may_auto_address(const struct master *master);
uint64_t master_missing(const struct master *master);

/* watchdog.c */
void watchdog_check(struct model_card *card);
void watchdog_tick(struct model_card *card);

/* plc.c */
void plc_update(struct model_card *card);
void plc_set_flags(struct model_card *card, uint8_t flags);
void plc_cycle(struct master *master);

/* mailbox.c */
void mailbox_submit(struct model_card *card, unsigned int box);
void mailbox_finish(struct model_card *card, unsigned int box);
void mailbox_release(struct model_card *card);

/* opcodes.c */
enum {
	OP_CHANGES = 1,
	OP_EEPROM = 2,
	OP_USES_BUFFER = 4,
	OP_NEEDS_CONFIG_MODE = 8,
};

/* A command being carried out. */
struct job {
	struct model_card *card;
	struct master *master;
	const uint8_t *in;
	const uint8_t *buffer_in;
	uint8_t *out;
	uint8_t *buffer_out;
	uint8_t forced;
};

struct opcode {
	uint8_t code;
	uint8_t bytes_in;
	uint8_t bytes_out;
	uint8_t buffer_in;
	unsigned int traits;
	enum refusal (*run)(const struct job *job);
};

const struct opcode *opcode_find(uint8_t code);

/* slave.c */
static inline bool codes_extended(uint16_t codes)
{
	return (codes >> 4 & 0xf) == 0xa;
}

uint8_t slave_input_bits(const struct slave *slave);
uint8_t slave_output_bits(const struct slave *slave);
unsigned int slave_input_channels(const struct slave *slave);
unsigned int slave_output_channels(const struct slave *slave);
void slave_drive(struct master *master, unsigned int address, uint8_t bits, const int16_t *analog);
void slave_reset(struct master *master, unsigned int address);
const char *slave_obstacle(const struct master *master, unsigned int address, uint16_t codes);
void slave_connect(struct master *master, unsigned int address);
void slave_disconnect(struct master *master, unsigned int address);
void history_mark(struct model_card *card);

/* stimulus.c */
uint64_t stimulus_next(const struct model_card *card);
void stimulus_run(struct model_card *card);
void probe_see_inputs(struct master *master);
void probe_see_write(struct model_card *card, unsigned int address, uint8_t changed);

/* switches.c */
void switches_init(struct model_card *card);

#endif
