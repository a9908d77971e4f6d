// SPDX-License-Identifier: GPL-2.0-only
/* asimodbusd: the card over Modbus/TCP, with the registers of the VBG-IP-K5-DM gateway. */
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "log.h"
#include "server.h"

#define EXIT_USAGE 2
#define DEFAULT_ENDPOINT "127.0.0.1:502"
#define DEFAULT_IDLE_SECONDS 60
#define MAX_IDLE_SECONDS 86400
#define TICK_US 200000

static const char help[] =
	"Usage: asimodbusd [-d CARD] [--listen ADDRESS:PORT]... [--allow-write NETWORK]...\n"
	"\n"
	"Serves an AS-Interface card over Modbus/TCP, with the registers of the VBG-IP-K5-DM\n"
	"gateway. Modbus has no authentication: whoever reaches the port can read everything.\n"
	"\n"
	"  -d, --device CARD           a number, node, PCI address or simulator's socket\n"
	"                              (default: $ASIPCI_DEVICE, else the only card)\n"
	"      --listen ADDRESS:PORT   where to listen (default: " DEFAULT_ENDPOINT ")\n"
	"      --allow-write NETWORK   lets this address or network write (default: nobody)\n"
	"      --idle-timeout SECONDS  closes a connection that is silent so long (default: 60)\n"
	"  -h, --help                  shows this text\n"
	"      --version               shows the version\n"
	"\n"
	"Examples:\n"
	"  asimodbusd --listen 192.168.1.10:502 --allow-write 192.168.1.20\n"
	"  asisim run -- asimodbusd --listen 127.0.0.1:1502 --allow-write 127.0.0.1\n";

static void check_usage(const char *what, const char *text, const char *fault)
{
	if (!fault)
		return;
	say("%s \"%s\": %s", what, text, fault);
	exit(EXIT_USAGE);
}

static void add_endpoint(struct options *options, const char *text)
{
	check_usage("--listen", text,
		    options->endpoints == MAX_ENDPOINTS ?
			    "there can be 8 at most" :
			    endpoint_parse(text, &options->endpoint[options->endpoints]));
	options->endpoints++;
}

static void add_network(struct options *options, const char *text)
{
	check_usage("--allow-write", text,
		    options->networks == MAX_NETWORKS ?
			    "there can be 32 at most" :
			    network_parse(text, &options->writers[options->networks]));
	options->networks++;
}

static void parse_options(struct options *options, int argc, char **argv)
{
	static const struct option table[] = {
		{ "device", required_argument, NULL, 'd' },
		{ "listen", required_argument, NULL, 'l' },
		{ "allow-write", required_argument, NULL, 'w' },
		{ "idle-timeout", required_argument, NULL, 'i' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 },
	};
	long seconds = DEFAULT_IDLE_SECONDS;
	int option;

	for (int at = optind; (option = getopt_long(argc, argv, "+:d:h", table, NULL)) != -1;
	     at = optind) {
		switch (option) {
		case 'd':
			options->card = optarg;
			break;
		case 'l':
			add_endpoint(options, optarg);
			break;
		case 'w':
			add_network(options, optarg);
			break;
		case 'i':
			if (asipci_number_parse(optarg, 1, MAX_IDLE_SECONDS, &seconds) < 0)
				check_usage("--idle-timeout", optarg, "give 1 to 86400 seconds");
			break;
		case 'h':
		case 'V':
			fputs(option == 'h' ? help : "asimodbusd " ASIPCI_VERSION "\n", stdout);
			exit(fflush(stdout) ? EXIT_FAILURE : EXIT_SUCCESS);
		default:
			check_usage("option", argv[at],
				    option == ':' ? "it needs a value; try --help" :
						    "there is no such option; try --help");
		}
	}
	if (optind < argc)
		check_usage("argument", argv[optind], "only options are taken; try --help");
	if (!options->endpoints)
		add_endpoint(options, DEFAULT_ENDPOINT);
	options->idle_ns = ASIPCI_MS(1000) * seconds;
}

static int on_tick(sd_event_source *source, uint64_t time, void *user)
{
	struct server *server = user;

	(void)time;
	link_check(server);
	workers_sweep(&server->workers);
	clients_close_idle(server);
	sd_event_source_set_time_relative(source, TICK_US);
	return sd_event_source_set_enabled(source, SD_EVENT_ONESHOT);
}

