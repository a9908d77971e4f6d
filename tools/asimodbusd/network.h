/* SPDX-License-Identifier: GPL-2.0-only */
/* Addresses to listen on, and networks that may write. Host names are not looked up. */
#ifndef ASIMODBUSD_NETWORK_H
#define ASIMODBUSD_NETWORK_H

#include <netinet/in.h>
#include <stdbool.h>

#define ENDPOINT_TEXT_SIZE (INET6_ADDRSTRLEN + 8)

union endpoint {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

struct network {
	union endpoint base;
	unsigned int prefix;
};

/* These return what is wrong with the text, or NULL. */
const char *endpoint_parse(const char *text, union endpoint *endpoint);
const char *network_parse(const char *text, struct network *network);

char *endpoint_format(const union endpoint *endpoint, bool port, char text[ENDPOINT_TEXT_SIZE]);
/* Returns a listening socket or a negated errno, and fills in the port if that was 0. */
int endpoint_listen(union endpoint *endpoint);
bool network_contains(const struct network *network, const union endpoint *endpoint);

#endif
