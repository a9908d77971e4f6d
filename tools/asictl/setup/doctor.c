// SPDX-License-Identifier: GPL-2.0-only
/* Which devices "doctor" looks at, and its report. */

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "doctor.h"

#define SIMULATOR "simulator"

void add_finding(struct doctor *doctor, enum weight weight, const char *code, const char *message,
		 const char *remedy)
{
	json_object *finding =
		json_add_object(weight == PROBLEM ? doctor->problems : doctor->notes, NULL);

	json_add_string(finding, "code", code);
	json_add_string(finding, "location", doctor->location);
	json_add_string(finding, "message", message);
	json_add_string(finding, "remedy", remedy);
}

static void report_module(json_object *report, const struct module *module)
{
	json_add_string(report, "path", module->path);
	json_add_string(report, "version", module->version);
	json_add_string(report, "signer", module->signer);
	json_add_string(report, "ids", module->ids);
	json_add_bool(report, "loaded", module->loaded);
	json_add_string(report, "loaded_version", module->loaded_version);
	json_add_bool(report, "signatures_enforced", module->signatures_enforced);
}

static json_object *report_device(json_object *devices, const struct pci_device *device)
{
	json_object *report = json_add_object(devices, NULL), *bars;

	json_add_string(report, "location", device->address);
	json_add_string(report, "id", device->id);
	json_add_string(report, "class", device->class);
	json_add_string(report, "revision", device->revision);
	json_add_optional(report, "irq", device->irq > 0, device->irq);
	bars = json_add_array(report, "bars");
	for (int i = 0; i < PCI_BARS; i++) {
		json_object *bar;

		if (!device->bars[i].size)
			continue;
		bar = json_add_object(bars, NULL);
		json_add_int(bar, "bar", i);
		json_add_string(bar, "type", device->bars[i].is_memory ? "memory" : "io");
		json_add_count(bar, "size", device->bars[i].size);
	}
	json_add_string(report, "driver", device->driver);
	json_add_string(report, "path", device->node);
	json_add_null(report, "card");
	return report;
}

/* A card's number, node or PCI address, as for every command; but it need not be bound. */
static bool is_named(const struct pci_device *device, const char *name)
{
	struct stat named, node;

	if (same_text(device->address, pci_parse_address(name)))
		return true;
	if (!strchr(name, '/'))
		return same_text(device->node, textf("/dev/" DRIVER "%s", name));
	return device->node && !stat(name, &named) && !stat(device->node, &node) &&
	       S_ISCHR(named.st_mode) && named.st_rdev == node.st_rdev;
}

static bool is_candidate(const struct doctor *doctor, const struct pci_device *device,
			 const char *name)
{
	if (name)
		return is_named(device, name) && pci_has_registers(device);
	return pci_is_ours(device) || pci_is_tigerjet(device) ||
	       pci_is_among(device, doctor->module.ids);
}

/* Beside a working card, a device with other IDs is likely an ISDN or I/O card. */
static enum weight weigh(const struct doctor *doctor, const struct pci_device *device,
			 const struct pci_device *candidates, size_t count)
{
	enum weight weight = PROBLEM;

	if (pci_is_among(device, doctor->module.ids))
		return PROBLEM;
	for (size_t i = 0; i < count; i++) {
		if (!pci_is_ours(&candidates[i]))
			continue;
		if (same_text(candidates[i].id, device->id))
			return PROBLEM;
		weight = NOTE;
	}
	return weight;
}

static void report_no_card(struct doctor *doctor, const char *name)
{
	doctor->location = NULL;
	if (name)
		add_finding(doctor, PROBLEM, "no-card", textf("there is no card at \"%s\"", name),
			    "env -u ASIPCI_DEVICE asictl doctor");
	else
		add_finding(
			doctor, PROBLEM, "no-card",
			"no PCI device has the ID that the card is taken to have (e159:0001 or e159:0002); check its seat, or find it in this list and give its address to \"asictl bind\"",
			"lspci -nnk");
}

/* Returns whether there is a candidate. */
static bool examine_computer(struct doctor *doctor, const char *name, json_object *devices)
{
	size_t total, count = 0;
	struct pci_device *all = pci_list(&total);
	struct pci_device *candidates = must(calloc(total + 1, sizeof(*candidates)));

	for (size_t i = 0; i < total; i++) {
		if (!pci_is_asi3_board(&all[i]) && is_candidate(doctor, &all[i], name))
			candidates[count++] = all[i];
	}
	for (size_t i = 0; i < total; i++) {
		if (!pci_is_asi3_board(&all[i]) || (name && !is_named(&all[i], name)))
			continue;
		doctor->location = all[i].address;
		report_device(devices, &all[i]);
		add_finding(
			doctor, count ? NOTE : PROBLEM, "unsupported-board",
			"this is an AS-i 3.0 board of Bihl+Wiedemann, whose registers this driver does not know; ask its maker for a driver",
			NULL);
	}

	doctor->location = NULL;
	if (count)
		examine_module(doctor, &candidates[0]);
	else if (!json_object_array_length(devices))
		report_no_card(doctor, name);

	for (const struct pci_device *device = candidates; device < candidates + count; device++) {
		json_object *report = report_device(devices, device);

		doctor->location = device->address;
		examine_binding(doctor, device, weigh(doctor, device, candidates, count));
		if (device->node && examine_access(doctor, device->node))
			examine_plant(doctor, device, device->node, report);
	}
	free(candidates);
	free(all);
	return count;
}

