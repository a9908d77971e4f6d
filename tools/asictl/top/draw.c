// SPDX-License-Identifier: GPL-2.0-only
/* The layout of top's screen. Colour only repeats what letters and words say. */

#define NCURSES_WIDECHAR 1
#include <curses.h>
#include <inttypes.h>
#include <string.h>
#include <wchar.h>

#include "top.h"

#define MIN_COLUMNS 70
#define MIN_LINES 16

enum line {
	LINE_TITLE,
	LINE_CIRCUIT,
	LINE_COUNTS,
	LINE_RULER,
	LINE_MAP_A,
	LINE_MAP_B,
	LINE_LEGEND,
	LINE_HEADINGS,
	LINE_ROWS,
};

/* Under the rows: a rule and two lines about the selected slave, then the events' rule. */
#define DETAIL_LINES 3

enum column {
	SLAVE,
	NAME,
	PROFILE,
	STATE,
	VALUES,
	OWNER,
	ERRORS,
	LOSSES,
	COLUMNS
};

static const struct {
	const char *word;
	char letter;
	enum colour colour;
} states[] = {
	[ASIPCI_SLAVE_ABSENT] = { "absent", '.', PLAIN },
	[ASIPCI_SLAVE_ACTIVE] = { "active", 'o', GREEN },
	[ASIPCI_SLAVE_MISSING] = { "MISSING", 'M', RED },
	[ASIPCI_SLAVE_UNEXPECTED] = { "UNEXPECTED", 'U', YELLOW },
	[ASIPCI_SLAVE_WRONG_TYPE] = { "WRONG TYPE", 'W', RED },
	[ASIPCI_SLAVE_PERIPHERAL_FAULT] = { "FAULT", 'F', RED },
	[ASIPCI_SLAVE_INACTIVE] = { "inactive", '-', YELLOW },
};

static bool colours;

void top_init_colours(void)
{
	colours = use_colour() && has_colors() && start_color() == OK && use_default_colors() == OK;
	if (!colours)
		return;
	init_pair(GREEN, COLOR_GREEN, -1);
	init_pair(YELLOW, COLOR_YELLOW, -1);
	init_pair(RED, COLOR_RED, -1);
}

static attr_t style(enum colour colour)
{
	attr_t weight = colour == BOLD || colour == RED ? A_BOLD : A_NORMAL;

	return colours && colour > BOLD ? weight | COLOR_PAIR(colour) : weight;
}

/* Writes text into so many columns, ending with ">" if there is more. */
static void put(int y, int x, int width, attr_t attributes, const char *text)
{
	const char *at = printable(text);
	int end = x + width < COLS ? x + width : COLS;

	attrset(attributes);
	move(y, x);
	while (*at) {
		mbstate_t state = { 0 };
		wchar_t character;
		size_t length = mbrtowc(&character, at, strnlen(at, 4), &state);

		if (length > 4 || wcwidth(character) < 0) {
			character = L'?';
			for (length = 1; (at[length] & 0xc0) == 0x80;)
				length++;
		}
		at += length;
		if (x + wcwidth(character) + (*at ? 1 : 0) > end) {
			if (x < end)
				addch('>');
			break;
		}
		addnwstr(&character, 1);
		x += wcwidth(character);
	}
	attrset(A_NORMAL);
}

static void fill(int y, chtype character)
{
	mvhline(y, 0, character, COLS);
}

static void draw_rule(int y, const char *title)
{
	fill(y, '-');
	if (*title)
		put(y, 2, COLS - 2, A_NORMAL, textf(" %s ", title));
}

static void draw_title(const struct top *top)
{
	static const char keys[] = "Up/Down select  p problems  q quit";
	const char *text = textf("asictl top  %s", top_card_text(top));
	int x = COLS - (int)strlen(keys);

	fill(LINE_TITLE, ' ' | A_REVERSE);
	put(LINE_TITLE, 0, COLS, A_REVERSE, text);
	if (text_width(text) + 2 <= x)
		put(LINE_TITLE, x, COLS - x, A_REVERSE, keys);
}

static void draw_circuit(const struct top *top, int circuit)
{
	const struct asipci_survey *survey = &top->survey[circuit - 1];
	int width = COLS / 2 < 50 ? COLS / 2 : 50, x = (circuit - 1) * width;
	const char *head =
		textf("Circuit %d  %s  ", circuit,
		      survey->status.flags & ASIPCI_FLAG_CONFIG_MODE ? "config" : "protected");
	enum colour colour;
	const char *phase = top_phase_text(top, circuit, &colour);
	int used = strlen(head);

	put(LINE_CIRCUIT, x, used, A_BOLD, head);
	put(LINE_CIRCUIT, x + used, width - used - 1, style(colour), phase);
	put(LINE_COUNTS, x, width - 1, A_NORMAL, top_count_text(top, circuit));
	put(LINE_RULER, x + 2, width - 2, A_NORMAL, "0    5    10   15   20   25   30");
	mvaddch(LINE_MAP_A, x, 'A');
	mvaddch(LINE_MAP_B, x, 'B');
	for (int address = 0; address < ASIPCI_ADDRESSES; address++) {
		int state = survey->state[address];

		if (address != ASIPCI_B)
			mvaddch(LINE_MAP_A + address / ASIPCI_B, x + 2 + address % ASIPCI_B,
				states[state].letter | style(states[state].colour));
	}
}

