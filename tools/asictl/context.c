// SPDX-License-Identifier: GPL-2.0-only
/* The card and the plant file that a command works on. */

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "asictl.h"

int open_card(struct context *ctx, enum asipci_access access)
{
	int ret = asipci_card_open(&ctx->card, ctx->device, access);

	if (ret >= 0)
		return STATUS_OK;
	ctx->card = NULL;
	if (ret == -ASIPCI_E_SEVERAL_CARDS)
		return fail(
			STATUS_USAGE,
			"there are several cards; choose one with -d CARD or $ASIPCI_DEVICE (\"asictl list\" shows them)");
	return fail(ret == -ASIPCI_E_NO_CARD || ret == -ASIPCI_E_GONE ? STATUS_NO_CARD :
									STATUS_FAILED,
		    "%s", asipci_last_error());
}

void close_card(struct context *ctx)
{
	asipci_card_close(ctx->card);
	asipci_plant_free(ctx->plant);
	ctx->card = NULL;
	ctx->plant = NULL;
}

int open_circuit(struct context *ctx, int *circuit)
{
	return parse_circuit(ctx->argv[0], circuit) ?: open_card(ctx, ASIPCI_READ_WRITE);
}

bool card_gives_data(enum asipci_fault fault)
{
	return fault == ASIPCI_FAULT_NONE || fault >= ASIPCI_FAULT_IRQ_LOST;
}

int read_status(struct context *ctx, struct asipci_status *status)
{
	int ret = asipci_card_get_status(ctx->card, status, ASIPCI_FRESH);

	if (ret < 0)
		return fail_call(ret, "cannot read the card");
	if (!card_gives_data(status->fault))
		return fail(STATUS_FAILED, "cannot read the card: %s",
			    asipci_fault_describe(status->fault));
	return STATUS_OK;
}

int scan_cards(struct asipci_scan **scan)
{
	int ret = asipci_scan_new(scan);

	return ret < 0 ? fail_call(ret, "cannot list the cards") : STATUS_OK;
}

static void report_fault(void *user, const char *path, unsigned int line, const char *message)
{
	*(bool *)user = true;
	fprintf(stderr, "%s%s: %s\n", printable(path), line ? textf(":%u", line) : "",
		printable(message));
}

int load_plant(const char *path, struct asipci_plant **plant)
{
	bool reported = false;

	if (asipci_plant_load(plant, path, report_fault, &reported) >= 0)
		return STATUS_OK;
	*plant = NULL;
	return reported ? STATUS_USAGE : fail(STATUS_USAGE, "%s", asipci_last_error());
}

int need_plant(struct context *ctx)
{
	char *path;
	int ret;

	if (ctx->plant)
		return STATUS_OK;
	if (ctx->plant_path)
		return load_plant(ctx->plant_path, &ctx->plant);

	ret = asipci_plant_find(ctx->card, &path);
	if (ret <= 0)
		return ret ? fail(STATUS_USAGE, "%s", asipci_last_error()) : STATUS_OK;
	ret = load_plant(path, &ctx->plant);
	free(path);
	return ret;
}

int want_plant(struct context *ctx)
{
	char *path = NULL;
	int ret;

	if (ctx->plant || ctx->plant_path)
		return need_plant(ctx);

	ret = asipci_plant_find(ctx->card, &path);
	if (ret > 0)
		ret = asipci_plant_load(&ctx->plant, path, NULL, NULL);
	if (ret < 0) {
		ctx->plant = NULL;
		note("showing no names: %s", asipci_last_error());
	}
	free(path);
	return STATUS_OK;
}

/* Which file is the default depends on the card, which is not open while arguments are checked. */
static int need_names(struct context *ctx)
{
	int ret;

	if (ctx->card || ctx->plant || ctx->plant_path)
		return need_plant(ctx);
	ret = open_card(ctx, ASIPCI_READ_ONLY);
	if (!ret)
		ret = need_plant(ctx);
	asipci_card_close(ctx->card);
	ctx->card = NULL;
	return ret;
}

