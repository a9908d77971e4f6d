// SPDX-License-Identifier: GPL-2.0-only
/* The Prometheus text format. */

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "totals.h"

enum family {
	/* The first are those of enum total_kind. */
	UP = TOTAL_KINDS,
	POLLING,
	INTERRUPTS,
	WATCHDOG_ARMED,
	WATCHDOG_TRIPPED,
	PLC_RUNNING,
	ONLINE,
	CONFIG_OK,
	PROTECTED,
	POWER_OK,
	POWER_FAILURES,
	SLAVES,
	SLAVE_INFO,
	SLAVE_ACTIVE,
	SLAVE_FAULT,
	SATURATED,
	FAMILIES,
};

/* A name that ends in _total is a counter's. */
static const struct {
	const char *name, *help;
} families[FAMILIES] = {
	[TELEGRAM_ERRORS] = { "slave_telegram_errors_total", "Telegrams that went wrong." },
	[CONFIG_ERRORS] = { "slave_config_errors_total",
			    "Times that the slave became missing, unexpected or of the wrong type." },
	[LOSSES] = { "slave_losses_total",
		     "Times that the slave dropped out of normal operation." },
	[PERIPHERAL_FAULTS] = { "slave_peripheral_faults_total",
				"Times that the slave began to report a fault." },
	[UP] = { "up", "Whether the card could be read." },
	[POLLING] = { "polling", "Whether the driver works without interrupts." },
	[INTERRUPTS] = { "interrupts_total", "Interrupts that the driver took." },
	[WATCHDOG_ARMED] = { "watchdog_armed", "Whether a program has armed the watchdog." },
	[WATCHDOG_TRIPPED] = { "watchdog_tripped", "Whether a trip awaits recovery." },
	[PLC_RUNNING] = { "plc_running", "Whether the card's PLC program runs." },
	[ONLINE] = { "circuit_online", "Whether the circuit is in normal operation." },
	[CONFIG_OK] = { "circuit_config_ok", "Whether the slaves are as projected." },
	[PROTECTED] = { "circuit_protected", "Whether the circuit is in protected mode." },
	[POWER_OK] = { "circuit_power_ok", "Whether the circuit has AS-i power." },
	[POWER_FAILURES] = { "circuit_power_failures_total", "Failures and dips of the supply." },
	[SLAVES] = { "circuit_slaves", "The number of slaves in each state." },
	[SLAVE_INFO] = { "slave_info", "The slave's name and profile; always 1." },
	[SLAVE_ACTIVE] = { "slave_active", "Whether the master exchanges data with the slave." },
	[SLAVE_FAULT] = { "slave_faulty", "Whether the slave reports a peripheral fault." },
	[SATURATED] = { "slave_telegram_errors_saturated",
			"Whether the telegram errors are a lower bound." },
};

/* The samples of a family must stand together, whichever card they come from. */
struct metrics {
	struct {
		FILE *file;
		char *text;
		size_t length;
	} samples[FAMILIES];
	/* With --json, the samples go here. */
	json_object *list;
	struct {
		const char *name, *value;
	} labels[5];
	int label_count;
};

/* Sets a label, and forgets those after it. */
static void label(struct metrics *metrics, int index, const char *name, const char *value)
{
	metrics->labels[index].name = name;
	metrics->labels[index].value = value ? value : "";
	metrics->label_count = index + 1;
}

static void sample(struct metrics *metrics, int family, uint64_t value)
{
	const char *name = textf("asipci_%s", families[family].name);
	FILE *file = metrics->samples[family].file;

	if (metrics->list) {
		json_object *object = json_add_object(metrics->list, NULL), *labels;

		json_add_string(object, "name", name);
		labels = json_add_object(object, "labels");
		for (int i = 0; i < metrics->label_count; i++)
			json_add_string(labels, metrics->labels[i].name, metrics->labels[i].value);
		json_add_count(object, "value", value);
		return;
	}

	fputs(name, file);
	for (int i = 0; i < metrics->label_count; i++) {
		fprintf(file, "%c%s=\"", i ? ',' : '{', metrics->labels[i].name);
		for (const char *at = printable(metrics->labels[i].value); *at; at++)
			fprintf(file, "%s%c", strchr("\"\\", *at) ? "\\" : "", *at);
		fputc('"', file);
	}
	fprintf(file, "} %" PRIu64 "\n", value);
}

static void flag(struct metrics *metrics, enum family family, bool value)
{
	sample(metrics, family, value);
}

static void add_slave(struct metrics *metrics, const struct asipci_plant *plant, int slave,
		      const struct asipci_survey *survey, const struct asipci_totals *totals)
{
	int address = ASIPCI_ADDRESS_OF(slave);
	uint64_t bit = ASIPCI_LIST_BIT(address);

	label(metrics, 2, "slave", slave_text(slave));
	for (int kind = 0; kind < TOTAL_KINDS; kind++)
		sample(metrics, kind, total_of(totals, address, kind)->count);
	flag(metrics, SATURATED, totals->saturated & bit);
	flag(metrics, SLAVE_ACTIVE, survey->status.active & bit);
	flag(metrics, SLAVE_FAULT, survey->status.faulty & bit);

	/* On the other series, a new name would cut a slave's history in two. */
	label(metrics, 3, "name", slave_name(plant, slave));
	label(metrics, 4, "profile",
	      profile_text(survey->status.projected & bit ? survey->projected[address] :
							    survey->detected[address]));
	sample(metrics, SLAVE_INFO, 1);
}

