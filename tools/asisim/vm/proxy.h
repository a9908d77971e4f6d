/* SPDX-License-Identifier: GPL-2.0-only */
/* The two protocols by which QEMU lets another process be a PCI device. */
#ifndef ASISIM_VM_PROXY_H
#define ASISIM_VM_PROXY_H

#include "pci.h"

/* A message from x-pci-proxy-dev, carried out and waiting for its answer. */
struct proxy_answer {
	bool wanted;
	uint64_t value;
};

/* Reads one message and carries it out. Returns 0, -EPIPE once QEMU has gone, or -EPROTO. */
int proxy_receive(int fd, struct pci_function *function, struct proxy_answer *answer);
void proxy_send(int fd, const struct proxy_answer *answer);

/* The proxy's own interrupts need KVM, so the lines are driven through qtest. */
struct irq_lines {
	int fd;
	uint32_t raised;
	unsigned int unanswered;
	bool inside_answer;
	bool refused;
};

void irq_lines_set(struct irq_lines *lines, uint32_t raised);

/* Takes qtest's answers. False once QEMU has gone. */
bool irq_lines_receive(struct irq_lines *lines);

#endif
