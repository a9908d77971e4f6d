// SPDX-License-Identifier: GPL-2.0-only

#include "asictl.h"

static const struct {
	enum asipci_feature bit;
	const char *name, *meaning;
} features[] = {
	{ ASIPCI_FEATURE_PLC, "plc", "runs a PLC program (AS-i Control)" },
	{ ASIPCI_FEATURE_PLC_II, "plc-ii", "has the newer AS-i Control II" },
	{ ASIPCI_FEATURE_BUS, "bus", "can be worked from a bus" },
	{ ASIPCI_FEATURE_ERROR_COUNTERS, "error-counters", "counts telegram errors" },
	{ ASIPCI_FEATURE_EMC_TEST, "emc-test", "has an EMC test mode" },
	{ ASIPCI_FEATURE_DIAGNOSIS, "diagnosis", "remembers brief configuration errors" },
	{ ASIPCI_FEATURE_OFFLINE_SLAVES, "offline-slaves",
	  "can go offline when a chosen slave fails" },
};

static void print_json(const char *path, const struct asipci_info *info)
{
	json_object *root = json_new(), *list;

	json_add_string(root, "path", path);
	json_add_string(root, "location", info->location);
	json_add_string(root, "name", info->name);
	json_add_string(root, "date_code", info->date_code);
	json_add_string(root, "feature_letters", info->feature_letters);
	list = json_add_array(root, "features");
	for (size_t i = 0; i < ARRAY_SIZE(features); i++) {
		if (info->features & features[i].bit)
			json_add_string(list, NULL, features[i].name);
	}
	json_print(root);
}

static void print_text(const char *path, const struct asipci_info *info)
{
	printf("Card:       %s\n", printable(path));
	printf("Location:   %s\n", info->location);
	printf("Name:       %s\n", info->name);
	printf("Date code:  %s\n", info->date_code);
	printf("Features:   %s\n", info->feature_letters);
	for (size_t i = 0; i < ARRAY_SIZE(features); i++) {
		if (info->features & features[i].bit)
			printf("  %-16s%s\n", features[i].name, features[i].meaning);
	}
}

static int run(struct context *ctx)
{
	struct asipci_info info;
	int ret = open_card(ctx, ASIPCI_READ_ONLY);

	if (ret)
		return ret;
	ret = asipci_card_get_info(ctx->card, &info);
	if (ret < 0)
		return fail_call(ret, "cannot read the card's identity");
	(ctx->json ? print_json : print_text)(asipci_card_get_path(ctx->card), &info);
	return STATUS_OK;
}

const struct command info_command = {
	.name = "info",
	.summary = "Show the card's name, date code and features",
	.examples = { { "-d 1 info", "Describes /dev/asipci1." } },
	.run = run,
};
