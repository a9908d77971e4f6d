// SPDX-License-Identifier: GPL-2.0-only

#include "asictl.h"

static void report(const struct context *ctx, int slave, int parameter, int echo)
{
	json_object *root;

	if (!ctx->json) {
		if (ctx->argc == 1 || echo >= 0)
			printf("%d\n", ctx->argc == 1 ? parameter : echo);
		return;
	}
	root = json_new();
	json_add_string(root, "slave", slave_text(slave));
	json_add_int(root, "parameter", parameter);
	json_add_bool(root, "permanent", option_value(ctx, "permanent"));
	json_add_optional(root, "echo", echo >= 0, echo);
	json_print(root);
}

static int show(struct context *ctx, int slave)
{
	int circuit = ASIPCI_CIRCUIT_OF(slave), ret;
	uint8_t parameters[ASIPCI_ADDRESSES] = { 0 };

	if (option_value(ctx, "permanent")) {
		ret = asipci_circuit_get_permanent(ctx->card, circuit, parameters);
	} else {
		/* The card has a value for every address, but only an active slave holds it. */
		ret = asipci_slave_read(ctx->card, slave);
		if (ret >= 0)
			ret = asipci_circuit_get_parameters(ctx->card, circuit, parameters);
	}
	if (ret < 0)
		return fail_call(ret, "cannot read the parameter of %s", ctx->argv[0]);
	report(ctx, slave, parameters[ASIPCI_ADDRESS_OF(slave)], -1);
	return STATUS_OK;
}

static int change(struct context *ctx, int slave, int parameter)
{
	bool permanent = option_value(ctx, "permanent");
	int echo = asipci_slave_read(ctx->card, slave), ret = 0;

	if (echo >= 0)
		echo = asipci_slave_send_parameter(ctx->card, slave, parameter);
	if (echo < 0 && !(permanent && echo == -ASIPCI_E_NOT_ACTIVE))
		return fail_call(echo, "cannot send a parameter to %s", ctx->argv[0]);
	if (permanent)
		ret = asipci_slave_set_permanent(ctx->card, slave, parameter);
	if (ret < 0)
		return fail_call(ret, "%scannot store the parameter of %s",
				 echo < 0 ? "" : "sent, but ", ctx->argv[0]);
	if (echo < 0)
		note("%s is not active; it gets the stored parameter when it is", ctx->argv[0]);
	report(ctx, slave, parameter, echo);
	return STATUS_OK;
}

static int store(struct context *ctx)
{
	int circuit, ret;

	if (ctx->argc > 1 || option_value(ctx, "permanent"))
		return fail_usage(ctx, "--store takes a circuit and nothing else");
	ret = open_circuit(ctx, &circuit);
	if (ret)
		return ret;
	ret = asipci_circuit_store_parameters(ctx->card, circuit);
	if (ret < 0)
		return fail_call(ret, "cannot store the parameters of circuit %d", circuit);
	return STATUS_OK;
}

static int run(struct context *ctx)
{
	bool changes = ctx->argc > 1;
	long parameter = 0;
	int slave = 0, ret;

	if (option_value(ctx, "store"))
		return store(ctx);
	if (changes && parse_number("parameter", ctx->argv[1], 0, 15, &parameter))
		return STATUS_USAGE;
	ret = resolve_slave(ctx, ctx->argv[0], &slave);
	if (!ret)
		ret = open_card(ctx, changes ? ASIPCI_READ_WRITE : ASIPCI_READ_ONLY);
	if (ret)
		return ret;
	return changes ? change(ctx, slave, parameter) : show(ctx, slave);
}

const struct command param_command = {
	.name = "param",
	.usage = "SLAVE [VALUE] [--permanent]\n--store CIRCUIT",
	.summary = "Read or send a slave's parameter",
	.help = "Without VALUE it prints the parameter that the slave was last sent. With VALUE it sends that, and prints the slave's echo. Each time a slave is activated it gets its permanent parameter, which the card keeps without power.",
	.options = {
		{ "permanent", NULL, "Read the permanent parameter; or store VALUE as that, besides sending it if the slave is active.", 0 },
		{ "store", NULL, "Make the present parameters of a circuit the permanent ones.", 0 },
	},
	.examples = {
		{ "param 1:5B 3", "Tries a parameter until the slave is next activated." },
		{ "param 1:5B 3 --permanent", "Sends it and keeps it." },
		{ "param --store 1", "Keeps all that were tried on circuit 1." },
	},
	.complete = { "<slave>" },
	.min_operands = 1,
	.max_operands = 2,
	.run = run,
};
