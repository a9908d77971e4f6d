// SPDX-License-Identifier: GPL-2.0-only
/* online and offline. */

#include "asictl.h"

static int run(struct context *ctx)
{
	int circuit, ret = open_circuit(ctx, &circuit);

	if (ret)
		return ret;
	if (ctx->command == &online_command)
		ret = asipci_circuit_go_online(ctx->card, circuit);
	else
		ret = asipci_circuit_go_offline(ctx->card, circuit, ctx->force);
	if (ret < 0)
		return fail_call(ret, "cannot take circuit %d %s", circuit, ctx->command->name);
	return STATUS_OK;
}

const struct command online_command = {
	.name = "online",
	.usage = "CIRCUIT",
	.summary = "Start a circuit",
	.help = "Ends the offline phase that \"asictl offline\" or one of the offline-slaves caused, and waits for normal operation. The slaves get the outputs that the card holds, so what was on comes on again.",
	.examples = { { "online 1", "Starts circuit 1." } },
	.complete = { "1 2" },
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};

const struct command offline_command = {
	.name = "offline",
	.usage = "CIRCUIT",
	.summary = "Stop a circuit",
	.help = "Resets the circuit's slaves, which drop their outputs, and stops talking to them. The card keeps the output values, and sends them again after \"asictl online\".",
	.force = FORCE_PAST_CLAIMS,
	.examples = { { "offline 2", "Stops circuit 2." } },
	.complete = { "1 2" },
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
