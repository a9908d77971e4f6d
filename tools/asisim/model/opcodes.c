// SPDX-License-Identifier: GPL-2.0-only
/* The 23 mailbox commands, in the order of §7.3. */
#include <string.h>

#include "card.h"

/* Neither address 0 nor its B twin can be projected (§10.2). */
#define PROJECTABLE (~(ONLY(0) | ONLY(MODEL_B(0))))

static bool in_list(uint64_t list, unsigned int address)
{
	return address < ADDRESSES && list & ONLY(address);
}

/* Whether a slave of this list would answer a telegram now. */
static bool answers(const struct master *master, uint64_t list, unsigned int address)
{
	return in_list(list & ~master->ram.vanished, address);
}

static void put_words(uint8_t *bytes, const uint16_t *words, size_t count)
{
	for (size_t i = 0; i < count; i++)
		bytes_put(bytes + 2 * i, 2, words[i]);
}

static void get_words(uint16_t *words, const uint8_t *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		words[i] = (uint16_t)bytes_get(bytes + 2 * i, 2);
}

static enum refusal write_pp(const struct job *job)
{
	memcpy(job->master->stored.pp, job->buffer_in, IMAGE_BYTES);
	return ACCEPTED;
}

static enum refusal read_pp(const struct job *job)
{
	memcpy(job->buffer_out, job->master->stored.pp, IMAGE_BYTES);
	return ACCEPTED;
}

static enum refusal write_pi(const struct job *job)
{
	if (!answers(job->master, job->master->ram.las, job->in[0]))
		return REFUSED_NOK;
	job->out[2] = master_send_parameter(job->master, job->in[0], job->in[1]);
	return ACCEPTED;
}

static enum refusal store_pi(const struct job *job)
{
	memcpy(job->master->stored.pp, job->master->page + AT_PI, IMAGE_BYTES);
	return ACCEPTED;
}

static enum refusal write_pcd(const struct job *job)
{
	get_words(job->master->stored.pcd, job->buffer_in, ADDRESSES);
	master_go_offline(job->master);
	return ACCEPTED;
}

static enum refusal read_pcd(const struct job *job)
{
	put_words(job->buffer_out, job->master->stored.pcd, ADDRESSES);
	return ACCEPTED;
}

static enum refusal store_configuration(const struct job *job)
{
	struct master *master = job->master;

	master->stored.lps = master->ram.lds & PROJECTABLE;
	memcpy(master->stored.pcd, master->ram.cdi, sizeof(master->stored.pcd));
	master->stored.pcd[0] = NO_CODES;
	master_go_offline(master);
	return ACCEPTED;
}

static enum refusal read_cdi(const struct job *job)
{
	put_words(job->buffer_out, job->master->ram.cdi, ADDRESSES);
	return ACCEPTED;
}

static enum refusal write_lps(const struct job *job)
{
	job->master->stored.lps = bytes_get(job->in, 8) & PROJECTABLE;
	master_go_offline(job->master);
	return ACCEPTED;
}

static enum refusal set_mode(const struct job *job)
{
	struct master *master = job->master;
	bool protect = !job->in[0];

	if (protect && !master->stored.protected_mode) {
		if (master->powered && master->slaves[0].plugged)
			return REFUSED_NOK;
		master_go_offline(master);
	}
	master->stored.protected_mode = protect;
	return ACCEPTED;
}

/* A slave that shares a number with another needs the A/B select bit, and so does the other. */
static bool twin_is_in_the_way(const struct master *master, unsigned int from, unsigned int to)
{
	unsigned int twin = to ^ MODEL_B(0);

	return twin != from && master->slaves[twin].plugged &&
	       !(codes_extended(master->slaves[twin].codes) &&
		 codes_extended(master->slaves[from].codes));
}

static enum refusal change_address(const struct job *job)
{
	struct master *master = job->master;
	unsigned int from = job->in[0];
	unsigned int to = job->in[1];

