// SPDX-License-Identifier: GPL-2.0-only
/* Connections. Sockets never block, so no client can hold up another. */
#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "log.h"
#include "server.h"

/* The time from a frame's first byte to its last, and for room for its answer. */
#define FRAME_PATIENCE_NS ASIPCI_MS(5000)
/* Room for the answers of a client that sends many requests before it reads. */
#define SEND_BUFFER_SIZE 65536
#define NOT_READING "it does not read its answers"

static int next_length(const struct client *client)
{
	return frame_length(client->input, client->filled);
}

static void client_close(struct client *client, const char *reason)
{
	struct server *server = client->server;

	if (reason)
		note("closed the connection from %s: %s", client->name, reason);
	for (int i = 0; i < MAX_CLIENTS; i++)
		if (server->client[i] == client)
			server->client[i] = NULL;
	sd_event_source_disable_unref(client->source);
	close(client->socket);
	asipci_image_free(client->call.image);
	free(client);
}

/* Takes the call as far as the loop can. Afterwards the client may be away, or closed. */
static void advance(struct client *client)
{
	struct server *server = client->server;
	struct call *call = &client->call;

	while (call->lane == LANE_LOOP)
		call_step(call);
	if (call->lane != LANE_NONE) {
		client->away = true;
		call->link->users++;
		sd_event_source_set_enabled(client->source, SD_EVENT_OFF);
		workers_submit(&server->workers, client);
	} else if (frame_reply(server->modbus, client->socket, &call->request) < 0) {
		client_close(client, errno == EPIPE || errno == ECONNRESET ? NULL : NOT_READING);
	} else {
		client->since_ns = now_ns();
		/* A request that is here already waits for its turn, and for room for its answer.
		 */
		sd_event_source_set_io_events(client->source,
					      next_length(client) ? EPOLLOUT : EPOLLIN);
	}
}

static void serve(struct client *client, int length)
{
	struct request *request = &client->call.request;

	frame_parse(request, client->input, length, client->may_write);
	client->filled -= length;
	memmove(client->input, client->input + length, client->filled);
	client->spoke = true;
	if (request->write.count && !client->may_write)
		note("a write from %s is refused: no --allow-write covers that address",
		     client->name);
	call_begin(&client->call, client->server->link);
	advance(client);
}

/* False if the connection has ended. */
static bool receive(struct client *client)
{
	ssize_t count = recv(client->socket, client->input + client->filled,
			     sizeof(client->input) - client->filled, 0);

	if (count <= 0)
		return count < 0 && (errno == EAGAIN || errno == EINTR);
	if (!client->filled)
		client->since_ns = now_ns();
	client->filled += count;
	return true;
}

static int take_turn(sd_event_source *source, int socket, uint32_t events, void *client)
{
	int length;

	(void)source, (void)socket, (void)events;
	if (!next_length(client) && !receive(client)) {
		client_close(client, NULL);
		return 0;
	}
	length = next_length(client);
	if (length < 0)
		client_close(client, "it sent something that is not a Modbus/TCP request");
	else if (length)
		serve(client, length);
	return 0;
}

int clients_resume(sd_event_source *source, int bell, uint32_t events, void *user)
{
	struct server *server = user;
	struct client *client = workers_collect(&server->workers);
	struct link *link;

	(void)source, (void)bell, (void)events;
	if (!client)
		return 0;
	link = client->call.link;
	client->away = false;
	if (sd_event_source_set_enabled(client->source, SD_EVENT_ON) < 0)
		client_close(client, "the event loop has no room for it");
	else
		advance(client);
	link_put(link);
	return 0;
}

/*
 * In a full house, the longest silent of those who never asked anything makes room; and for a
 * client that may write, of those who may not.
 */
static struct client **find_place(struct server *server, bool may_write)
{
	struct client **oldest = NULL;

	for (struct client **at = server->client; at < server->client + MAX_CLIENTS; at++) {
		if (!*at)
			return at;
		if ((*at)->away || ((*at)->spoke && (!may_write || (*at)->may_write)))
			continue;
		if (!oldest || (*at)->since_ns < (*oldest)->since_ns)
			oldest = at;
	}
	if (oldest)
		client_close(*oldest, "a new client needs its place");
	return oldest;
}

static void admit(struct server *server, int socket, const union endpoint *peer)
{
	const int on = 1, size = SEND_BUFFER_SIZE;
	struct client *client = calloc(1, sizeof(*client)), **place;

	if (!client) {
		close(socket);
		return;
	}
	client->server = server;
	client->socket = socket;
	client->since_ns = now_ns();
	client->call.gateway = &server->gateway;
	endpoint_format(peer, false, client->name);
	for (unsigned int i = 0; i < server->options.networks; i++)
		client->may_write |= network_contains(&server->options.writers[i], peer);
	setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &size, sizeof(size));

	place = find_place(server, client->may_write);
	if (!place)
		client_close(client, "all places for clients are taken");
	else if (asipci_image_new(&client->call.image) < 0 ||
		 sd_event_add_io(server->loop, &client->source, socket, EPOLLIN, take_turn,
				 client) < 0)
		client_close(client, "out of memory");
	else
		*place = client;
}

int clients_accept(sd_event_source *source, int listener, uint32_t events, void *server)
{
	union endpoint peer;
	socklen_t size = sizeof(peer);
	int socket = accept4(listener, &peer.any, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);

	(void)source, (void)events;
	if (socket >= 0)
		admit(server, socket, &peer);
	else if (errno != EAGAIN && errno != ECONNABORTED)
		note("cannot accept a connection: %s", strerror(errno));
	return 0;
}

void clients_close_idle(struct server *server)
{
	int64_t now = now_ns();

	for (int i = 0; i < MAX_CLIENTS; i++) {
		struct client *client = server->client[i];

		if (!client || client->away)
			continue;
		if (now - client->since_ns > server->options.idle_ns)
			client_close(client, "it was idle for too long; see --idle-timeout");
		else if (client->filled && now - client->since_ns > FRAME_PATIENCE_NS)
			client_close(client, next_length(client) ? NOT_READING :
								   "it did not finish its request");
	}
}

void clients_close_all(struct server *server)
{
	for (int i = 0; i < MAX_CLIENTS; i++) {
		struct client *client = server->client[i];

		if (!client)
			continue;
		if (client->away)
			link_put(client->call.link);
		client_close(client, NULL);
	}
}
