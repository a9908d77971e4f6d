// SPDX-License-Identifier: GPL-2.0-only
/* Plant commands from the shell, and the waiting that the model, having no clock, leaves to them.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "asisim.h"
#include "control.h"
#include "model/model.h"

#define MILLISECOND UINT64_C(1000000)
#define SECOND (1000 * MILLISECOND)
#define POLL_INTERVAL (5 * MILLISECOND)
/* Far longer than the masters need, and it bounds the wait in a plant that never comes to rest. */
#define SETTLE_ROUNDS 12
#define LONGEST_NAP (50 * MILLISECOND)

struct client {
	const char *path;
	unsigned int card;
	bool no_wait;
	uint64_t timeout;
	char *text; /* the last answer */
};

uint64_t clock_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec;
}

static void nap(uint64_t ns)
{
	struct timespec time = { .tv_nsec = (long)(ns < LONGEST_NAP ? ns : LONGEST_NAP) };

	nanosleep(&time, NULL);
}

static bool is_one_of(const char *word, const char *const *words)
{
	for (; *words; words++)
		if (!strcmp(word, *words))
			return true;
	return false;
}

/* Connects for each request, so that a waiting client does not keep others off a serial line. */
static int ask(struct client *client, int argc, char *const argv[])
{
	size_t size;
	FILE *out;
	int fd, status;

	free(client->text);
	client->text = NULL;
	out = open_memstream(&client->text, &size);
	if (!out)
		return -ENOMEM;

	fd = control_open(client->path);
	status = fd < 0 ? fd : control_request(fd, client->card, argc, argv, out);
	if (fd >= 0)
		close(fd);
	if (fclose(out))
		return -ENOMEM;
	return status;
}

static int report(struct client *client, int status)
{
	char *rest = client->text;

	if (status == -EINVAL)
		return fail(EXIT_USAGE, "a word is empty, or holds a space or a semicolon");
	if (status == -E2BIG)
		return fail(EXIT_USAGE, "a command has at most about %d characters",
			    CONTROL_LINE_MAX - 96);
	if (status < 0)
		return fail(
			EXIT_NO_SIMULATOR,
			"no simulator answers at %s: %s; start one with asisim run or asisim serve",
			client->path, strerror(-status));

	if (!status)
		fputs(client->text, stdout);
	for (const char *line; status && (line = strtok_r(rest, "\n", &rest));)
		fail(status, "%s", line);
	return status;
}

/* Gives the masters up to @rounds of their cycles or phases to act on what has changed. */
static void settle(struct client *client, unsigned int rounds)
{
	char *argv[] = { (char[]){ "pending" } };
	uint64_t previous = 0;

	while (!client->no_wait && rounds-- && !ask(client, 1, argv)) {
		uint64_t pending = strtoull(client->text, NULL, 10);

		/* The same figure twice means that the clock is stepped. */
		if (!pending || pending == previous)
			return;
		previous = pending;
		nap(pending);
	}
}

static int run_once(struct client *client, int argc, char **argv)
{
	static const char *const looking[] = { "output",  "parameter", "slaves", "state",
					       "history", "mark",      NULL };
	static const char *const changing[] = { "plug",	 "unplug", "glitch", "input",
						"fault", "power",  "plc",    NULL };
	int status;

	if (is_one_of(argv[0], looking))
		settle(client, 1);
	status = report(client, ask(client, argc, argv));
	if (!status && is_one_of(argv[0], changing))
		settle(client, SETTLE_ROUNDS);
	return status;
}

