// SPDX-License-Identifier: GPL-2.0-only
/* Hands the core's notices to udev. */
#include <linux/kobject.h>

#include "linux.h"

void asipci_send_uevent(struct asipci_card *card, char *env[])
{
	struct asipci_device *adev = container_of(card, struct asipci_device, card);

	if (device_is_registered(&adev->dev))
		kobject_uevent_env(&adev->dev.kobj, KOBJ_CHANGE, env);
}
