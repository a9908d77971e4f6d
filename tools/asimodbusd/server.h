/* SPDX-License-Identifier: GPL-2.0-only */
/* One loop serves every connection and all cyclic data; three threads wait for the card. */
#ifndef ASIMODBUSD_SERVER_H
#define ASIMODBUSD_SERVER_H

#include <systemd/sd-event.h>

#include "gateway.h"
#include "network.h"

#define MAX_CLIENTS 64
#define MAX_ENDPOINTS 8
#define MAX_NETWORKS 32

struct options {
	const char *card;
	union endpoint endpoint[MAX_ENDPOINTS];
	struct network writers[MAX_NETWORKS];
	unsigned int endpoints, networks;
	int64_t idle_ns;
};

struct client {
	struct server *server;
	sd_event_source *source;
	int socket;
	char name[ENDPOINT_TEXT_SIZE];
	bool may_write;
	/* Whether it has ever sent a whole frame. */
	bool spoke;
	/* A thread has the call. The socket is not read meanwhile, so answers keep their order. */
	bool away;
	/* Its last answer, or the first byte of an unfinished frame. */
	int64_t since_ns;
	size_t filled;
	/* Room for a second frame, which tells that the client sends ahead. */
	uint8_t input[2 * MODBUS_TCP_MAX_ADU_LENGTH];
	struct call call;
	struct client *next;
};

struct worker {
	struct workers *workers;
	pthread_t thread;
	bool started;
	pthread_cond_t wake;
	struct client *queue;
};

struct workers {
	/* Readable when there is something to collect. */
	int bell;
	pthread_mutex_t mutex;
	struct worker worker[LANE_COUNT];
	struct client *done;
	bool stopping;
};

struct server {
	struct options options;
	sd_event *loop;
	modbus_t *modbus;
	struct gateway gateway;
	struct workers workers;
	/* NULL while there is no card. */
	struct link *link;
	/* The card that was first opened, as a name that no other card can take over. */
	char *identity;
	/* What was last logged about the card; 0 for "it works". */
	int trouble;
	struct client *client[MAX_CLIENTS];
};

/* link.c */
int link_open(struct server *server);
/* Notices a card that has gone, failed or come back. */
void link_check(struct server *server);
void link_put(struct link *link);

/* workers.c */
int workers_start(struct workers *workers);
/* Waits for the calls that have begun. */
void workers_stop(struct workers *workers);
void workers_submit(struct workers *workers, struct client *client);
/* Hands back the calls that have waited too long. */
void workers_sweep(struct workers *workers);
struct client *workers_collect(struct workers *workers);

/* client.c */
int clients_accept(sd_event_source *source, int listener, uint32_t events, void *server);
int clients_resume(sd_event_source *source, int bell, uint32_t events, void *user);
void clients_close_idle(struct server *server);
void clients_close_all(struct server *server);

#endif
