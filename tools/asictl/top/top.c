// SPDX-License-Identifier: GPL-2.0-only
/* asictl top: a live view that changes nothing. */

#include <curses.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "top.h"

#define FRAME_MS 100
#define CONTROL(letter) ((letter)&0x1f)

/* Returns false for a key that ends the program. */
static bool take_key(struct top *top, int key)
{
	switch (key) {
	case 'q':
	case 'Q':
		return false;
	case 'p':
	case 'P':
		top->problems_only = !top->problems_only;
		break;
	case KEY_UP:
	case 'k':
		top->selected--;
		break;
	case KEY_DOWN:
	case 'j':
		top->selected++;
		break;
	case KEY_PPAGE:
		top->selected -= top->page;
		break;
	case KEY_NPAGE:
	case ' ':
		top->selected += top->page;
		break;
	case KEY_HOME:
		top->selected = 0;
		break;
	case KEY_END:
		top->selected = top->row_count;
		break;
	case CONTROL('l'):
		clearok(curscr, TRUE);
		break;
	default:
		break;
	}
	top_scroll(top);
	return true;
}

/* Returns false once the user has quit or the terminal is gone. */
static bool wait_for_keys(struct top *top)
{
	struct pollfd keyboard = { .fd = STDIN_FILENO, .events = POLLIN };

	if (poll(&keyboard, 1, FRAME_MS) > 0 && keyboard.revents & (POLLHUP | POLLERR))
		return false;
	for (int key; (key = getch()) != ERR;) {
		if (!take_key(top, key))
			return false;
	}
	return true;
}

static int show(struct top *top)
{
	SCREEN *screen = newterm(NULL, stdout, stdin);
	const char *term = getenv("TERM");

	if (screen && !tigetstr("cup")) {
		endwin();
		delscreen(screen);
		screen = NULL;
	}
	if (!screen)
		return fail(
			STATUS_FAILED,
			"cannot draw on a terminal of type \"%s\"; set TERM, for example to xterm",
			term ? term : "");
	cbreak();
	noecho();
	nodelay(stdscr, TRUE);
	keypad(stdscr, TRUE);
	curs_set(0);
	top_init_colours();
	do {
		top_update(top);
		top_draw(top);
		text_release();
	} while (wait_for_keys(top));
	endwin();
	delscreen(screen);
	return STATUS_OK;
}

static int run(struct context *ctx)
{
	struct top *top;
	int ret;

	if (ctx->json || !isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
		return fail(STATUS_USAGE,
			    "top %s; for a script, use \"asictl slaves\" or \"asictl monitor\"",
			    ctx->json ? "has no JSON form" : "needs a terminal");
	ret = open_card(ctx, ASIPCI_READ_ONLY);
	if (!ret)
		ret = want_plant(ctx);
	if (ret)
		return ret;
	top = must(calloc(1, sizeof(*top)));
	top->ctx = ctx;
	ret = top_start(top);
	if (!ret)
		ret = show(top);
	top_stop(top);
	free(top);
	return ret;
}

const struct command top_command = {
	.name = "top",
	.usage = "",
	.summary = "Watch both circuits live",
	.help = "Shows a map of both circuits, a line for each slave, and the latest events. It only "
		"watches: it opens the card read-only, and waits for a card that goes away.\n"
		"Bits are shown as D3 to D0, with a dot for one that the slave lacks. ERR counts "
		"faulty telegrams, and LOST the times that the slave dropped out. The lines under "
		"the table give the selected slave's profile, owner, named bits and description.\n"
		"Up, Down, Page Up, Page Down, Home and End select a slave; p shows only the slaves "
		"with a problem, or all again; q quits.",
	.examples = {
		{ "top", "Watches the card." },
		{ "--plant line.ini top", "The same, with the names from a plant file." },
	},
	.run = run,
};
