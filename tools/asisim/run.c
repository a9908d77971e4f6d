// SPDX-License-Identifier: GPL-2.0-only
/* `asisim run` and `asisim serve`. */
#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "asisim.h"
#include "simulation.h"

/* As a shell reports them. */
enum {
	EXIT_CANNOT_EXECUTE = 126,
	EXIT_NOT_FOUND = 127,
	EXIT_SIGNAL_BASE = 128,
};

static const char *const variables[] = { "ASIPCI_DEVICE", "ASISIM_CONTROL", "ASIPCI_PLANT" };

/* Returns the index of "--", or argc, or -1 after a message. */
static int parse_options(struct simulation *simulation, int argc, char **argv)
{
	int i = 1;

	while (i < argc && strcmp(argv[i], "--") != 0) {
		int taken = 1;

		if (!strcmp(argv[i], "--stepped")) {
			simulation->stepped = true;
		} else if (!strcmp(argv[i], "--poll")) {
			simulation->poll = true;
		} else if (!strcmp(argv[i], "--socket") && !strcmp(argv[0], "serve")) {
			if (i + 1 == argc || !*argv[i + 1])
				return fail(-1, "--socket needs a path");
			simulation->socket = argv[i + 1];
			taken = 2;
		} else {
			taken = setup_parse(&simulation->setup, argc - i, argv + i);
		}

		if (!taken)
			return fail(-1, "unknown option %s; see asisim --help", argv[i]);
		if (taken < 0)
			return -1;
		i += taken;
	}
	return i;
}

/* Blocks signals before the driver's threads start, so that all of them arrive at the result. */
static int catch_signals(sigset_t *original)
{
	static const int caught[] = { SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2 };
	sigset_t set, blocked;
	int fd;

	sigemptyset(&set);
	for (size_t i = 0; i < sizeof(caught) / sizeof(caught[0]); i++)
		sigaddset(&set, caught[i]);
	blocked = set;
	sigaddset(&blocked, SIGPIPE);
	sigprocmask(SIG_BLOCK, &blocked, original);
	/* A parent that ignores this one would leave no status to collect. */
	signal(SIGCHLD, SIG_DFL);

	fd = signalfd(-1, &set, SFD_CLOEXEC);
	if (fd < 0)
		fail(0, "cannot catch signals: %m");
	return fd;
}

static struct signalfd_siginfo serve_until_signal(struct simulation *simulation, int signals)
{
	struct signalfd_siginfo info;

	simulation_serve(simulation, signals);
	if (read(signals, &info, sizeof(info)) != sizeof(info))
		info = (struct signalfd_siginfo){ .ssi_signo = SIGTERM };
	return info;
}

static int set_variables(const struct simulation *simulation)
{
	const char *plant = simulation->setup.plant;
	char *full_path = plant ? realpath(plant, NULL) : NULL;
	bool failed = setenv(variables[0], simulation->device_path, 1) ||
		      setenv(variables[1], simulation->control_path, 1) ||
		      (plant && setenv(variables[2], full_path ? full_path : plant, 1));

	free(full_path);
	return failed ? fail(EXIT_FAILED, "cannot set the environment: %m") : EXIT_DONE;
}

static int spawn(pid_t *child, char **command, const sigset_t *mask)
{
	posix_spawnattr_t attributes;
	int error = posix_spawnattr_init(&attributes);

	if (!error) {
		posix_spawnattr_setsigmask(&attributes, mask);
		posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
		error = posix_spawnp(child, command[0], NULL, &attributes, command, environ);
		posix_spawnattr_destroy(&attributes);
	}
	if (error)
		fail(0, "cannot run %s: %s", command[0], strerror(error));
	return error;
}

static int supervise(struct simulation *simulation, char **command, int signals,
		     const sigset_t *mask)
{
	pid_t child = 0, ended;
	int error = spawn(&child, command, mask);
	int status;

	if (error)
		return error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_EXECUTE;

	while (!(ended = waitpid(child, &status, WNOHANG))) {
		struct signalfd_siginfo info = serve_until_signal(simulation, signals);
		bool typed = info.ssi_code == SI_KERNEL &&
			     (info.ssi_signo == SIGINT || info.ssi_signo == SIGQUIT);

		/* The terminal signals the whole group, so the command has that one already. */
		if (info.ssi_signo != SIGCHLD && !typed)
			kill(child, (int)info.ssi_signo);
	}
	if (ended < 0)
		return fail(EXIT_FAILED, "lost track of %s: %m", command[0]);
	return WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_SIGNAL_BASE + WTERMSIG(status);
}

static void print_export(const char *name)
{
	static const char plain[] = "/._-+0123456789"
				    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
	const char *value = getenv(name);
	const char *quote;

	if (!value)
		return;
	quote = value[strspn(value, plain)] ? "'" : "";
	printf("export %s=%s", name, quote);
	for (; *value; value++)
		printf(*value == '\'' ? "'\\'%c" : "%c", *value);
	printf("%s\n", quote);
}

static int stay_up(struct simulation *simulation, int signals)
{
	print_export(variables[0]);
	print_export(variables[1]);
	if (simulation->setup.plant)
		print_export(variables[2]);
	fflush(stdout);

	while (serve_until_signal(simulation, signals).ssi_signo == SIGCHLD)
		continue;
	return EXIT_DONE;
}

/* Runs @command, or without one stays up. */
static int simulate(struct simulation *simulation, char **command)
{
	sigset_t mask;
	int signals = catch_signals(&mask);
	int status;

	if (signals < 0)
		return EXIT_FAILED;

	status = simulation_start(simulation);
	if (!status)
		status = set_variables(simulation);
	if (!status)
		status = command ? supervise(simulation, command, signals, &mask) :
				   stay_up(simulation, signals);
	if (!simulation_stop(simulation) && !status)
		status = EXIT_FAILED;
	close(signals);
	return status;
}

int run_main(int argc, char **argv)
{
	struct simulation simulation = { 0 };
	int end = parse_options(&simulation, argc, argv);

	if (end < 0)
		return EXIT_USAGE;
	if (end + 1 >= argc)
		return fail(EXIT_USAGE,
			    "no command to run; put it after --, as in asisim run -- sh");
	return simulate(&simulation, argv + end + 1);
}

int serve_main(int argc, char **argv)
{
	struct simulation simulation = { 0 };
	int end = parse_options(&simulation, argc, argv);

	if (end < 0)
		return EXIT_USAGE;
	if (end < argc)
		return fail(EXIT_USAGE, "serve runs no command; use asisim run");
	return simulate(&simulation, NULL);
}
