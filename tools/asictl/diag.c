// SPDX-License-Identifier: GPL-2.0-only

#include <inttypes.h>

#include "totals.h"

const char *const total_keys[TOTAL_KINDS] = { "telegram_errors", "config_errors", "losses",
					      "peripheral_faults" };

const struct asipci_total *total_of(const struct asipci_totals *totals, int address,
				    enum total_kind kind)
{
	const struct asipci_slave_totals *slave = &totals->slave[address];
	const struct asipci_total *all[TOTAL_KINDS] = { &slave->telegram_errors,
							&slave->config_errors, &slave->losses,
							&slave->peripheral_faults };

	return all[kind];
}

uint64_t troubled_slaves(const struct asipci_totals *totals)
{
	uint64_t list = 0;

	for (int address = 0; address < ASIPCI_ADDRESSES; address++) {
		for (int kind = 0; kind < TOTAL_KINDS; kind++) {
			if (total_of(totals, address, kind)->count)
				list |= ASIPCI_LIST_BIT(address);
		}
	}
	return list;
}

static json_object *add_total(json_object *parent, const char *key,
			      const struct asipci_total *total)
{
	json_object *object = json_add_object(parent, key);

	json_add_count(object, "count", total->count);
	json_add_time(object, "last", total->last_ns);
	return object;
}

static void fill_circuit(json_object *object, const struct asipci_plant *plant, int circuit,
			 const struct asipci_totals *totals, uint64_t known)
{
	json_object *slaves;

	json_add_int(object, "circuit", circuit);
	json_add_time(object, "since", totals->since_ns);
	add_total(object, "power_failures", &totals->power_failures);
	slaves = json_add_array(object, "slaves");
	known |= troubled_slaves(totals);
	for_each_address(address, known) {
		json_object *entry = json_add_object(slaves, NULL);
		int slave = ASIPCI_SLAVE_AT(circuit, address);

		json_add_string(entry, "slave", slave_text(slave));
		json_add_string(entry, "name", slave_name(plant, slave));
		for (int kind = 0; kind < TOTAL_KINDS; kind++) {
			json_object *total =
				add_total(entry, total_keys[kind], total_of(totals, address, kind));

			if (kind == TELEGRAM_ERRORS)
				json_add_bool(total, "saturated",
					      totals->saturated & ASIPCI_LIST_BIT(address));
		}
	}
}

static void add_row(struct table *table, const struct asipci_plant *plant, int circuit, int address,
		    const struct asipci_totals *totals)
{
	int slave = ASIPCI_SLAVE_AT(circuit, address);
	int64_t last = 0;

	table_cell(table, PLAIN, slave_text(slave));
	table_cell(table, PLAIN, slave_name(plant, slave));
	for (int kind = 0; kind < TOTAL_KINDS; kind++) {
		const struct asipci_total *total = total_of(totals, address, kind);
		bool more = kind == TELEGRAM_ERRORS && totals->saturated & ASIPCI_LIST_BIT(address);

		table_cell(table, total->count ? YELLOW : PLAIN,
			   textf("%" PRIu64 "%s", total->count, more ? "+" : ""));
		if (total->last_ns > last)
			last = total->last_ns;
	}
	table_cell(table, PLAIN, time_text(last));
}

static void print_circuit(const struct asipci_plant *plant, int circuit,
			  const struct asipci_totals *totals)
{
	const struct asipci_total *power = &totals->power_failures;
	struct table *table = table_new("SLAVE\tNAME\tTELEGRAM\tCONFIG\tLOST\tPERIPHERAL\tLAST");
	uint64_t troubled = troubled_slaves(totals);

	printf("%s, since %s\n", coloured(BOLD, textf("Circuit %d", circuit)),
	       time_text(totals->since_ns));
	if (power->count)
		printf("Power failures: %" PRIu64 ", the last at %s\n", power->count,
		       time_text(power->last_ns));
	else
		puts("Power failures: 0");
	for_each_address(address, troubled)
		add_row(table, plant, circuit, address, totals);
	table_print(table);
	if (!troubled)
		puts("No slave has had an error.");
}

/* Totals that the card does not feed would pass for a clean plant. */
static void note_limits(struct asipci_card *card)
{
	struct asipci_info info;

	if (asipci_card_get_info(card, &info) < 0)
		return;
	if (!(info.features & ASIPCI_FEATURE_ERROR_COUNTERS))
		note("this card does not count telegram errors");
	if (!(info.features & ASIPCI_FEATURE_DIAGNOSIS))
		note("this card does not remember brief faults, so some may be missing");
}

static int report(struct context *ctx, int first, int last, unsigned int flags)
{
	json_object *root = json_new(), *circuits = json_add_array(root, "circuits");
	struct asipci_status status;
	int ret = read_status(ctx, &status), circuit;

	/* What was cleared is printed even if the next circuit fails, as it exists nowhere else. */
	for (circuit = first; !ret && circuit <= last; circuit++) {
		const struct asipci_circuit_status *lists = &status.circuit[circuit - 1];
		struct asipci_totals totals;
		int error = asipci_circuit_get_totals(ctx->card, circuit, &totals, flags);

		if (error < 0) {
			ret = fail_call(error, "cannot read the totals of circuit %d", circuit);
			break;
		}
		if (ctx->json) {
			fill_circuit(json_add_object(circuits, NULL), ctx->plant, circuit, &totals,
				     lists->detected | lists->projected);
			continue;
		}
		if (circuit > first)
			putchar('\n');
		print_circuit(ctx->plant, circuit, &totals);
	}
	if (ctx->json && circuit > first)
		json_print(root);
	else
		json_object_put(root);
	return ret;
}

static int run(struct context *ctx)
{
	bool clear = option_value(ctx, "clear");
	int first, last, ret = parse_circuits(ctx, &first, &last);

	if (!ret)
		ret = open_card(ctx, clear ? ASIPCI_READ_WRITE : ASIPCI_READ_ONLY);
	if (!ret)
		ret = want_plant(ctx);
	if (!ret)
		ret = report(ctx, first, last, ASIPCI_FRESH | (clear ? ASIPCI_CLEAR : 0));
	if (!ret)
		note_limits(ctx->card);
	return ret;
}

const struct command diag_command = {
	.name = "diag",
	.usage = "[CIRCUIT] [--clear]",
	.summary = "Show the error totals of slaves and circuits",
	.help = "The driver counts, whether or not a program runs, each slave's faulty telegrams (TELEGRAM), the times that it became missing, unexpected or of the wrong type, however briefly (CONFIG), that it dropped out (LOST), and that it reported a fault (PERIPHERAL). A + marks a count that is too low, because the card's own counter overflowed. Reading the totals does not change them.",
	.options = { { "clear", NULL, "Show the totals, then zero them for every reader.", 0 } },
	.examples = {
		{ "diag", "Finds the slave with the bad cable." },
		{ "diag 1 --clear", "Starts circuit 1 afresh after the repair." },
	},
	.complete = { "1 2" },
	.max_operands = 1,
	.run = run,
};
