/* SPDX-License-Identifier: GPL-2.0-only */
/* The kernel's time, locks, waits and work items. A jiffy is a millisecond. */
#ifndef ASISIM_STAND_IN_SCHED_H
#define ASISIM_STAND_IN_SCHED_H

#include <pthread.h>

#define USEC_PER_MSEC 1000L
#define NSEC_PER_USEC 1000L
#define NSEC_PER_MSEC 1000000L
#define NSEC_PER_SEC 1000000000L
#define msecs_to_jiffies(ms) ((unsigned long)(ms))
#define nsecs_to_jiffies(ns) ((unsigned long)((ns) / NSEC_PER_MSEC))
#define ns_to_ktime(ns) (ns)

u64 ktime_get_ns(void);
/* The core may hold its mutex over this one, and not over msleep(). */
void usleep_range(unsigned long min_us, unsigned long max_us);
void msleep(unsigned int ms);
#define cond_resched() ((void)0)

struct mutex {
	pthread_mutex_t mutex;
	/* The task that holds it. */
	void *owner;
};

typedef struct mutex spinlock_t;

void mutex_init(struct mutex *lock);
void mutex_destroy(struct mutex *lock);
void mutex_lock(struct mutex *lock);
void mutex_unlock(struct mutex *lock);
int mutex_lock_interruptible(struct mutex *lock);
void lockdep_assert_held(const struct mutex *lock);

unsigned long stand_in_spin_lock(spinlock_t *lock);
void spin_unlock_irqrestore(spinlock_t *lock, unsigned long flags);
#define spin_lock_init mutex_init
#define spin_lock_irqsave(lock, flags) ((flags) = stand_in_spin_lock(lock))

/* What ends a wait early; a signal does so for its own level and those below. */
enum stand_in_signal {
	STAND_IN_NO_SIGNAL,
	STAND_IN_INTERRUPT,
	STAND_IN_KILL,
	STAND_IN_NEVER,
};

typedef struct {
	unsigned long wakes;
} wait_queue_head_t;

struct task_struct {
	char comm[16];
	int tgid;
	/* With a stepped clock, it waits for someone else to move time on. */
	bool patient;

	/* The rest is the scheduler's. */
	enum stand_in_signal signal;
	struct list_head node;
	pthread_cond_t cond;
	bool blocked;
	const wait_queue_head_t *queue;
	u64 deadline_ns;
};

struct task_struct *stand_in_current(void);
#define current stand_in_current()

#define init_waitqueue_head(queue) ((queue)->wakes = 0)
void wake_up_all(wait_queue_head_t *queue);
unsigned long stand_in_wakes(const wait_queue_head_t *queue);
/* Gives 0 after a wake-up that "wakes" does not include, -ETIME, or -ERESTARTSYS. */
int stand_in_wait(const wait_queue_head_t *queue, unsigned long wakes, u64 deadline_ns,
		  enum stand_in_signal level);

#define stand_in_wait_event(queue, condition, ns, level)                                \
	({                                                                              \
		u64 wait_end = ktime_get_ns() + (ns);                                   \
		int wait_ret = 0;                                                       \
                                                                                        \
		for (;;) {                                                              \
			unsigned long wait_seen = stand_in_wakes(&(queue));             \
                                                                                        \
			if (condition) {                                                \
				wait_ret = 0;                                           \
				break;                                                  \
			}                                                               \
			if (wait_ret)                                                   \
				break;                                                  \
			wait_ret = stand_in_wait(&(queue), wait_seen, wait_end, level); \
		}                                                                       \
		wait_ret;                                                               \
	})

/* The core asks these only whether time was left, not how much. */
static inline long stand_in_time_left(int ret)
{
	return ret == -ETIME ? 0 : ret ? ret : 1;
}

#define stand_in_wait_jiffies(queue, condition, jiffies, level) \
	stand_in_time_left(                                     \
		stand_in_wait_event(queue, condition, (u64)(jiffies)*NSEC_PER_MSEC, level))
#define wait_event_timeout(queue, condition, jiffies) \
	stand_in_wait_jiffies(queue, condition, jiffies, STAND_IN_NEVER)
#define wait_event_killable_timeout(queue, condition, jiffies) \
	stand_in_wait_jiffies(queue, condition, jiffies, STAND_IN_KILL)
#define wait_event_interruptible_timeout(queue, condition, jiffies) \
	stand_in_wait_jiffies(queue, condition, jiffies, STAND_IN_INTERRUPT)
#define wait_event_interruptible_hrtimeout(queue, condition, ns) \
	stand_in_wait_event(queue, condition, ns, STAND_IN_INTERRUPT)

struct workqueue_struct;

struct work_struct {
	void (*run)(struct work_struct *work);
};

struct delayed_work {
	struct work_struct work;
	struct list_head node;
	u64 due_ns;
	bool running;
};

void INIT_DELAYED_WORK(struct delayed_work *work, void (*run)(struct work_struct *work));
void queue_delayed_work(struct workqueue_struct *queue, struct delayed_work *work,
			unsigned long jiffies);
void mod_delayed_work(struct workqueue_struct *queue, struct delayed_work *work,
		      unsigned long jiffies);
void cancel_delayed_work_sync(struct delayed_work *work);

typedef enum {
	IRQ_NONE,
	IRQ_HANDLED,
	IRQ_WAKE_THREAD
} irqreturn_t;

#endif
