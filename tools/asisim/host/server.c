// SPDX-License-Identifier: GPL-2.0-only
/*
 * The socket that stands in for the device node; see libasipci/wire.h. Each connection has a
 * thread, and so has each request, which may block in the core as a system call would.
 */
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/un.h>
#include <unistd.h>

#include "machine.h"
#include "wire.h"

struct connection {
	struct list_head node;
	int fd;
	struct task_struct program;
	/* The rest is under the server's lock. */
	struct host_handle *handle;
	/* The program polls its copy of the pipe's reading end; the server fills and drains it. */
	int pipe[2];
	bool readable;
	struct list_head calls;
};

struct call {
	struct list_head node;
	struct connection *connection;
	struct task_struct task;
	int answer_fd;
	struct wire_message message;
};

static struct {
	/* Inside the core's locks, and outside the machine's. */
	pthread_mutex_t lock;
	pthread_cond_t ended;
	struct list_head connections;
	pthread_t listener;
	int fd;
	struct sockaddr_un address;
} server = { .lock = PTHREAD_MUTEX_INITIALIZER, .ended = PTHREAD_COND_INITIALIZER, .fd = -1 };

static bool spawn(void *(*run)(void *), void *data)
{
	pthread_t thread;

	if (pthread_create(&thread, NULL, run, data))
		return false;
	pthread_detach(thread);
	return true;
}

static void update_pipe(struct connection *connection)
{
	int mask = connection->pipe[1] >= 0 ? host_poll(connection->handle) : 0;
	bool readable = mask & POLLIN;
	char byte = 0;

	if (connection->pipe[1] < 0)
		return;
	if (readable != connection->readable &&
	    (readable ? write(connection->pipe[1], &byte, 1) : read(connection->pipe[0], &byte, 1)))
		connection->readable = readable;
	if (mask & POLLHUP) {
		close(connection->pipe[1]);
		connection->pipe[1] = -1;
	}
}

static void on_wake(const wait_queue_head_t *queue)
{
	struct connection *connection;

	pthread_mutex_lock(&server.lock);
	list_for_each_entry(connection, &server.connections, node)
		if (connection->handle && driver_polls_on(connection->handle, queue))
			update_pipe(connection);
	pthread_mutex_unlock(&server.lock);
}

static void *run_call(void *data)
{
	struct call *call = data;
	struct connection *connection = call->connection;
	struct wire_message *message = &call->message;

	task_enter(&call->task);
	message->result = host_request(connection->handle, message->request, message->argument);

	pthread_mutex_lock(&server.lock);
	update_pipe(connection);
	wire_send(call->answer_fd, message, -1);
	close(call->answer_fd);
	task_leave(&call->task);
	list_del(&call->node);
	pthread_cond_broadcast(&server.ended);
	pthread_mutex_unlock(&server.lock);
	free(call);
	return NULL;
}

/* Signals the calls of one thread of the program, or all for 0. Needs the server's lock. */
static void signal_calls(struct connection *connection, uint32_t thread,
			 enum stand_in_signal signal)
{
	struct call *call;

	list_for_each_entry(call, &connection->calls, node)
		if (!thread || call->message.thread == thread)
			task_signal(&call->task, signal);
}

static bool serve_message(struct connection *connection)
{
	struct call *call = calloc(1, sizeof(*call));
	bool started = false;

	if (!call || wire_receive(connection->fd, &call->message, &call->answer_fd)) {
		free(call);
		return false;
	}

	pthread_mutex_lock(&server.lock);
	if (call->message.kind == WIRE_INTERRUPT) {
		signal_calls(connection, call->message.thread, STAND_IN_INTERRUPT);
	} else if (call->message.kind == WIRE_REQUEST && call->answer_fd >= 0) {
		call->connection = connection;
		call->task = connection->program;
		call->task.patient = machine.clock == HOST_CLOCK_STEPPED;
		started = spawn(run_call, call);
		if (started)
			list_add_tail(&call->node, &connection->calls);
	}
	pthread_mutex_unlock(&server.lock);

	if (!started) {
		if (call->answer_fd >= 0)
			close(call->answer_fd);
		free(call);
	}
	return true;
}

