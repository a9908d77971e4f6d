// SPDX-License-Identifier: GPL-2.0-only
/* The configuration lock, which makes a sequence of commands one change. Waiters get it in turn. */
#include "internal.h"

struct asipci_lock_waiter {
	struct list_head node;
	struct asipci_handle *handle;
	bool granted; /* lockless */
};

int asipci_lock_permit(struct asipci_handle *handle, struct asipci_dev_owner *conflict)
{
	struct asipci_handle *owner = handle->card->lock_owner;

	if (!owner || owner == handle)
		return 0;
	asipci_user_describe(&owner->user, conflict);
	return -ENOLCK;
}

int asipci_lock_take(struct asipci_handle *handle, struct asipci_dev_action *arg)
{
	struct asipci_lock_waiter waiter = { .handle = handle };
	struct asipci_card *card = handle->card;
	int ret;

	if (arg->time_ns > ASIPCI_DEV_MAX_TIMEOUT_NS)
		return -EINVAL;
	if (card->lock_owner == handle)
		return -EDEADLK;
	if (!card->lock_owner) {
		card->lock_owner = handle;
		return 0;
	}

	list_add_tail(&waiter.node, &card->lock_waiters);
	mutex_unlock(&card->lock);
	ret = asipci_wait_ns(card->slow_wait, READ_ONCE(waiter.granted) || READ_ONCE(card->gone),
			     arg->time_ns);
	mutex_lock(&card->lock);
	list_del(&waiter.node);

	if (card->gone)
		return -ENODEV;
	if (waiter.granted)
		return 0;
	if (ret == -ERESTARTSYS)
		return -EINTR;
	asipci_user_describe(&card->lock_owner->user, &arg->conflict);
	return -ENOLCK;
}

int asipci_lock_drop(struct asipci_handle *handle)
{
	struct asipci_card *card = handle->card;
	struct asipci_lock_waiter *waiter;
	struct asipci_circuit *circuit;

	if (card->lock_owner != handle)
		return -EPERM;

	asipci_for_each_circuit(circuit, card)
		circuit->stopped = false;
	card->lock_owner = NULL;
	list_for_each_entry(waiter, &card->lock_waiters, node) {
		if (waiter->granted)
			continue;
		card->lock_owner = waiter->handle;
		WRITE_ONCE(waiter->granted, true);
		wake_up_all(&card->slow_wait);
		break;
	}
	return 0;
}
