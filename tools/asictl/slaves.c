// SPDX-License-Identifier: GPL-2.0-only

#include "asictl.h"

/* One direction of a slave's data. */
struct data {
	/* The usable bits, and their values; -1 if those are unknown. */
	int mask, bits;
	/* The channels that could be read. */
	int channels;
	int16_t values[ASIPCI_CHANNELS];
};

struct row {
	int slave;
	enum asipci_slave_state state;
	bool active, claimed;
	uint16_t detected, projected;
	/* Of what is detected, else of what is projected. */
	struct asipci_profile_info info;
	struct data in, out;
	struct asipci_owner owner;
};

struct listing {
	struct row rows[ASIPCI_CIRCUITS * ASIPCI_ADDRESSES];
	size_t count;
};

static void read_data(struct asipci_card *card, const struct asipci_image *image, struct row *row)
{
	const struct asipci_profile_info *info = &row->info;

	row->in = (struct data){ .mask = info->inputs, .bits = -1 };
	row->out = (struct data){ .mask = info->outputs, .bits = -1 };
	if (!row->active)
		return;
	if (info->inputs)
		row->in.bits = asipci_image_get(image, row->slave);
	if (info->outputs)
		row->out.bits = asipci_image_get_output(image, row->slave);
	/* A card without the analog commands still has a list worth showing. */
	if (info->analog_inputs && asipci_analog_read(card, row->slave, row->in.values) >= 0)
		row->in.channels = info->analog_inputs;
	if (info->analog_outputs &&
	    asipci_analog_read_outputs(card, row->slave, row->out.values) >= 0)
		row->out.channels = info->analog_outputs;
}

static int read_circuit(struct asipci_card *card, struct asipci_image *image, int circuit,
			struct listing *listing)
{
	struct asipci_survey survey;
	const struct asipci_circuit_status *lists = &survey.status;
	int ret = asipci_circuit_survey(card, circuit, &survey);

	if (ret >= 0)
		ret = asipci_card_exchange(card, image, ASIPCI_FRESH, 0);
	if (ret < 0)
		return fail_call(ret, "cannot read circuit %d", circuit);

	for_each_address(address, lists->detected | lists->projected) {
		struct row *row = &listing->rows[listing->count++];
		uint64_t bit = ASIPCI_LIST_BIT(address);

		row->slave = ASIPCI_SLAVE_AT(circuit, address);
		row->state = survey.state[address];
		row->active = lists->active & bit;
		row->detected =
			lists->detected & bit ? survey.detected[address] : ASIPCI_PROFILE_NONE;
		row->projected =
			lists->projected & bit ? survey.projected[address] : ASIPCI_PROFILE_NONE;
		row->claimed = asipci_slave_get_owner(card, row->slave, &row->owner) > 0;
		asipci_profile_decode(lists->detected & bit ? row->detected : row->projected,
				      &row->info);
		read_data(card, image, row);
	}
	return STATUS_OK;
}

static void add_profile(json_object *parent, const char *key, uint16_t profile)
{
	struct asipci_profile_info info;
	char text[ASIPCI_TEXT_SIZE];
	json_object *object;

	if (profile == ASIPCI_PROFILE_NONE) {
		json_add_null(parent, key);
		return;
	}
	asipci_profile_decode(profile, &info);
	object = json_add_object(parent, key);
	json_add_string(object, "profile", asipci_profile_format(profile, text));
	json_add_int(object, "id1", info.id1);
	json_add_string(object, "type", info.description);
}

static void add_data(json_object *parent, const char *key, const struct data *data)
{
	json_object *list;

	json_add_optional(parent, key, data->bits >= 0, data->bits & data->mask);
	key = textf("analog_%s", key);
	if (!data->channels) {
		json_add_null(parent, key);
		return;
	}
	list = json_add_array(parent, key);
	for (int i = 0; i < data->channels; i++)
		json_add_int(list, NULL, data->values[i]);
}

