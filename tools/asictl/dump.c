// SPDX-License-Identifier: GPL-2.0-only

#include "asictl.h"

#define BYTES_PER_LINE 16

static void print_line(size_t offset, const uint8_t *bytes, size_t length)
{
	printf("%03zx ", offset);
	for (size_t i = 0; i < BYTES_PER_LINE; i++)
		printf("%s %s", i == BYTES_PER_LINE / 2 ? " " : "",
		       i < length ? textf("%02x", bytes[i]) : "  ");
	fputs("  |", stdout);
	for (size_t i = 0; i < BYTES_PER_LINE && i < length; i++)
		putchar(bytes[i] >= ' ' && bytes[i] <= '~' ? bytes[i] : '.');
	puts("|");
}

void print_bytes(const struct context *ctx, size_t offset, const uint8_t *bytes, size_t length)
{
	json_object *root, *list;

	if (!ctx->json) {
		for (size_t i = 0; i < length; i += BYTES_PER_LINE)
			print_line(offset + i, bytes + i, length - i);
		return;
	}
	root = json_new();
	json_add_int(root, "offset", offset);
	list = json_add_array(root, "bytes");
	for (size_t i = 0; i < length; i++)
		json_add_int(list, NULL, bytes[i]);
	json_print(root);
}

static int run(struct context *ctx)
{
	uint8_t bytes[ASIPCI_DPRAM_SIZE];
	long offset = 0, length;
	int ret;

	if (ctx->argc && parse_number("ADDR", ctx->argv[0], 0, sizeof(bytes) - 1, &offset))
		return STATUS_USAGE;
	length = sizeof(bytes) - offset;
	if (ctx->argc > 1 && parse_number("LEN", ctx->argv[1], 1, length, &length))
		return STATUS_USAGE;
	ret = open_card(ctx, ASIPCI_READ_ONLY);
	if (ret)
		return ret;
	ret = asipci_card_read_dpram(ctx->card, offset, bytes, length);
	if (ret < 0)
		return fail_call(ret, "cannot read the dual-port RAM");
	print_bytes(ctx, offset, bytes, length);
	return STATUS_OK;
}

const struct command dump_command = {
	.name = "dump",
	.usage = "[ADDR [LEN]]",
	.summary = "Show the card's dual-port RAM",
	.help = "The raw 1024 bytes, laid out as in section 7.1 of the card's manual, so the output images are inverted. The interrupt event word shows as zero, because reading it might clear it.",
	.examples = { { "dump 0x80 32", "Shows the input image of circuit 1." } },
	.max_operands = 2,
	.run = run,
};