static void draw_cells(int y, const char *const cells[COLUMNS], attr_t attributes, attr_t state)
{
	int widths[COLUMNS] = { 6, 11, 0, 11, 32, 10, 5, 5 };
	int spare = COLS - 80, x = 0;

	if (spare < 0) {
		widths[VALUES] += spare;
	} else {
		widths[PROFILE] = spare >= 16 ? 8 : 0;
		spare = spare - widths[PROFILE] < 42 ? spare - widths[PROFILE] : 42;
		widths[NAME] += spare - spare / 2;
		widths[OWNER] += spare / 2;
	}
	fill(y, ' ' | attributes);
	for (int i = 0; i < COLUMNS; x += widths[i++]) {
		if (i >= ERRORS)
			put(y, x, widths[i], attributes, textf("%*s", widths[i], cells[i]));
		else if (widths[i])
			put(y, x, widths[i] - 1, i == STATE ? state : attributes, cells[i]);
	}
}

/* Four characters at most. */
static const char *short_count(uint64_t count)
{
	const char *unit = "kMGTPE";

	if (count < 10000)
		return textf("%" PRIu64, count);
	for (count /= 1000; count >= 1000; count /= 1000)
		unit++;
	return textf("%" PRIu64 "%c", count, *unit);
}

static void draw_row(const struct top *top, int index)
{
	const struct top_row *row = &top->rows[index];
	const struct asipci_slave_totals *totals = &top->totals[ASIPCI_CIRCUIT_OF(row->slave) - 1]
							    .slave[ASIPCI_ADDRESS_OF(row->slave)];
	const char *name = slave_name(top->ctx->plant, row->slave);
	const char *const cells[COLUMNS] = {
		[SLAVE] = slave_text(row->slave),
		[NAME] = name ? name : "",
		[PROFILE] = asipci_profile_format(row->profile, (char[ASIPCI_TEXT_SIZE]){ 0 }),
		[STATE] = states[row->state].word,
		[VALUES] = top_values_text(top, row),
		[OWNER] = top_owner_text(top, row->slave, false),
		[ERRORS] = short_count(totals->telegram_errors.count),
		[LOSSES] = short_count(totals->losses.count),
	};
	bool selected = index == top->selected;

	draw_cells(LINE_ROWS + index - top->first, cells, selected ? A_REVERSE : A_NORMAL,
		   selected ? A_REVERSE : style(states[row->state].colour));
}

static void draw_slaves(const struct top *top)
{
	static const char *const headings[COLUMNS] = {
		"SLAVE", "NAME", "PROFILE", "STATE", "VALUES (D3..D0, ch0..ch3)",
		"OWNER", "ERR",	 "LOST",
	};
	int y = LINE_ROWS + top->page, index = top->first;
	const char *kind = top->problems_only ? "Problem" : "Slave";

	draw_cells(LINE_HEADINGS, headings, A_BOLD, A_BOLD);
	for (; index < top->row_count && index < top->first + top->page; index++)
		draw_row(top, index);
	if (!top->row_count) {
		put(LINE_ROWS, 0, COLS, A_NORMAL,
		    top->problems_only ? "No slave has a problem. Press p to see them all." :
					 "No slave is connected or projected.");
		return;
	}
	draw_rule(y, textf("%s %d of %d%s", kind, top->selected + 1, top->row_count,
			   index < top->row_count ? ", more below" : ""));
	put(y + 1, 0, COLS, A_NORMAL, top_detail_text(top, &top->rows[top->selected]));
	put(y + 2, 0, COLS, A_NORMAL, top_named_values_text(top, &top->rows[top->selected]));
}

static void draw_events(const struct top *top)
{
	int y = LINE_ROWS + top->page + DETAIL_LINES;
	unsigned int shown = top->event_count < TOP_EVENTS ? top->event_count : TOP_EVENTS;

	draw_rule(y++, "Events, the newest first");
	for (unsigned int i = 1; i <= shown && y < LINES; i++) {
		const struct top_event *event = &top->events[(top->event_count - i) % TOP_EVENTS];
		const char *clock = strrchr(time_text(event->time_ns), ' ');

		put(y++, 0, COLS, style(event->colour),
		    textf("%s  %s", clock ? clock + 1 : "", event->text));
	}
}

/* The rows take what they need, and leave the events a sixth of the screen at least. */
void top_scroll(struct top *top)
{
	int room = LINES - LINE_ROWS - DETAIL_LINES - 1 - LINES / 6;

	top->page = top->row_count < room ? top->row_count : room;
	if (top->page < 1)
		top->page = 1;
	if (top->selected >= top->row_count)
		top->selected = top->row_count - 1;
	if (top->selected < 0)
		top->selected = 0;
	if (top->first > top->row_count - top->page)
		top->first = top->row_count - top->page;
	if (top->first <= top->selected - top->page)
		top->first = top->selected - top->page + 1;
	if (top->first > top->selected)
		top->first = top->selected;
	if (top->first < 0)
		top->first = 0;
}

static void draw_trouble(const char *text)
{
	for (int y = LINE_COUNTS; *text && y < LINE_ROWS; y++) {
		int length = strnlen(text, COLS);

		while (text[length] && text[length] != ' ' && length > COLS / 2)
			length--;
		put(y, 0, COLS, style(RED), textf("%.*s", length, text));
		text += length + (text[length] == ' ');
	}
}

void top_draw(const struct top *top)
{
	erase();
	if (COLS < MIN_COLUMNS || LINES < MIN_LINES) {
		put(0, 0, COLS, A_NORMAL,
		    textf("Too small: top needs %dx%d", MIN_COLUMNS, MIN_LINES));
		refresh();
		return;
	}
	draw_title(top);
	if (*top->trouble) {
		draw_trouble(top->trouble);
	} else {
		draw_circuit(top, 1);
		draw_circuit(top, 2);
		put(LINE_LEGEND, 0, COLS, A_NORMAL,
		    "o active  - inactive  M missing  U unexpected  W wrong type  F fault");
		draw_slaves(top);
	}
	draw_events(top);
	refresh();
}
