// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <linux/asipci.h>

#include "core.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define MS 1000000ULL
/* The last one is read-only. */
#define HANDLES 3
/* Simulated time for one input, after which the rest of it is left out. */
#define BUDGET_NS (20000 * MS)
/* No request may take longer, whatever the card does. */
#define LONGEST_NS (65000 * MS)

#define require(condition)                                                         \
	do {                                                                       \
		if (!(condition)) {                                                \
			fprintf(stderr, "%d: not so: %s\n", __LINE__, #condition); \
			abort();                                                   \
		}                                                                  \
	} while (0)

union argument {
	uint8_t bytes[sizeof(struct asipci_dev_diag)];
	struct asipci_dev_exchange exchange;
	struct asipci_dev_claim claim;
	struct asipci_dev_command command;
	struct asipci_dev_analog analog;
	struct asipci_dev_action action;
	struct asipci_dev_dpram dpram;
	struct asipci_dev_event event;
};

static const unsigned int requests[] = {
	ASIPCI_DEV_GET_INFO,
	ASIPCI_DEV_GET_STATUS,
	ASIPCI_DEV_EXCHANGE,
	ASIPCI_DEV_READ_DPRAM,
	ASIPCI_DEV_CLAIM,
	ASIPCI_DEV_RELEASE,
	ASIPCI_DEV_GET_OWNER,
	ASIPCI_DEV_COMMAND,
	ASIPCI_DEV_WRITE_ANALOG,
	ASIPCI_DEV_SET_HOST_FLAGS,
	ASIPCI_DEV_SET_CONFIG_OK_DELAY,
	ASIPCI_DEV_LOCK,
	ASIPCI_DEV_UNLOCK,
	ASIPCI_DEV_WATCHDOG_ARM,
	ASIPCI_DEV_WATCHDOG_FEED,
	ASIPCI_DEV_WATCHDOG_RECOVER,
	ASIPCI_DEV_RESET,
	ASIPCI_DEV_GET_DIAG,
	ASIPCI_DEV_WATCH,
	ASIPCI_DEV_READ_EVENT,
};

static const char *const happenings[] = {
	"unplug 1:3",
	"plug 1:3",
	"unplug 1:13",
	"plug 1:13",
	"plug 1:0",
	"glitch 1:2",
	"input 1:1=5 2:1=9",
	"input 1:1=0 2:1=0",
	"fault 1:1 on",
	"fault 1:1 off",
	"power 1 dip 50ms",
	"power 2 dip",
	"noise 1:1 300",
	"next refuse NOK",
	"next hang",
	"next late 2500ms",
	"next release",
	"card dead on",
	"card dead off",
	"card stall on",
	"card stall off",
	"card irq stuck",
	"card irq lost",
	"card irq storm",
	"card irq normal",
	"card drop-hint",
	"card watchdog-race",
	"set event-word=clear-on-read",
	"set release-reads=20",
	"set analog-inactive=refuse",
	"set commands=serial",
	"set refresh=clear",
	"driver unload",
	"driver load",
	"driver suspend",
	"driver resume",
	/* The driver cannot know of these at once, so the protocol is not judged after them. */
	"card restart",
	"card power-cycle",
};

static struct host_handle *handles[HANDLES];

uint8_t take(struct bytes *bytes)
{
	if (!bytes->left)
		return 0;
	bytes->left--;
	return *bytes->next++;
}

/* An argument that is likely to pass the first checks, so that the fuzzer gets behind them. */
static void make_plausible(struct bytes *script, unsigned int request, union argument *arg)
{
	unsigned int circuit = take(script) % 2, address = take(script) % 64, value = take(script);

	switch (request) {
	case ASIPCI_DEV_EXCHANGE:
		arg->exchange.flags = take(script) & 0x1e;
		arg->exchange.wait = value >> 5;
		arg->exchange.timeout_ns = take(script) * MS;
		arg->exchange.mask[circuit][address] = address ? 0xf : 0;
		arg->exchange.values[circuit][address] = address ? value & 0xf : 0;
		break;
	case ASIPCI_DEV_CLAIM:
		arg->claim.name[0] = 'x';
		arg->claim.slaves[circuit] = 1ULL << address;
		arg->claim.safe[circuit][address] = value & 0xf;
		break;
	case ASIPCI_DEV_COMMAND:
		arg->command.opcode = value;
		arg->command.circuit = circuit;
		arg->command.params[0] = address;
		arg->command.params[1] = take(script);
		arg->command.params[2] = take(script);
		break;
	case ASIPCI_DEV_WRITE_ANALOG:
		arg->analog.circuit = circuit;
		arg->analog.address = address;
		arg->analog.channels = value & 0xf;
		arg->analog.values[0] = (int16_t)value;
		break;
	case ASIPCI_DEV_READ_DPRAM:
		arg->dpram.offset = address * 16;
		arg->dpram.length = value;
		break;
	case ASIPCI_DEV_SET_CONFIG_OK_DELAY:
	case ASIPCI_DEV_WATCHDOG_ARM:
		arg->action.time_ns = 10 * MS * value;
		break;
	}
}

/* A wait of hours is allowed, and would only use up the fuzzer's time. */
static void shorten(__u64 *timeout_ns)
{
	if (*timeout_ns > 300 * MS && *timeout_ns <= ASIPCI_DEV_MAX_TIMEOUT_NS)
		*timeout_ns = 300 * MS;
}

static void check_images(const struct asipci_dev_exchange *exchange)
{
	for (unsigned int circuit = 0; circuit < ASIPCI_DEV_CIRCUITS; circuit++) {
		const struct asipci_dev_image *image = &exchange->image[circuit];

		require(image->time_ns && image->time_ns <= host_now());
		require(!(image->active & (1 | 1ULL << 32)));
		for (unsigned int address = 0; address < ASIPCI_DEV_ADDRESSES; address++) {
			require(image->inputs[address] <= (image->active >> address & 1 ? 0xf : 0));
			require(image->outputs[address] <= 0xf);
		}
	}
}

static void make_request(struct bytes *script, struct host_handle *handle, unsigned int request)
{
	uint8_t spoilers = take(script);
	uint64_t start = host_now();
	union argument arg;
	int ret;

	memset(&arg, 0, sizeof(arg));
	make_plausible(script, request, &arg);
	for (unsigned int i = 0; i < spoilers % 8U; i++) {
		unsigned int offset = take(script);

		offset |= (unsigned int)take(script) << 8;
		arg.bytes[offset % _IOC_SIZE(request)] = take(script);
	}
	if (request == ASIPCI_DEV_EXCHANGE)
		shorten(&arg.exchange.timeout_ns);
	else if (request == ASIPCI_DEV_LOCK)
		shorten(&arg.action.time_ns);
	else if (request == ASIPCI_DEV_READ_EVENT)
		shorten(&arg.event.timeout_ns);

	if (spoilers == 0xff)
		require(host_request(handle, request, NULL) == -EFAULT);
	if (spoilers == 0xfe)
		require(host_request(handle, request ^ 1U << (8 + take(script) % 24), &arg) ==
			-ENOTTY);

	ret = host_request(handle, request, &arg);
	require(ret <= 0 && ret > -200);
	require(host_now() - start <= LONGEST_NS);
	if (!ret && request == ASIPCI_DEV_EXCHANGE)
		check_images(&arg.exchange);
}

static void close_handle(unsigned int which)
{
	if (handles[which])
		host_close(handles[which]);
	handles[which] = NULL;
}

/* Returns whether the card has been restarted behind the driver's back. */
static bool play_step(struct bytes *script)
{
	unsigned int what = take(script), which = what % HANDLES, happening;

	what = what / HANDLES % (COUNT(requests) + 6);
	if (what < COUNT(requests)) {
		if (handles[which] || !host_open(&handles[which], which != HANDLES - 1))
			make_request(script, handles[which], requests[what]);
	} else if (what == COUNT(requests)) {
		close_handle(which);
	} else if (what == COUNT(requests) + 1) {
		host_step(take(script) * MS * (which ? 1 : 12));
	} else {
		happening = take(script) % COUNT(happenings);
		host_do(NULL, "%s", happenings[happening]);
		return happening >= COUNT(happenings) - 2;
	}
	return false;
}

void play(struct bytes *script, host_read_filter *lies)
{
	struct model_card *model = model_card_new();
	bool honest = !lies;
	struct host_stats stats;
	uint64_t start;

	model_card_demo(model);
	host_set_read_filter(lies);
	if (!host_start(model, HOST_CLOCK_INLINE, take(script) % 4 == 3)) {
		for (start = host_now(); script->left && host_now() - start < BUDGET_NS;) {
			if (honest && model_card_violations(model)) {
				fprintf(stderr, "%s\n", model_card_violation(model, 0));
				abort();
			}
			if (play_step(script))
				honest = false;
		}
		for (unsigned int which = 0; which < HANDLES; which++)
			close_handle(which);
		host_stop();
	}

	host_get_stats(&stats, false);
	require(!stats.allocated_bytes);
	require(stats.longest_atomic_run <= 17);
	model_card_free(model);
}
