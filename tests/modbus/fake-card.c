// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "fake-card.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

#define NO_SLAVE (ASIPCI_LIST_BIT(0) | ASIPCI_LIST_BIT(ASIPCI_B))

struct fake_card fake;

void fake_abort(const char *condition, const char *file, int line)
{
	printf("%s:%d: %s is false\n", file, line, condition);
	fflush(stdout);
	abort();
}

static struct asipci_circuit_status *circuit_at(int circuit)
{
	REQUIRE(circuit == 1 || circuit == 2);
	return &fake.status.circuit[circuit - 1];
}

static struct asipci_circuit_status *circuit_of(int slave)
{
	REQUIRE(slave == ASIPCI_SLAVE_AT(ASIPCI_CIRCUIT_OF(slave), ASIPCI_ADDRESS_OF(slave)));
	return circuit_at(ASIPCI_CIRCUIT_OF(slave));
}

static uint64_t bit_of(int slave)
{
	return ASIPCI_LIST_BIT(ASIPCI_ADDRESS_OF(slave));
}

static int outcome(void)
{
	return fake.fail_in && !--fake.fail_in ? fake.error : 0;
}

static int command(int circuit)
{
	circuit_at(circuit);
	fake.waits++;
	return outcome();
}

/* A change of configuration. One that is disruptive is refused if another has a claim. */
static int change(struct asipci_card *card, int circuit, bool disruptive, unsigned int flags)
{
	int error = command(circuit);

	REQUIRE(card->writable && fake.lock_depth && !flags);
	if (disruptive && circuit_at(circuit)->claimed & ~circuit_at(circuit)->own)
		return -ASIPCI_E_CLAIMED;
	fake.changes += !error;
	return error;
}

int asipci_card_get_info(struct asipci_card *card, struct asipci_info *info)
{
	*info = (struct asipci_info){ .name = "fake", .feature_letters = "cB" };
	return outcome();
}

int asipci_card_get_fd(struct asipci_card *card)
{
	return -1;
}

int asipci_card_get_status(struct asipci_card *card, struct asipci_status *status,
			   unsigned int flags)
{
	*status = fake.status;
	for (int i = 0; !card->writable && i < ASIPCI_CIRCUITS; i++)
		status->circuit[i].own = 0;
	return 0;
}

int asipci_card_exchange(struct asipci_card *card, struct asipci_image *image, unsigned int flags,
			 int64_t timeout_ns)
{
	int error = outcome();

	REQUIRE(!flags && !timeout_ns);
	for (int i = 0; i < ASIPCI_CIRCUITS; i++) {
		for (uint64_t rest = image->staged[i]; rest && !error; rest &= rest - 1) {
			int address = __builtin_ctzll(rest);

			REQUIRE(card->writable && fake.status.circuit[i].own >> address & 1);
			fake.changes += fake.outputs[i][address] != image->values[i][address];
			fake.outputs[i][address] = image->values[i][address];
		}
		image->staged[i] = 0;
	}
	return error;
}

int asipci_image_set(struct asipci_image *image, int slave, int value)
{
	REQUIRE(circuit_of(slave) && !(bit_of(slave) & NO_SLAVE) && value >= 0 && value < 16);
	image->staged[ASIPCI_CIRCUIT_OF(slave) - 1] |= bit_of(slave);
	image->values[ASIPCI_CIRCUIT_OF(slave) - 1][ASIPCI_ADDRESS_OF(slave)] = value;
	return 0;
}

int asipci_image_get(const struct asipci_image *image, int slave)
{
	REQUIRE(circuit_of(slave)->active & bit_of(slave));
	return slave & 0xf;
}

int asipci_image_get_output(const struct asipci_image *image, int slave)
{
	circuit_of(slave);
	return fake.outputs[ASIPCI_CIRCUIT_OF(slave) - 1][ASIPCI_ADDRESS_OF(slave)];
}

int asipci_image_get_flags(const struct asipci_image *image, int circuit)
{
	return circuit_at(circuit)->flags;
}

