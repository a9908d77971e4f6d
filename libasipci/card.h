/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The handle, and the steps from which calls on a card are made. Each fails with a message. */
#ifndef ASIPCI_CARD_H
#define ASIPCI_CARD_H

#include <pthread.h>
#include <stdatomic.h>
#include <sys/param.h>

#include <linux/asipci.h>

#include "internal.h"
#include "transport.h"

#define SLAVE_BIT(slave) ASIPCI_LIST_BIT(ASIPCI_ADDRESS_OF(slave))
#define LIST_TEXT(list) asipci_list_format(list, (char[ASIPCI_LIST_TEXT_SIZE]){ 0 })

#define SIMULATOR_LOCATION "simulator"

/* The kernel's configuration lock knows only handles. This adds threads and nesting. */
struct nested_lock {
	pthread_mutex_t mutex;
	pthread_cond_t released;
	pthread_t holder;
	unsigned int depth;
};

struct asipci_card {
	struct transport transport;
	struct nested_lock lock;
	atomic_bool armed;
	/* After the mailbox gave no answer, digital points do without profiles until then. */
	_Atomic int64_t mailbox_retry_ns;
	char path[];
};

/* ---- scan.c ---- */

/* Turns what asipci_card_open() takes into a node or socket, to free(). */
int asipci_find_path(const char *name, char **path);
bool asipci_is_socket(const char *path);

/* ---- request.c ---- */

/* The commands of the manual's section 7.3, but for 21h, 46h and 47h, which are the driver's. */
enum opcode {
	OP_WRITE_PP = 0x03,
	OP_READ_PP = 0x04,
	OP_WRITE_PARAMETER = 0x05,
	OP_STORE_PARAMETERS = 0x07,
	OP_WRITE_PCD = 0x08,
	OP_READ_PCD = 0x09,
	OP_STORE_CONFIG = 0x0a,
	OP_READ_CDI = 0x0b,
	OP_WRITE_LPS = 0x0c,
	OP_SET_MODE = 0x11,
	OP_CHANGE_ADDRESS = 0x14,
	OP_WRITE_ID1 = 0x18,
	OP_READ_ANALOG_INPUTS = 0x20,
	OP_READ_ANALOG_OUTPUTS = 0x22,
	OP_WRITE_PLC_FLAGS = 0x32,
	OP_READ_PLC_STATUS = 0x33,
	OP_WRITE_PLC_MEMORY = 0x36,
	OP_READ_PLC_MEMORY = 0x38,
	OP_WRITE_LOS = 0x48,
	OP_REFRESH = 0x80,
};

/* Card-wide commands go to circuit 1, whose byte is 0. */
#define COMMAND(op, circuit_number, call_flags)                                      \
	{                                                                            \
		.opcode = (op), .circuit = (circuit_number)-1, .flags = (call_flags) \
	}

/* Turns the driver's errno into the library's error. "conflict" may be NULL. */
int asipci_request_failed(struct asipci_card *card, unsigned int request, int error,
			  const struct asipci_dev_owner *conflict);
/* Repeats a request that a signal kept from starting, so that no sequence is left half done. */
int asipci_request(struct asipci_card *card, unsigned int request, void *arg,
		   const struct asipci_dev_owner *conflict);
int asipci_action(struct asipci_card *card, unsigned int request, int64_t time_ns,
		  unsigned int flags);
/* Fails if the card refuses, too. */
int asipci_command(struct asipci_card *card, struct asipci_dev_command *command);
int asipci_refused(uint8_t code);
/* Whether the card itself refused. */
bool asipci_is_refusal(int error);
void asipci_copy_owner(struct asipci_owner *to, const struct asipci_dev_owner *from);
int asipci_check_timeout(int64_t timeout_ns);

static inline uint16_t get_word(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

/* ---- status.c ---- */

/* Asks the card now, and fails if it gives no data. */
int asipci_read_status(struct asipci_card *card, struct asipci_status *status);
/* The same for one circuit, whose number it checks. */
int asipci_read_circuit(struct asipci_card *card, int circuit,
			struct asipci_circuit_status *status);
bool asipci_is_running(const struct asipci_circuit_status *status);
/* These name the cause that the state shows. */
int asipci_fail_offline(const struct asipci_status *status, int circuit);
int asipci_fail_inactive(const struct asipci_status *status, int slave);
/* Gives 0 for an active slave. */
int asipci_require_active(struct asipci_card *card, int slave);
/* A card may refuse a slave that is not active and give no reason. This supplies it. */
int asipci_explain_refusal(struct asipci_card *card, int slave, int error);
/* Refuses early what the driver would refuse midway, for another handle's claim on the circuit. */
int asipci_require_unclaimed(struct asipci_card *card, int circuit, unsigned int flags);

/* ---- wait.c ---- */

/* Long enough for a master to have read its host flags, which it does once a cycle. */
#define MASTER_NOTICE_NS ASIPCI_MS(30)
/* The longest that a master may take to show a change. */
#define MASTER_FOLLOW_NS ASIPCI_MS(2000)

/* The state in which one circuit's flags and lists have these bits set, and those clear. */
struct goal {
	uint32_t flags, no_flags, no_state;
	uint64_t active, detected;
};

int64_t asipci_now(void);
void asipci_sleep(int64_t duration_ns);
/* Returns 1 once the goal is met, or 0 if it was not in time. */
int asipci_wait_for(struct asipci_card *card, int circuit, const struct goal *goal,
		    int64_t timeout_ns);
/*
 * Waits until a circuit that passes through the offline phase is back, with Config_OK if that is
 * due. A circuit that cannot come back is no failure.
 */
int asipci_settle(struct asipci_card *card, int circuit);
int asipci_settle_card(struct asipci_card *card);

/* ---- lock.c ---- */

void asipci_lock_init(struct nested_lock *lock);
void asipci_lock_destroy(struct nested_lock *lock);
/* Bracket a change of configuration. The end returns "result" and keeps its message. */
int asipci_change_begin(struct asipci_card *card);
int asipci_change_end(struct asipci_card *card, int result);

/* Evaluates a call under the configuration lock. */
#define WITH_LOCK(card, call) (asipci_change_begin(card) ?: asipci_change_end(card, call))

/* ---- image.c ---- */

struct asipci_image {
	uint8_t mask[ASIPCI_CIRCUITS][ASIPCI_ADDRESSES];
	uint8_t values[ASIPCI_CIRCUITS][ASIPCI_ADDRESSES];
	bool valid;
	uint32_t state;
	struct asipci_dev_image circuit[ASIPCI_CIRCUITS];
};

/* ---- stale.c ---- */

/*
 * Zeroes the outputs left at addresses where slaves are about to become active. Those that a claim
 * or the PLC program drives are not stale, and stay.
 *
 * "analog" has the addresses whose channels matter too. A card may refuse those of a slave that is
 * not active; their bits stay set, for asipci_clear_channels() once the slaves are there.
 */
int asipci_clear_stale(struct asipci_card *card, int circuit, uint64_t list, uint64_t *analog);
int asipci_clear_channels(struct asipci_card *card, int circuit, uint64_t *analog);
bool asipci_has_analog_outputs(uint16_t profile);

/* ---- plant/setup.c ---- */

/*
 * Makes a stop on purpose out of the pause of a plant file's apply, which would otherwise end with
 * the circuit online. It waits for an apply that is still running.
 */
int asipci_setup_keep_offline(struct asipci_card *card, int circuit, unsigned int flags);

/* ---- config.c ---- */

/* Gives -ASIPCI_E_PROFILE if a slave of this profile cannot be at this address. */
int asipci_check_placement(int slave, uint16_t profile);

#endif
