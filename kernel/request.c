// SPDX-License-Identifier: GPL-2.0-only
/* The requests of <linux/asipci.h>: their table, the checks that all share, and the small ones. */
#include <linux/slab.h>
#include <linux/stddef.h>
#include <linux/uaccess.h>

#include "internal.h"

/* Bytes of DPRAM read in one hold of the lock. */
#define ASIPCI_DUMP_CHUNK 16

/* All arguments but the totals, so that a control loop's requests need no allocation. */
union asipci_arg {
	struct asipci_dev_info info;
	struct asipci_dev_status status;
	struct asipci_dev_exchange exchange;
	struct asipci_dev_dpram dpram;
	struct asipci_dev_claim claim;
	struct asipci_dev_release release;
	struct asipci_dev_owner owner;
	struct asipci_dev_command command;
	struct asipci_dev_analog analog;
	struct asipci_dev_host_flags host_flags;
	struct asipci_dev_action action;
	struct asipci_dev_event event;
};

static bool asipci_owner_valid(const struct asipci_dev_owner *owner)
{
	return !memchr_inv(owner->padding, 0, sizeof(owner->padding));
}

static int asipci_do_get_info(struct asipci_handle *handle, void *data)
{
	struct asipci_card *card = handle->card;
	u8 features[sizeof(card->info.features)];

	/* Some letters follow the card's state. */
	if (!card->fault) {
		asipci_dpram_read(card, ASIPCI_FEATURES, features, sizeof(features));
		if (asipci_health_verify(card))
			memcpy(card->info.features, features, sizeof(features));
	}
	memcpy(data, &card->info, sizeof(card->info));
	return 0;
}

static int asipci_do_get_status(struct asipci_handle *handle, void *data)
{
	struct asipci_dev_status *arg = data;

	if (memchr_inv(arg->circuit[0].padding, 0, sizeof(arg->circuit[0].padding)) ||
	    memchr_inv(arg->circuit[1].padding, 0, sizeof(arg->circuit[1].padding)) ||
	    !asipci_owner_valid(&arg->watchdog_owner) || !asipci_owner_valid(&arg->lock_owner))
		return -EINVAL;
	if (arg->flags & ASIPCI_DEV_FRESH)
		asipci_health_check(handle->card);
	asipci_card_describe(handle->card, handle, arg);
	return 0;
}

static int asipci_do_exchange(struct asipci_handle *handle, void *data)
{
	struct asipci_dev_exchange *arg = data;

	if (memchr_inv(arg->image[0].padding, 0, sizeof(arg->image[0].padding)) ||
	    memchr_inv(arg->image[1].padding, 0, sizeof(arg->image[1].padding)))
		return -EINVAL;
	return asipci_exchange(handle, arg);
}

static int asipci_do_read_dpram(struct asipci_handle *handle, void *data)
{
	struct asipci_card *card = handle->card;
	struct asipci_dev_dpram *arg = data;
	unsigned int i;

	if (!arg->length || arg->length > sizeof(arg->data) ||
	    arg->offset + arg->length > ASIPCI_DEV_DPRAM_SIZE)
		return -EINVAL;

	/* What a stalled card has left behind is just what service wants to see. */
	for (i = 0; i < arg->length && card->reachable; i++) {
		unsigned int address = arg->offset + i;

		arg->data[i] =
			(address & ~1U) == ASIPCI_IRQ_EVENT ? 0 : asipci_dpram_read8(card, address);
		if (i % ASIPCI_DUMP_CHUNK == ASIPCI_DUMP_CHUNK - 1)
			asipci_card_yield(card);
	}
	if (card->gone)
		return -ENODEV;
	return asipci_health_verify(card) ? 0 : -EIO;
}

static int asipci_do_claim(struct asipci_handle *handle, void *data)
{
	return asipci_claim_take(handle, data);
}

static int asipci_do_release(struct asipci_handle *handle, void *data)
{
	struct asipci_dev_release *arg = data;

	asipci_claim_release(handle, arg->slaves, arg->flags & ASIPCI_DEV_KEEP);
	return 0;
}

static int asipci_do_get_owner(struct asipci_handle *handle, void *data)
{
	return asipci_claim_get_owner(handle, data);
}

static int asipci_do_command(struct asipci_handle *handle, void *data)
{
	return asipci_command_request(handle, data);
}

static int asipci_do_write_analog(struct asipci_handle *handle, void *data)
{
	return asipci_analog_write(handle, data);
}

static int asipci_do_set_host_flags(struct asipci_handle *handle, void *data)
{
	return asipci_scan_set_host_flags(handle, data);
}

