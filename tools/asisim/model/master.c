// SPDX-License-Identifier: GPL-2.0-only
/*
 * An AS-i master. All the work of a cycle is done at its end, and a cycle that would change nothing
 * is skipped: whoever changes something that a master looks at calls master_wake().
 */
#include <string.h>

#include "card.h"

#define TELEGRAM_TIME MICROSECONDS(154)
#define ACTIVATION_TIME MILLISECONDS(10)

uint64_t master_cycle_time(const struct master *master)
{
	return (uint64_t)(__builtin_popcountll(master->ram.las) + 1) * TELEGRAM_TIME;
}

/* Asks for the first end of a cycle that is later than now and no earlier than @time. */
static void run_at(struct master *master, uint64_t time)
{
	uint64_t cycle = master_cycle_time(master);
	uint64_t now = master->card->now;
	uint64_t wait;

	if (time == MODEL_NEVER)
		return;
	wait = (time > now ? time : now + 1) - master->cycle_began;
	master->due =
		earlier(master->due, master->cycle_began + (wait + cycle - 1) / cycle * cycle);
}

void master_wake(struct master *master)
{
	master->unsettled = true;
	run_at(master, 0);
}

void master_want_cycles(struct master *master)
{
	if (master->ram.phase == PHASE_NORMAL &&
	    interrupt_would_tell(master->card, SOURCE_CYCLE << 8 * master->index))
		run_at(master, 0);
}

static void deactivate(struct master *master, unsigned int address)
{
	struct master_ram *ram = &master->ram;

	if (!(ram->las & ONLY(address)))
		return;
	ram->las &= ~ONLY(address);
	ram->lpf &= ~ONLY(address);
	nibble_put(ram->idi, address, 0);
	slave_reset(master, address);
}

static void undetect(struct master *master, unsigned int address)
{
	deactivate(master, address);
	master->ram.lds &= ~ONLY(address);
	master->ram.cdi[address] = NO_CODES;
}

static void detect(struct master *master, unsigned int address)
{
	master->ram.lds |= ONLY(address);
	master->ram.cdi[address] = master->slaves[address].codes;
}

static void drop_all(struct master *master)
{
	struct master_ram *ram = &master->ram;

	for (unsigned int address = 0; address < ADDRESSES; address++)
		undetect(master, address);
	ram->phase = PHASE_OFFLINE;
	ram->vanished = 0;
	ram->config_ok = false;
	ram->config_ok_at = MODEL_NEVER;
}

void master_go_offline(struct master *master)
{
	drop_all(master);
	dpram_publish_state(master);
	master_wake(master);
}

void master_forget(struct master *master)
{
	drop_all(master);
	memset(&master->ram, 0, sizeof(master->ram));
	drop_all(master);
	master->due = MODEL_NEVER;
	master->unsettled = false;
}

void master_set_power(struct master *master, bool on)
{
	master->power_returns = MODEL_NEVER;
	if (on == master->powered)
		return;

	master->powered = on;
	if (on) {
		master_wake(master);
	} else {
		master->ram.lcs |= ONLY(0);
		master_go_offline(master);
	}
}

void master_read_host_flags(struct master *master)
{
	struct master_ram *ram = &master->ram;
	bool auto_address;

	ram->host_flags = master->page[AT_HI_FLAGS];
	auto_address = ram->host_flags & HI_AUTO_ADDRESS;
	if (auto_address != master->stored.auto_address) {
		master->stored.auto_address = auto_address;
		master->card->counters[COUNT_EEPROM_WRITES]++;
	}
	if (ram->host_flags & HI_OFFLINE) {
		ram->watchdog_latch = false;
		ram->los_latch = false;
		if (ram->phase != PHASE_OFFLINE)
			master_go_offline(master);
	}
}

uint8_t master_send_parameter(struct master *master, unsigned int address, uint8_t value)
{
	struct slave *slave = &master->slaves[address];

	nibble_put(master->ram.pi, address, value);
	nibble_put(master->page + AT_PI, address, value);
	/* P3 selects between an A and a B slave, so it never reaches the application. */
	slave->parameter = value & (codes_extended(slave->codes) ? 0x7 : 0xf);
	return slave->parameter & slave->echo_mask;
}

