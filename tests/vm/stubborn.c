// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: vm-stubborn ADDRESS VALUE [TIMEOUT-MS]
 *
 * The worst program that a machine can have: it claims a slave of circuit 1, arms the watchdog if
 * given a timeout, and then writes and feeds for ever, whatever the driver answers. From address 12
 * up the slave is analog, and VALUE goes to all of its channels.
 *
 * Prints each answer that differs from the one before, as "ok" or "ETIME", and ends at ENODEV.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/asipci.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/guest.h"

#define FIRST_ANALOG 12

static int drive(int fd, unsigned int address, int16_t value)
{
	struct asipci_dev_exchange exchange = { .flags = ASIPCI_DEV_FEED };
	struct asipci_dev_analog analog = {
		.address = address,
		.channels = 0xf,
		.values = { value, value, value, value },
	};

	if (address < FIRST_ANALOG) {
		exchange.mask[0][address] = 0xf;
		exchange.values[0][address] = value;
	} else if (ioctl(fd, ASIPCI_DEV_WRITE_ANALOG, &analog) && errno != ETIMEDOUT) {
		return errno;
	}
	/* The host may stop the whole machine for longer than the Config_OK delay. */
	return ioctl(fd, ASIPCI_DEV_EXCHANGE, &exchange) && errno != ETIMEDOUT ? errno : 0;
}

int main(int argc, char **argv)
{
	struct asipci_dev_claim claim = { .name = "stubborn" };
	struct asipci_dev_action arm = { 0 };
	int fd = open("/dev/asipci0", O_RDWR);
	unsigned int address;
	int16_t value;

	expect(argc == 3 || argc == 4, "usage: vm-stubborn ADDRESS VALUE [TIMEOUT-MS]");
	address = strtoul(argv[1], NULL, 10) % 32;
	value = strtol(argv[2], NULL, 10);
	claim.slaves[0] = 1ULL << address;
	arm.time_ns = argc == 4 ? strtoull(argv[3], NULL, 10) * 1000000 : 0;
	if (ioctl(fd, ASIPCI_DEV_CLAIM, &claim) || ioctl(fd, ASIPCI_DEV_WATCHDOG_ARM, &arm))
		err(EXIT_FAILURE, "cannot claim and arm");

	for (int last = -1; last != ENODEV; usleep(20000)) {
		int answer = drive(fd, address, value);

		if (answer != last)
			dprintf(STDOUT_FILENO, "%s\n", answer ? strerrorname_np(answer) : "ok");
		last = answer;
	}
	return 0;
}