int asipci_image_get_host_flags(const struct asipci_image *image, int circuit)
{
	return circuit_at(circuit)->host_flags;
}

int asipci_image_get_state(const struct asipci_image *image)
{
	return fake.status.state;
}

uint64_t asipci_image_get_active(const struct asipci_image *image, int circuit)
{
	return circuit_at(circuit)->active;
}

int asipci_analog_read(struct asipci_card *card, int slave, int16_t values[ASIPCI_CHANNELS])
{
	REQUIRE(ASIPCI_ADDRESS_OF(slave) >= 1 && ASIPCI_ADDRESS_OF(slave) < ASIPCI_B);
	for (int i = 0; i < ASIPCI_CHANNELS; i++)
		values[i] = slave & i;
	return command(ASIPCI_CIRCUIT_OF(slave));
}

int asipci_analog_read_outputs(struct asipci_card *card, int slave, int16_t values[ASIPCI_CHANNELS])
{
	return asipci_analog_read(card, slave, values);
}

int asipci_analog_write(struct asipci_card *card, int slave, unsigned int channels,
			const int16_t values[ASIPCI_CHANNELS], unsigned int flags)
{
	REQUIRE(card->writable && circuit_of(slave)->own & bit_of(slave));
	REQUIRE(ASIPCI_ADDRESS_OF(slave) < ASIPCI_B && channels >= 1 && channels < 16);
	fake.changes++;
	return command(ASIPCI_CIRCUIT_OF(slave));
}

int asipci_card_claim(struct asipci_card *card, const char *name, const struct asipci_claim *claims,
		      size_t count)
{
	int error = outcome();

	for (size_t i = 0; !error && i < count; i++) {
		struct asipci_circuit_status *circuit = circuit_of(claims[i].slave);
		uint64_t bit = bit_of(claims[i].slave);

		REQUIRE(card->writable && !(bit & (NO_SLAVE | circuit->claimed)) &&
			!claims[i].safe);
		circuit->claimed |= bit;
		circuit->own |= bit;
		fake.changes++;
	}
	return error;
}

int asipci_slave_release(struct asipci_card *card, int slave)
{
	struct asipci_circuit_status *circuit = circuit_of(slave);

	if (circuit->own & bit_of(slave)) {
		circuit->own &= ~bit_of(slave);
		circuit->claimed &= ~bit_of(slave);
		fake.outputs[ASIPCI_CIRCUIT_OF(slave) - 1][ASIPCI_ADDRESS_OF(slave)] = 0;
	}
	return 0;
}

int asipci_card_release(struct asipci_card *card)
{
	for (int circuit = 1; circuit <= ASIPCI_CIRCUITS; circuit++)
		while (circuit_at(circuit)->own) {
			int address = __builtin_ctzll(circuit_at(circuit)->own);

			asipci_slave_release(card, ASIPCI_SLAVE_AT(circuit, address));
		}
	return 0;
}

int asipci_slave_get_owner(struct asipci_card *card, int slave, struct asipci_owner *owner)
{
	return !!(circuit_of(slave)->claimed & bit_of(slave));
}

int asipci_card_lock(struct asipci_card *card, int64_t timeout_ns)
{
	int error = command(1);

	fake.lock_depth += !error;
	return error;
}

int asipci_card_unlock(struct asipci_card *card)
{
	REQUIRE(fake.lock_depth--);
	return 0;
}

int asipci_circuit_set_mode(struct asipci_card *card, int circuit, enum asipci_mode mode,
			    unsigned int flags)
{
	return change(card, circuit, mode == ASIPCI_MODE_PROTECTED, flags);
}