void master_move_slave(struct master *master, unsigned int from, unsigned int to)
{
	undetect(master, from);
	master->slaves[to] = master->slaves[from];
	master->slaves[from] = (struct slave){ 0 };
	master->ram.vanished &= ~(ONLY(from) | ONLY(to));
	detect(master, to);
	master_wake(master);
}

uint64_t master_missing(const struct master *master)
{
	return master->stored.lps & ~master->ram.lds;
}

static bool as_projected(const struct master *master, unsigned int address, uint16_t codes)
{
	return master->stored.lps & ONLY(address) && master->stored.pcd[address] == codes;
}

/* Detected slaves that are unexpected or of the wrong type, but for the one at address 0. */
static uint64_t strangers(const struct master *master)
{
	uint64_t list = 0;

	for (unsigned int address = 1; address < ADDRESSES; address++)
		if (master->ram.lds & ONLY(address) &&
		    !as_projected(master, address, master->ram.cdi[address]))
			list |= ONLY(address);
	return list;
}

bool master_may_auto_address(const struct master *master)
{
	return master->stored.protected_mode && master->stored.auto_address &&
	       master->ram.phase == PHASE_NORMAL && !strangers(master);
}

static void assign_address(struct master *master)
{
	uint64_t missing = master_missing(master);
	unsigned int address;

	if (!(master->ram.lds & ONLY(0)) || __builtin_popcountll(missing) != 1 ||
	    !master_may_auto_address(master))
		return;

	address = (unsigned int)__builtin_ctzll(missing);
	if (as_projected(master, address, master->ram.cdi[0]) &&
	    !slave_obstacle(master, address, master->ram.cdi[0]))
		master_move_slave(master, 0, address);
}

static void survey(struct master *master)
{
	for (unsigned int address = 0; address < ADDRESSES; address++) {
		const struct slave *slave = &master->slaves[address];

		if (master->ram.vanished & ONLY(address))
			undetect(master, address);
		else if (slave->plugged && slave->found_at <= master->card->now)
			detect(master, address);
	}
	master->ram.vanished = 0;
}

static void activate(struct master *master)
{
	struct master_ram *ram = &master->ram;
	uint64_t wanted = ram->lds & ~ONLY(0);

	if (master->stored.protected_mode)
		wanted &= ~strangers(master);

	for (unsigned int address = 1; address < ADDRESSES; address++) {
		if (!(wanted & ONLY(address))) {
			deactivate(master, address);
		} else if (!(ram->las & ONLY(address))) {
			ram->las |= ONLY(address);
			master_send_parameter(master, address,
					      nibble_get(master->stored.pp, address));
		}
	}
}

static void read_slave(struct master *master, unsigned int address)
{
	const struct slave *slave = &master->slaves[address];
	unsigned int channels = slave_input_channels(slave);

	nibble_put(master->ram.idi, address, slave->input & slave_input_bits(slave));
	if (address >= MODEL_B(0))
		return;
	for (unsigned int i = 0; i < CHANNELS; i++)
		master->ram.analog_input[address][i] =
			(int16_t)(i < channels ? slave->analog_input[i] : NO_ANALOG_VALUE);
}

static void serve_slaves(struct master *master)
{
	struct master_ram *ram = &master->ram;
	bool exchanging = ram->host_flags & HI_DATA_EXCHANGE;

	ram->lpf = 0;
	for (unsigned int address = 1; address < ADDRESSES; address++) {
		uint8_t parameter = nibble_get(master->page + AT_PI, address);

		if (!(ram->las & ONLY(address)))
			continue;
		if (master->slaves[address].faulty)
			ram->lpf |= ONLY(address);
		if (parameter != nibble_get(ram->pi, address))
			master_send_parameter(master, address, parameter);
		if (exchanging)
			read_slave(master, address);
	}
	memcpy(ram->pi, master->page + AT_PI, IMAGE_BYTES);

	plc_cycle(master);
	for (unsigned int address = 1; exchanging && address < ADDRESSES; address++)
		if (ram->las & ONLY(address))
			slave_drive(master, address, ~nibble_get(master->page + AT_ODI, address),
				    ram->analog_output[address % MODEL_B(0)]);
}

