// SPDX-License-Identifier: LGPL-2.1-or-later
/* A plant in memory, and what can be asked of it. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "plant.h"

const char *const asipci_plant_label_keys[LABELS] = {
	"in0", "in1", "in2", "in3", "out0", "out1", "out2", "out3", "ch0", "ch1", "ch2", "ch3",
};

void asipci_plant_fault(struct plant_faults *faults, unsigned int line, const char *format, ...)
{
	char message[MESSAGE_SIZE];
	va_list args;

	if (!faults)
		return;
	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	if (!faults->count++) {
		if (line)
			asipci_fail(-1, "%s:%u: %s", faults->path, line, message);
		else
			asipci_fail(-1, "%s: %s", faults->path, message);
		snprintf(faults->first, sizeof(faults->first), "%s", asipci_last_error());
	}
	if (faults->report)
		faults->report(faults->user, faults->path, line, message);
}

void asipci_plant_slave_clear(struct plant_slave *slave)
{
	free(slave->name);
	free(slave->description);
	for (int label = 0; label < LABELS; label++)
		free(slave->label[label]);
	memset(slave, 0, sizeof(*slave));
}

void asipci_plant_free(struct asipci_plant *plant)
{
	if (!plant)
		return;
	for (int i = 0; i < ASIPCI_CIRCUITS; i++) {
		for (int address = 0; address < ASIPCI_ADDRESSES; address++)
			asipci_plant_slave_clear(&plant->circuit[i].slave[address]);
		free(plant->circuit[i].description);
	}
	free(plant->description);
	free(plant);
}

bool asipci_plant_label_fits(uint16_t profile, int label)
{
	struct asipci_profile_info info;
	int index = label % 4;

	asipci_profile_decode(profile, &info);
	if (label >= LABEL_CHANNEL)
		return index < info.analog_inputs || index < info.analog_outputs;
	return (label >= LABEL_OUT ? info.outputs : info.inputs) >> index & 1;
}

bool asipci_plant_is_extended(uint16_t profile)
{
	struct asipci_profile_info info;

	asipci_profile_decode(profile, &info);
	return info.extended;
}

char *asipci_plant_slave_format(int slave, uint16_t profile, char text[ASIPCI_TEXT_SIZE])
{
	char *end = strchr(asipci_slave_format(slave, text), '\0');

	if (ASIPCI_ADDRESS_OF(slave) < ASIPCI_B && asipci_plant_is_extended(profile))
		stpcpy(end, "A");
	return text;
}

static const struct plant_circuit *given_circuit(const struct asipci_plant *plant, int circuit)
{
	if (!plant || circuit < 1 || circuit > ASIPCI_CIRCUITS ||
	    !plant->circuit[circuit - 1].given)
		return NULL;
	return &plant->circuit[circuit - 1];
}

const struct plant_slave *asipci_plant_slave(const struct asipci_plant *plant, int slave)
{
	const struct plant_circuit *circuit = given_circuit(plant, ASIPCI_CIRCUIT_OF(slave));
	int address = ASIPCI_ADDRESS_OF(slave);

	if (!circuit || address >= ASIPCI_ADDRESSES || !(circuit->slaves >> address & 1))
		return NULL;
	return &circuit->slave[address];
}

const char *asipci_plant_get_description(const struct asipci_plant *plant, int slave)
{
	const struct plant_slave *planned = asipci_plant_slave(plant, slave);

	return planned ? planned->description : NULL;
}

uint64_t asipci_plant_get_slaves(const struct asipci_plant *plant, int circuit)
{
	const struct plant_circuit *given = given_circuit(plant, circuit);

	return given ? given->slaves : 0;
}

static int not_planned(int slave)
{
	return asipci_check_slave(slave) ?:
		       asipci_fail(-ENOENT, "the plant has no slave %s", SLAVE_TEXT(slave));
}

int asipci_plant_get_profile(const struct asipci_plant *plant, int slave)
{
	const struct plant_slave *planned = asipci_plant_slave(plant, slave);

	return planned ? planned->profile : not_planned(slave);
}

int asipci_plant_get_parameter(const struct asipci_plant *plant, int slave)
{
	const struct plant_slave *planned = asipci_plant_slave(plant, slave);

	return planned ? planned->parameter : not_planned(slave);
}

static int not_given(int circuit, const char *key)
{
	return asipci_check_circuit(circuit) ?:
		       asipci_fail(-ENOENT, "the plant gives no %s for circuit %d", key, circuit);
}

int asipci_plant_get_mode(const struct asipci_plant *plant, int circuit)
{
	const struct plant_circuit *given = given_circuit(plant, circuit);

	return given ? (int)given->mode : not_given(circuit, "mode");
}

int asipci_plant_get_auto_address(const struct asipci_plant *plant, int circuit)
{
	const struct plant_circuit *given = given_circuit(plant, circuit);

	if (!given || !given->auto_address_given)
		return not_given(circuit, "auto-address");
	return given->auto_address;
}

int asipci_plant_get_offline_slaves(const struct asipci_plant *plant, int circuit, uint64_t *list)
{
	const struct plant_circuit *given = given_circuit(plant, circuit);

	if (!given || !given->offline_slaves_given)
		return not_given(circuit, "offline-slaves");
	*list = given->offline_slaves;
	return 0;
}