int asipci_circuit_set_host_flags(struct asipci_card *card, int circuit, unsigned int mask,
				  unsigned int values, unsigned int flags)
{
	REQUIRE(card->writable && !flags && mask < 8);
	/* Only going offline needs no lock. */
	REQUIRE(fake.lock_depth || (mask == ASIPCI_HOST_OFFLINE && values == mask));
	REQUIRE(!(fake.status.state & ASIPCI_STATE_WATCHDOG_TRIPPED));
	circuit_at(circuit)->host_flags = (circuit_at(circuit)->host_flags & ~mask) | values;
	fake.changes++;
	return outcome();
}

/* The slaves are by turns analog outputs, analog inputs and digital. */
int asipci_circuit_get_detected(struct asipci_card *card, int circuit,
				uint16_t profiles[ASIPCI_ADDRESSES])
{
	static const uint16_t kinds[] = { 0x6f37, 0xef37, 0xff07 };

	for (int address = 0; address < ASIPCI_ADDRESSES; address++)
		profiles[address] = kinds[address % 3];
	return command(circuit);
}

int asipci_circuit_get_projected(struct asipci_card *card, int circuit,
				 uint16_t profiles[ASIPCI_ADDRESSES])
{
	return asipci_circuit_get_detected(card, circuit, profiles);
}

int asipci_circuit_set_projected(struct asipci_card *card, int circuit,
				 const uint16_t profiles[ASIPCI_ADDRESSES], unsigned int flags)
{
	return change(card, circuit, true, flags);
}

int asipci_circuit_set_projected_list(struct asipci_card *card, int circuit, uint64_t list,
				      unsigned int flags)
{
	REQUIRE(!(list & NO_SLAVE));
	return change(card, circuit, true, flags);
}

int asipci_circuit_set_offline_slaves(struct asipci_card *card, int circuit, uint64_t list,
				      unsigned int flags)
{
	REQUIRE(!(list & NO_SLAVE));
	return change(card, circuit, false, flags);
}

int asipci_circuit_get_parameters(struct asipci_card *card, int circuit,
				  uint8_t parameters[ASIPCI_ADDRESSES])
{
	memset(parameters, 0xf, ASIPCI_ADDRESSES);
	return command(circuit);
}

int asipci_circuit_get_permanent(struct asipci_card *card, int circuit,
				 uint8_t parameters[ASIPCI_ADDRESSES])
{
	return asipci_circuit_get_parameters(card, circuit, parameters);
}

int asipci_circuit_set_permanent(struct asipci_card *card, int circuit,
				 const uint8_t parameters[ASIPCI_ADDRESSES])
{
	for (int address = 0; address < ASIPCI_ADDRESSES; address++)
		REQUIRE(parameters[address] < 16);
	return change(card, circuit, false, 0);
}

int asipci_circuit_store_parameters(struct asipci_card *card, int circuit)
{
	return change(card, circuit, false, 0);
}

int asipci_circuit_store_config(struct asipci_card *card, int circuit, unsigned int flags)
{
	return change(card, circuit, true, flags);
}

int asipci_slave_send_parameter(struct asipci_card *card, int slave, int parameter)
{
	const struct asipci_circuit_status *circuit = circuit_of(slave);

	REQUIRE(!(bit_of(slave) & (NO_SLAVE | (circuit->claimed & ~circuit->own))));
	REQUIRE(parameter >= 0 && parameter < 16);
	return change(card, ASIPCI_CIRCUIT_OF(slave), false, 0) ?: parameter;
}

int asipci_slave_set_address(struct asipci_card *card, int slave, int address, unsigned int flags,
			     int *now_at)
{
	REQUIRE(circuit_of(slave) && ASIPCI_SLAVE_AT(1, address) > 0);
	return change(card, ASIPCI_CIRCUIT_OF(slave), true, flags);
}

int asipci_circuit_get_totals(struct asipci_card *card, int circuit, struct asipci_totals *totals,
			      unsigned int flags)
{
	REQUIRE(!(flags & ASIPCI_CLEAR));
	*totals = (struct asipci_totals){ .since_ns = 1, .power_failures.count = fake.waits };
	totals->slave[1].telegram_errors.count = (uint64_t)fake.waits << 15;
	return command(circuit);
}
