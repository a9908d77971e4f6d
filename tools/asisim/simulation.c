// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "asisim.h"
#include "control.h"
#include "host/host.h"
#include "simulation.h"

#define CONTROL_SUFFIX ".control"
#define PATH_ROOM (sizeof(((struct sockaddr_un *)NULL)->sun_path) - sizeof(CONTROL_SUFFIX))

struct connection {
	int fd;
	struct control_session session;
};

static char *joined(const char *head, const char *tail)
{
	char *text;

	return asprintf(&text, "%s%s", head, tail) < 0 ? NULL : text;
}

static int make_folder(struct simulation *simulation)
{
	const char *parent = getenv("TMPDIR");
	char *folder;

	/* A socket's path is short, and must hold for a command that changes its directory. */
	if (!parent || *parent != '/' || strlen(parent) + sizeof("/asisim-XXXXXX/card") > PATH_ROOM)
		parent = "/tmp";
	folder = joined(parent, "/asisim-XXXXXX");
	if (!folder || !mkdtemp(folder)) {
		fail(0, "cannot make a folder in %s: %m; set TMPDIR to a writable one", parent);
		free(folder);
		return EXIT_FAILED;
	}
	simulation->folder = folder;
	simulation->device_path = joined(folder, "/card");
	return EXIT_DONE;
}

static char *absolute(const char *path)
{
	char *folder = *path == '/' ? NULL : get_current_dir_name();
	char *text;

	if (asprintf(&text, "%s%s%s", folder ? folder : "", folder ? "/" : "", path) < 0)
		text = NULL;
	free(folder);
	return text;
}

static int choose_paths(struct simulation *simulation)
{
	if (simulation->socket)
		simulation->device_path = absolute(simulation->socket);
	else if (make_folder(simulation))
		return EXIT_FAILED;

	if (simulation->device_path)
		simulation->control_path = joined(simulation->device_path, CONTROL_SUFFIX);
	if (!simulation->device_path || !simulation->control_path)
		return fail(EXIT_FAILED, "out of memory");
	if (strlen(simulation->device_path) > PATH_ROOM)
		return fail(EXIT_USAGE, "%s is too long for a socket; use at most %zu characters",
			    simulation->device_path, PATH_ROOM);
	return EXIT_DONE;
}

/* Removes a socket that a killed simulator left, and nothing else. */
static int vacate(const char *path)
{
	struct stat file;
	int fd;

	if (lstat(path, &file))
		return EXIT_DONE;

	fd = S_ISSOCK(file.st_mode) ? control_open(path) : -EEXIST;
	if (fd == -ECONNREFUSED && !unlink(path))
		return EXIT_DONE;
	if (fd >= 0)
		close(fd);
	return fail(EXIT_FAILED, "%s is in use; choose another --socket", path);
}

int simulation_start(struct simulation *simulation)
{
	int error;

	simulation->listener = -1;
	simulation->card = setup_card(&simulation->setup);
	if (!simulation->card)
		return EXIT_USAGE;

	error = choose_paths(simulation);
	if (error)
		return error;
	if (vacate(simulation->control_path) || vacate(simulation->device_path))
		return EXIT_FAILED;

	simulation->listener = control_listen(simulation->control_path);
	if (simulation->listener < 0)
		return fail(EXIT_FAILED, "cannot listen on %s: %s", simulation->control_path,
			    strerror(-simulation->listener));

	error = host_start(simulation->card,
			   simulation->stepped ? HOST_CLOCK_STEPPED : HOST_CLOCK_REAL,
			   simulation->poll);
	if (error)
		return fail(EXIT_FAILED, "the driver does not take the card: %s", strerror(-error));
	simulation->hosting = true;

	error = host_serve(simulation->device_path);
	if (error)
		return fail(EXIT_FAILED, "cannot listen on %s: %s", simulation->device_path,
			    strerror(-error));
	simulation->serving = true;
	return EXIT_DONE;
}

static int handle(void *context, unsigned int card, int argc, char *const argv[], FILE *out)
{
	(void)context;
	if (!card)
		return host_command(argc, argv, out);
	fprintf(out, "there is no card %u; only asisim vm has several\n", card);
	return EXIT_NO_SIMULATOR;
}

static void admit(int listener, struct connection **slot)
{
	int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC);

	if (fd < 0)
		return;
	*slot = calloc(1, sizeof(**slot));
	if (!*slot) {
		close(fd);
		return;
	}
	(*slot)->fd = fd;
	(*slot)->session.handler = handle;
}

static void dismiss(struct connection **slot)
{
	if (*slot)
		close((*slot)->fd);
	free(*slot);
	*slot = NULL;
}

void simulation_serve(struct simulation *simulation, int fd)
{
	struct connection **connections = simulation->connections;
	struct pollfd items[SIMULATION_CLIENTS + 2];
	struct pollfd *listener = &items[SIMULATION_CLIENTS];
	struct pollfd *end = &items[SIMULATION_CLIENTS + 1];

	do {
		struct connection **vacancy = NULL;

		for (int i = 0; i < SIMULATION_CLIENTS; i++) {
			items[i] = (struct pollfd){ connections[i] ? connections[i]->fd : -1,
						    POLLIN, 0 };
			if (!connections[i])
				vacancy = &connections[i];
		}
		/* Without a vacancy, further clients wait in the listener's queue. */
		*listener = (struct pollfd){ vacancy ? simulation->listener : -1, POLLIN, 0 };
		*end = (struct pollfd){ fd, POLLIN, 0 };
		if (poll(items, SIMULATION_CLIENTS + 2, -1) < 0 && errno != EINTR)
			return;

		for (int i = 0; i < SIMULATION_CLIENTS; i++)
			if (connections[i] && items[i].revents &&
			    !control_serve(&connections[i]->session, connections[i]->fd))
				dismiss(&connections[i]);
		if (vacancy && listener->revents)
			admit(simulation->listener, vacancy);
	} while (!end->revents);
}

bool simulation_stop(struct simulation *simulation)
{
	bool clean;

	for (int i = 0; i < SIMULATION_CLIENTS; i++)
		dismiss(&simulation->connections[i]);
	if (simulation->listener >= 0) {
		close(simulation->listener);
		unlink(simulation->control_path);
	}
	if (simulation->serving) {
		host_serve_stop();
		unlink(simulation->device_path);
	}
	if (simulation->hosting)
		host_stop();
	if (simulation->folder)
		rmdir(simulation->folder);

	clean = !simulation->card || setup_verdict(simulation->card);
	model_card_free(simulation->card);
	free(simulation->control_path);
	free(simulation->device_path);
	free(simulation->folder);
	return clean;
}
