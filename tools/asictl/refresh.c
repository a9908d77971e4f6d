// SPDX-License-Identifier: GPL-2.0-only

#include "asictl.h"

static int run(struct context *ctx)
{
	int ret = open_card(ctx, ASIPCI_READ_WRITE);

	if (ret)
		return ret;
	ret = asipci_card_refresh(ctx->card);
	return ret < 0 ? fail_call(ret, "cannot refresh the card") : STATUS_OK;
}

const struct command refresh_command = {
	.name = "refresh",
	.summary = "Have the firmware write its dual-port RAM anew",
	.help = "For service, when the card's lists or its name look damaged.",
	.examples = { { "refresh", "Rewrites what \"asictl dump\" shows." } },
	.run = run,
};
