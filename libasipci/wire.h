/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the library and the simulator say to each other, on a SOCK_SEQPACKET Unix socket.
 *
 * A connection is an open handle. The answer to its first message, WIRE_OPEN, brings the descriptor
 * to poll. Each WIRE_REQUEST brings a socket for its answer, so threads need no lock between them.
 */
#ifndef ASIPCI_WIRE_H
#define ASIPCI_WIRE_H

#include <errno.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <linux/asipci.h>

enum wire_kind {
	WIRE_OPEN = 0x41530001,
	WIRE_REQUEST,
	/* The thread has caught a signal while waiting for its answer. */
	WIRE_INTERRUPT,
};

struct wire_message {
	uint32_t kind;
	/* In an answer: 0 or a negated errno. */
	int32_t result;
	uint32_t thread;
	/* The ioctl number, which gives the size of the argument; else 0. */
	uint32_t request;
	uint32_t writable;
	char program[20];
	uint64_t argument[sizeof(struct asipci_dev_diag) / sizeof(uint64_t)];
};

union wire_control {
	struct cmsghdr header;
	char bytes[CMSG_SPACE(sizeof(int))];
};

static inline size_t wire_size(const struct wire_message *message)
{
	return offsetof(struct wire_message, argument) + _IOC_SIZE(message->request);
}

static inline int wire_address(struct sockaddr_un *address, const char *path)
{
	size_t size = strlen(path) + 1;

	if (size > sizeof(address->sun_path))
		return -ENAMETOOLONG;
	memset(address, 0, sizeof(*address));
	address->sun_family = AF_UNIX;
	memcpy(address->sun_path, path, size);
	return 0;
}

/* Passes a descriptor along, unless it is -1. A peer that is gone gives -ENODEV. */
static inline int wire_send(int socket, struct wire_message *message, int fd)
{
	struct iovec part = { message, wire_size(message) };
	struct msghdr packet = { .msg_iov = &part, .msg_iovlen = 1 };
	union wire_control control;

	if (fd >= 0) {
		memset(&control, 0, sizeof(control));
		control.header.cmsg_level = SOL_SOCKET;
		control.header.cmsg_type = SCM_RIGHTS;
		control.header.cmsg_len = CMSG_LEN(sizeof(fd));
		memcpy(CMSG_DATA(&control.header), &fd, sizeof(fd));
		packet.msg_control = &control;
		packet.msg_controllen = sizeof(control);
	}
	while (sendmsg(socket, &packet, MSG_NOSIGNAL) < 0)
		if (errno != EINTR)
			return errno == EPIPE || errno == ECONNRESET ? -ENODEV : -errno;
	return 0;
}

/* Unless it is NULL, "fd" gets the descriptor that came along, or -1. */
static inline int wire_receive(int socket, struct wire_message *message, int *fd)
{
	struct iovec part = { message, sizeof(*message) };
	struct msghdr packet = { .msg_iov = &part, .msg_iovlen = 1 };
	union wire_control control = { 0 };
	int passed = -1;
	ssize_t size;

	if (fd) {
		packet.msg_control = &control;
		packet.msg_controllen = CMSG_LEN(sizeof(passed));
	}
	do {
		size = recvmsg(socket, &packet, MSG_CMSG_CLOEXEC);
	} while (size < 0 && errno == EINTR);
	if (size <= 0)
		return -ENODEV;

	if (CMSG_FIRSTHDR(&packet) && control.header.cmsg_type == SCM_RIGHTS)
		memcpy(&passed, CMSG_DATA(&control.header), sizeof(passed));
	if ((size_t)size < offsetof(struct wire_message, argument) ||
	    (size_t)size != wire_size(message)) {
		if (passed >= 0)
			close(passed);
		return -EPROTO;
	}
	if (fd)
		*fd = passed;
	return 0;
}

#endif
