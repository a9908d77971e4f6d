// SPDX-License-Identifier: LGPL-2.1-or-later
/* The plant that a card holds. */
#include <stdlib.h>
#include <string.h>

#include "setup.h"

/* A read-only handle cannot lock, so it reads until two readings agree. */
#define READINGS 5

struct export
{
	struct asipci_plant *plant;
	const struct asipci_plant *names;
	struct plant_faults remarks;
	int omissions;
	bool out_of_memory;
};

#define REMARK(export, ...) asipci_plant_fault(&(export)->remarks, 0, __VA_ARGS__)

static int read_steady(struct asipci_card *card, int circuit, struct setup *setup)
{
	int ret = asipci_setup_read(card, circuit, setup);

	for (int i = 1; !ret && i < READINGS; i++) {
		struct setup before = *setup;

		ret = asipci_setup_read(card, circuit, setup);
		if (!ret && !asipci_setup_compare(&before, setup, NULL, NULL))
			return 0;
	}
	return ret   ?:
		       asipci_fail(
			       -ASIPCI_E_LOCKED,
			       "another program keeps changing circuit %d; try again when it has finished",
			       circuit);
}

static char *copy(struct export *export, const char *text)
{
	char *result = text ? strdup(text) : NULL;

	export->out_of_memory |= text && !result;
	return result;
}

static void copy_names(struct export *export, int number, struct plant_slave *slave)
{
	const struct plant_slave *named = asipci_plant_slave(export->names, number);

	if (!named)
		return;
	slave->name = copy(export, named->name);
	slave->description = copy(export, named->description);
	for (int label = 0; label < LABELS; label++) {
		if (asipci_plant_label_fits(slave->profile, label))
			slave->label[label] = copy(export, named->label[label]);
		else if (named->label[label])
			REMARK(export, "the name %s is left out: %s is now %s, which has no %s",
			       QUOTED(named->label[label]), SLAVE_TEXT(number),
			       PROFILE_TEXT(slave->profile), asipci_plant_label_keys[label]);
	}
}

/* Why no slave can be what is projected at this address, or NULL. */
static const char *impossibility(const struct plant_circuit *circuit, int address, uint16_t profile)
{
	int partner = address - ASIPCI_B;

	if (asipci_profile_parse(PROFILE_TEXT(profile)) < 0)
		return "it is projected without a valid profile";
	if (partner > 0 && !asipci_plant_is_extended(profile))
		return "it is projected with an ID code other than A, which cannot take a B address";
	if (partner > 0 && circuit->slaves & ASIPCI_LIST_BIT(partner) &&
	    !asipci_plant_is_extended(circuit->slave[partner].profile))
		return "it is projected beside a standard slave with the same number";
	return NULL;
}

static void export_address(struct export *export, const struct setup *setup, int address)
{
	struct plant_circuit *circuit = &export->plant->circuit[setup->circuit - 1];
	int number = ASIPCI_SLAVE_AT(setup->circuit, address);
	const char *reason;

	if (!(setup->slaves & ASIPCI_LIST_BIT(address))) {
		if (asipci_plant_slave(export->names, number))
			REMARK(export, "%s is left out: it is in the plant file, but not projected",
			       SLAVE_TEXT(number));
		else if (setup->parameter[address] != PLANT_DEFAULT_PARAMETER)
			REMARK(export, "the parameter 0x%X of %s is left out: it is not projected",
			       setup->parameter[address], SLAVE_TEXT(number));
		return;
	}
	reason = impossibility(circuit, address, setup->profile[address]);
	if (reason) {
		REMARK(export, "%s is left out: %s", SLAVE_TEXT(number), reason);
		export->omissions++;
		return;
	}
	circuit->slaves |= ASIPCI_LIST_BIT(address);
	circuit->slave[address].profile = setup->profile[address];
	circuit->slave[address].parameter = setup->parameter[address];
	copy_names(export, number, &circuit->slave[address]);
}

static int export_circuit(struct export *export, struct asipci_card *card, int number)
{
	struct plant_circuit *circuit = &export->plant->circuit[number - 1];
	struct asipci_circuit_status status;
	struct setup setup;
	int ret = read_steady(card, number, &setup) ?: asipci_read_circuit(card, number, &status);

	if (ret)
		return ret;
	if (setup.marked) {
		REMARK(export,
		       "circuit %d may be half configured: a plant file is being applied, or that was interrupted",
		       number);
		export->omissions++;
	}
	if ((status.projected | status.offline_slaves) & ~USABLE_ADDRESSES) {
		REMARK(export,
		       "address 0 is left out of circuit %d: it is projected or an offline slave, which a plant file cannot say",
		       number);
		export->omissions++;
	}
	circuit->given = circuit->auto_address_given = circuit->offline_slaves_given = true;
	circuit->mode = setup.mode;
	circuit->auto_address = setup.auto_address;
	circuit->offline_slaves = setup.offline_slaves;
	if (export->names)
		circuit->description = copy(export, export->names->circuit[number - 1].description);
	for (int n = 2; n < ASIPCI_ADDRESSES; n++)
		export_address(export, &setup, NTH_ADDRESS(n));
	return 0;
}

int asipci_plant_export(struct asipci_plant **plant, struct asipci_card *card,
			const struct asipci_plant *names, asipci_plant_report_fn *report,
			void *user)
{
	struct export export = {
		.plant = calloc(1, sizeof(*export.plant)),
		.names = names,
		.remarks = { .path = asipci_card_get_path(card), .report = report, .user = user },
	};
	int ret;

	*plant = NULL;
	if (!export.plant)
		return asipci_fail_plain(-ENOMEM);
	if (names)
		export.plant->description = copy(&export, names->description);
	ret = export_circuit(&export, card, 1) ?: export_circuit(&export, card, 2);
	if (!ret && export.out_of_memory)
		ret = asipci_fail_plain(-ENOMEM);
	if (ret) {
		asipci_plant_free(export.plant);
		return ret;
	}
	*plant = export.plant;
	return export.omissions;
}
