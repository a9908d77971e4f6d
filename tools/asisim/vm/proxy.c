// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "proxy.h"

#define QTEST_WAIT_MS 1000

enum proxy_command {
	PROXY_MEMORY_MAP,
	PROXY_ANSWER,
	PROXY_CONFIG_WRITE,
	PROXY_CONFIG_READ,
	PROXY_BAR_WRITE,
	PROXY_BAR_READ,
	PROXY_INTERRUPT_FDS,
	PROXY_RESET,
};

struct proxy_header {
	int32_t command;
	uint32_t padding;
	uint64_t size;
};

union proxy_payload {
	struct {
		uint32_t offset;
		uint32_t value;
		int32_t size;
	} config;
	struct {
		uint64_t address;
		uint64_t value;
		uint32_t size;
	} bar;
	uint8_t memory_map[256];
};

/* Descriptors that come along are of no use here; with no room given, the kernel closes them. */
static bool receive_all(int fd, void *data, size_t size)
{
	for (char *at = data; size;) {
		ssize_t got = recv(fd, at, size, MSG_WAITALL);

		if (got < 0 && errno == EINTR)
			continue;
		if (got <= 0)
			return false;
		at += got;
		size -= got;
	}
	return true;
}

int proxy_receive(int fd, struct pci_function *function, struct proxy_answer *answer)
{
	union proxy_payload in = { .memory_map = { 0 } };
	struct proxy_header header;

	if (!receive_all(fd, &header, sizeof(header)))
		return -EPIPE;
	if (header.size > sizeof(in))
		return -EPROTO;
	if (!receive_all(fd, &in, header.size))
		return -EPIPE;

	*answer = (struct proxy_answer){ .wanted = true };
	switch (header.command) {
	case PROXY_MEMORY_MAP:
	case PROXY_INTERRUPT_FDS:
		answer->wanted = false;
		return 0;
	case PROXY_CONFIG_WRITE:
		pci_config_write(function, in.config.offset, in.config.size, in.config.value);
		return 0;
	case PROXY_CONFIG_READ:
		answer->value = pci_config_read(function, in.config.offset, in.config.size);
		return 0;
	case PROXY_BAR_WRITE:
		pci_bar_write(function, in.bar.address, in.bar.size, in.bar.value);
		return 0;
	case PROXY_BAR_READ:
		answer->value = pci_bar_read(function, in.bar.address, in.bar.size);
		return 0;
	case PROXY_RESET:
		pci_reset(function);
		return 0;
	default:
		return -EPROTO;
	}
}

void proxy_send(int fd, const struct proxy_answer *answer)
{
	const struct {
		struct proxy_header header;
		uint64_t value;
	} out = { { .command = PROXY_ANSWER, .size = sizeof(out.value) }, answer->value };

	/* This fails only if QEMU has gone, which the next read shows. */
	if (answer->wanted)
		send(fd, &out, sizeof(out), MSG_NOSIGNAL);
}

bool irq_lines_receive(struct irq_lines *lines)
{
	char text[256];
	ssize_t got = read(lines->fd, text, sizeof(text));

	for (ssize_t i = 0; i < got; i++) {
		/* An answer is a line that starts with OK or FAIL. */
		if (!lines->inside_answer && text[i] != 'O')
			lines->refused = true;
		lines->inside_answer = text[i] != '\n';
		if (text[i] == '\n' && lines->unanswered)
			lines->unanswered--;
	}
	return got > 0;
}

void irq_lines_set(struct irq_lines *lines, uint32_t raised)
{
	struct pollfd answers = { .fd = lines->fd, .events = POLLIN };
	bool falling = lines->raised & ~raised;

	for (uint32_t changed = lines->raised ^ raised; changed; changed &= changed - 1) {
		int line = __builtin_ctz(changed);

		dprintf(lines->fd, "set_irq_in /machine/i440fx/ioapic unnamed-gpio-in %d %u\n",
			line, raised >> line & 1);
		lines->unanswered++;
	}
	lines->raised = raised;

	/* If the guest went on before the line is down, it would take an interrupt without cause.
	 */
	while (falling && lines->unanswered && poll(&answers, 1, QTEST_WAIT_MS) > 0 &&
	       irq_lines_receive(lines))
		;
}