static bool is_socket(const char *name)
{
	struct stat st;

	return name && !stat(name, &st) && S_ISSOCK(st.st_mode);
}

static void examine_simulator(struct doctor *doctor, const char *path, json_object *devices)
{
	struct pci_device simulator = { .address = SIMULATOR, .node = path };

	doctor->location = SIMULATOR;
	examine_plant(doctor, NULL, path, report_device(devices, &simulator));
}

/* Printable; NULL for null. */
static const char *field(json_object *object, const char *key)
{
	const char *text = json_object_get_string(json_object_object_get(object, key));

	return text ? printable(text) : NULL;
}

static void print_module(const struct module *module)
{
	printf("Kernel:     %s\n", printable(module->kernel));
	if (module->loaded)
		printf("Module:     %s, loaded\n", printable(module->loaded_version ?: "?"));
	else if (module->path)
		printf("Module:     %s, not loaded\n", printable(module->version ?: "?"));
	else
		printf("Module:     not installed\n");
}

static void print_device(json_object *device)
{
	json_object *card = json_object_object_get(device, "card");

	printf("Device:     %s", field(device, "location"));
	if (field(device, "id"))
		printf(" (%s), driver %s", field(device, "id"), field(device, "driver") ?: "none");
	if (field(device, "path"))
		printf(", %s", field(device, "path"));
	putchar('\n');
	if (card && field(card, "name"))
		printf("  Card:     %s, date code %s, %s\n", field(card, "name"),
		       field(card, "date_code"),
		       same_text(field(card, "polling"), "true") ?
			       "polled" :
			       textf("%s interrupts", field(card, "interrupts")));
}

static void print_findings(json_object *findings, const char *label)
{
	for (size_t i = 0; i < json_object_array_length(findings); i++) {
		json_object *finding = json_object_array_get_idx(findings, i);
		const char *location = field(finding, "location");

		printf("%s %s%s%s\n", label, location ? textf("%s: ", location) : "",
		       field(finding, "message"),
		       field(finding, "remedy") ? textf(":\n    %s", field(finding, "remedy")) :
						  "");
	}
}

static void print_text(const struct doctor *doctor, json_object *devices)
{
	if (!same_text(doctor->location, SIMULATOR))
		print_module(&doctor->module);
	for (size_t i = 0; i < json_object_array_length(devices); i++)
		print_device(json_object_array_get_idx(devices, i));
	putchar('\n');
	print_findings(doctor->problems, coloured(RED, "Problem:"));
	print_findings(doctor->notes, coloured(YELLOW, "Note:"));
	if (!json_object_array_length(doctor->problems))
		puts(coloured(GREEN, "The card works, and the plant is as expected."));
}

static int run(struct context *ctx)
{
	const char *name = card_is_chosen(ctx) ? ctx->device ?: getenv("ASIPCI_DEVICE") : NULL;
	struct doctor doctor = { .ctx = ctx };
	json_object *root, *devices;
	bool found = true, ok;

	if (ctx->plant_path && need_plant(ctx))
		return STATUS_USAGE;

	root = json_new();
	module_describe(&doctor.module);
	json_add_string(root, "version", ASIPCI_VERSION);
	json_add_string(root, "kernel", doctor.module.kernel);
	report_module(json_add_object(root, "module"), &doctor.module);
	devices = json_add_array(root, "devices");
	doctor.problems = json_add_array(root, "problems");
	doctor.notes = json_add_array(root, "notes");

	if (is_socket(name))
		examine_simulator(&doctor, name, devices);
	else
		found = examine_computer(&doctor, name, devices);
	ok = !json_object_array_length(doctor.problems);
	json_add_bool(root, "ok", ok);

	if (ctx->json) {
		json_print(root);
	} else {
		print_text(&doctor, devices);
		json_object_put(root);
	}
	if (!found)
		return STATUS_NO_CARD;
	return ok ? STATUS_OK : STATUS_UNEXPECTED;
}

const struct command doctor_command = {
	.name = "doctor",
	.summary = "Find out why a card does not work, and how to mend that",
	.help = "Looks for candidates on the PCI bus, then at the module, the binding, the permissions, the interrupt and the plant. It changes nothing, needs no root, and never touches a device that the driver does not have. -d limits it to one device, which need not be bound.\n"
		"The exit status is 3 if there is a problem, and 4 if there is no candidate. The report from --json is the one to send with a question, or to confirm that a real card works.",
	.examples = {
		{ "doctor", "Names each problem, with the command that mends it." },
		{ "doctor --json", "Adds the PCI resources, the slaves' profiles and the dual-port RAM." },
	},
	.run = run,
};
