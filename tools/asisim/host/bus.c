// SPDX-License-Identifier: GPL-2.0-only
/* Locks, and the bus between the driver and the model. It checks the rules that the core states. */
#include "../model/model.h"
#include "machine.h"

/* Never read or written: an address in it tells the register. */
static u8 bar[ASIPCI_BAR_SIZE];
static _Thread_local bool atomic;
static _Thread_local u64 atomic_run;

void mutex_init(struct mutex *lock)
{
	pthread_mutex_init(&lock->mutex, NULL);
	lock->owner = NULL;
}

void mutex_destroy(struct mutex *lock)
{
	pthread_mutex_destroy(&lock->mutex);
}

void mutex_lock(struct mutex *lock)
{
	if (atomic)
		machine_bug("lock taken under the spinlock");
	if (READ_ONCE(lock->owner) == current)
		machine_bug("lock taken twice");
	pthread_mutex_lock(&lock->mutex);
	WRITE_ONCE(lock->owner, (void *)current);
}

void mutex_unlock(struct mutex *lock)
{
	lockdep_assert_held(lock);
	WRITE_ONCE(lock->owner, NULL);
	pthread_mutex_unlock(&lock->mutex);
}

/* Its holder may be waiting for a stepped clock, so this must count as blocked meanwhile. */
int mutex_lock_interruptible(struct mutex *lock)
{
	static const wait_queue_head_t nothing;

	while (pthread_mutex_trylock(&lock->mutex))
		if (stand_in_wait(&nothing, 0, ktime_get_ns() + NSEC_PER_MSEC / 4,
				  STAND_IN_INTERRUPT) == -ERESTARTSYS)
			return -EINTR;
	WRITE_ONCE(lock->owner, (void *)current);
	return 0;
}

void lockdep_assert_held(const struct mutex *lock)
{
	if (READ_ONCE(lock->owner) != current)
		machine_bug("lock not held");
}

unsigned long stand_in_spin_lock(spinlock_t *lock)
{
	mutex_lock(lock);
	atomic = true;
	atomic_run = 0;
	return 0;
}

void spin_unlock_irqrestore(spinlock_t *lock, unsigned long flags)
{
	atomic = false;
	mutex_unlock(lock);
}

void machine_sync_model(void)
{
	model_card_advance(machine.model, ktime_get_ns() - machine.epoch_ns);
}

void machine_model_touched(void)
{
	u64 next = model_card_next(machine.model);
	bool line = model_card_irq(machine.model);

	if (!line)
		machine.line_ignored = false;
	if ((line && !machine.line_ignored) ||
	    (next != MODEL_NEVER && next + machine.epoch_ns < machine.next_look_ns))
		pthread_cond_signal(&machine.hardware);
}

void host_model_lock(void)
{
	machine_lock();
	machine_sync_model();
}

void host_model_unlock(void)
{
	machine.line_ignored = false;
	machine_model_touched();
	machine_unlock();
	sched_settle();
}

void host_set_read_filter(host_read_filter *filter)
{
	machine_lock();
	machine.filter = filter;
	machine_unlock();
}

void *bus_registers(void)
{
	return bar;
}

static unsigned int access_begin(const void *address)
{
	size_t offset = (size_t)((const u8 *)address - bar);

	if (!atomic)
		machine_bug("register access without the spinlock");
	if (offset >= sizeof(bar))
		machine_bug("register access outside the BAR");

	host_model_lock();
	machine.stats.longest_atomic_run = max(machine.stats.longest_atomic_run, ++atomic_run);
	return (unsigned int)offset;
}

static void access_end(void)
{
	machine_model_touched();
	machine_unlock();
}

u8 ioread8(const void *address)
{
	unsigned int offset = access_begin(address);
	u8 value = model_card_read(machine.model, offset);

	if (machine.filter)
		value = machine.filter(offset, value);
	access_end();
	return value;
}

void iowrite8(u8 value, void *address)
{
	unsigned int offset = access_begin(address);

	model_card_write(machine.model, offset, value);
	if (offset == ASIPCI_REG_IRQ_MASK)
		machine.line_ignored = false;
	access_end();
}
