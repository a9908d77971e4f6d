// SPDX-License-Identifier: GPL-2.0-only
/*
 * The driver's background jobs: the interrupt handler, its thread, and work items. With a real
 * clock they have threads of their own. Otherwise whoever moves the clock runs them, always in one
 * order.
 */
#include "../model/model.h"
#include "machine.h"

#define WORKERS 2
/* Time that a run of the interrupt handler takes on a clock that is not real, so a storm passes. */
#define HANDLER_NS 1000

static pthread_t threads[1 + WORKERS];
static unsigned int thread_count;

void INIT_DELAYED_WORK(struct delayed_work *work, void (*run)(struct work_struct *work))
{
	*work = (struct delayed_work){ .work.run = run };
	INIT_LIST_HEAD(&work->node);
}

static void work_plan(struct delayed_work *work, unsigned long jiffies, bool replace)
{
	machine_lock();
	if (replace || list_empty(&work->node)) {
		list_del_init(&work->node);
		work->due_ns = ktime_get_ns() + jiffies * NSEC_PER_MSEC;
		list_add_tail(&work->node, &machine.works);
		pthread_cond_signal(&machine.work);
	}
	machine_unlock();
}

void queue_delayed_work(struct workqueue_struct *queue, struct delayed_work *work,
			unsigned long jiffies)
{
	work_plan(work, jiffies, false);
}

void mod_delayed_work(struct workqueue_struct *queue, struct delayed_work *work,
		      unsigned long jiffies)
{
	work_plan(work, jiffies, true);
}

void cancel_delayed_work_sync(struct delayed_work *work)
{
	machine_lock();
	while (work->running)
		pthread_cond_wait(&machine.idle, &machine.lock);
	list_del_init(&work->node);
	machine_unlock();
}

static struct delayed_work *work_first(void)
{
	struct delayed_work *work, *first = NULL;

	list_for_each_entry(work, &machine.works, node)
		if (!work->running && (!first || work->due_ns < first->due_ns))
			first = work;
	return first;
}

static u64 work_next(void)
{
	const struct delayed_work *work = work_first();

	return work ? work->due_ns : MACHINE_NEVER;
}

static u64 model_next(void)
{
	u64 next = model_card_next(machine.model);

	return next == MODEL_NEVER ? MACHINE_NEVER : next + machine.epoch_ns;
}

static void job_begin(bool *running)
{
	*running = true;
	machine_unlock();
}

static void job_end(bool *running)
{
	machine_lock();
	*running = false;
	pthread_cond_broadcast(&machine.idle);
}

/* These three run their job if it is due, and say whether it was. */
static bool run_work(void)
{
	struct delayed_work *work = work_first();

	if (!work || work->due_ns > ktime_get_ns())
		return false;
	list_del_init(&work->node);
	job_begin(&work->running);
	work->work.run(&work->work);
	job_end(&work->running);
	return true;
}

static bool run_handler(void)
{
	struct asipci_card *card = machine.irq_card;
	irqreturn_t ret;

	machine_sync_model();
	if (!card || machine.line_ignored || !model_card_irq(machine.model))
		return false;

	/* Whatever lowers the line or unmasks it meanwhile takes this back. */
	machine.line_ignored = true;
	job_begin(&machine.in_handler);
	ret = asipci_irq_handler(0, card);
	job_end(&machine.in_handler);
	if (ret != IRQ_NONE)
		machine.line_ignored = false;
	if (ret == IRQ_WAKE_THREAD) {
		machine.thread_woken = true;
		pthread_cond_signal(&machine.work);
	}
	return true;
}

static bool run_irq_thread(void)
{
	struct asipci_card *card = machine.irq_card;

	if (!card || !machine.thread_woken || machine.in_thread)
		return false;
	machine.thread_woken = false;
	job_begin(&machine.in_thread);
	asipci_irq_thread(0, card);
	job_end(&machine.in_thread);
	return true;
}

/* Like request_irq(), and for NULL like free_irq(). */
void sched_set_irq(struct asipci_card *card)
{
	machine_lock();
	machine.irq_card = card;
	machine.line_ignored = false;
	while (!card && (machine.in_handler || machine.in_thread))
		pthread_cond_wait(&machine.idle, &machine.lock);
	machine.thread_woken = false;
	pthread_cond_signal(&machine.hardware);
	machine_unlock();
}

static void *hardware_thread(void *unused)
{
	machine_lock();
	while (!machine.stopping) {
		if (run_handler())
			continue;
		machine.next_look_ns = model_next();
		machine_wait_until(&machine.hardware, machine.next_look_ns);
	}
	machine_unlock();
	return NULL;
}

static void *worker_thread(void *unused)
{
	machine_lock();
	while (!machine.stopping)
		if (!run_irq_thread() && !run_work())
			machine_wait_until(&machine.work, work_next());
	machine_unlock();
	return NULL;
}

int sched_start(void)
{
	int ret = 0;

	while (machine.clock == HOST_CLOCK_REAL && !ret && thread_count < ARRAY_SIZE(threads)) {
		ret = pthread_create(&threads[thread_count], NULL,
				     thread_count ? worker_thread : hardware_thread, NULL);
		if (!ret)
			thread_count++;
	}
	return -ret;
}

void sched_stop(void)
{
	machine_lock();
	machine.stopping = true;
	pthread_cond_broadcast(&machine.hardware);
	pthread_cond_broadcast(&machine.work);
	machine_unlock();
	while (thread_count)
		pthread_join(threads[--thread_count], NULL);
}

/* Runs jobs until none is due. One thread at a time does, so their order is always the same. */
static void run_due(void)
{
	while (machine.driving)
		pthread_cond_wait(&machine.idle, &machine.lock);
	machine.driving = true;
	for (;;) {
		if (run_irq_thread() || run_work())
			continue;
		if (!run_handler())
			break;
		if (machine.thread_woken && model_card_irq(machine.model))
			host_delay(HANDLER_NS);
	}
	machine.driving = false;
	pthread_cond_broadcast(&machine.idle);
}

void sched_settle(void)
{
	if (machine.clock == HOST_CLOCK_REAL)
		return;
	machine_lock();
	run_due();
	machine_unlock();
}

void sched_drive(u64 deadline_ns, const wait_queue_head_t *queue, unsigned long wakes)
{
	u64 next;

	for (;;) {
		/* Time stands still until the tasks that it has woken have blocked again or left.
		 */
		do {
			task_wake_due();
			while (task_any_running())
				pthread_cond_wait(&machine.idle, &machine.lock);
			run_due();
		} while (task_any_running());

		if (machine.now_ns >= deadline_ns || (queue && queue->wakes != wakes))
			return;
		next = min(min(deadline_ns, work_next()), min(model_next(), task_next_deadline()));
		WRITE_ONCE(machine.now_ns, max(next, machine.now_ns + 1));
	}
}

void host_step(uint64_t ns)
{
	if (machine.clock == HOST_CLOCK_REAL)
		return;
	machine_lock();
	sched_drive(machine.now_ns + ns, NULL, 0);
	machine_unlock();
}
