// SPDX-License-Identifier: GPL-2.0-only
/* asisim: a simulated card, with a plant to work from the command line. */
#include <string.h>

#include "asisim.h"
#include "setup.h"
#include "vm/vm.h"

static void print_help(void)
{
	printf("Usage: asisim run [OPTION]... [PLANT] -- COMMAND...\n"
	       "       asisim serve [OPTION]... [PLANT]\n"
	       "       asisim vm ...\n"
	       "       asisim [--card N] [--no-wait] PLANT-COMMAND\n"
	       "\n"
	       "Simulates an AS-Interface PCI card and the plant wired to it. `run` runs a command\n"
	       "against it, `serve` stays up, and `vm` boots the real module (asisim vm --help).\n"
	       "\n"
	       "Options:\n"
	       "%s"
	       "  --stepped           time passes only by `asisim step`\n"
	       "  --poll              the driver uses no interrupts\n"
	       "  --socket PATH       for serve: the driver's socket\n"
	       "\n"
	       "Plant commands:\n",
	       setup_help);
	model_print_commands(stdout);
	printf("  wait TARGET=VALUE... [--timeout DURATION]\n"
	       "  until [--timeout DURATION] TEXT PLANT-COMMAND\n"
	       "  step DURATION\n"
	       "  driver load|unload|suspend|resume | stats|uevents|log [--clear]\n"
	       "\n"
	       "Example:\n"
	       "  asisim run -- sh -c 'asictl set 1:3=5; asisim output 1:3'\n"
	       "\n"
	       "See asisim(1).\n");
}

static bool wants_help(int argc, char **argv)
{
	for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
		if (!strcmp(argv[i], "--help") || !strcmp(argv[i], "-h"))
			return true;
	return !strcmp(argv[1], "help");
}

static int dispatch(int argc, char **argv)
{
	if (argc < 2)
		return fail(EXIT_USAGE, "no command; see asisim --help");
	if (!strcmp(argv[1], "vm"))
		return vm_main(argc - 1, argv + 1);
	if (wants_help(argc, argv)) {
		print_help();
		return EXIT_DONE;
	}
	if (!strcmp(argv[1], "--version")) {
		puts("asisim " ASIPCI_VERSION);
		return EXIT_DONE;
	}
	if (!strcmp(argv[1], "run"))
		return run_main(argc - 1, argv + 1);
	if (!strcmp(argv[1], "serve"))
		return serve_main(argc - 1, argv + 1);
	return client_main(argc, argv);
}

int main(int argc, char **argv)
{
	int status = dispatch(argc, argv);

	if ((fflush(stdout) || ferror(stdout)) && !status)
		return fail(EXIT_FAILED, "cannot write the output: %m");
	return status;
}