static void add_circuit(struct metrics *metrics, const struct asipci_plant *plant, int circuit,
			const struct asipci_survey *survey, const struct asipci_totals *totals)
{
	const struct asipci_circuit_status *state = &survey->status;
	uint64_t known = state->detected | state->projected | troubled_slaves(totals);

	label(metrics, 1, "circuit", textf("%d", circuit));
	flag(metrics, ONLINE, state->flags & ASIPCI_FLAG_NORMAL_OPERATION);
	flag(metrics, CONFIG_OK, state->flags & ASIPCI_FLAG_CONFIG_OK);
	flag(metrics, PROTECTED, !(state->flags & ASIPCI_FLAG_CONFIG_MODE));
	flag(metrics, POWER_OK, !(state->flags & ASIPCI_FLAG_POWER_FAIL));
	sample(metrics, POWER_FAILURES, totals->power_failures.count);

	for (int kind = ASIPCI_SLAVE_ACTIVE; kind <= ASIPCI_SLAVE_INACTIVE; kind++) {
		int count = 0;

		for_each_address(address, known)
			count += survey->state[address] == kind;
		label(metrics, 2, "state", asipci_slave_state_name(kind));
		sample(metrics, SLAVES, count);
	}
	for_each_address(address, known)
		add_slave(metrics, plant, ASIPCI_SLAVE_AT(circuit, address), survey, totals);
}

/* A card that fails is a sample of asipci_up and a message, so that the alarm gets through. */
static int add_card(struct metrics *metrics, struct context *ctx)
{
	struct asipci_survey surveys[ASIPCI_CIRCUITS];
	struct asipci_totals totals[ASIPCI_CIRCUITS];
	struct asipci_status status = { 0 };
	struct asipci_info info;
	int ret = want_plant(ctx);

	if (ret)
		return ret;
	ret = asipci_card_get_info(ctx->card, &info);
	if (ret < 0)
		return fail_call(ret, "cannot read the card's identity");
	label(metrics, 0, "card", info.location);

	for (int i = 0; ret >= 0 && i < ASIPCI_CIRCUITS; i++) {
		ret = asipci_circuit_survey(ctx->card, i + 1, &surveys[i]);
		if (ret >= 0)
			ret = asipci_circuit_get_totals(ctx->card, i + 1, &totals[i], ASIPCI_FRESH);
	}
	if (ret >= 0)
		ret = asipci_card_get_status(ctx->card, &status, 0);
	flag(metrics, UP, ret >= 0);
	if (ret < 0) {
		note("cannot read %s: %s", info.location, asipci_last_error());
		return STATUS_OK;
	}

	flag(metrics, POLLING, status.state & ASIPCI_STATE_POLLING);
	sample(metrics, INTERRUPTS, status.interrupts);
	flag(metrics, WATCHDOG_ARMED, status.state & ASIPCI_STATE_WATCHDOG_ARMED);
	flag(metrics, WATCHDOG_TRIPPED, status.state & ASIPCI_STATE_WATCHDOG_TRIPPED);
	flag(metrics, PLC_RUNNING, status.state & ASIPCI_STATE_PLC_RUNNING);
	for (int i = 0; i < ASIPCI_CIRCUITS; i++)
		add_circuit(metrics, ctx->plant, i + 1, &surveys[i], &totals[i]);
	return STATUS_OK;
}

static int add_cards(struct metrics *metrics, struct context *ctx)
{
	struct asipci_scan *scan = NULL;
	int ret = card_is_chosen(ctx) ? STATUS_OK : scan_cards(&scan);
	size_t count = scan ? asipci_scan_count(scan) : 0;

	if (!ret && !count)
		ret = open_card(ctx, ASIPCI_READ_ONLY) ?: add_card(metrics, ctx);
	for (size_t i = 0; !ret && i < count; i++) {
		struct context one = *ctx;

		one.device = asipci_scan_path(scan, i);
		ret = open_card(&one, ASIPCI_READ_ONLY) ?: add_card(metrics, &one);
		close_card(&one);
	}
	asipci_scan_free(scan);
	return ret;
}

static void print_family(int family, const char *samples)
{
	const char *name = families[family].name;

	printf("# HELP asipci_%s %s\n# TYPE asipci_%s %s\n%s", name, families[family].help, name,
	       strstr(name, "_total") ? "counter" : "gauge", samples);
}

static int run(struct context *ctx)
{
	struct metrics metrics = { 0 };
	json_object *root = json_new();
	int ret;

	if (ctx->json)
		metrics.list = json_add_array(root, "metrics");
	for (int i = 0; i < FAMILIES; i++)
		metrics.samples[i].file =
			must(open_memstream(&metrics.samples[i].text, &metrics.samples[i].length));

	ret = add_cards(&metrics, ctx);

	for (int i = 0; i < FAMILIES; i++) {
		int family = (UP + i) % FAMILIES;

		if (fclose(metrics.samples[family].file))
			must(NULL);
		if (!ret && metrics.samples[family].length)
			print_family(family, metrics.samples[family].text);
		free(metrics.samples[family].text);
	}
	if (!ret && ctx->json)
		json_print(root);
	else
		json_object_put(root);
	return ret;
}

const struct command metrics_command = {
	.name = "metrics",
	.summary = "Print states and totals for Prometheus",
	.help = "Covers every card unless one is chosen. A card that has failed gives asipci_up 0, and the exit status stays 0, so that the alarm gets through.",
	.examples = { { "metrics >asipci.new && mv asipci.new asipci.prom",
			"Feeds the node exporter's textfile collector." } },
	.run = run,
};