static int on_timeout(sd_event_source *source, int timer, uint32_t events, void *user)
{
	struct server *server = user;

	(void)source, (void)timer, (void)events;
	outputs_check_timeout(&server->gateway, server->link);
	return 0;
}

static int add_sources(struct server *server)
{
	sd_event_source *timeout = NULL;
	int error = sd_event_add_io(server->loop, &timeout, server->gateway.timer, EPOLLIN,
				    on_timeout, server);

	/* However busy the clients keep the loop, the outputs go safe on time. */
	if (error >= 0)
		error = sd_event_source_set_priority(timeout, SD_EVENT_PRIORITY_IMPORTANT);
	if (error >= 0)
		error = sd_event_source_set_floating(timeout, true);
	sd_event_source_unref(timeout);
	if (error >= 0)
		error = sd_event_add_io(server->loop, NULL, server->workers.bell, EPOLLIN,
					clients_resume, server);
	if (error >= 0)
		error = sd_event_add_time_relative(server->loop, NULL, CLOCK_MONOTONIC, TICK_US,
						   TICK_US / 10, on_tick, server);
	if (error >= 0)
		error = sd_event_add_signal(server->loop, NULL, SIGTERM, NULL, NULL);
	if (error >= 0)
		error = sd_event_add_signal(server->loop, NULL, SIGINT, NULL, NULL);
	return error < 0 ? error : sd_event_set_watchdog(server->loop, true);
}

static int set_up(struct server *server)
{
	sigset_t signals;
	int error;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);

	/* It only ever answers on sockets that it is given. */
	server->modbus = modbus_new_tcp(NULL, 0);
	error = server->modbus ? gateway_init(&server->gateway) : -ENOMEM;
	if (error >= 0)
		error = workers_start(&server->workers);
	if (error >= 0)
		error = sd_event_new(&server->loop);
	return error < 0 ? error : add_sources(server);
}

static bool open_endpoint(struct server *server, union endpoint *endpoint)
{
	char text[ENDPOINT_TEXT_SIZE];
	int result = endpoint_listen(endpoint);

	if (result >= 0)
		result = sd_event_add_io(server->loop, NULL, result, EPOLLIN, clients_accept,
					 server);
	endpoint_format(endpoint, true, text);
	if (result >= 0)
		say("listening on %s%s", text, server->options.networks ? "" : ", read-only");
	else
		say("cannot listen on %s: %s; %s", text, strerror(-result),
		    result == -EACCES ?
			    "a port below 1024 needs CAP_NET_BIND_SERVICE, or choose another with --listen" :
			    "choose another address or port with --listen");
	return result >= 0;
}

static int run(struct server *server)
{
	int error = link_open(server);

	/* A card that is missing may come. Anything else needs the administrator. */
	if (error == -ASIPCI_E_NO_CARD || error == -ASIPCI_E_GONE || error == -ASIPCI_E_CARD_FAULT)
		say("waiting for the card; until it comes, requests get exception 0B");
	else if (error < 0)
		return error == -ASIPCI_E_SEVERAL_CARDS ? EXIT_USAGE : EXIT_FAILURE;

	for (unsigned int i = 0; i < server->options.endpoints; i++)
		if (!open_endpoint(server, &server->options.endpoint[i]))
			return EXIT_FAILURE;
	sd_notify(false, "READY=1");
	error = sd_event_loop(server->loop);
	if (error < 0)
		say("the event loop failed: %s", strerror(-error));
	return error < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	static struct server server;
	int error, status;

	parse_options(&server.options, argc, argv);
	error = set_up(&server);
	if (error < 0) {
		say("cannot start: %s", strerror(-error));
		return EXIT_FAILURE;
	}
	status = run(&server);

	/* The outputs go first, as a thread may be in a long command. */
	outputs_stop(&server.gateway, server.link);
	sd_notify(false, "STOPPING=1");
	workers_stop(&server.workers);
	clients_close_all(&server);
	link_put(server.link);
	free(server.identity);
	sd_event_unref(server.loop);
	modbus_free(server.modbus);
	gateway_destroy(&server.gateway);
	return status;
}
