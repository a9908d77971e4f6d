// SPDX-License-Identifier: GPL-2.0-only

#include "asictl.h"

struct entry {
	const char *path, *location;
	/* The name, or why the card cannot be asked. */
	const char *name, *error;
};

static struct entry describe(const struct asipci_scan *scan, size_t index)
{
	struct entry entry = { .path = asipci_scan_path(scan, index),
			       .location = asipci_scan_location(scan, index) };
	struct asipci_card *card = NULL;
	struct asipci_info info;

	if (asipci_card_open(&card, entry.path, ASIPCI_READ_ONLY) < 0 ||
	    asipci_card_get_info(card, &info) < 0)
		entry.error = textf("%s", asipci_last_error());
	else
		entry.name = textf("%s", info.name);
	asipci_card_close(card);
	return entry;
}

static void print_json(const struct asipci_scan *scan)
{
	json_object *root = json_new(), *cards = json_add_array(root, "cards");

	for (size_t i = 0; i < asipci_scan_count(scan); i++) {
		json_object *card = json_add_object(cards, NULL);
		struct entry entry = describe(scan, i);

		json_add_string(card, "path", entry.path);
		json_add_string(card, "location", entry.location);
		json_add_string(card, "name", entry.name);
		json_add_string(card, "error", entry.error);
	}
	json_print(root);
}

static void print_text(const struct asipci_scan *scan)
{
	struct table *table = table_new("CARD\tLOCATION\tNAME");

	for (size_t i = 0; i < asipci_scan_count(scan); i++) {
		struct entry entry = describe(scan, i);

		table_cell(table, PLAIN, entry.path);
		table_cell(table, PLAIN, entry.location);
		table_cell(table, PLAIN, entry.name);
		if (entry.error)
			note("%s", entry.error);
	}
	table_print(table);
}

static int run(struct context *ctx)
{
	struct asipci_scan *scan;
	int ret = scan_cards(&scan);
	size_t count;

	if (ret)
		return ret;
	count = asipci_scan_count(scan);
	if (ctx->json)
		print_json(scan);
	else
		print_text(scan);
	asipci_scan_free(scan);
	if (!count)
		return fail(STATUS_NO_CARD, "no card was found; \"asictl doctor\" says why");
	return STATUS_OK;
}

const struct command list_command = {
	.name = "list",
	.summary = "List the cards",
	.help = "Either of the first two columns serves as CARD for -d. Node numbers can change from one boot to the next; PCI addresses do not. A simulator that $ASIPCI_DEVICE names is the only card.",
	.examples = { { "list", "Shows each card's node, PCI address and name." } },
	.run = run,
};