/* Repeats a command until its lines, joined by spaces, are @expected. */
static int run_until(struct client *client, const char *expected, int argc, char **argv)
{
	uint64_t deadline = clock_ns() + client->timeout;

	for (;;) {
		bool last = clock_ns() >= deadline;
		int status = ask(client, argc, argv);
		size_t length;

		/* What cannot be done now, as for a slave that is not plugged in, may be later. */
		if (status && (status != EXIT_FAILED || last))
			return report(client, status);

		length = strlen(client->text);
		for (size_t i = 0; i < length; i++)
			if (client->text[i] == '\n')
				client->text[i] = i + 1 < length ? ' ' : '\0';
		if (!status && !strcmp(client->text, expected))
			return EXIT_DONE;
		if (last)
			return fail(EXIT_TIMEOUT, "timed out: %s%s%s gives \"%s\", not \"%s\"",
				    argv[0], argc > 1 ? " " : "", argc > 1 ? argv[1] : "",
				    client->text, expected);
		nap(POLL_INTERVAL);
	}
}

/* `wait A=1 B=2` is `until "1 2" output A B`. */
static int run_wait(struct client *client, int argc, char **argv)
{
	char expected[CONTROL_WORDS_MAX * 8];
	size_t length = 0;

	if (argc < 2 || argc > CONTROL_WORDS_MAX)
		return fail(EXIT_USAGE, "usage: asisim wait TARGET=VALUE... [--timeout DURATION]");

	for (int i = 1; i < argc; i++) {
		char *equals = strchr(argv[i], '=');
		int value;

		if (!equals || !model_parse_value(argv[i], &value))
			return fail(
				EXIT_USAGE,
				"expected a target and a value that fits it, like 1:5=3, not \"%s\"",
				argv[i]);
		*equals = '\0';
		length += (size_t)sprintf(expected + length, "%s%d", i > 1 ? " " : "", value);
	}
	argv[0] = (char[]){ "output" };
	return run_until(client, expected, argc, argv);
}

/* Takes our options out of argv; `driver` has its own. Returns how many words remain, or -1. */
static int take_options(struct client *client, int argc, char **argv)
{
	int kept = 0;

	for (int i = 1; i < argc; i++) {
		const char *value = i + 1 < argc ? argv[i + 1] : "";

		if (!strcmp(argv[i], "--no-wait")) {
			client->no_wait = true;
		} else if (!strcmp(argv[i], "--card")) {
			if (strlen(value) != 1 || *value < '0' || *value > '9')
				return fail(-1, "--card takes a number from 0 to 9");
			client->card = (unsigned int)(*value - '0');
			i++;
		} else if (!strcmp(argv[i], "--timeout")) {
			if (!model_parse_duration(value, &client->timeout))
				return fail(-1, "--timeout takes a duration like 500ms or 2s");
			i++;
		} else if (!strncmp(argv[i], "--", 2) &&
			   (!kept || strcmp(argv[0], "driver") != 0)) {
			return fail(-1, "unknown option %s; see asisim --help", argv[i]);
		} else {
			argv[kept++] = argv[i];
		}
	}
	return kept;
}

static int run_command(struct client *client, int argc, char **argv)
{
	if (!strcmp(argv[0], "wait"))
		return run_wait(client, argc, argv);
	if (strcmp(argv[0], "until") != 0)
		return run_once(client, argc, argv);
	if (argc < 3)
		return fail(EXIT_USAGE, "usage: asisim until [--timeout DURATION] TEXT COMMAND...");
	return run_until(client, argv[1], argc - 2, argv + 2);
}

int client_main(int argc, char **argv)
{
	static const char *const other_commands[] = { "wait", "until", "step", "driver", NULL };
	struct client client = { .path = getenv("ASISIM_CONTROL"), .timeout = 10 * SECOND };
	int status;

	argc = take_options(&client, argc, argv);
	if (argc < 0)
		return EXIT_USAGE;
	if (!argc)
		return fail(EXIT_USAGE, "no command; see asisim --help");

	if (!client.path || !*client.path) {
		if (!model_has_command(argv[0]) && !is_one_of(argv[0], other_commands))
			return fail(EXIT_USAGE, "unknown command \"%s\"; see asisim --help",
				    argv[0]);
		return fail(
			EXIT_NO_SIMULATOR,
			"ASISIM_CONTROL is not set; work under asisim run, or set what asisim serve prints");
	}

	status = run_command(&client, argc, argv);
	free(client.text);
	return status;
}
