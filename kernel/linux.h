/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the Linux glue offer each other. */
#ifndef ASIPCI_LINUX_H
#define ASIPCI_LINUX_H

#include <linux/cdev.h>
#include <linux/device.h>

#include "core.h"

/* It lives until the PCI device is unbound and the last handle is closed. */
struct asipci_device {
	struct asipci_card card;
	struct device dev;
	struct cdev cdev;
	/* 0 if the driver has not requested one. */
	int irq;
};

static inline struct asipci_device *to_asipci_device(struct device *dev)
{
	return container_of(dev, struct asipci_device, dev);
}

extern const struct attribute_group *asipci_groups[];

int asipci_chardev_init(void);
void asipci_chardev_exit(void);
/* Makes a device whose card is ready for asipci_card_probe(). put_device() frees it. */
struct asipci_device *asipci_device_new(struct device *parent, void __iomem *regs);
int asipci_device_add(struct asipci_device *adev);
void asipci_device_del(struct asipci_device *adev);

#endif
