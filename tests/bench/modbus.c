// SPDX-License-Identifier: GPL-2.0-only
/*
 * Clients that read the cyclic block, on loopback.
 *
 *   bench-modbus rate PORT     one client, by turns against PORT and a bare libmodbus server
 *   bench-modbus poll PORT     32 clients, each every 20 ms, until SIGTERM
 */
#include <err.h>
#include <errno.h>
#include <modbus.h>
#include <netinet/in.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define LOOPBACK "127.0.0.1"
#define REGISTERS 34
/* Many short rounds, so that both servers meet the same load on the machine. */
#define ROUNDS 41
#define ROUND_SECONDS 0.2
#define CLIENTS 32
#define POLL_SECONDS 0.02

static volatile sig_atomic_t stopped;

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static modbus_t *connect_to(int port)
{
	modbus_t *modbus = modbus_new_tcp(LOOPBACK, port);

	if (!modbus || modbus_set_response_timeout(modbus, 30, 0) || modbus_connect(modbus))
		errx(1, "cannot connect to port %d: %s", port, modbus_strerror(errno));
	return modbus;
}

static void read_block(modbus_t *modbus)
{
	uint16_t registers[REGISTERS];

	if (modbus_read_registers(modbus, 0, REGISTERS, registers) != REGISTERS)
		errx(1, "cannot read: %s", modbus_strerror(errno));
}

/* Serves one client from a table in memory. Returns the port. */
static int start_bare_server(void)
{
	modbus_mapping_t *table = modbus_mapping_new(0, 0, REGISTERS, 0);
	modbus_t *modbus = modbus_new_tcp(LOOPBACK, 0);
	uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
	int listener = modbus_tcp_listen(modbus, 1), length;
	struct sockaddr_in address = { 0 };
	socklen_t size = sizeof(address);

	if (!table || listener < 0 || getsockname(listener, (struct sockaddr *)&address, &size))
		err(1, "cannot start the bare server");
	if (fork())
		return ntohs(address.sin_port);
	modbus_tcp_accept(modbus, &listener);
	while ((length = modbus_receive(modbus, request)) > 0)
		modbus_reply(modbus, request, length, table);
	_exit(0);
}

static double round_with(modbus_t *modbus)
{
	double start = now();
	int count = 0;

	for (; now() - start < ROUND_SECONDS; count++)
		read_block(modbus);
	return count / (now() - start);
}

static int compare(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static double median(double *values)
{
	qsort(values, ROUNDS, sizeof(*values), compare);
	return values[ROUNDS / 2];
}

/* Prints the medians of our requests a second, of the bare server's, and of their ratio. */
static void measure_rate(int port)
{
	modbus_t *bare = connect_to(start_bare_server()), *ours = connect_to(port);
	double our_rate[ROUNDS], bare_rate[ROUNDS], ratio[ROUNDS];

	for (int i = 0; i < ROUNDS; i++) {
		our_rate[i] = round_with(ours);
		bare_rate[i] = round_with(bare);
		ratio[i] = our_rate[i] / bare_rate[i];
	}
	printf("%.0f %.0f %.2f\n", median(our_rate), median(bare_rate), median(ratio));
	modbus_close(bare);
	wait(NULL);
}

static void stop(int signal)
{
	stopped = signal;
}

/* Prints "ready", and at the end the requests a second. */
static void keep_polling(int port)
{
	modbus_t *clients[CLIENTS];
	double start;
	long count = 0;

	signal(SIGTERM, stop);
	for (int i = 0; i < CLIENTS; i++)
		clients[i] = connect_to(port);
	puts("ready");
	fflush(stdout);
	for (start = now(); !stopped; count++) {
		double early = start + count * POLL_SECONDS / CLIENTS - now();

		if (early > 0)
			usleep(early * 1e6);
		read_block(clients[count % CLIENTS]);
	}
	printf("%.0f\n", count / (now() - start));
}

int main(int argc, char **argv)
{
	if (argc == 3 && !strcmp(argv[1], "rate"))
		measure_rate(strtol(argv[2], NULL, 10));
	else if (argc == 3 && !strcmp(argv[1], "poll"))
		keep_polling(strtol(argv[2], NULL, 10));
	else
		errx(2, "usage: bench-modbus rate|poll PORT");
	return 0;
}
