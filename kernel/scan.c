// SPDX-License-Identifier: GPL-2.0-only
/* A circuit's lists and flags, and the events that their changes make. */
#include "internal.h"

/* A circuit that is still not in order this long after the Config_OK delay is not just starting. */
#define ASIPCI_SETTLE_MS 500
#define ASIPCI_EC_FLAGS_KNOWN 0x1ff

static void asipci_scan_flags(struct asipci_circuit *circuit, struct asipci_lists *lists)
{
	u8 bytes[3];

	asipci_dpram_read(circuit->card, asipci_circuit_base(circuit) + ASIPCI_EC_FLAGS, bytes,
			  sizeof(bytes));
	lists->flags = (bytes[1] << 8 | bytes[0]) & ASIPCI_EC_FLAGS_KNOWN;
	lists->host_flags = bytes[2] & ASIPCI_HOST_FLAGS;
}

/*
 * While the flags stay as they are and say that all is well, the lists cannot have changed.
 * Returns the flags as they were before the lists.
 */
static u16 asipci_scan_read(struct asipci_circuit *circuit, struct asipci_lists *lists, bool full)
{
	unsigned int base = asipci_circuit_base(circuit);
	struct asipci_card *card = circuit->card;
	bool slaves, faults;
	u16 before;

	*lists = circuit->lists;
	asipci_scan_flags(circuit, lists);
	before = lists->flags;

	slaves = full || before != circuit->lists.flags || !(before & ASIPCI_DEV_EC_CONFIG_OK) ||
		 lists->active != lists->projected;
	faults = full || lists->faulty || !(before & ASIPCI_DEV_EC_PERIPHERY_OK);
	if (slaves) {
		lists->active = asipci_dpram_read_list(card, base + ASIPCI_LAS) & ASIPCI_SLAVES;
		lists->detected = asipci_dpram_read_list(card, base + ASIPCI_LDS);
	}
	if (full)
		lists->projected = asipci_dpram_read_list(card, base + ASIPCI_LPS) & ASIPCI_SLAVES;
	if (faults)
		lists->faulty = asipci_dpram_read_list(card, base + ASIPCI_LPF);
	if (full)
		lists->offline_slaves = asipci_dpram_read_list(card, base + ASIPCI_LOS);
	if (lists->active != circuit->lists.active || lists->detected != circuit->lists.detected ||
	    lists->faulty != circuit->lists.faulty)
		asipci_scan_flags(circuit, lists);
	return before;
}

/* Slaves that are missing, unexpected, or detected and yet not activated. */
u64 asipci_scan_wrong(const struct asipci_lists *lists)
{
	if (lists->flags & ASIPCI_DEV_EC_CONFIG_OK)
		return 0;
	return ((lists->projected ^ lists->detected) | (lists->detected & ~lists->active)) &
	       ASIPCI_SLAVES;
}

static void asipci_scan_tell(struct asipci_circuit *circuit, u8 type, u64 slaves)
{
	if (!slaves)
		return;
	asipci_diag_count(circuit, type, slaves);
	asipci_event_circuit(circuit, type, slaves, 0);
}

static void asipci_scan_tell_flags(struct asipci_circuit *circuit, u16 old)
{
	u16 flags = circuit->lists.flags;
	u16 rose = flags & ~old, fell = old & ~flags;

	if (rose & ASIPCI_DEV_EC_POWER_FAIL) {
		asipci_diag_count(circuit, ASIPCI_DEV_EVENT_POWER_FAIL, 1);
		asipci_event_circuit(circuit, ASIPCI_DEV_EVENT_POWER_FAIL, 0, 0);
	}
	if (fell & ASIPCI_DEV_EC_POWER_FAIL)
		asipci_event_circuit(circuit, ASIPCI_DEV_EVENT_POWER_OK, 0, 0);
	if ((rose | fell) & ASIPCI_DEV_EC_CONFIG_MODE)
		asipci_event_circuit(circuit, ASIPCI_DEV_EVENT_MODE_CHANGED, 0,
				     !!(flags & ASIPCI_DEV_EC_CONFIG_MODE));
	if (rose & ASIPCI_DEV_EC_OFFLINE)
		asipci_event_circuit(circuit, ASIPCI_DEV_EVENT_OFFLINE, 0, 0);
	if (fell & ASIPCI_DEV_EC_OFFLINE)
		asipci_event_circuit(circuit, ASIPCI_DEV_EVENT_ONLINE, 0, 0);
}

