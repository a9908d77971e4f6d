/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The way to the driver: ioctls on a device node, or the same requests on a simulator's socket.
 * Nothing above this file knows which. Functions return 0 or a negated errno, as the driver gave
 * it.
 */
#ifndef ASIPCI_TRANSPORT_H
#define ASIPCI_TRANSPORT_H

#include <stdbool.h>
#include <sys/types.h>

struct transport {
	int fd;
	/* The descriptor to poll; for a node, the same as fd. */
	int poll_fd;
	bool simulated;
	pid_t opener;
};

/* Gives -ENOTTY for a path that is neither a character device nor a socket. */
int asipci_transport_open(struct transport *transport, const char *path, bool writable);
/* Returns when the driver has released the handle. */
void asipci_transport_close(struct transport *transport);
/* Any number of threads may call at once. A simulator that has ended gives -ENODEV. */
int asipci_transport_call(const struct transport *transport, unsigned int request, void *arg);

#endif