static int asipci_do_set_delay(struct asipci_handle *handle, void *data)
{
	struct asipci_card *card = handle->card;
	struct asipci_dev_action *arg = data;
	int ret;

	if (arg->time_ns < ASIPCI_DEV_MIN_TIMER_NS || arg->time_ns > ASIPCI_DEV_MAX_TIMER_NS ||
	    (u32)arg->time_ns % ASIPCI_TICK_NS)
		return -EINVAL;
	ret = asipci_lock_permit(handle, &arg->conflict);
	if (ret)
		return ret;
	card->config_ok_delay = (u32)arg->time_ns / ASIPCI_TICK_NS;
	asipci_dpram_write8(card, ASIPCI_CONFIG_OK_DELAY, card->config_ok_delay);
	return asipci_health_verify(card) ? 0 : -EIO;
}

static int asipci_do_lock(struct asipci_handle *handle, void *data)
{
	return asipci_lock_take(handle, data);
}

static int asipci_do_unlock(struct asipci_handle *handle, void *data)
{
	return asipci_lock_drop(handle);
}

static int asipci_do_arm(struct asipci_handle *handle, void *data)
{
	struct asipci_dev_action *arg = data;

	return asipci_watchdog_arm(handle, arg->time_ns);
}

static int asipci_do_feed(struct asipci_handle *handle, void *data)
{
	return asipci_watchdog_feed(handle);
}

static int asipci_do_recover(struct asipci_handle *handle, void *data)
{
	return asipci_recover(handle, data);
}

static int asipci_do_reset(struct asipci_handle *handle, void *data)
{
	return asipci_health_reset(handle, data);
}

static int asipci_do_get_diag(struct asipci_handle *handle, void *data)
{
	return asipci_diag_request(handle, data);
}

static int asipci_do_watch(struct asipci_handle *handle, void *data)
{
	struct asipci_dev_action *arg = data;

	return asipci_event_watch(handle, arg->flags);
}

static int asipci_do_read_event(struct asipci_handle *handle, void *data)
{
	return asipci_event_read(handle, data);
}

/* Needs a handle that is open for writing. Some other requests decide by their argument. */
#define WRITES BIT(0)
/* Fails on a failed card. The others work, or decide for themselves. */
#define NEEDS_CARD BIT(1)
/* Has no use for the time in its struct asipci_dev_action. */
#define NO_TIME BIT(2)

struct asipci_request {
	unsigned int cmd;
	int (*run)(struct asipci_handle *handle, void *data);
	u8 traits;
	struct {
		u16 padding_at;
		u16 padding_size;
		u16 flags_at;
		/* 0 for a structure without a conflict. */
		u16 conflict_at;
		/* The flags that it takes. */
		u32 flags;
	} layout;
};

/* For a structure without flags, flags_at is padding_at. */
#define LAYOUT(type, field, allowed, conflict_at)                                   \
	{                                                                           \
		offsetof(struct type, padding), sizeof_field(struct type, padding), \
			offsetof(struct type, field), conflict_at, allowed          \
	}
