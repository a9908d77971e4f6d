// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "network.h"

static bool is_v4(const union endpoint *endpoint)
{
	return endpoint->any.sa_family == AF_INET;
}

static const void *address_of(const union endpoint *endpoint)
{
	return is_v4(endpoint) ? (const void *)&endpoint->v4.sin_addr : &endpoint->v6.sin6_addr;
}

static unsigned int bits_of(const union endpoint *endpoint)
{
	return is_v4(endpoint) ? 32 : 128;
}

static bool bit_of(const union endpoint *endpoint, unsigned int bit)
{
	return ((const uint8_t *)address_of(endpoint))[bit / 8] & 0x80 >> bit % 8;
}

static bool parse_address(const char *text, size_t length, int family, union endpoint *endpoint)
{
	char copy[INET6_ADDRSTRLEN];

	if (length >= sizeof(copy))
		return false;
	memcpy(copy, text, length);
	copy[length] = '\0';
	memset(endpoint, 0, sizeof(*endpoint));
	endpoint->any.sa_family = family;
	return inet_pton(family, copy, (void *)address_of(endpoint)) == 1;
}

static bool parse_decimal(const char *text, unsigned int most, unsigned int *value)
{
	size_t digits = strspn(text, "0123456789");

	if (!digits || digits > 5 || text[digits])
		return false;
	*value = strtoul(text, NULL, 10);
	return *value <= most;
}

const char *endpoint_parse(const char *text, union endpoint *endpoint)
{
	const char *colon = strrchr(text, ':');
	unsigned int port;
	bool valid;

	if (colon && text[0] == '[' && colon[-1] == ']')
		valid = parse_address(text + 1, colon - text - 2, AF_INET6, endpoint);
	else
		valid = colon && parse_address(text, colon - text, AF_INET, endpoint);
	if (!valid)
		return "give a numeric address and a port, such as 192.168.1.10:502 or [::1]:502";
	if (!parse_decimal(colon + 1, UINT16_MAX, &port))
		return "the port must be 0 to 65535";
	if (is_v4(endpoint))
		endpoint->v4.sin_port = htons(port);
	else
		endpoint->v6.sin6_port = htons(port);
	return NULL;
}

const char *network_parse(const char *text, struct network *network)
{
	const char *slash = strchrnul(text, '/');
	union endpoint *base = &network->base;

	if (!parse_address(text, slash - text, strchr(text, ':') ? AF_INET6 : AF_INET, base))
		return "give a numeric address or network, such as 192.168.1.20 or 192.168.1.0/24";
	network->prefix = bits_of(base);
	if (*slash && !parse_decimal(slash + 1, bits_of(base), &network->prefix))
		return "the prefix length must be 0 to 32, or to 128 for IPv6";
	/* It could mean the one host or all of its neighbours. */
	for (unsigned int bit = network->prefix; bit < bits_of(base); bit++)
		if (bit_of(base, bit))
			return "the address has bits beyond the prefix; give the network's own address, or leave out the prefix for one host";
	return NULL;
}

bool network_contains(const struct network *network, const union endpoint *endpoint)
{
	if (endpoint->any.sa_family != network->base.any.sa_family)
		return false;
	for (unsigned int bit = 0; bit < network->prefix; bit++)
		if (bit_of(endpoint, bit) != bit_of(&network->base, bit))
			return false;
	return true;
}

char *endpoint_format(const union endpoint *endpoint, bool port, char text[ENDPOINT_TEXT_SIZE])
{
	char address[INET6_ADDRSTRLEN] = "?";

	inet_ntop(endpoint->any.sa_family, address_of(endpoint), address, sizeof(address));
	if (!port)
		snprintf(text, ENDPOINT_TEXT_SIZE, "%s", address);
	else if (is_v4(endpoint))
		snprintf(text, ENDPOINT_TEXT_SIZE, "%s:%u", address, ntohs(endpoint->v4.sin_port));
	else
		snprintf(text, ENDPOINT_TEXT_SIZE, "[%s]:%u", address,
			 ntohs(endpoint->v6.sin6_port));
	return text;
}

int endpoint_listen(union endpoint *endpoint)
{
	socklen_t size = is_v4(endpoint) ? sizeof(endpoint->v4) : sizeof(endpoint->v6);
	int fd = socket(endpoint->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	const int on = 1;
	int error;

	if (fd < 0)
		return -errno;
	/* An IPv4 client must not arrive under an IPv6 address, where other networks match. */
	if ((is_v4(endpoint) || !setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &on, sizeof(on))) &&
	    !setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) &&
	    !bind(fd, &endpoint->any, size) && !listen(fd, SOMAXCONN) &&
	    !getsockname(fd, &endpoint->any, &size))
		return fd;
	error = errno;
	close(fd);
	return -error;
}
