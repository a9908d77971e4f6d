// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Waiting for a master to follow a change. No interrupt tells of its phase or lists, so this polls.
 * The clock is read before the card, so a program that was held up still takes a last look.
 */
#include <time.h>

#include "card.h"

#define SECOND_NS ASIPCI_MS(1000)
#define POLL_NS ASIPCI_MS(5)
/* A master that is offline or finds no slave for this long is not just passing through. */
#define STUCK_NS ASIPCI_MS(1000)
#define STARTUP_NS ASIPCI_MS(5000)
#define CONFIG_OK_MARGIN_NS ASIPCI_MS(50)

static int64_t read_clock(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * SECOND_NS + now.tv_nsec;
}

int64_t asipci_now(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

int64_t asipci_time_to_wall(int64_t time_ns)
{
	return read_clock(CLOCK_REALTIME) - asipci_now() + time_ns;
}

void asipci_sleep(int64_t duration_ns)
{
	int64_t end_ns = asipci_now() + duration_ns;
	struct timespec end = { .tv_sec = end_ns / SECOND_NS, .tv_nsec = end_ns % SECOND_NS };

	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL) == EINTR)
		;
}

static bool is_met(const struct goal *goal, const struct asipci_status *status, int circuit)
{
	const struct asipci_circuit_status *now = &status->circuit[circuit - 1];

	return !(goal->flags & ~now->flags) && !(goal->no_flags & now->flags) &&
	       !(goal->no_state & status->state) && !(goal->active & ~now->active) &&
	       !(goal->detected & ~now->detected);
}

int asipci_wait_for(struct asipci_card *card, int circuit, const struct goal *goal,
		    int64_t timeout_ns)
{
	int64_t end = asipci_now() + timeout_ns;

	for (;; asipci_sleep(POLL_NS)) {
		bool late = asipci_now() >= end;
		struct asipci_status status;
		int ret = asipci_read_status(card, &status);

		if (ret)
			return ret;
		if (is_met(goal, &status, circuit))
			return 1;
		if (late)
			return 0;
	}
}

static int await_config_ok(struct asipci_card *card, int circuit,
			   const struct asipci_status *status)
{
	const struct asipci_circuit_status *now = &status->circuit[circuit - 1];
	const struct goal goal = { .flags = ASIPCI_FLAG_CONFIG_OK };
	int ret;

	if (now->flags & ASIPCI_FLAG_CONFIG_OK || now->detected != now->projected ||
	    now->active != now->projected)
		return 0;
	ret = asipci_wait_for(card, circuit, &goal,
			      status->config_ok_delay_ns + CONFIG_OK_MARGIN_NS);
	return ret < 0 ? ret : 0;
}

int asipci_settle(struct asipci_card *card, int circuit)
{
	int64_t start = asipci_now();

	for (;; asipci_sleep(POLL_NS)) {
		int64_t waited = asipci_now() - start;
		struct asipci_status status;
		const struct asipci_circuit_status *now = &status.circuit[circuit - 1];
		int ret = asipci_read_status(card, &status);

		if (ret)
			return ret;
		if (asipci_is_running(now))
			return await_config_ok(card, circuit, &status);
		if (status.state & ASIPCI_STATE_WATCHDOG_TRIPPED ||
		    now->flags & ASIPCI_FLAG_POWER_FAIL || now->host_flags & ASIPCI_HOST_OFFLINE ||
		    waited >= (now->detected ? STARTUP_NS : STUCK_NS))
			return 0;
	}
}

int asipci_settle_card(struct asipci_card *card)
{
	return asipci_settle(card, 1) ?: asipci_settle(card, 2);
}