#define FLAGS(type, allowed) LAYOUT(asipci_dev_##type, flags, allowed, 0)
#define PLAIN(type) LAYOUT(asipci_dev_##type, padding, 0, 0)
#define CONFLICT(type, field, allowed) \
	LAYOUT(asipci_dev_##type, field, allowed, offsetof(struct asipci_dev_##type, conflict))
#define WRITE_FLAGS (ASIPCI_DEV_REQUIRE_ACTIVE | ASIPCI_DEV_CHECK_ONLY)
#define WATCH_FLAGS (ASIPCI_DEV_WATCH_IMAGE | ASIPCI_DEV_WATCH_EVENTS | ASIPCI_DEV_WATCH_INPUTS)

/* In the order of their numbers. */
static const struct asipci_request asipci_requests[] = {
	{ ASIPCI_DEV_GET_INFO, asipci_do_get_info, 0, PLAIN(info) },
	{ ASIPCI_DEV_GET_STATUS, asipci_do_get_status, 0, FLAGS(status, ASIPCI_DEV_FRESH) },
	{ ASIPCI_DEV_EXCHANGE, asipci_do_exchange, 0,
	  CONFLICT(exchange, flags, WRITE_FLAGS | ASIPCI_DEV_FRESH | ASIPCI_DEV_FEED) },
	{ ASIPCI_DEV_READ_DPRAM, asipci_do_read_dpram, 0, PLAIN(dpram) },
	{ ASIPCI_DEV_CLAIM, asipci_do_claim, WRITES | NEEDS_CARD, CONFLICT(claim, padding, 0) },
	{ ASIPCI_DEV_RELEASE, asipci_do_release, WRITES, FLAGS(release, ASIPCI_DEV_KEEP) },
	{ ASIPCI_DEV_GET_OWNER, asipci_do_get_owner, 0, PLAIN(owner) },
	{ ASIPCI_DEV_COMMAND, asipci_do_command, 0, CONFLICT(command, flags, ASIPCI_DEV_FORCE) },
	{ ASIPCI_DEV_WRITE_ANALOG, asipci_do_write_analog, WRITES,
	  CONFLICT(analog, flags, WRITE_FLAGS) },
	{ ASIPCI_DEV_SET_HOST_FLAGS, asipci_do_set_host_flags, WRITES,
	  CONFLICT(host_flags, flags, ASIPCI_DEV_FORCE) },
	{ ASIPCI_DEV_SET_CONFIG_OK_DELAY, asipci_do_set_delay, WRITES | NEEDS_CARD,
	  CONFLICT(action, flags, 0) },
	{ ASIPCI_DEV_LOCK, asipci_do_lock, WRITES, CONFLICT(action, flags, 0) },
	{ ASIPCI_DEV_UNLOCK, asipci_do_unlock, WRITES | NO_TIME, CONFLICT(action, flags, 0) },
	{ ASIPCI_DEV_WATCHDOG_ARM, asipci_do_arm, WRITES, CONFLICT(action, flags, 0) },
	{ ASIPCI_DEV_WATCHDOG_FEED, asipci_do_feed, WRITES | NO_TIME, CONFLICT(action, flags, 0) },
	{ ASIPCI_DEV_WATCHDOG_RECOVER, asipci_do_recover, WRITES | NEEDS_CARD | NO_TIME,
	  CONFLICT(action, flags, ASIPCI_DEV_FORCE) },
	{ ASIPCI_DEV_RESET, asipci_do_reset, WRITES | NO_TIME,
	  CONFLICT(action, flags, ASIPCI_DEV_FORCE) },
	{ ASIPCI_DEV_GET_DIAG, asipci_do_get_diag, 0,
	  FLAGS(diag, ASIPCI_DEV_FRESH | ASIPCI_DEV_CLEAR) },
	{ ASIPCI_DEV_WATCH, asipci_do_watch, NO_TIME, CONFLICT(action, flags, WATCH_FLAGS) },
	{ ASIPCI_DEV_READ_EVENT, asipci_do_read_event, 0, PLAIN(event) },
};

static bool asipci_request_valid(const struct asipci_request *request, const void *data)
{
	const struct asipci_dev_action *action = data;
	u32 flags = 0;

	if (request->layout.flags_at != request->layout.padding_at)
		memcpy(&flags, data + request->layout.flags_at, sizeof(flags));
	if (flags & ~request->layout.flags ||
	    memchr_inv(data + request->layout.padding_at, 0, request->layout.padding_size))
		return false;
	if (request->layout.conflict_at && !asipci_owner_valid(data + request->layout.conflict_at))
		return false;
	return !(request->traits & NO_TIME) || !action->time_ns;
}

static long asipci_request_run(struct asipci_handle *handle, const struct asipci_request *request,
			       void __user *arg, void *data)
{
	struct asipci_card *card = handle->card;
	size_t size = _IOC_SIZE(request->cmd);
	int ret;

	/* Writing it back at once finds an argument that cannot take the answer before it acts. */
	if (copy_from_user(data, arg, size) || copy_to_user(arg, data, size))
		return -EFAULT;
	if (!asipci_request_valid(request, data))
		return -EINVAL;
	if (request->traits & WRITES && !handle->writable)
		return -EBADF;

	mutex_lock(&card->lock);
	/* A deadline that has passed counts from then on, not from when the card reports it. */
	asipci_watchdog_check(card, false);
	if (card->gone)
		ret = -ENODEV;
	else if (card->fault && request->traits & NEEDS_CARD)
		ret = -EIO;
	else
		ret = request->run(handle, data);
	mutex_unlock(&card->lock);

	/* A refusal has an answer too: who is in the way. */
	return copy_to_user(arg, data, size) ? -EFAULT : ret;
}

long asipci_handle_request(struct asipci_handle *handle, unsigned int cmd, void __user *arg)
{
	unsigned int index = _IOC_NR(cmd) - _IOC_NR(ASIPCI_DEV_GET_INFO);
	const struct asipci_request *request;
	union asipci_arg small;
	void *data = &small;
	long ret;

	if (index >= ARRAY_SIZE(asipci_requests) || asipci_requests[index].cmd != cmd)
		return -ENOTTY;
	request = &asipci_requests[index];

	if (_IOC_SIZE(cmd) > sizeof(small)) {
		data = kzalloc(_IOC_SIZE(cmd), GFP_KERNEL);
		if (!data)
			return -ENOMEM;
	}
	ret = asipci_request_run(handle, request, arg, data);
	if (data != &small)
		kfree(data);
	return ret;
}
