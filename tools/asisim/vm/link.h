/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A connection that carries plant commands. Answers are queued: a guest that reads its serial port
 * slowly may be waiting for a card meanwhile, so nothing here may block.
 */
#ifndef ASISIM_VM_LINK_H
#define ASISIM_VM_LINK_H

#include "../control.h"

struct link {
	/* -1 while unused. */
	int fd;
	struct control_session session;
	char *answers;
	size_t size;
	size_t sent;
};

void link_open(struct link *link, int fd, control_handler *handler, void *context);
void link_close(struct link *link);

/* What to poll for, and what to do when it has come. The link closes when its peer does. */
short link_events(const struct link *link);
void link_serve(struct link *link);

#endif
