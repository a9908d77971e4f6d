// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: vm-commands PROGRAMS COMMANDS
 *
 * Up to eight processes issue that many mailbox commands between them, of mixed kinds. Each works
 * on slaves and PLC memory of its own, with values that no other uses, so an answer that went to
 * the wrong process shows. Process n, from 0, expects on circuit 1 + n % 2:
 *
 *	address  1 + n	S-7.0.F, which echoes parameters
 *	address 11 + n	S-7.3.E, with input 1000 * n + channel
 *	address 21 + n	S-7.3.6
 */
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/guest.h"

#define PROGRAMS_MAX 8
#define MEMORY_SHARE (ASIPCI_PLC_MEMORY_SIZE / PROGRAMS_MAX)

struct worker {
	struct asipci_card *card;
	unsigned int seed;
	int number, circuit;
	bool plc_running;
	int16_t outputs[ASIPCI_CHANNELS];
	uint8_t memory[MEMORY_SHARE];
};

static int own_slave(const struct worker *worker, int first)
{
	return ASIPCI_SLAVE(worker->circuit, first + worker->number);
}

static void send_parameter(struct worker *worker)
{
	int parameter = worker->number << 1 | (rand_r(&worker->seed) & 1);
	int echo = must(asipci_slave_send_parameter(worker->card, own_slave(worker, 1), parameter));

	expect(echo == parameter, "parameter %d was echoed as %d", parameter, echo);
}

static void read_inputs(struct worker *worker)
{
	int16_t values[ASIPCI_CHANNELS];

	must(asipci_analog_read(worker->card, own_slave(worker, 11), values));
	for (int channel = 0; channel < ASIPCI_CHANNELS; channel++)
		expect(values[channel] == 1000 * worker->number + channel,
		       "program %d read %d from channel %d", worker->number, values[channel],
		       channel);
}

static void read_outputs(struct worker *worker)
{
	int16_t values[ASIPCI_CHANNELS];

	must(asipci_analog_read_outputs(worker->card, own_slave(worker, 21), values));
	expect(!memcmp(values, worker->outputs, sizeof(values)),
	       "program %d read analog outputs that it did not write", worker->number);
}

static void write_outputs(struct worker *worker)
{
	/* The outputs belong to the PLC while it runs. */
	if (worker->plc_running) {
		read_outputs(worker);
		return;
	}
	for (int channel = 0; channel < ASIPCI_CHANNELS; channel++)
		worker->outputs[channel] = 1000 * worker->number + rand_r(&worker->seed) % 1000;
	must(asipci_analog_write(worker->card, own_slave(worker, 21), 0xf, worker->outputs, 0));
}

static void read_profiles(struct worker *worker)
{
	uint16_t profiles[ASIPCI_ADDRESSES];

	must(asipci_circuit_get_detected(worker->card, worker->circuit, profiles));
	for (int n = 0; n < PROGRAMS_MAX; n++) {
		bool here = n % 2 == worker->number % 2;

		expect(profiles[1 + n] == (here ? 0xff07 : 0xffff) &&
			       profiles[11 + n] == (here ? 0xef37 : 0xffff) &&
			       profiles[21 + n] == (here ? 0x6f37 : 0xffff),
		       "program %d read profiles that are not circuit %d's", worker->number,
		       worker->circuit);
	}
}

static void write_memory(struct worker *worker)
{
	for (size_t i = 0; i < MEMORY_SHARE; i++)
		worker->memory[i] = worker->number << 5 | (rand_r(&worker->seed) & 31);
	must(asipci_plc_write(worker->card, worker->number * MEMORY_SHARE, worker->memory,
			      MEMORY_SHARE));
}

static void read_memory(struct worker *worker)
{
	uint8_t memory[MEMORY_SHARE];

	must(asipci_plc_read(worker->card, worker->number * MEMORY_SHARE, memory, MEMORY_SHARE));
	expect(!memcmp(memory, worker->memory, MEMORY_SHARE),
	       "program %d read PLC memory that it did not write", worker->number);
}

static void read_plc_status(struct worker *worker)
{
	struct asipci_plc_status status;

	must(asipci_plc_get_status(worker->card, &status));
	expect(status.running == worker->plc_running, "the PLC started or stopped");
}

static void work(int number, unsigned int commands)
{
	/* Short commands are listed twice: a buffer takes ten times the accesses. */
	static void (*const kinds[])(struct worker *) = {
		send_parameter, send_parameter, read_inputs,   read_inputs,
		read_outputs,	read_outputs,	write_outputs, write_outputs,
		read_profiles,	write_memory,	read_memory,   read_plc_status,
	};
	struct worker worker = {
		.card = guest_open(0), .seed = number, .number = number, .circuit = 1 + number % 2
	};
	struct asipci_plc_status status;

	must(asipci_plc_get_status(worker.card, &status));
	worker.plc_running = status.running;
	must(asipci_analog_read_outputs(worker.card, own_slave(&worker, 21), worker.outputs));
	write_memory(&worker);

	while (commands--)
		kinds[rand_r(&worker.seed) % (sizeof(kinds) / sizeof(*kinds))](&worker);
	read_memory(&worker);
	read_outputs(&worker);
	exit(0);
}

int main(int argc, char **argv)
{
	int programs = argc == 3 ? strtol(argv[1], NULL, 10) : 0;
	int status, failed = 0;

	expect(programs > 0 && programs <= PROGRAMS_MAX, "usage: vm-commands PROGRAMS COMMANDS");
	for (int number = 0; number < programs; number++) {
		pid_t pid = fork();

		expect(pid >= 0, "cannot fork");
		if (!pid)
			work(number, strtoul(argv[2], NULL, 10) / programs);
	}
	while (wait(&status) > 0)
		failed |= status;
	return !!failed;
}
