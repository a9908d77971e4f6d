// SPDX-License-Identifier: GPL-2.0-only

#include <string.h>

#include "findings.h"

struct report {
	struct asipci_status status;
	struct asipci_survey surveys[ASIPCI_CIRCUITS];
	struct findings findings;
	int first, last;
};

static const struct {
	enum asipci_flag bit;
	const char *key, *name;
} flags[] = {
	{ ASIPCI_FLAG_CONFIG_OK, "config_ok", "config-ok" },
	{ ASIPCI_FLAG_PERIPHERY_OK, "periphery_ok", "periphery-ok" },
	{ ASIPCI_FLAG_SLAVE_ZERO, "slave_zero", "slave-zero" },
	{ ASIPCI_FLAG_AUTO_ADDRESS_ASSIGN, "auto_address_assign", "auto-address-assign" },
	{ ASIPCI_FLAG_AUTO_ADDRESS_AVAILABLE, "auto_address_available", "auto-address-available" },
	{ ASIPCI_FLAG_POWER_FAIL, "power_fail", "power-fail" },
	/* The text has these in words. */
	{ ASIPCI_FLAG_CONFIG_MODE, "config_mode", NULL },
	{ ASIPCI_FLAG_NORMAL_OPERATION, "normal_operation", NULL },
	{ ASIPCI_FLAG_OFFLINE, "offline", NULL },
};

static const char *mode_of(const struct asipci_circuit_status *state)
{
	return mode_name(state->flags & ASIPCI_FLAG_CONFIG_MODE ? ASIPCI_MODE_CONFIG :
								  ASIPCI_MODE_PROTECTED);
}

static const char *phase_of(const struct asipci_circuit_status *state)
{
	if (state->flags & (ASIPCI_FLAG_OFFLINE | ASIPCI_FLAG_POWER_FAIL))
		return "offline";
	return state->flags & ASIPCI_FLAG_NORMAL_OPERATION ? "online" : "starting";
}

static void fill_circuit(json_object *object, int circuit, const struct asipci_survey *survey)
{
	const struct asipci_circuit_status *state = &survey->status;
	json_object *bits;

	json_add_int(object, "circuit", circuit);
	json_add_string(object, "mode", mode_of(state));
	json_add_string(object, "phase", phase_of(state));
	bits = json_add_object(object, "flags");
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++)
		json_add_bool(bits, flags[i].key, state->flags & flags[i].bit);
	json_add_slaves(object, "active", circuit, state->active);
	json_add_slaves(object, "detected", circuit, state->detected);
	json_add_slaves(object, "projected", circuit, state->projected);
	json_add_slaves(object, "missing", circuit, survey->missing);
	json_add_slaves(object, "unexpected", circuit, survey->unexpected);
	json_add_slaves(object, "wrong_type", circuit, survey->wrong_type);
	json_add_slaves(object, "peripheral_fault", circuit, state->faulty);
	json_add_slaves(object, "claimed", circuit, state->claimed);
}

static void print_json(const struct context *ctx, const struct report *report)
{
	const struct asipci_status *status = &report->status;
	json_object *root = json_new(), *circuits, *problems, *notes;

	json_add_string(root, "path", asipci_card_get_path(ctx->card));
	json_add_bool(root, "ok", !report->findings.problems);
	json_add_string(root, "fault", status->fault ? asipci_fault_name(status->fault) : NULL);
	json_add_bool(root, "polling", status->state & ASIPCI_STATE_POLLING);
	json_add_bool(root, "plc_running", status->state & ASIPCI_STATE_PLC_RUNNING);
	json_add_owner(root, "lock_owner",
		       status->state & ASIPCI_STATE_LOCKED ? &status->lock_owner : NULL);
	json_fill_watchdog(json_add_object(root, "watchdog"), status);
	circuits = json_add_array(root, "circuits");
	for (int circuit = report->first; circuit <= report->last; circuit++)
		fill_circuit(json_add_object(circuits, NULL), circuit,
			     &report->surveys[circuit - 1]);

	problems = json_add_array(root, "problems");
	notes = json_add_array(root, "notes");
	for (size_t i = 0; i < report->findings.count; i++) {
		const struct finding *finding = &report->findings.list[i];
		json_object *object = json_add_object(finding->is_problem ? problems : notes, NULL);

		json_add_string(object, "code", finding->code);
		json_add_optional(object, "circuit", finding->circuit, finding->circuit);
		json_add_string(object, "slave",
				finding->slave < 0 ? NULL : slave_text(finding->slave));
		json_add_string(object, "message", finding->message);
	}
	json_print(root);
}