static bool open_handle(struct connection *connection)
{
	struct host_handle *handle = NULL;
	struct wire_message message;
	socklen_t size = sizeof(struct ucred);
	struct ucred peer;

	if (wire_receive(connection->fd, &message, NULL) || message.kind != WIRE_OPEN ||
	    getsockopt(connection->fd, SOL_SOCKET, SO_PEERCRED, &peer, &size))
		return false;
	strscpy(connection->program.comm, message.program, sizeof(connection->program.comm));
	connection->program.tgid = peer.pid;

	task_enter(&connection->program);
	if (pipe2(connection->pipe, O_CLOEXEC | O_NONBLOCK))
		message.result = -errno;
	else
		message.result = host_open(&handle, message.writable);
	task_leave(&connection->program);

	pthread_mutex_lock(&server.lock);
	connection->handle = handle;
	if (handle)
		update_pipe(connection);
	pthread_mutex_unlock(&server.lock);
	return !wire_send(connection->fd, &message, connection->pipe[0]) && handle;
}

static void *run_connection(void *data)
{
	struct connection *connection = data;
	struct host_handle *handle;

	if (open_handle(connection))
		while (serve_message(connection))
			;

	pthread_mutex_lock(&server.lock);
	signal_calls(connection, 0, STAND_IN_KILL);
	while (!list_empty(&connection->calls))
		pthread_cond_wait(&server.ended, &server.lock);
	handle = connection->handle;
	connection->handle = NULL;
	pthread_mutex_unlock(&server.lock);
	if (handle)
		host_close(handle);

	/* The pipe's hang-up tells the program that its handle is released. */
	pthread_mutex_lock(&server.lock);
	if (connection->pipe[0] >= 0)
		close(connection->pipe[0]);
	if (connection->pipe[1] >= 0)
		close(connection->pipe[1]);
	close(connection->fd);
	list_del(&connection->node);
	pthread_cond_broadcast(&server.ended);
	pthread_mutex_unlock(&server.lock);
	free(connection);
	return NULL;
}

static void add_connection(int fd)
{
	struct connection *connection = calloc(1, sizeof(*connection));

	pthread_mutex_lock(&server.lock);
	if (connection) {
		*connection = (struct connection){ .fd = fd, .pipe = { -1, -1 } };
		INIT_LIST_HEAD(&connection->calls);
	}
	if (connection && spawn(run_connection, connection)) {
		list_add_tail(&connection->node, &server.connections);
	} else {
		free(connection);
		close(fd);
	}
	pthread_mutex_unlock(&server.lock);
}

static void *run_listener(void *unused)
{
	for (;;) {
		int fd = accept4(server.fd, NULL, NULL, SOCK_CLOEXEC);

		if (fd >= 0)
			add_connection(fd);
		else if (errno == EINVAL)
			return NULL;
		else
			usleep(10 * USEC_PER_MSEC);
	}
}

static void set_on_wake(void (*hook)(const wait_queue_head_t *queue))
{
	machine_lock();
	machine.on_wake = hook;
	machine_unlock();
}

int host_serve(const char *socket_path)
{
	int ret = wire_address(&server.address, socket_path);

	if (ret)
		return ret;
	server.fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	if (server.fd < 0)
		return -errno;

	INIT_LIST_HEAD(&server.connections);
	if (bind(server.fd, (struct sockaddr *)&server.address, sizeof(server.address))) {
		ret = -errno;
	} else {
		set_on_wake(on_wake);
		ret = listen(server.fd, SOMAXCONN) ?
			      -errno :
			      -pthread_create(&server.listener, NULL, run_listener, NULL);
		if (ret)
			unlink(socket_path);
	}
	if (ret) {
		close(server.fd);
		server.fd = -1;
	}
	return ret;
}

void host_serve_stop(void)
{
	struct connection *connection;

	if (server.fd < 0)
		return;
	unlink(server.address.sun_path);
	shutdown(server.fd, SHUT_RDWR);
	pthread_join(server.listener, NULL);
	close(server.fd);
	server.fd = -1;

	pthread_mutex_lock(&server.lock);
	list_for_each_entry(connection, &server.connections, node)
		shutdown(connection->fd, SHUT_RDWR);
	while (!list_empty(&server.connections))
		pthread_cond_wait(&server.ended, &server.lock);
	pthread_mutex_unlock(&server.lock);
	set_on_wake(NULL);
}
