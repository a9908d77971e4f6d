/* SPDX-License-Identifier: GPL-2.0-only */
/* A card behind the driver's core, served on two sockets: what `run` and `serve` have in common. */
#ifndef ASISIM_SIMULATION_H
#define ASISIM_SIMULATION_H

#include "setup.h"

#define SIMULATION_CLIENTS 64

struct simulation {
	struct setup setup;
	bool stepped;
	bool poll;
	const char *socket;

	struct model_card *card;
	char *folder;
	char *device_path;
	char *control_path;
	bool hosting;
	bool serving;
	int listener;
	struct connection *connections[SIMULATION_CLIENTS];
};

/* Returns the exit status. Either way, call simulation_stop() afterwards. */
int simulation_start(struct simulation *simulation);

/* Answers plant commands until @fd is readable. */
void simulation_serve(struct simulation *simulation, int fd);

/* Cleans up. False if the host broke the card's protocol, after the report. */
bool simulation_stop(struct simulation *simulation);

#endif
