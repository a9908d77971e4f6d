// SPDX-License-Identifier: GPL-2.0-only
/*
 * Events for udev, where each starts a process. They leave in batches at a limited rate. In a batch
 * each kind appears once, in the order of its latest occurrence, so the last one tells the truth.
 */
#include <linux/jiffies.h>

#include "internal.h"

/* A batch a second, of which so many may be saved up. */
#define ASIPCI_BATCH_MS 1000
#define ASIPCI_BURST 5

static const char *const asipci_event_names[] = {
	[ASIPCI_DEV_EVENT_SLAVE_LOST] = "slave-lost",
	[ASIPCI_DEV_EVENT_SLAVE_FOUND] = "slave-found",
	[ASIPCI_DEV_EVENT_CONFIG_ERROR] = "config-error",
	[ASIPCI_DEV_EVENT_CONFIG_OK] = "config-ok",
	[ASIPCI_DEV_EVENT_PERIPHERAL_FAULT] = "peripheral-fault",
	[ASIPCI_DEV_EVENT_PERIPHERAL_OK] = "peripheral-ok",
	[ASIPCI_DEV_EVENT_POWER_FAIL] = "power-fail",
	[ASIPCI_DEV_EVENT_POWER_OK] = "power-ok",
	[ASIPCI_DEV_EVENT_OFFLINE] = "offline",
	[ASIPCI_DEV_EVENT_ONLINE] = "online",
	[ASIPCI_DEV_EVENT_MODE_CHANGED] = "mode-changed",
	[ASIPCI_DEV_EVENT_WATCHDOG_EXPIRED] = "watchdog-expired",
	[ASIPCI_DEV_EVENT_WATCHDOG_RECOVERED] = "watchdog-recovered",
	[ASIPCI_DEV_EVENT_CARD_FAULT] = "card-fault",
	[ASIPCI_DEV_EVENT_CARD_OK] = "card-ok",
};

/* Writes "1 5 5B 12". */
void asipci_list_format(u64 list, char *text, size_t size)
{
	unsigned int n, half;
	size_t len = 0;

	text[0] = '\0';
	for (n = 0; n < ASIPCI_DEV_ADDRESSES / 2; n++)
		for (half = 0; half < 2; half++)
			if (list & BIT_ULL(n + half * ASIPCI_DEV_ADDRESSES / 2))
				len += scnprintf(text + len, size - len, "%s%u%s", len ? " " : "",
						 n, half ? "B" : "");
}

/*
 * A slave that was lost and is back appears in both events, so the good news goes last. One that
 * came and is gone again appears only in the bad news.
 */
static void asipci_notify_retract(struct asipci_notify *notify, struct asipci_notice *good,
				  u64 slaves)
{
	good->slaves &= ~slaves;
	good->order = good->slaves ? ++notify->order : 0;
}

void asipci_notify_post(struct asipci_card *card, const struct asipci_event *event)
{
	struct asipci_notify *notify = &card->notify;
	struct asipci_notice *notices;

	if (event->type >= ARRAY_SIZE(asipci_event_names))
		return;

	if (!notify->order)
		asipci_card_queue(card, &notify->work, 0);
	notices = notify->notice[min_t(unsigned int, event->circuit, ASIPCI_DEV_CIRCUITS)];
	notices[event->type].order = ++notify->order;
	notices[event->type].slaves |= event->slaves;
	notices[event->type].value = event->value;

	if (event->type == ASIPCI_DEV_EVENT_SLAVE_LOST)
		asipci_notify_retract(notify, &notices[ASIPCI_DEV_EVENT_SLAVE_FOUND],
				      event->slaves);
	if (event->type == ASIPCI_DEV_EVENT_PERIPHERAL_FAULT)
		asipci_notify_retract(notify, &notices[ASIPCI_DEV_EVENT_PERIPHERAL_OK],
				      event->slaves);
}

/* Takes the earliest notice with an order up to "last", and returns its order or 0. */
static u32 asipci_notify_take(struct asipci_notify *notify, u32 last, struct asipci_event *event)
{
	struct asipci_notice *first = NULL;
	unsigned int scope, type;
	u32 order;

	for (scope = 0; scope <= ASIPCI_DEV_CIRCUITS; scope++) {
		for (type = 0; type < ARRAY_SIZE(asipci_event_names); type++) {
			struct asipci_notice *notice = &notify->notice[scope][type];

			if (!notice->order || notice->order > (first ? first->order : last))
				continue;
			first = notice;
			event->circuit = scope;
			event->type = type;
		}
	}
	if (!first)
		return 0;

	order = first->order;
	event->slaves = first->slaves;
	event->value = first->value;
	memset(first, 0, sizeof(*first));
	return order;
}

static void asipci_notify_send(struct asipci_card *card, const struct asipci_event *event)
{
	char name[40], circuit[24], detail[16 + ASIPCI_LIST_TEXT_SIZE] = "";
	char *env[4] = { name };
	unsigned int count = 1;

	snprintf(name, sizeof(name), "ASIPCI_EVENT=%s", asipci_event_names[event->type]);
	if (event->circuit < ASIPCI_DEV_CIRCUITS) {
		snprintf(circuit, sizeof(circuit), "ASIPCI_CIRCUIT=%u", event->circuit + 1U);
		env[count++] = circuit;
	}

	if (event->slaves) {
		size_t len = scnprintf(detail, sizeof(detail), "ASIPCI_SLAVES=");

		asipci_list_format(event->slaves, detail + len, sizeof(detail) - len);
	} else if (event->type == ASIPCI_DEV_EVENT_MODE_CHANGED) {
		snprintf(detail, sizeof(detail), "ASIPCI_MODE=%s",
			 event->value ? "config" : "protected");
	} else if (event->type == ASIPCI_DEV_EVENT_CARD_FAULT) {
		snprintf(detail, sizeof(detail), "ASIPCI_FAULT=%s",
			 asipci_fault_name(event->value));
	}
	if (detail[0])
		env[count] = detail;
	asipci_send_uevent(card, env);
}

void asipci_notify_work(struct work_struct *work)
{
	struct asipci_card *card = container_of(work, struct asipci_card, notify.work.work);
	struct asipci_notify *notify = &card->notify;
	struct asipci_event event;
	u64 now = ktime_get_ns();
	u32 last;

	mutex_lock(&card->lock);
	last = notify->order;
	if (last && notify->spent_ns < now + ASIPCI_MS(ASIPCI_BURST * ASIPCI_BATCH_MS)) {
		notify->spent_ns = max(notify->spent_ns, now) + ASIPCI_MS(ASIPCI_BATCH_MS);
		while (asipci_notify_take(notify, last, &event)) {
			mutex_unlock(&card->lock);
			asipci_notify_send(card, &event);
			mutex_lock(&card->lock);
		}
		if (notify->order == last)
			notify->order = 0;
	}
	if (notify->order)
		asipci_card_queue(card, &notify->work, ASIPCI_BATCH_MS / 10);
	mutex_unlock(&card->lock);
}