/* §7.5: the flag falls at once and rises late. */
static void judge_configuration(struct master *master)
{
	struct master_ram *ram = &master->ram;
	const struct model_card *card = master->card;

	if (ram->errors || (ram->lds & ONLY(0) && card->switches[SW_SLAVE_ZERO_IS_ERROR]))
		ram->config_ok_at = MODEL_NEVER;
	else if (ram->config_ok_at == MODEL_NEVER)
		ram->config_ok_at = (card->now / TICK + card->dpram[AT_CONFIG_OK_DELAY]) * TICK;
	ram->config_ok = ram->config_ok_at <= card->now;
}

static void run_cycle(struct master *master)
{
	struct master_ram *ram = &master->ram;
	uint64_t errors;

	survey(master);
	errors = master_missing(master) | strangers(master);
	ram->lcs |= errors & ~ram->errors;
	ram->errors = errors;

	/* §8.3. Before any slave is served, so that a retry moves nothing. */
	if (master->stored.protected_mode && errors & ram->los) {
		ram->los_latch = true;
		drop_all(master);
		return;
	}

	activate(master);
	serve_slaves(master);
	judge_configuration(master);
	assign_address(master);
}

static bool offline_slaves_in_order(const struct master *master)
{
	for (unsigned int address = 1; address < ADDRESSES; address++) {
		const struct slave *slave = &master->slaves[address];

		if (!(master->ram.los & ONLY(address)))
			continue;
		if (slave->plugged ? !as_projected(master, address, slave->codes) :
				     master->stored.lps & ONLY(address))
			return false;
	}
	return true;
}

static bool held_offline(struct master *master)
{
	struct master_ram *ram = &master->ram;

	if (ram->los_latch && master->card->switches[SW_LOS_RECOVERS] &&
	    offline_slaves_in_order(master))
		ram->los_latch = false;
	return !master->powered || ram->host_flags & HI_OFFLINE || ram->los_latch ||
	       ram->watchdog_latch || master->card->watchdog_expired;
}

static void advance_phase(struct master *master)
{
	struct master_ram *ram = &master->ram;
	uint64_t now = master->card->now;

	if (held_offline(master)) {
		drop_all(master);
	} else if (ram->phase == PHASE_OFFLINE) {
		ram->phase = PHASE_DETECTION;
		ram->phase_ends = now + master->card->switches[SW_DETECTION_TIME];
	} else if (ram->phase == PHASE_DETECTION && ram->phase_ends <= now) {
		ram->vanished = 0;
		survey(master);
		ram->phase = PHASE_ACTIVATION;
		ram->phase_ends = now + ACTIVATION_TIME;
	} else if (ram->phase == PHASE_ACTIVATION && ram->phase_ends <= now) {
		ram->phase = PHASE_NORMAL;
	}
}

/* When the master next has something to do of its own accord. */
static uint64_t next_duty(const struct master *master)
{
	const struct master_ram *ram = &master->ram;
	uint64_t next = ram->config_ok ? MODEL_NEVER : ram->config_ok_at;

	if (ram->phase == PHASE_OFFLINE)
		return MODEL_NEVER;
	if (ram->phase != PHASE_NORMAL)
		return ram->phase_ends;

	for (unsigned int address = 0; address < ADDRESSES; address++)
		if (master->slaves[address].plugged && !(ram->lds & ONLY(address)))
			next = earlier(next, master->slaves[address].found_at);
	return next;
}

void master_step(struct master *master)
{
	uint64_t duty;

	master->cycle_began = master->card->now;
	master->due = MODEL_NEVER;
	master->unsettled = false;

	master_read_host_flags(master);
	advance_phase(master);
	if (master->ram.phase == PHASE_NORMAL)
		run_cycle(master);
	dpram_publish_state(master);
	if (master->ram.phase == PHASE_NORMAL)
		interrupt_signal(master->card, SOURCE_CYCLE << 8 * master->index);

	duty = next_duty(master);
	master->unsettled |= duty != MODEL_NEVER;
	run_at(master, duty);
	master_want_cycles(master);
}

void master_settle(struct master *master)
{
	/* Enough for every phase, an automatic address, and the Config_OK delay after it. */
	for (unsigned int round = 0; round < 8 && master->unsettled; round++) {
		for (unsigned int address = 0; address < ADDRESSES; address++)
			master->slaves[address].found_at = 0;
		master->ram.phase_ends = 0;
		if (master->ram.config_ok_at != MODEL_NEVER)
			master->ram.config_ok_at = 0;
		master_step(master);
	}
}
