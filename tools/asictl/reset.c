// SPDX-License-Identifier: GPL-2.0-only

#include "asictl.h"

static int run(struct context *ctx)
{
	int ret = open_card(ctx, ASIPCI_READ_WRITE);

	if (ret)
		return ret;
	ret = asipci_card_reset(ctx->card, ctx->force);
	return ret < 0 ? fail_call(ret, "cannot reset the card") : STATUS_OK;
}

const struct command reset_command = {
	.name = "reset",
	.summary = "Restart the card's firmware",
	.help = "All outputs of both circuits drop, and stay off. The card keeps its projected configuration, and forgets the offline-slaves. This works on a card that has failed too.",
	.force = FORCE_PAST_CLAIMS,
	.examples = { { "reset", "Revives a card whose firmware has stalled." } },
	.run = run,
};
