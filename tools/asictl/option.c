// SPDX-License-Identifier: GPL-2.0-only

#include <string.h>

#include "asictl.h"

enum name {
	AUTO_ADDRESS,
	DATA_EXCHANGE,
	OFFLINE_SLAVES,
	CONFIG_OK_DELAY,
	NAMES
};

static const char *const names[NAMES + 1] = { "auto-address", "data-exchange", "offline-slaves",
					      "config-ok-delay" };
static const unsigned int host_flags[] = {
	[AUTO_ADDRESS] = ASIPCI_HOST_AUTO_ADDRESS, [DATA_EXCHANGE] = ASIPCI_HOST_DATA_EXCHANGE
};

static const char *value_text(const struct asipci_status *status, int circuit, enum name name)
{
	const struct asipci_circuit_status *state = &status->circuit[circuit - 1];
	char list[ASIPCI_LIST_TEXT_SIZE];

	if (name == CONFIG_OK_DELAY)
		return duration_text(status->config_ok_delay_ns);
	if (name != OFFLINE_SLAVES)
		return yes_no(state->host_flags & host_flags[name]);
	if (!state->offline_slaves)
		return "none";
	return textf("%s", asipci_list_format(state->offline_slaves, list));
}

static void print_json(const struct asipci_status *status, int circuit)
{
	const struct asipci_circuit_status *state = &status->circuit[circuit - 1];
	json_object *root = json_new();

	json_add_int(root, "circuit", circuit);
	json_add_bool(root, "auto_address", state->host_flags & ASIPCI_HOST_AUTO_ADDRESS);
	json_add_bool(root, "data_exchange", state->host_flags & ASIPCI_HOST_DATA_EXCHANGE);
	json_add_slaves(root, "offline_slaves", circuit, state->offline_slaves);
	json_add_int(root, "config_ok_delay_ms", status->config_ok_delay_ns / ASIPCI_MS(1));
	json_print(root);
}

static int show(struct context *ctx, int circuit, int name)
{
	struct asipci_status status;
	int ret = read_status(ctx, &status);

	if (ret)
		return ret;
	if (ctx->json) {
		print_json(&status, circuit);
	} else if (name != NAMES) {
		puts(value_text(&status, circuit, name));
	} else {
		for (name = 0; name < NAMES; name++)
			printf("%s=%s\n", names[name], value_text(&status, circuit, name));
	}
	return STATUS_OK;
}

/* Addresses, slaves of this circuit and names, apart by commas or blanks. */
static int parse_slaves(struct context *ctx, int circuit, char *text, uint64_t *list)
{
	char *word;

	if (!*text)
		return fail(STATUS_USAGE, "offline-slaves lacks a value; give addresses, or none");
	if (asipci_list_parse(text, list) >= 0)
		return STATUS_OK;
	*list = 0;
	while ((word = strsep(&text, ", "))) {
		int address = 0, ret = *word ? resolve_address(ctx, word, circuit, &address) : 0;

		if (ret)
			return ret;
		if (*word)
			*list |= ASIPCI_LIST_BIT(address);
	}
	return STATUS_OK;
}

static int change(struct context *ctx, int circuit, enum name name, char *value)
{
	uint64_t list = 0;
	int64_t delay;
	bool on;
	int ret;

	if (name == CONFIG_OK_DELAY) {
		if (parse_duration(names[name], value, &delay))
			return STATUS_USAGE;
		if (delay < ASIPCI_TIMER_MIN_NS || delay > ASIPCI_TIMER_MAX_NS ||
		    delay % ASIPCI_TIMER_MIN_NS)
			return fail(STATUS_USAGE,
				    "%s cannot be %s; give 10ms to 2.55s, in steps of 10ms",
				    names[name], value);
		ret = asipci_card_set_config_ok_delay(ctx->card, delay);
	} else if (name == OFFLINE_SLAVES) {
		if (parse_slaves(ctx, circuit, value, &list))
			return STATUS_USAGE;
		ret = asipci_circuit_set_offline_slaves(ctx->card, circuit, list, ctx->force);
	} else {
		if (parse_switch(names[name], value, &on))
			return STATUS_USAGE;
		ret = asipci_circuit_set_host_flags(ctx->card, circuit, host_flags[name],
						    on ? host_flags[name] : 0, ctx->force);
	}
	return ret < 0 ? fail_call(ret, "cannot set %s", names[name]) : STATUS_OK;
}

static int run(struct context *ctx)
{
	char *value = ctx->argc > 1 ? split_value(ctx->argv[1]) : NULL;
	int circuit, name, ret;

	if (parse_circuit(ctx->argv[0], &circuit))
		return STATUS_USAGE;
	name = ctx->argc > 1 ? parse_keyword("option", ctx->argv[1], names) : NAMES;
	if (name < 0)
		return STATUS_USAGE;
	ret = open_card(ctx, value ? ASIPCI_READ_WRITE : ASIPCI_READ_ONLY);
	if (ret)
		return ret;
	return value ? change(ctx, circuit, name, value) : show(ctx, circuit, name);
}

const struct command option_command = {
	.name = "option",
	.usage = "CIRCUIT [NAME[=VALUE]]",
	.summary = "Show or change a circuit's options",
	.help = "auto-address (yes or no): in protected mode, a new slave at address 0 takes the place of the only missing one. The card keeps this option without power, and forgets the others.\n"
		"data-exchange (yes or no): with no, inputs and outputs stand still, and the slaves may hold their outputs.\n"
		"offline-slaves (a list, or none): a configuration error of one of these slaves takes the circuit offline until \"asictl online\".\n"
		"config-ok-delay (10ms to 2.55s, in steps of 10ms): how long the configuration must be right before the card says so. Both circuits share it.",
	.force = FORCE_PAST_CLAIMS,
	.examples = {
		{ "option 1", "Shows all four." },
		{ "option 1 auto-address=no", "Leaves new slaves at address 0." },
		{ "option 1 offline-slaves=1,5B", "Stops circuit 1 when either slave fails." },
	},
	.complete = { "1 2", "auto-address data-exchange offline-slaves config-ok-delay" },
	.min_operands = 1,
	.max_operands = 2,
	.run = run,
};
