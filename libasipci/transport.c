// SPDX-License-Identifier: LGPL-2.1-or-later
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/stat.h>

#include "transport.h"
#include "wire.h"

/* How long a simulator may take to open or to release a handle. */
#define SIMULATOR_MS 10000

/* Returns whether it happened in time. */
static bool await(int fd, short events)
{
	struct pollfd waiting = { .fd = fd, .events = events };
	int ret;

	do {
		ret = poll(&waiting, 1, SIMULATOR_MS);
	} while (ret < 0 && errno == EINTR);
	return ret > 0;
}

static int open_simulator(struct transport *transport, const char *path, bool writable)
{
	struct wire_message message = { .kind = WIRE_OPEN, .writable = writable };
	struct sockaddr_un address;
	int ret = wire_address(&address, path);

	if (ret)
		return ret;
	transport->fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	if (transport->fd < 0)
		return -errno;

	prctl(PR_GET_NAME, message.program);
	if (connect(transport->fd, (struct sockaddr *)&address, sizeof(address)))
		ret = errno == ECONNREFUSED ? -ENODEV : errno == EPROTOTYPE ? -ENOTTY : -errno;
	if (!ret)
		ret = wire_send(transport->fd, &message, -1);
	if (!ret)
		ret = await(transport->fd, POLLIN) ? 0 : -ENODEV;
	if (!ret)
		ret = wire_receive(transport->fd, &message, &transport->poll_fd);
	if (!ret)
		ret = message.result;
	if (!ret && transport->poll_fd < 0)
		ret = -EMFILE;

	if (ret) {
		if (transport->poll_fd >= 0)
			close(transport->poll_fd);
		close(transport->fd);
	}
	return ret;
}

int asipci_transport_open(struct transport *transport, const char *path, bool writable)
{
	struct stat info;

	*transport = (struct transport){ .fd = -1, .poll_fd = -1, .opener = getpid() };
	if (stat(path, &info))
		return -errno;

	transport->simulated = S_ISSOCK(info.st_mode);
	if (transport->simulated)
		return open_simulator(transport, path, writable);
	if (!S_ISCHR(info.st_mode))
		return -ENOTTY;

	/* A name given by mistake may be a terminal's. */
	transport->fd =
		open(path, (writable ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	transport->poll_fd = transport->fd;
	return transport->fd < 0 ? -errno : 0;
}

void asipci_transport_close(struct transport *transport)
{
	close(transport->fd);
	if (!transport->simulated)
		return;
	/* A forked child's copy is not the last, so closing it releases nothing. */
	if (getpid() == transport->opener)
		await(transport->poll_fd, 0);
	close(transport->poll_fd);
}

static int await_answer(const struct transport *transport, int fd, struct wire_message *message)
{
	struct pollfd waiting = { .fd = fd, .events = POLLIN };

	message->kind = WIRE_INTERRUPT;
	message->request = 0;
	while (poll(&waiting, 1, -1) < 0 && errno == EINTR)
		wire_send(transport->fd, message, -1);
	return wire_receive(fd, message, NULL);
}

static int call_simulator(const struct transport *transport, unsigned int request, void *arg)
{
	struct wire_message message;
	size_t size = _IOC_SIZE(request);
	int answer[2], ret;

	if (size > sizeof(message.argument))
		return -ENOTTY;
	memset(&message, 0, offsetof(struct wire_message, argument));
	message.kind = WIRE_REQUEST;
	message.thread = (uint32_t)gettid();
	message.request = request;
	memcpy(message.argument, arg, size);

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, answer))
		return -errno;
	ret = wire_send(transport->fd, &message, answer[1]);
	close(answer[1]);
	if (!ret)
		ret = await_answer(transport, answer[0], &message);
	close(answer[0]);

	if (ret || message.request != request)
		return ret ? ret : -EPROTO;
	memcpy(arg, message.argument, size);
	return message.result;
}

int asipci_transport_call(const struct transport *transport, unsigned int request, void *arg)
{
	if (transport->simulated)
		return call_simulator(transport, request, arg);
	return ioctl(transport->fd, request, arg) < 0 ? -errno : 0;
}
