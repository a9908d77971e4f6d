/* SPDX-License-Identifier: GPL-2.0-only */
/* What the driver's core and its surroundings, Linux or the simulator, offer each other. */
#ifndef ASIPCI_CORE_H
#define ASIPCI_CORE_H

#include <linux/interrupt.h>
#include <linux/poll.h>

#include "card.h"

/* Enough for all 63 addresses, as in "0 1 1B 2". */
#define ASIPCI_LIST_TEXT_SIZE 224

/* In this order: init, probe, request the interrupt, start; stop, free the interrupt, destroy. */
void asipci_card_init(struct asipci_card *card, struct device *dev, void __iomem *regs,
		      struct workqueue_struct *workqueue, const char *location);
int asipci_card_probe(struct asipci_card *card);
void asipci_card_start(struct asipci_card *card, bool use_irq);
void asipci_card_stop(struct asipci_card *card);
/* After the last handle has closed. */
void asipci_card_destroy(struct asipci_card *card);
void asipci_card_suspend(struct asipci_card *card);
void asipci_card_resume(struct asipci_card *card);
/* The driver's copy, at no bus access. Padding is left as it is. */
int asipci_card_status(struct asipci_card *card, struct asipci_dev_status *status);

irqreturn_t asipci_irq_handler(int irq, void *data);
irqreturn_t asipci_irq_thread(int irq, void *data);

struct asipci_handle *asipci_handle_open(struct asipci_card *card, bool writable);
void asipci_handle_close(struct asipci_handle *handle);
/* Takes no lock. The answer changes only with a request, or a wake-up of card->image_wait. */
__poll_t asipci_handle_poll(struct asipci_handle *handle);
long asipci_handle_request(struct asipci_handle *handle, unsigned int cmd, void __user *arg);

const char *asipci_fault_name(enum asipci_dev_fault fault);
void asipci_list_format(u64 list, char *text, size_t size);

/* The surroundings provide this. It is called without locks, and may sleep. */
void asipci_send_uevent(struct asipci_card *card, char *env[]);

#endif
