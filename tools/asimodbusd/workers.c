// SPDX-License-Identifier: GPL-2.0-only
/* A thread and a queue for each lane that may wait for the card. */
#include <errno.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "server.h"

static void append(struct client **queue, struct client *client)
{
	while (*queue)
		queue = &(*queue)->next;
	client->next = NULL;
	*queue = client;
}

static struct client *take(struct client **queue)
{
	struct client *client = *queue;

	if (client)
		*queue = client->next;
	return client;
}

static void hand_back(struct workers *workers, struct client *client)
{
	append(&workers->done, client);
	eventfd_write(workers->bell, 1);
}

static void *work(void *argument)
{
	struct worker *worker = argument;
	struct workers *workers = worker->workers;

	pthread_mutex_lock(&workers->mutex);
	while (!workers->stopping) {
		struct client *client = take(&worker->queue);

		if (!client) {
			pthread_cond_wait(&worker->wake, &workers->mutex);
			continue;
		}
		pthread_mutex_unlock(&workers->mutex);
		if (!call_give_up(&client->call))
			call_step(&client->call);
		pthread_mutex_lock(&workers->mutex);
		hand_back(workers, client);
	}
	pthread_mutex_unlock(&workers->mutex);
	return NULL;
}

int workers_start(struct workers *workers)
{
	pthread_mutex_init(&workers->mutex, NULL);
	workers->bell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
	if (workers->bell < 0)
		return -errno;
	for (int lane = LANE_LOOP + 1; lane < LANE_COUNT; lane++) {
		struct worker *worker = &workers->worker[lane];
		int error;

		worker->workers = workers;
		pthread_cond_init(&worker->wake, NULL);
		error = pthread_create(&worker->thread, NULL, work, worker);
		if (error)
			return -error;
		worker->started = true;
	}
	return 0;
}

void workers_stop(struct workers *workers)
{
	pthread_mutex_lock(&workers->mutex);
	workers->stopping = true;
	pthread_mutex_unlock(&workers->mutex);
	for (int lane = 0; lane < LANE_COUNT; lane++) {
		struct worker *worker = &workers->worker[lane];

		if (worker->started) {
			pthread_cond_signal(&worker->wake);
			pthread_join(worker->thread, NULL);
		}
	}
}

void workers_submit(struct workers *workers, struct client *client)
{
	struct worker *worker = &workers->worker[client->call.lane];

	pthread_mutex_lock(&workers->mutex);
	append(&worker->queue, client);
	pthread_cond_signal(&worker->wake);
	pthread_mutex_unlock(&workers->mutex);
}

void workers_sweep(struct workers *workers)
{
	pthread_mutex_lock(&workers->mutex);
	for (int lane = 0; lane < LANE_COUNT; lane++) {
		struct client **queue = &workers->worker[lane].queue;

		while (*queue && call_give_up(&(*queue)->call))
			hand_back(workers, take(queue));
	}
	pthread_mutex_unlock(&workers->mutex);
}

struct client *workers_collect(struct workers *workers)
{
	struct client *client;
	eventfd_t rings;

	pthread_mutex_lock(&workers->mutex);
	client = take(&workers->done);
	if (!workers->done)
		eventfd_read(workers->bell, &rings);
	pthread_mutex_unlock(&workers->mutex);
	return client;
}
