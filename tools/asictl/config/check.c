// SPDX-License-Identifier: GPL-2.0-only
/* asictl config check, and a plant as JSON. */

#include "config.h"

static void add_labels(json_object *parent, const char *key, const struct asipci_plant *plant,
		       struct asipci_point point)
{
	json_object *names = json_add_array(parent, key);

	for (point.index = 0; point.index < 4; point.index++)
		json_add_string(names, NULL, asipci_plant_get_name(plant, &point));
}

static void add_slave(json_object *slaves, const struct asipci_plant *plant, int slave)
{
	json_object *object = json_add_object(slaves, NULL);
	int profile = asipci_plant_get_profile(plant, slave);
	struct asipci_profile_info info;
	char text[ASIPCI_TEXT_SIZE];

	asipci_profile_decode(profile, &info);
	json_add_string(object, "slave", slave_text(slave));
	json_add_string(object, "name", slave_name(plant, slave));
	json_add_string(object, "description", asipci_plant_get_description(plant, slave));
	json_add_string(object, "profile", asipci_profile_format(profile, text));
	json_add_int(object, "id1", info.id1);
	json_add_int(object, "parameter", asipci_plant_get_parameter(plant, slave));
	add_labels(object, "inputs", plant,
		   (struct asipci_point){ slave, ASIPCI_POINT_BIT, 0, ASIPCI_INPUT });
	add_labels(object, "outputs", plant,
		   (struct asipci_point){ slave, ASIPCI_POINT_BIT, 0, ASIPCI_OUTPUT });
	add_labels(object, "channels", plant,
		   (struct asipci_point){ slave, ASIPCI_POINT_CHANNEL, 0, ASIPCI_EITHER });
}

void json_fill_plant(json_object *root, const struct asipci_plant *plant)
{
	json_object *circuits = json_add_array(root, "circuits");

	for (int circuit = 1; circuit <= ASIPCI_CIRCUITS; circuit++) {
		int mode = asipci_plant_get_mode(plant, circuit);
		int auto_address = asipci_plant_get_auto_address(plant, circuit);
		json_object *object, *slaves;
		uint64_t list;

		if (mode < 0)
			continue;
		object = json_add_object(circuits, NULL);
		json_add_int(object, "circuit", circuit);
		json_add_string(object, "mode", mode_name(mode));
		if (auto_address < 0)
			json_add_null(object, "auto_address");
		else
			json_add_bool(object, "auto_address", auto_address);
		if (asipci_plant_get_offline_slaves(plant, circuit, &list) < 0)
			json_add_null(object, "offline_slaves");
		else
			json_add_slaves(object, "offline_slaves", circuit, list);
		slaves = json_add_array(object, "slaves");
		for_each_address(address, asipci_plant_get_slaves(plant, circuit))
			add_slave(slaves, plant, ASIPCI_SLAVE_AT(circuit, address));
	}
}

static void add_fault(void *faults, const char *path, unsigned int line, const char *message)
{
	json_object *fault = json_add_object(faults, NULL);

	(void)path;
	if (line)
		json_add_int(fault, "line", line);
	else
		json_add_null(fault, "line");
	json_add_string(fault, "message", message);
}

static int check_as_json(struct context *ctx, const char *path)
{
	json_object *root = json_new();
	int ret;

	json_add_string(root, "file", path);
	ret = asipci_plant_load(&ctx->plant, path, add_fault, json_add_array(root, "faults"));
	if (ret < 0 && ret != -ASIPCI_E_BAD_PLANT) {
		json_object_put(root);
		return fail(STATUS_USAGE, "%s", asipci_last_error());
	}
	json_add_bool(root, "valid", ret >= 0);
	json_fill_plant(root, ctx->plant);
	json_print(root);
	return ret < 0 ? fail(STATUS_USAGE, "%s", asipci_last_error()) : STATUS_OK;
}

/* That is allowed, and stops the circuit when a stranger appears there; but mostly it is a slip. */
static void warn_of_unplanned(const struct asipci_plant *plant, const char *path, int circuit)
{
	char text[ASIPCI_LIST_TEXT_SIZE];
	uint64_t list = 0;

	asipci_plant_get_offline_slaves(plant, circuit, &list);
	list &= ~asipci_plant_get_slaves(plant, circuit);
	if (list)
		note("%s: offline-slaves of circuit %d has %s, where the file plans no slave", path,
		     circuit, asipci_list_format(list, text));
}

static const char *summary(const struct asipci_plant *plant, int circuit)
{
	int count = __builtin_popcountll(asipci_plant_get_slaves(plant, circuit));

	if (asipci_plant_get_mode(plant, circuit) < 0)
		return textf("circuit %d is left alone", circuit);
	return textf("circuit %d has %d slave%s", circuit, count, count == 1 ? "" : "s");
}

int config_check(struct context *ctx, const char *path)
{
	int ret;

	/* Which file is the default depends on the card. */
	ret = !path && !ctx->plant_path && ctx->device ? open_card(ctx, ASIPCI_READ_ONLY) :
							 STATUS_OK;
	if (ret)
		return ret;
	path = config_path(ctx, path);
	if (!path)
		return STATUS_USAGE;
	ret = ctx->json ? check_as_json(ctx, path) : load_plant(path, &ctx->plant);
	if (ret)
		return ret;
	for (int circuit = 1; circuit <= ASIPCI_CIRCUITS; circuit++)
		warn_of_unplanned(ctx->plant, path, circuit);
	if (!ctx->json)
		printf("%s is valid: %s, %s\n", printable(path), summary(ctx->plant, 1),
		       summary(ctx->plant, 2));
	return STATUS_OK;
}
