// SPDX-License-Identifier: GPL-2.0-only
/* A card that can be opened: its interrupt, its plant, and what confirms our assumptions. */

#include <unistd.h>

#include "doctor.h"
#include "findings.h"

#define INTERRUPT_WAIT_NS ASIPCI_MS(5000)
#define INTERRUPT_STEP_US 20000
/* The rest is the memory of the owner's PLC program, which stays out of a report for others. */
#define REPORTED_DPRAM 0x300
#define DPRAM_ROW 16

/* Each answer to a command should interrupt, and the survey has just given some commands. */
static int await_interrupt(struct asipci_card *card, struct asipci_status *status, uint64_t before)
{
	int64_t deadline = now_ns() + INTERRUPT_WAIT_NS;

	for (;;) {
		int ret = asipci_card_get_status(card, status, 0);

		if (ret < 0 || status->fault || status->state & ASIPCI_STATE_POLLING ||
		    status->interrupts > before || now_ns() > deadline)
			return ret;
		usleep(INTERRUPT_STEP_US);
	}
}

static void examine_interrupts(struct doctor *doctor, const struct pci_device *device,
			       const struct asipci_status *status, uint64_t before)
{
	bool polling = status->state & ASIPCI_STATE_POLLING;
	const char *cause = "no interrupt arrives from the card";

	if (!card_gives_data(status->fault) || (!polling && status->interrupts > before))
		return;
	if (polling && !status->fault &&
	    (!device || same_text(read_line("/sys/module/" DRIVER "/parameters/poll"), "Y"))) {
		add_finding(doctor, NOTE, "polling", "the driver polls, as it was told to", NULL);
		return;
	}

	if (status->fault)
		cause = asipci_fault_describe(status->fault);
	else if (polling)
		cause = "the card has no interrupt line, so the driver polls";
	add_finding(
		doctor, PROBLEM, "no-interrupts",
		textf("%s; try another slot and the firmware's settings for legacy PCI interrupts, or settle for polling from the next boot on",
		      cause),
		"echo options " DRIVER " poll=1 | sudo tee /etc/modprobe.d/asipci-poll.conf");
}

static void report_circuit(json_object *report, int circuit, const struct asipci_survey *survey)
{
	json_object *profiles;

	json_add_int(report, "circuit", circuit);
	json_add_slaves(report, "active", circuit, survey->status.active);
	json_add_slaves(report, "projected", circuit, survey->status.projected);
	profiles = json_add_object(report, "profiles");
	for_each_address(address, survey->status.detected)
		json_add_string(profiles, slave_text(ASIPCI_SLAVE_AT(circuit, address)),
				profile_text(survey->detected[address]));
}

static int report_dpram(struct asipci_card *card, json_object *rows)
{
	uint8_t bytes[REPORTED_DPRAM];
	int ret = asipci_card_read_dpram(card, 0, bytes, sizeof(bytes));

	for (size_t offset = 0; ret >= 0 && offset < sizeof(bytes); offset += DPRAM_ROW) {
		const char *row = textf("%03zx:", offset);

		for (size_t i = 0; i < DPRAM_ROW; i++)
			row = textf("%s %02x", row, bytes[offset + i]);
		json_add_string(rows, NULL, row);
	}
	return ret;
}

static int survey_circuits(struct asipci_card *card, const struct asipci_status *status,
			   struct findings *findings, json_object *circuits)
{
	for (int circuit = 1; circuit <= ASIPCI_CIRCUITS; circuit++) {
		json_object *report;
		struct asipci_survey survey;
		int64_t start = now_ns();
		int ret = asipci_circuit_survey(card, circuit, &survey);

		if (ret < 0)
			return ret;
		report = json_add_object(circuits, NULL);
		report_circuit(report, circuit, &survey);
		json_add_int(report, "survey_ns", now_ns() - start);
		examine_circuit(findings, status, circuit, &survey);
	}
	return 0;
}

static void report_unreadable(struct doctor *doctor)
{
	add_finding(doctor, PROBLEM, "unreadable", keep(asipci_last_error()), NULL);
}

static void examine_open_card(struct doctor *doctor, const struct pci_device *device,
			      struct asipci_status *status, json_object *report)
{
	json_object *circuits = json_add_array(report, "circuits");
	json_object *dpram = json_add_array(report, "dpram");
	struct findings findings = { .plant = doctor->ctx->plant };
	struct asipci_card *card = doctor->ctx->card;
	uint64_t before = status->interrupts;

	examine_card(&findings, status);
	if (card_gives_data(status->fault)) {
		if (survey_circuits(card, status, &findings, circuits) < 0 ||
		    report_dpram(card, dpram) < 0 || await_interrupt(card, status, before) < 0)
			report_unreadable(doctor);
		else
			examine_interrupts(doctor, device, status, before);
	}

	for (size_t i = 0; i < findings.count; i++) {
		const struct finding *finding = &findings.list[i];

		/* That one refers the reader to this command. */
		if (!same_text(finding->code, "polling"))
			add_finding(doctor, finding->is_problem ? PROBLEM : NOTE, finding->code,
				    finding->message, NULL);
	}
}

void examine_plant(struct doctor *doctor, const struct pci_device *device, const char *path,
		   json_object *parent)
{
	struct context *ctx = doctor->ctx;
	struct asipci_status status;
	struct asipci_info info;
	json_object *report;
	bool identified;

	if (asipci_card_open(&ctx->card, path, ASIPCI_READ_ONLY) < 0)
		ctx->card = NULL;
	if (!ctx->card || asipci_card_get_status(ctx->card, &status, ASIPCI_FRESH) < 0) {
		report_unreadable(doctor);
		close_card(ctx);
		return;
	}

	report = json_add_object(parent, "card");
	identified = asipci_card_get_info(ctx->card, &info) >= 0;
	json_add_string(report, "name", identified ? info.name : NULL);
	json_add_string(report, "date_code", identified ? info.date_code : NULL);
	json_add_string(report, "feature_letters", identified ? info.feature_letters : NULL);

	want_plant(ctx);
	examine_open_card(doctor, device, &status, report);
	json_add_string(report, "fault", status.fault ? asipci_fault_name(status.fault) : NULL);
	json_add_bool(report, "polling", status.state & ASIPCI_STATE_POLLING);
	json_add_count(report, "interrupts", status.interrupts);
	close_card(ctx);
}