static void asipci_scan_tell_slaves(struct asipci_circuit *circuit, bool overdue)
{
	const struct asipci_lists *lists = &circuit->lists;
	struct asipci_story *story = &circuit->story;
	bool ok = lists->flags & ASIPCI_DEV_EC_CONFIG_OK;
	u64 waiting = lists->detected & ~lists->active;
	u64 wrong = asipci_scan_wrong(lists);
	u64 lost = story->active & ~lists->active;

	asipci_scan_tell(circuit, ASIPCI_DEV_EVENT_SLAVE_LOST, lost);
	asipci_scan_tell(circuit, ASIPCI_DEV_EVENT_SLAVE_DETECTED, waiting & ~story->waiting);
	asipci_scan_tell(circuit, ASIPCI_DEV_EVENT_SLAVE_FOUND, lists->active & ~story->active);
	asipci_scan_tell(circuit, ASIPCI_DEV_EVENT_PERIPHERAL_FAULT,
			 lists->faulty & ~story->faulty);
	asipci_scan_tell(circuit, ASIPCI_DEV_EVENT_PERIPHERAL_OK, story->faulty & ~lists->faulty);

	/* Config_OK rises late (7.5), so without a culprit its absence counts only if it lasts. */
	if (wrong & ~story->wrong || (!ok && overdue && !story->config_error)) {
		asipci_diag_count(circuit, ASIPCI_DEV_EVENT_CONFIG_ERROR, wrong & ~story->wrong);
		asipci_event_circuit(circuit, ASIPCI_DEV_EVENT_CONFIG_ERROR, wrong, 0);
		story->config_error = true;
	} else if (ok && story->config_error) {
		asipci_event_circuit(circuit, ASIPCI_DEV_EVENT_CONFIG_OK, 0, 0);
		story->config_error = false;
	}

	circuit->analog.known &= ~lost;
	story->active = lists->active;
	story->waiting = waiting;
	story->faulty = lists->faulty;
	story->wrong = wrong;
}

/*
 * Going offline empties the lists, and starting fills them. Neither loses or finds a slave, so the
 * lists count only in normal operation, or when that is overdue, as on a circuit cut off whole.
 */
static void asipci_scan_judge(struct asipci_circuit *circuit, u16 before)
{
	u64 patience =
		(u64)circuit->card->config_ok_delay * ASIPCI_TICK_NS + ASIPCI_MS(ASIPCI_SETTLE_MS);
	struct asipci_story *story = &circuit->story;
	u16 flags = circuit->lists.flags;
	bool normal = flags & before & ASIPCI_DEV_EC_NORMAL_OPERATION;
	u64 now = ktime_get_ns();
	bool overdue;

	if ((flags | before) & (ASIPCI_DEV_EC_OFFLINE | ASIPCI_DEV_EC_POWER_FAIL)) {
		story->unsettled_ns = 0;
		return;
	}

	if (normal && flags & ASIPCI_DEV_EC_CONFIG_OK)
		story->unsettled_ns = 0;
	else if (!story->unsettled_ns || (flags ^ story->flags) & ASIPCI_DEV_EC_NORMAL_OPERATION)
		story->unsettled_ns = now;
	story->flags = flags;

	overdue = story->unsettled_ns && now - story->unsettled_ns > patience;
	if (normal || overdue)
		asipci_scan_tell_slaves(circuit, overdue);
}

/* What the driver finds when it takes over is no news. */
void asipci_scan_baseline(struct asipci_circuit *circuit)
{
	struct asipci_story *story = &circuit->story;
	struct asipci_lists lists;

	asipci_scan_read(circuit, &lists, true);
	circuit->lists = lists;
	circuit->stale = true;
	if (!(lists.flags & ASIPCI_DEV_EC_NORMAL_OPERATION))
		return;
	story->active = lists.active;
	story->waiting = lists.detected & ~lists.active;
	story->faulty = lists.faulty;
	story->wrong = asipci_scan_wrong(&lists);
	story->config_error = story->wrong;
	circuit->totals.counted_since = story->wrong;
}