	if (!answers(master, master->ram.lds, from))
		return REFUSED_SND;
	if (from && master->slaves[0].plugged)
		return REFUSED_SD0;
	if (to >= ADDRESSES || to == MODEL_B(0))
		return REFUSED_SE;
	if (master->slaves[to].plugged || twin_is_in_the_way(master, from, to))
		return REFUSED_SD2;
	if (to > MODEL_B(0) && !codes_extended(master->slaves[from].codes))
		return REFUSED_SE;

	/* The old address is deleted first, so failing to set the new one leaves the slave at 0. */
	if (job->forced == REFUSED_SE)
		to = 0;
	if (to != from)
		master_move_slave(master, from, to);
	return ACCEPTED;
}

static enum refusal write_id1(const struct job *job)
{
	struct master *master = job->master;
	struct slave *slave = &master->slaves[0];

	if (!answers(master, master->ram.lds, 0))
		return REFUSED_SND;
	if (job->in[0] > 0xf)
		return REFUSED_SE;
	slave->codes = (uint16_t)((slave->codes & 0xf0ff) | job->in[0] << 8);
	master->ram.cdi[0] = slave->codes;
	return ACCEPTED;
}

static enum refusal check_analog(const struct job *job)
{
	unsigned int address = job->in[0];

	if (job->card->switches[SW_NO_ANALOG])
		return REFUSED_NOT_IMPLEMENTED;
	if (address < 1 || address > 31)
		return REFUSED_NOK;
	if (job->card->switches[SW_ANALOG_NEEDS_ACTIVE] && !in_list(job->master->ram.las, address))
		return REFUSED_NOK;
	return ACCEPTED;
}

static enum refusal read_analog_inputs(const struct job *job)
{
	static const uint16_t nothing[CHANNELS] = { NO_ANALOG_VALUE, NO_ANALOG_VALUE,
						    NO_ANALOG_VALUE, NO_ANALOG_VALUE };
	const struct master_ram *ram = &job->master->ram;
	enum refusal refusal = check_analog(job);

	if (!refusal)
		put_words(job->out + 1,
			  in_list(ram->las, job->in[0]) ?
				  (const uint16_t *)ram->analog_input[job->in[0]] :
				  nothing,
			  CHANNELS);
	return refusal;
}

static enum refusal write_analog_outputs(const struct job *job)
{
	enum refusal refusal = check_analog(job);

	if (!refusal)
		get_words((uint16_t *)job->master->ram.analog_output[job->in[0]], job->in + 1,
			  CHANNELS);
	return refusal;
}

static enum refusal read_analog_outputs(const struct job *job)
{
	enum refusal refusal = check_analog(job);

	if (!refusal)
		put_words(job->out + 1, (uint16_t *)job->master->ram.analog_output[job->in[0]],
			  CHANNELS);
	return refusal;
}

static enum refusal write_plc_flags(const struct job *job)
{
	plc_set_flags(job->card, job->in[0]);
	return ACCEPTED;
}

static enum refusal read_plc_status(const struct job *job)
{
	const struct plc *plc = &job->card->plc;

	job->out[0] = plc->flags;
	bytes_put(job->out + 1, 2, plc->has_run ? 2 : 0);
	bytes_put(job->out + 3, 2, plc->has_run ? 3 : 0);
	return ACCEPTED;
}

static bool plc_range_valid(const uint8_t *in)
{
	return !in[1] && in[2] <= BUFFER_BYTES && in[0] + in[2] <= PLC_BYTES;
}

static enum refusal write_plc_memory(const struct job *job)
{
	struct model_card *card = job->card;

	if (!plc_range_valid(job->in))
		return REFUSED_NOK;
	memcpy(card->plc.memory + job->in[0], job->buffer_in, job->in[2]);
	if (card->plc.running)
		memcpy(&card->dpram[AT_PLC_MEMORY], card->plc.memory, PLC_BYTES);
	return ACCEPTED;
}

static enum refusal read_plc_memory(const struct job *job)
{
	if (!plc_range_valid(job->in))
		return REFUSED_NOK;
	memcpy(job->buffer_out, job->card->plc.memory + job->in[0], job->in[2]);
	return ACCEPTED;
}

