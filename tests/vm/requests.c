// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: vm-requests valid|pointers|padding|ranges|read-only|unknown
 *
 * Tries every request of the kernel interface on the built-in plant, rightly and wrongly. Each
 * wrong one differs from a right one in a single thing. Only "valid" may change anything.
 */
/* vm: also 32-bit */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "requests.h"

#define NODE "/dev/asipci0"
#define PAGE ((size_t)4096)
/* The largest argument is a little longer than a page. */
#define ROOM (3 * PAGE)

#define for_each_item(item, array) \
	for (__typeof__(&(array)[0]) item = array; item < (array) + COUNT_OF(array); item++)

static unsigned int tried, failed;
/* ROOM bytes, between two pages that cannot be touched. */
static unsigned char *room;

static void check(const char *name, const char *how, long result, int expected)
{
	int error = result < 0 ? errno : 0;

	tried++;
	if (error == expected && result <= 0)
		return;
	failed++;
	printf("%s, %s: %s, not %s\n", name, how, strerrorname_np(error),
	       strerrorname_np(expected));
}

static void try(int fd, const struct request *request, const char *how, void *arg, int expected)
{
	check(request->name, how, ioctl(fd, request->cmd, arg), expected);
}

static size_t size_of(const struct request *request)
{
	return _IOC_SIZE(request->cmd);
}

/* A right argument, at this offset in the room, or as much of it as fits. */
static unsigned char *place(const struct request *request, size_t offset)
{
	size_t size = size_of(request);

	return memcpy(room + offset, request->arg, size < ROOM - offset ? size : ROOM - offset);
}

static void protect(size_t offset, size_t size, int protection)
{
	if (mprotect(room + offset, size, protection))
		err(EXIT_FAILURE, "mprotect");
}

/* The list of requests ends with a reset, after which the slaves take a moment. */
static void await_plant(int fd)
{
	struct asipci_dev_status status = { .flags = ASIPCI_DEV_FRESH };

	while (!ioctl(fd, ASIPCI_DEV_GET_STATUS, &status) &&
	       !(status.circuit[0].flags & status.circuit[1].flags & ASIPCI_DEV_EC_CONFIG_OK))
		usleep(10000);
}

static void try_valid(int fd)
{
	const struct asipci_dev_status *status = (void *)room;
	const struct asipci_dev_exchange *exchange = (void *)room;

	for_each_item(request, requests)
		try(fd, request, "ending with a page", place(request, ROOM - size_of(request)),
		    request->answer);
	await_plant(fd);
	for_each_item(request, requests)
		try(fd, request, "unaligned, across pages", place(request, PAGE - 3),
		    request->answer);
	await_plant(fd);

	for_each_item(request, requests) {
		if (request->cmd == ASIPCI_DEV_RESET)
			continue;
		try(fd, request, "starting a page", place(request, 0), request->answer);
		/* Slaves 1, 2, 3, 5, 12, 13 and 5B; 1 and 31. Both halves of 64 bits count. */
		if (request->cmd == ASIPCI_DEV_GET_STATUS &&
		    (status->circuit[0].active != 0x200000302eULL ||
		     status->circuit[1].active != 0x80000002ULL))
			errx(EXIT_FAILURE, "the status has other slaves than the plant");
		if (request->cmd == ASIPCI_DEV_EXCHANGE &&
		    (exchange->image[1].active != 0x80000002ULL ||
		     exchange->image[0].outputs[3] != 5))
			errx(EXIT_FAILURE, "the image is not the plant's");
	}
}

static void try_pointers(int fd)
{
	for_each_item(request, requests) {
		size_t size = size_of(request);

		try(fd, request, "NULL", NULL, EFAULT);
		try(fd, request, "unmapped", room + ROOM, EFAULT);
		try(fd, request, "at the top of memory", MAP_FAILED, EFAULT);
		try(fd, request, "a byte past the page", place(request, ROOM - size + 1), EFAULT);
		try(fd, request, "starting before the page", place(request, 0) - 1, EFAULT);

		place(request, 0);
		protect(0, ROOM, PROT_READ);
		try(fd, request, "read-only", room, EFAULT);
		protect(0, ROOM, PROT_READ | PROT_WRITE);

		place(request, 2 * PAGE - size + 1);
		protect(2 * PAGE, PAGE, PROT_READ);
		try(fd, request, "last byte read-only", room + 2 * PAGE - size + 1, EFAULT);
		protect(2 * PAGE, PAGE, PROT_READ | PROT_WRITE);
	}
}

static void try_padding(int fd)
{
	for_each_item(request, requests) {
		for_each_item(span, request->padding) {
			for (size_t at = span->offset; at < span->offset + span->size; at++) {
				char how[40];

				snprintf(how, sizeof(how), "padding at byte %zu", at);
				place(request, 0)[at] = 0x80;
				try(fd, request, how, room, EINVAL);
			}
		}
	}
}

