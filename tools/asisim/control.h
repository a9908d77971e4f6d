/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The protocol that carries plant commands, over a Unix socket or a raw serial line.
 *
 *	request:	TAG CARD WORD... ;\n
 *	answer:		TAG | TEXT\n	for each line of text
 *			TAG = STATUS\n
 *
 * A serial line outlives its clients. So each request starts with an empty line, which ends
 * whatever a killed client left half sent; the server ignores a line that lacks the semicolon; and
 * a client skips answers that lack its tag.
 */
#ifndef ASISIM_CONTROL_H
#define ASISIM_CONTROL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#define CONTROL_LINE_MAX 4096
#define CONTROL_WORDS_MAX 256

/* Runs a command on card number @card, from 0, as model_card_command() does. */
typedef int control_handler(void *context, unsigned int card, int argc, char *const argv[],
			    FILE *out);

/* The server's side of one connection. Set the first two members and zero the rest. */
struct control_session {
	control_handler *handler;
	void *context;
	char line[CONTROL_LINE_MAX];
	size_t length;
	bool overlong;
};

/* Takes bytes as they arrive, runs each complete request, and writes its answer to @reply. */
void control_feed(struct control_session *session, const char *data, size_t size, FILE *reply);

/*
 * Reads once from the socket @fd and sends the answers, waiting up to five seconds for room.
 * Returns false when the connection has ended.
 */
bool control_serve(struct control_session *session, int fd);

/* Makes a listening socket. An fd or -errno. */
int control_listen(const char *path);

/* The client's side: opens a socket, or locks a terminal and makes it raw. An fd or -errno. */
int control_open(const char *path);

/* Sends a command and copies its text to @out. Returns its status or -errno. */
int control_request(int fd, unsigned int card, int argc, char *const argv[], FILE *out);

#endif
