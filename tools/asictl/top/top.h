/* SPDX-License-Identifier: GPL-2.0-only */
/* asictl top: watch.c keeps the view of the card, draw.c shows it, top.c takes the keys. */
#ifndef ASICTL_TOP_H
#define ASICTL_TOP_H

#include "asictl.h"

#define TOP_EVENTS 32
#define TOP_SLAVES (ASIPCI_CIRCUITS * ASIPCI_ADDRESSES)

struct top_row {
	int slave;
	enum asipci_slave_state state;
	/* As detected, else as projected. */
	uint16_t profile;
	/* Whether the slave's inputs and outputs mean anything. */
	bool live;
};

struct top_analog {
	bool valid;
	int16_t inputs[ASIPCI_CHANNELS], outputs[ASIPCI_CHANNELS];
};

struct top_event {
	int64_t time_ns;
	enum colour colour;
	char text[240];
};

struct top {
	struct context *ctx;
	/* What opens the same card again, even under another number. */
	char *device;
	struct asipci_info info;
	/* Why there is nothing to show; empty while the rest is sound. */
	char trouble[256];

	struct asipci_status status;
	struct asipci_image *image;
	struct asipci_survey survey[ASIPCI_CIRCUITS];
	struct asipci_totals totals[ASIPCI_CIRCUITS];
	struct top_analog analog[ASIPCI_CIRCUITS][ASIPCI_B];
	int64_t survey_due, analog_due;

	struct top_event events[TOP_EVENTS];
	unsigned int event_count;

	struct top_row rows[TOP_SLAVES];
	int row_count;
	bool problems_only;
	/* The row under the cursor, the first on the screen, and how many fit. */
	int selected, first, page;
};

int top_start(struct top *top);
void top_update(struct top *top);
void top_stop(struct top *top);

void top_init_colours(void);
/* Keeps the selected row among those that fit on the screen. */
void top_scroll(struct top *top);
void top_draw(const struct top *top);

/* ---- describe.c: the texts are as from textf() ---- */

const char *top_card_text(const struct top *top);
const char *top_phase_text(const struct top *top, int circuit, enum colour *colour);
const char *top_count_text(const struct top *top, int circuit);
const char *top_values_text(const struct top *top, const struct top_row *row);
const char *top_named_values_text(const struct top *top, const struct top_row *row);
const char *top_detail_text(const struct top *top, const struct top_row *row);
const char *top_owner_text(const struct top *top, int slave, bool with_pid);
const char *top_event_text(const struct top *top, const struct asipci_event *event);

#endif