int resolve_point(struct context *ctx, const char *text, struct asipci_point *point)
{
	/* An address never opens the plant file: a fault there must not keep a motor running. */
	bool is_name = *text && !isdigit((unsigned char)*text) && !strchr(text, ':');
	int ret = is_name ? need_names(ctx) : STATUS_OK;

	if (ret && ret != STATUS_USAGE)
		return ret;
	if (ret)
		return fail(ret, "cannot look up \"%s\"; mend the plant file, or give the address",
			    text);
	if (is_name && !ctx->plant)
		return fail(
			STATUS_USAGE,
			"\"%s\" is not an address such as 1:5, 1:5.2 or 1:12.ch0; for names, give a plant file with --plant",
			text);
	ret = is_name ? asipci_plant_resolve(ctx->plant, text, point) :
			asipci_point_parse(text, point);
	return ret < 0 ? fail(STATUS_USAGE, "%s", asipci_last_error()) : STATUS_OK;
}

int resolve_slave(struct context *ctx, const char *text, int *slave)
{
	struct asipci_point point = { 0 };
	int ret = resolve_point(ctx, text, &point);

	if (ret)
		return ret;
	if (point.kind != ASIPCI_POINT_SLAVE)
		return fail(STATUS_USAGE, "%s is only a part of a slave; give the slave, %s", text,
			    slave_text(point.slave));
	*slave = point.slave;
	return STATUS_OK;
}

int resolve_address(struct context *ctx, const char *text, int circuit, int *address)
{
	int slave = 0, ret;

	if (isdigit((unsigned char)*text) && !strchr(text, ':')) {
		*address = asipci_address_parse(text);
		return *address < 0 ? fail(STATUS_USAGE, "%s", asipci_last_error()) : STATUS_OK;
	}
	ret = resolve_slave(ctx, text, &slave);
	if (ret)
		return ret;
	if (ASIPCI_CIRCUIT_OF(slave) != circuit)
		return fail(STATUS_USAGE,
			    "%s is on the other circuit; give an address on circuit %d", text,
			    circuit);
	*address = ASIPCI_ADDRESS_OF(slave);
	return STATUS_OK;
}

const char *slave_name(const struct asipci_plant *plant, int slave)
{
	struct asipci_point point = { .slave = slave, .kind = ASIPCI_POINT_SLAVE };

	return asipci_plant_get_name(plant, &point);
}

const char *point_name(const struct asipci_plant *plant, const struct asipci_point *point)
{
	const char *name = asipci_plant_get_name(plant, point);
	const char *slave = slave_name(plant, point->slave);

	if (!name || point->kind == ASIPCI_POINT_SLAVE)
		return name;
	return textf("%s.%s", slave ? slave : slave_text(point->slave), name);
}

const char *slave_label(const struct asipci_plant *plant, int slave)
{
	const char *name = slave_name(plant, slave);

	return name ? textf("%s (%s)", slave_text(slave), name) : slave_text(slave);
}

int resolve_assignment(struct context *ctx, char *text, struct asipci_point *point, int *value)
{
	const char *number = split_value(text);
	int ret;

	if (!number || !*number)
		return fail(STATUS_USAGE, "\"%s\" lacks a value; write TARGET=VALUE, as in 1:3.0=1",
			    text);
	ret = resolve_point(ctx, text, point);
	if (ret)
		return ret;
	if (asipci_point_parse_value(point, number, value) < 0)
		return fail(STATUS_USAGE, "bad value for %s: %s", text, asipci_last_error());
	return STATUS_OK;
}

int resolve_output(const char *text, struct asipci_point *point)
{
	if (point->direction == ASIPCI_INPUT)
		return fail(STATUS_USAGE,
			    "%s names an input; give the name or address of an output", text);
	point->direction = ASIPCI_OUTPUT;
	return STATUS_OK;
}

bool card_is_chosen(const struct context *ctx)
{
	const char *variable = getenv("ASIPCI_DEVICE");

	return ctx->device || (variable && *variable);
}