/* Without "full" it reads only what can have changed by itself. */
void asipci_scan(struct asipci_circuit *circuit, bool full)
{
	struct asipci_lists old = circuit->lists, next;
	struct asipci_card *card = circuit->card;
	bool changed;
	u16 before;

	if (!card->reachable || card->fault)
		return;

	before = asipci_scan_read(circuit, &next, full);
	changed = next.flags != old.flags || next.host_flags != old.host_flags ||
		  next.active != old.active;
	if ((changed || full || next.detected != old.detected || next.faulty != old.faulty) &&
	    !asipci_health_verify(card))
		return;

	/* Config_OK does not vouch for lists read before it rose, so they are read again. */
	if (!(before & ASIPCI_DEV_EC_CONFIG_OK))
		next.flags &= ~ASIPCI_DEV_EC_CONFIG_OK;
	circuit->lists = next;
	if (changed) {
		circuit->stale = true;
		asipci_irq_explain(card);
	}
	asipci_scan_tell_flags(circuit, old.flags);
	asipci_scan_judge(circuit, before);
	if (next.active & ~old.active)
		asipci_analog_retry(circuit);
}

/* A scan, after which programs that wait for a change have it. */
void asipci_scan_refresh(struct asipci_circuit *circuit, bool full)
{
	asipci_scan(circuit, full);
	asipci_inputs_update(circuit, false);
}

/* One flag lives in EEPROM, so nothing is written needlessly. Undocumented bits are kept. */
void asipci_scan_write_host_flags(struct asipci_circuit *circuit, u8 flags)
{
	unsigned int address = asipci_circuit_base(circuit) + ASIPCI_HI_FLAGS;
	u8 old = asipci_dpram_read8(circuit->card, address);

	if ((old & ASIPCI_HOST_FLAGS) == flags || !asipci_health_verify(circuit->card))
		return;
	asipci_dpram_write8(circuit->card, address, (old & ~ASIPCI_HOST_FLAGS) | flags);
	asipci_scan_refresh(circuit, false);
}

int asipci_scan_set_host_flags(struct asipci_handle *handle, struct asipci_dev_host_flags *arg)
{
	struct asipci_card *card = handle->card;
	struct asipci_watchdog *watchdog = &card->watchdog;
	struct asipci_circuit *circuit;
	u8 old, next, set, cleared;
	int ret;

	if (arg->circuit >= ASIPCI_DEV_CIRCUITS || arg->mask & ~ASIPCI_HOST_FLAGS ||
	    arg->values & ~arg->mask)
		return -EINVAL;

	circuit = &card->circuit[arg->circuit];
	asipci_scan(circuit, false);
	ret = asipci_card_error(card);
	if (ret)
		return ret;
	if (watchdog->tripped && arg->mask & ~arg->values & ASIPCI_DEV_HOST_OFFLINE)
		return -ETIME;

	old = watchdog->flags_saved ? watchdog->host_flags[arg->circuit] :
				      circuit->lists.host_flags;
	next = (old & ~arg->mask) | arg->values;
	/* The lock's holder may have paused the circuit, and must not undo a stop on resuming. */
	if (circuit->stopped && card->lock_owner == handle)
		next |= ASIPCI_DEV_HOST_OFFLINE;
	set = next & ~old;
	cleared = old & ~next;

	/* Stopping a circuit never waits for someone's configuration work. */
	if (cleared || set & ~ASIPCI_DEV_HOST_OFFLINE)
		ret = asipci_lock_permit(handle, &arg->conflict);
	/* A circuit that has gone offline by itself has no outputs left to drop. */
	if (!ret && !(arg->flags & ASIPCI_DEV_FORCE) &&
	    (cleared & ASIPCI_DEV_HOST_DATA_EXCHANGE ||
	     (set & ASIPCI_DEV_HOST_OFFLINE && !(circuit->lists.flags & ASIPCI_DEV_EC_OFFLINE))))
		ret = asipci_claim_permit(handle, circuit, ASIPCI_SLAVES, 0, &arg->conflict);
	if (ret)
		return ret;

	if (arg->values & ASIPCI_DEV_HOST_OFFLINE && card->lock_owner && card->lock_owner != handle)
		circuit->stopped = true;

	/* A recovery is using the flags, and sets these when it is done. */
	if (watchdog->flags_saved) {
		watchdog->host_flags[arg->circuit] = next;
		next = circuit->lists.host_flags | (next & ASIPCI_DEV_HOST_OFFLINE);
	}
	asipci_scan_write_host_flags(circuit, next);
	return asipci_card_error(card);
}
