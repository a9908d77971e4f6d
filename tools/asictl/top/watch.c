// SPDX-License-Identifier: GPL-2.0-only
/* What top knows about the card, kept fresh with few mailbox commands. */

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "top.h"

#define SURVEY_PERIOD ASIPCI_MS(2000)
#define ANALOG_PERIOD ASIPCI_MS(250)
/* However many events come, the screen is drawn in between. */
#define EVENTS_AT_ONCE 512

static void log_event(struct top *top, int64_t time_ns, enum colour colour, const char *text)
{
	struct top_event *entry = &top->events[top->event_count++ % TOP_EVENTS];

	entry->time_ns = time_ns;
	entry->colour = colour;
	snprintf(entry->text, sizeof(entry->text), "%s", text);
}

static int read_events(struct top *top)
{
	struct asipci_event event;

	for (int i = 0; i < EVENTS_AT_ONCE; i++) {
		int ret = asipci_event_read(top->ctx->card, &event, 0);

		if (ret <= 0)
			return ret;
		if (event.lost)
			log_event(top, event.time_ns, YELLOW,
				  textf("%llu events were lost", (unsigned long long)event.lost));
		log_event(top, event.time_ns, event_colour(event.type),
			  top_event_text(top, &event));
		top->survey_due = 0;
	}
	return 0;
}

static bool lists_changed(const struct top *top)
{
	for (int i = 0; i < ASIPCI_CIRCUITS; i++) {
		const struct asipci_circuit_status *now = &top->status.circuit[i];
		const struct asipci_circuit_status *then = &top->survey[i].status;

		if (now->active != then->active || now->detected != then->detected ||
		    now->projected != then->projected || now->faulty != then->faulty ||
		    now->flags != then->flags)
			return true;
	}
	return false;
}

static int read_card(struct top *top, int64_t now)
{
	struct asipci_card *card = top->ctx->card;
	bool survey;
	int ret = read_events(top);

	if (ret >= 0)
		ret = asipci_card_get_status(card, &top->status, 0);
	survey = now >= top->survey_due || lists_changed(top);
	for (int i = 0; i < ASIPCI_CIRCUITS; i++) {
		if (ret >= 0 && survey)
			ret = asipci_circuit_survey(card, i + 1, &top->survey[i]);
		if (ret >= 0)
			ret = asipci_circuit_get_totals(card, i + 1, &top->totals[i], 0);
	}
	if (ret >= 0)
		ret = asipci_card_exchange(card, top->image, 0, 0);
	if (survey)
		top->survey_due = ret < 0 ? 0 : now + SURVEY_PERIOD;
	return ret;
}

static void add_row(struct top *top, int circuit, int address)
{
	const struct asipci_survey *survey = &top->survey[circuit - 1];
	struct top_row row = {
		.slave = ASIPCI_SLAVE_AT(circuit, address),
		.state = survey->state[address],
		.live = asipci_image_get_active(top->image, circuit) & ASIPCI_LIST_BIT(address),
	};

	if (row.slave < 0 || (top->problems_only && row.state == ASIPCI_SLAVE_ACTIVE))
		return;
	if (survey->status.detected & ASIPCI_LIST_BIT(address))
		row.profile = survey->detected[address];
	else
		row.profile = survey->projected[address];
	top->rows[top->row_count++] = row;
}

/* The cursor stays on its slave while others come and go. */
static void list_rows(struct top *top)
{
	int selected = top->selected >= 0 && top->selected < top->row_count ?
			       top->rows[top->selected].slave :
			       -1;

	top->row_count = 0;
	for (int i = 0; i < ASIPCI_CIRCUITS && !*top->trouble; i++) {
		const struct asipci_circuit_status *status = &top->survey[i].status;

		for_each_address(address, status->detected | status->projected)
			add_row(top, i + 1, address);
	}
	for (int i = 0; i < top->row_count; i++) {
		if (top->rows[i].slave == selected)
			top->selected = i;
	}
}

/* Each slave costs a mailbox command, so only those on the screen are asked. */
static void read_analog(struct top *top)
{
	memset(top->analog, 0, sizeof(top->analog));
	for (int i = top->first; i < top->first + top->page && i < top->row_count; i++) {
		const struct top_row *row = &top->rows[i];
		int address = ASIPCI_ADDRESS_OF(row->slave), ret = 0;
		struct asipci_profile_info info;
		struct top_analog *analog;

		asipci_profile_decode(row->profile, &info);
		if (!row->live || address >= ASIPCI_B)
			continue;
		analog = &top->analog[ASIPCI_CIRCUIT_OF(row->slave) - 1][address];
		if (info.analog_inputs)
			ret = asipci_analog_read(top->ctx->card, row->slave, analog->inputs);
		if (ret >= 0 && info.analog_outputs)
			ret = asipci_analog_read_outputs(top->ctx->card, row->slave,
							 analog->outputs);
		if (ret == -ASIPCI_E_NO_ANSWER)
			return;
		analog->valid = ret >= 0;
	}
}

static int attach(struct top *top)
{
	int ret = asipci_card_watch(top->ctx->card, ASIPCI_WATCH_EVENTS);

	top->survey_due = 0;
	return ret < 0 ? ret : asipci_card_get_info(top->ctx->card, &top->info);
}

static void detach(struct top *top)
{
	asipci_card_close(top->ctx->card);
	top->ctx->card = NULL;
}

static void reopen(struct top *top, int64_t now)
{
	if (asipci_card_open(&top->ctx->card, top->device, ASIPCI_READ_ONLY) < 0)
		top->ctx->card = NULL;
	else if (attach(top) < 0)
		detach(top);
	else
		log_event(top, now, PLAIN, "the card is back");
}

void top_update(struct top *top)
{
	int64_t now = now_ns();
	int ret;

	if (!top->ctx->card)
		reopen(top, now);
	ret = top->ctx->card ? read_card(top, now) : -ASIPCI_E_GONE;
	if (ret == -ASIPCI_E_GONE) {
		snprintf(top->trouble, sizeof(top->trouble),
			 "The card is gone. Waiting for it to come back.");
		if (top->ctx->card)
			log_event(top, now, RED, "the card is gone");
		detach(top);
	} else if (ret < 0) {
		snprintf(top->trouble, sizeof(top->trouble), "No data: %s", asipci_last_error());
	} else {
		*top->trouble = '\0';
	}
	list_rows(top);
	top_scroll(top);
	if (now >= top->analog_due) {
		read_analog(top);
		top->analog_due = now + ANALOG_PERIOD;
	}
}

int top_start(struct top *top)
{
	int ret = asipci_image_new(&top->image);

	if (ret >= 0)
		ret = attach(top);
	if (ret < 0)
		return fail_call(ret, "cannot watch the card");
	top->device = must(strdup(strchr(top->info.location, ':') ?
					  top->info.location :
					  asipci_card_get_path(top->ctx->card)));
	return STATUS_OK;
}

void top_stop(struct top *top)
{
	asipci_image_free(top->image);
	free(top->device);
}