static enum refusal read_lcs(const struct job *job)
{
	struct master_ram *ram = &job->master->ram;

	if (job->card->switches[SW_NO_DIAGNOSIS])
		return REFUSED_NOT_IMPLEMENTED;
	bytes_put(job->out, 8, ram->lcs);
	ram->lcs = 0;
	if (job->card->switches[SW_LCS_LEVEL])
		ram->lcs = (ram->phase == PHASE_NORMAL ? ram->errors : 0) | !job->master->powered;
	return ACCEPTED;
}

static enum refusal read_error_counters(const struct job *job)
{
	if (job->card->switches[SW_NO_ERROR_COUNTERS])
		return REFUSED_NOT_IMPLEMENTED;
	memcpy(job->buffer_out, job->master->ram.telegram_errors, ADDRESSES);
	memset(job->master->ram.telegram_errors, 0, ADDRESSES);
	return ACCEPTED;
}

static enum refusal write_los(const struct job *job)
{
	if (job->card->switches[SW_NO_LOS])
		return REFUSED_NOT_IMPLEMENTED;
	job->master->ram.los = bytes_get(job->in, 8);
	return ACCEPTED;
}

static enum refusal refresh(const struct job *job)
{
	struct model_card *card = job->card;

	if (card->switches[SW_REFRESH_CLEARS]) {
		bytes_put(&card->dpram[AT_INTERRUPT_ENABLE], 2, 0);
		card->dpram[AT_CONFIG_OK_DELAY] = 2;
	}
	for (unsigned int i = 0; i < MASTERS; i++) {
		dpram_publish_settings(&card->masters[i]);
		dpram_publish_state(&card->masters[i]);
	}
	dpram_publish_identity(card);
	return ACCEPTED;
}

#define STORES (OP_CHANGES | OP_EEPROM)

static const struct opcode opcodes[] = {
	{ 0x03, 0, 0, 32, STORES | OP_USES_BUFFER, write_pp },
	{ 0x04, 0, 0, 0, OP_USES_BUFFER, read_pp },
	{ 0x05, 2, 3, 0, OP_CHANGES, write_pi },
	{ 0x07, 0, 0, 0, STORES, store_pi },
	{ 0x08, 0, 0, 128, STORES | OP_USES_BUFFER | OP_NEEDS_CONFIG_MODE, write_pcd },
	{ 0x09, 0, 0, 0, OP_USES_BUFFER, read_pcd },
	{ 0x0a, 0, 0, 0, STORES | OP_NEEDS_CONFIG_MODE, store_configuration },
	{ 0x0b, 0, 0, 0, OP_USES_BUFFER, read_cdi },
	{ 0x0c, 8, 0, 0, STORES | OP_NEEDS_CONFIG_MODE, write_lps },
	{ 0x11, 1, 0, 0, STORES, set_mode },
	{ 0x14, 2, 0, 0, OP_CHANGES, change_address },
	{ 0x18, 1, 0, 0, OP_CHANGES, write_id1 },
	{ 0x20, 1, 9, 0, 0, read_analog_inputs },
	{ 0x21, 9, 0, 0, OP_CHANGES, write_analog_outputs },
	{ 0x22, 1, 9, 0, 0, read_analog_outputs },
	{ 0x32, 1, 0, 0, STORES, write_plc_flags },
	{ 0x33, 0, 5, 0, 0, read_plc_status },
	{ 0x36, 3, 0, 128, OP_CHANGES | OP_USES_BUFFER, write_plc_memory },
	{ 0x38, 3, 0, 0, OP_USES_BUFFER, read_plc_memory },
	{ 0x46, 0, 8, 0, 0, read_lcs },
	{ 0x47, 0, 0, 0, OP_USES_BUFFER, read_error_counters },
	{ 0x48, 8, 0, 0, OP_CHANGES, write_los },
	{ 0x80, 0, 0, 0, 0, refresh },
};

const struct opcode *opcode_find(uint8_t code)
{
	for (size_t i = 0; i < COUNT_OF(opcodes); i++)
		if (opcodes[i].code == code)
			return &opcodes[i];
	return NULL;
}