static void print_circuit(int circuit, const struct asipci_circuit_status *state)
{
	const char *names = NULL;

	printf("Circuit %d:  %s, %s mode, %d active, %d projected\n", circuit, phase_of(state),
	       mode_of(state), __builtin_popcountll(state->active),
	       __builtin_popcountll(state->projected));
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++) {
		if (flags[i].name && state->flags & flags[i].bit)
			names = textf("%s %s", names ? names : "", flags[i].name);
	}
	printf("  Flags:   %s\n", names ? names : " none");
}

static void print_findings(const struct findings *findings, bool problems, const char *label)
{
	for (size_t i = 0; i < findings->count; i++) {
		if (findings->list[i].is_problem == problems)
			printf("%s %s\n", label, printable(findings->list[i].message));
	}
}

static void print_text(const struct context *ctx, const struct report *report)
{
	printf("Card:       %s\n", printable(asipci_card_get_path(ctx->card)));
	printf("Watchdog:   %s\n", watchdog_text(&report->status));
	for (int circuit = report->first; circuit <= report->last; circuit++)
		print_circuit(circuit, &report->surveys[circuit - 1].status);
	putchar('\n');
	print_findings(&report->findings, true, coloured(RED, "Problem:"));
	print_findings(&report->findings, false, coloured(YELLOW, "Note:"));
	if (!report->findings.problems)
		puts(coloured(GREEN, "The plant is as expected."));
}

/* Returns a library error. */
static int gather(struct context *ctx, struct report *report)
{
	int ret = asipci_card_get_status(ctx->card, &report->status, ASIPCI_FRESH);

	if (ret < 0)
		return ret;
	memset(&report->findings, 0, sizeof(report->findings));
	report->findings.plant = ctx->plant;
	examine_card(&report->findings, &report->status);
	if (!card_gives_data(report->status.fault))
		report->last = 0;

	for (int circuit = report->first; circuit <= report->last; circuit++) {
		struct asipci_survey *survey = &report->surveys[circuit - 1];

		ret = asipci_circuit_survey(ctx->card, circuit, survey);
		if (ret < 0)
			return ret;
		examine_circuit(&report->findings, &report->status, circuit, survey);
	}
	return 0;
}

static int run(struct context *ctx)
{
	struct report report = { 0 };
	int ret = parse_circuits(ctx, &report.first, &report.last);

	if (!ret)
		ret = open_card(ctx, ASIPCI_READ_ONLY);
	if (!ret)
		ret = want_plant(ctx);
	if (ret)
		return ret;
	ret = gather(ctx, &report);
	/* Our own commands may be the first to show that the firmware has stalled. */
	if (ret == -ASIPCI_E_CARD_FAULT || ret == -ASIPCI_E_NO_ANSWER)
		ret = gather(ctx, &report);
	if (ret < 0)
		return fail_call(ret, "cannot read the card");
	(ctx->json ? print_json : print_text)(ctx, &report);
	return report.findings.problems ? STATUS_UNEXPECTED : STATUS_OK;
}

const struct command status_command = {
	.name = "status",
	.usage = "[CIRCUIT]",
	.summary = "Show modes, flags and the watchdog, and say what is wrong",
	.help = "The exit status is 3 if there is a problem. A circuit with no slave projected or detected counts as unused, and is no problem, as long as the other is in use.",
	.examples = {
		{ "status", "Checks the card and both circuits." },
		{ "status 1 --json", "Reports on the card and circuit 1, for a script." },
	},
	.complete = { "1 2" },
	.max_operands = 1,
	.run = run,
};