static void print_json(const struct asipci_plant *plant, const struct listing *listing)
{
	json_object *root = json_new(), *list = json_add_array(root, "slaves");

	for (size_t i = 0; i < listing->count; i++) {
		const struct row *row = &listing->rows[i];
		json_object *object = json_add_object(list, NULL);

		json_add_string(object, "slave", slave_text(row->slave));
		json_add_int(object, "circuit", ASIPCI_CIRCUIT_OF(row->slave));
		json_add_string(object, "name", slave_name(plant, row->slave));
		json_add_string(object, "description",
				plant ? asipci_plant_get_description(plant, row->slave) : NULL);
		json_add_string(object, "state", asipci_slave_state_name(row->state));
		json_add_bool(object, "active", row->active);
		add_profile(object, "detected", row->detected);
		add_profile(object, "projected", row->projected);
		add_data(object, "inputs", &row->in);
		add_data(object, "outputs", &row->out);
		json_add_owner(object, "owner", row->claimed ? &row->owner : NULL);
	}
	json_print(root);
}

static const char *data_text(const struct data *data)
{
	const char *text = NULL;

	for (int i = 0; i < data->channels; i++)
		text = textf("%s%s%d", text ? text : "", text ? "," : "", data->values[i]);
	for (int bit = 3; data->bits >= 0 && bit >= 0; bit--)
		text = textf("%s%c", text ? text : "",
			     data->mask >> bit & 1 ? '0' + (data->bits >> bit & 1) : '.');
	return text ? text : "-";
}

static enum colour state_colour(enum asipci_slave_state state)
{
	if (state == ASIPCI_SLAVE_ACTIVE)
		return GREEN;
	return state == ASIPCI_SLAVE_UNEXPECTED || state == ASIPCI_SLAVE_INACTIVE ? YELLOW : RED;
}

static void print_text(const struct asipci_plant *plant, const struct listing *listing)
{
	struct table *table =
		table_new("SLAVE\tNAME\tSTATE\tDETECTED\tPROJECTED\tIN\tOUT\tOWNER\tTYPE");

	for (size_t i = 0; i < listing->count; i++) {
		const struct row *row = &listing->rows[i];

		table_cell(table, PLAIN, slave_text(row->slave));
		table_cell(table, PLAIN, slave_name(plant, row->slave));
		table_cell(table, state_colour(row->state), asipci_slave_state_name(row->state));
		table_cell(table, PLAIN, profile_text(row->detected) ?: "-");
		table_cell(table, PLAIN, profile_text(row->projected) ?: "-");
		table_cell(table, PLAIN, data_text(&row->in));
		table_cell(table, PLAIN, data_text(&row->out));
		table_cell(table, PLAIN, row->claimed ? owner_text(&row->owner) : NULL);
		table_cell(table, PLAIN, row->info.description);
	}
	table_print(table);
	if (!listing->count)
		note("no slave is detected or projected; see \"asictl status\"");
}

static int run(struct context *ctx)
{
	struct listing listing = { 0 };
	struct asipci_image *image = NULL;
	int first, last, ret = parse_circuits(ctx, &first, &last);

	if (!ret)
		ret = open_card(ctx, ASIPCI_READ_ONLY);
	if (!ret)
		ret = want_plant(ctx);
	if (!ret && asipci_image_new(&image) < 0)
		must(NULL);
	for (int circuit = first; !ret && circuit <= last; circuit++)
		ret = read_circuit(ctx->card, image, circuit, &listing);
	asipci_image_free(image);
	if (!ret)
		(ctx->json ? print_json : print_text)(ctx->plant, &listing);
	return ret;
}

const struct command slaves_command = {
	.name = "slaves",
	.usage = "[CIRCUIT]",
	.summary = "List the slaves, detected beside projected",
	.help = "The state is active, missing, unexpected, wrong-type, peripheral-fault, or inactive while the circuit is offline. IN and OUT show the bits from D3 on the left to D0 on the right, with a dot for one that the slave lacks, or the channels from ch0 on. OWNER is the program that has claimed the outputs.",
	.examples = {
		{ "slaves", "Lists both circuits." },
		{ "slaves 2 --json", "Lists circuit 2, for a script." },
	},
	.complete = { "1 2" },
	.max_operands = 1,
	.run = run,
};