static void try_spoiled(int fd, const struct spoiled *spoiled, int expected)
{
	for_each_item(request, requests) {
		if (request->cmd != spoiled->cmd)
			continue;
		/* The low bytes come first on every processor that the guest can have. */
		memcpy(place(request, 0) + spoiled->field.offset, &spoiled->value,
		       spoiled->field.size);
		try(fd, request, spoiled->name, room, expected);
	}
}

static void try_ranges(int fd)
{
	for_each_item(spoiled, out_of_range)
		try_spoiled(fd, spoiled, EINVAL);

	for_each_item(request, requests) {
		for (int bit = 0; request->flags.size && bit < 32; bit++) {
			struct spoiled flag = { "an unknown flag", request->cmd, request->flags,
						1U << bit };

			if (!(flag.value & request->known_flags))
				try_spoiled(fd, &flag, EINVAL);
		}
	}
}

static void try_read_only(int writable)
{
	static const unsigned char changing[] = { 0x03, 0x05, 0x07, 0x08, 0x0a, 0x0c, 0x11,
						  0x14, 0x18, 0x32, 0x36, 0x48, 0x80 };
	static const unsigned char reading[] = { 0x04, 0x09, 0x0b, 0x20, 0x22, 0x33, 0x38 };
	const struct asipci_dev_command model = { .params = { 1, 0, 1 } };
	struct asipci_dev_command command;
	int fd = open(NODE, O_RDONLY);

	close(writable);
	for_each_item(request, requests) {
		int answer = request->cmd == ASIPCI_DEV_GET_OWNER ? ENOENT : request->answer;

		try(fd, request, "read-only", place(request, 0), request->changes ? EBADF : answer);
	}
	for_each_item(opcode, changing) {
		command = model;
		command.opcode = *opcode;
		check("COMMAND", "changing", ioctl(fd, ASIPCI_DEV_COMMAND, &command), EBADF);
	}
	for_each_item(opcode, reading) {
		command = model;
		command.opcode = *opcode;
		check("COMMAND", "reading", ioctl(fd, ASIPCI_DEV_COMMAND, &command), 0);
	}
	check("EXCHANGE", "feeding",
	      ioctl(fd, ASIPCI_DEV_EXCHANGE,
		    &(struct asipci_dev_exchange){ .flags = ASIPCI_DEV_FEED }),
	      EBADF);
	check("EXCHANGE", "looking",
	      ioctl(fd, ASIPCI_DEV_EXCHANGE,
		    &(struct asipci_dev_exchange){ .flags = ASIPCI_DEV_FRESH }),
	      0);
	check("GET_DIAG", "looking",
	      ioctl(fd, ASIPCI_DEV_GET_DIAG,
		    &(struct asipci_dev_diag){ .flags = ASIPCI_DEV_FRESH }),
	      0);
}

static void try_unknown(int fd)
{
	/* Another direction, size or family is another request. */
	for_each_item(request, requests)
		for (int bit = _IOC_NRBITS; bit < 32; bit++)
			check(request->name, "a bit of its number flipped",
			      ioctl(fd, request->cmd ^ 1U << bit, place(request, 0)), ENOTTY);

	/* The table here must not miss a request, whatever its size. */
	for (unsigned int size = 8; size <= ROOM; size += 8)
		check("the next request", "any size",
		      ioctl(fd, _IOC(_IOC_READ | _IOC_WRITE, 0xa5, 0x40 + COUNT_OF(requests), size),
			    NULL),
		      ENOTTY);
	check("the request before the first", "by number", ioctl(fd, 0xc080a53f, room), ENOTTY);

	check("read", "the node", read(fd, room, 1), EINVAL);
	check("write", "the node", write(fd, room, 1), EINVAL);
	check("lseek", "the node", lseek(fd, 0, SEEK_SET), ESPIPE);
	check("mmap", "the node",
	      mmap(NULL, PAGE, PROT_READ, MAP_SHARED, fd, 0) == MAP_FAILED ? -1 : 0, ENODEV);
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		void (*run)(int fd);
	} ways[] = {
		{ "valid", try_valid },		{ "pointers", try_pointers },
		{ "padding", try_padding },	{ "ranges", try_ranges },
		{ "read-only", try_read_only }, { "unknown", try_unknown },
	};
	int fd = open(NODE, O_RDWR);

	room = mmap(NULL, ROOM + 2 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (fd < 0 || room == MAP_FAILED)
		err(EXIT_FAILURE, "cannot start");
	room += PAGE;
	protect(0, ROOM, PROT_READ | PROT_WRITE);

	for_each_item(way, ways)
		if (argc == 2 && !strcmp(argv[1], way->name))
			way->run(fd);
	if (!tried)
		errx(EXIT_FAILURE,
		     "usage: vm-requests valid|pointers|padding|ranges|read-only|unknown");
	printf("%zu bits: %u of %u calls went wrong\n", 8 * sizeof(long), failed, tried);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
