// SPDX-License-Identifier: GPL-2.0-only
/* Open handles, and what ends with them. */
#include <linux/err.h>
#include <linux/pid.h>
#include <linux/slab.h>

#include "internal.h"

/* Makes "user" a copy of "from", or empty for NULL. */
void asipci_user_set(struct asipci_user *user, const struct asipci_user *from)
{
	struct asipci_user copy = {};

	if (from) {
		copy = *from;
		get_pid(copy.pid);
	}
	put_pid(user->pid);
	*user = copy;
}

/* The process ID is the one that the calling task knows it by. */
void asipci_user_describe(const struct asipci_user *user, struct asipci_dev_owner *owner)
{
	memset(owner, 0, sizeof(*owner));
	if (!user)
		return;
	memcpy(owner->name, user->name, sizeof(owner->name));
	owner->pid = pid_vnr(user->pid);
}

struct asipci_handle *asipci_handle_open(struct asipci_card *card, bool writable)
{
	struct asipci_user user = { .pid = task_tgid(current) };
	struct asipci_handle *handle;
	int ret = 0;

	handle = kzalloc(sizeof(*handle), GFP_KERNEL_ACCOUNT);
	if (!handle)
		return ERR_PTR(-ENOMEM);
	handle->card = card;
	handle->writable = writable;
	handle->watch = ASIPCI_DEV_WATCH_IMAGE;
	mutex_init(&handle->command_lock);
	strscpy(user.name, current->comm, sizeof(current->comm));

	mutex_lock(&card->lock);
	if (card->gone) {
		ret = -ENODEV;
	} else if (card->handle_count == ASIPCI_DEV_MAX_HANDLES) {
		ret = -EUSERS;
	} else {
		asipci_user_set(&handle->user, &user);
		list_add_tail(&handle->node, &card->handles);
		card->handle_count++;
	}
	mutex_unlock(&card->lock);

	if (!ret)
		return handle;
	kfree(handle);
	return ERR_PTR(ret);
}

/* Digital outputs are safe when this returns. Analog ones follow ahead of any other command. */
void asipci_handle_close(struct asipci_handle *handle)
{
	struct asipci_card *card = handle->card;

	mutex_lock(&card->lock);
	asipci_claim_release(handle, handle->claimed, false);
	asipci_watchdog_orphan(handle);
	asipci_lock_drop(handle);
	asipci_inputs_remove_reader(handle);
	list_del(&handle->node);
	card->handle_count--;
	mutex_unlock(&card->lock);

	asipci_user_set(&handle->user, NULL);
	mutex_destroy(&handle->command_lock);
	kfree(handle->events);
	kfree(handle);
}

__poll_t asipci_handle_poll(struct asipci_handle *handle)
{
	struct asipci_card *card = handle->card;

	if (READ_ONCE(card->gone))
		return EPOLLIN | EPOLLRDNORM | EPOLLHUP | EPOLLERR;
	if (READ_ONCE(handle->queued) || (READ_ONCE(handle->watch) & ASIPCI_DEV_WATCH_IMAGE &&
					  READ_ONCE(handle->seen) != READ_ONCE(card->generation)))
		return EPOLLIN | EPOLLRDNORM;
	return 0;
}
