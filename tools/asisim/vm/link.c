// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "link.h"

void link_open(struct link *link, int fd, control_handler *handler, void *context)
{
	*link = (struct link){ .fd = fd, .session = { .handler = handler, .context = context } };
}

static void drop_answers(struct link *link)
{
	free(link->answers);
	link->answers = NULL;
	link->size = 0;
	link->sent = 0;
}

void link_close(struct link *link)
{
	drop_answers(link);
	if (link->fd >= 0)
		close(link->fd);
	link->fd = -1;
}

short link_events(const struct link *link)
{
	return link->answers ? POLLOUT : POLLIN;
}

static bool receive(struct link *link)
{
	char data[CONTROL_LINE_MAX];
	ssize_t got = recv(link->fd, data, sizeof(data), MSG_DONTWAIT);
	FILE *answers;

	if (got <= 0)
		return got < 0 && errno == EAGAIN;
	answers = open_memstream(&link->answers, &link->size);
	if (!answers)
		return false;
	control_feed(&link->session, data, got, answers);
	return !fclose(answers);
}

static bool transmit(struct link *link)
{
	if (link->sent < link->size) {
		ssize_t put = send(link->fd, link->answers + link->sent, link->size - link->sent,
				   MSG_DONTWAIT | MSG_NOSIGNAL);

		if (put < 0)
			return errno == EAGAIN;
		link->sent += put;
	}
	if (link->sent == link->size)
		drop_answers(link);
	return true;
}

void link_serve(struct link *link)
{
	if ((!link->answers && !receive(link)) || !transmit(link))
		link_close(link);
}
