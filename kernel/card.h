/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The state of a card and of its open handles.
 *
 * Locks, outermost first:
 *   handle->command_lock  one mailbox command per handle, which makes the queue fair
 *   card->lock            all state; never held while waiting for a command or a program
 *   card->bus_lock        the registers, and what the hard interrupt handler touches
 *
 * A member marked "lockless" is written with WRITE_ONCE() under card->lock, and read without it in
 * wait conditions.
 */
#ifndef ASIPCI_CARD_H
#define ASIPCI_CARD_H

#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/types.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include <linux/asipci.h>

#include "regs.h"

/* Addresses that a slave with outputs can have: all but 0 and "0B". */
#define ASIPCI_SLAVES 0xfffffffefffffffeULL
#define ASIPCI_ANALOG_SLAVES 0xfffffffeU

#define ASIPCI_HOST_FLAGS \
	(ASIPCI_DEV_HOST_DATA_EXCHANGE | ASIPCI_DEV_HOST_OFFLINE | ASIPCI_DEV_HOST_AUTO_ADDRESS)

#define asipci_for_each_circuit(pos, card) \
	for ((pos) = (card)->circuit; (pos) < (card)->circuit + ASIPCI_DEV_CIRCUITS; (pos)++)

struct asipci_card;
struct asipci_handle;
struct device;
struct pid;

struct asipci_user {
	char name[ASIPCI_DEV_NAME_SIZE];
	struct pid *pid;
};

struct asipci_lists {
	u64 active, detected, projected, faulty, offline_slaves;
	u16 flags;
	u8 host_flags;
};

/* What events have told so far. It stands still while the circuit is offline or starting. */
struct asipci_story {
	u64 active, waiting, faulty, wrong;
	u16 flags;
	bool config_error;
	/* Since when the circuit has been online without being in order; 0 if it is not. */
	u64 unsettled_ns;
};

struct asipci_totals {
	u64 since_ns;
	u64 saturated;
	struct asipci_dev_total power_failures;
	struct asipci_dev_slave_totals slave[ASIPCI_DEV_ADDRESSES];
	/* LCS bits whose cause is already counted: up to the last request for LCS, and since. */
	u64 counted, counted_since;
	u64 last_lcs;
};

struct asipci_analog {
	s16 safe[ASIPCI_DEV_ANALOG_ADDRESSES][ASIPCI_DEV_CHANNELS];
	/* Slaves that are meant to be at their safe values, since no one has written others. */
	u32 held;
	/* Of those, the ones still to be written, and the ones that the card has refused. */
	u32 due, refused;
	/* Slaves that have taken analog values from a program. */
	u32 known;
};

/* Commands that the driver issues by itself. */
enum asipci_chore_type {
	ASIPCI_CHORE_PLC_STATUS,
	ASIPCI_CHORE_LCS_0,
	ASIPCI_CHORE_LCS_1,
	ASIPCI_CHORE_COUNTERS_0,
	ASIPCI_CHORE_COUNTERS_1,
	ASIPCI_CHORES
};

struct asipci_circuit {
	struct asipci_card *card;
	unsigned int index;
	struct asipci_lists lists;
	struct asipci_story story;
	struct asipci_totals totals;
	/* Someone else has set it offline during the present hold of the configuration lock. */
	bool stopped;

	/* Its outputs are the shadow of the card's output image. */
	struct asipci_dev_image image;
	/* The image's inputs cannot be handed out before they are read again. */
	bool stale;
	unsigned long cycles; /* lockless */
	unsigned int cycle_waiters;
	bool cycle_wanted;
	u64 cycle_ns;

	struct asipci_handle *owner[ASIPCI_DEV_ADDRESSES];
	u64 claimed;
	/* A claim's safe values outlive it, until someone writes or claims the slave. */
	u8 safe[ASIPCI_DEV_ADDRESSES];
	/* Slaves that are meant to be at their safe values, since no one has written others. */
	u64 held;
	struct asipci_analog analog;
};

/**
 * struct asipci_op - what the driver knows of a mailbox command
 * @opcode: the command byte
 * @params_in: parameter bytes that the card reads
 * @params_out: parameter bytes that the card writes
 * @buffer_size: bytes of the buffer in use, at most
 * @traits: ASIPCI_OPF_*
 */
struct asipci_op {
	u8 opcode;
	u8 params_in;
	u8 params_out;
	u8 buffer_size;
	u16 traits;
};

/* Changes something; its buffer, if any, goes to the card. */
#define ASIPCI_OPF_WRITES BIT(0)
/* Reads or writes configuration. Such commands run one at a time, and writes obey the lock. */
#define ASIPCI_OPF_CONFIG BIT(1)
#define ASIPCI_OPF_SLOW BIT(2)
/* Takes the circuit offline or moves a slave. */
#define ASIPCI_OPF_DISTURBS BIT(3)
#define ASIPCI_OPF_CARD_WIDE BIT(4)
/* Reads or writes one slave's analog outputs. Such commands run one at a time per slave. */
#define ASIPCI_OPF_ANALOG_OUT BIT(5)
/* Not for ASIPCI_DEV_COMMAND. */
#define ASIPCI_OPF_PRIVATE BIT(6)

struct asipci_message {
	const struct asipci_op *op;
	u8 circuit;
	bool refused;
	u8 error;
	/* For an analog write from a program: the channels and values that it gave. */
	u8 channels;
	s16 values[ASIPCI_DEV_CHANNELS];
	u8 params[ASIPCI_PARAMS_SIZE];
	u8 buffer[ASIPCI_BUFFER_SIZE];
};

/* A program's command. It lives on the caller's stack, so a mailbox works on a copy. */
struct asipci_command {
	struct asipci_message message;
	struct asipci_handle *handle;
	u32 flags;
	struct list_head node;
	u64 deadline_ns;
	int status; /* lockless; -EINPROGRESS until it has ended */
};

struct asipci_mailbox {
	/* From the first byte written until the card has answered or restarted. */
	bool busy;
	/* It has run out of time, and its caller is gone. */
	bool late;
	/* Found busy when the driver took over, so only the opcode is known. */
	bool inherited;
	u64 started_ns, deadline_ns;
	struct asipci_message message;
	struct asipci_command *caller;
};

struct asipci_mail {
	struct asipci_mailbox box[ASIPCI_MAILBOXES];
	struct list_head queue;
	/* The only context that moves bytes to and from the mailboxes. */
	struct delayed_work work;
	u64 answered_ns;
	u64 chore_due_ns[ASIPCI_CHORES];
	/* When the latest chore that has been answered was started. */
	u64 chore_done_ns[ASIPCI_CHORES];
};

struct asipci_irq {
	/* The card has an interrupt line, and the user allows it. */
	bool usable;
	/* The handler is waiting for bus_lock. */
	bool entering;
	/* These six are under bus_lock; "on" is written under both locks. */
	bool on, deferred;
	/* The card did not answer when it was told to mask its interrupt. */
	bool stray;
	u16 events;
	/* Interrupts since the thread last ran, and those of them that named no source. */
	unsigned int backlog, blank;

	u64 count, served_ns;
	u16 sources;
	enum asipci_dev_fault fault;
	/* Rises with each interrupt, and falls with each piece of news that would explain one. */
	int excess;
	/* Answers that came without an interrupt, and card->checks at the first. */
	unsigned int unannounced, unannounced_check;
	u64 retry_ns, retry_count;
	unsigned int retry_s;
};

struct asipci_watchdog {
	/* The deadline that the card's counter holds; 0 while it is disabled. */
	u64 deadline_ns;
	/* The earliest deadline of the handles that closed without disarming, and whose it is. */
	u64 orphan_ns;
	struct asipci_user culprit;
	bool tripped, recovering;
	/* The host flags that a recovery has set aside, and has yet to put back. */
	bool flags_saved;
	u8 host_flags[ASIPCI_DEV_CIRCUITS];
};

struct asipci_event {
	u64 time_ns;
	u64 slaves;
	u8 type, circuit, value, previous;
};

/* An event that waits to become a uevent; "order" is 0 if there is none. */
struct asipci_notice {
	u64 slaves;
	u32 order;
	u8 value;
};

struct asipci_notify {
	/* By circuit, then the whole card; and by type. */
	struct asipci_notice notice[ASIPCI_DEV_CIRCUITS + 1][ASIPCI_DEV_EVENT_CARD_OK + 1];
	u32 order;
	/* The rate limit has been used up to this time. */
	u64 spent_ns;
	struct delayed_work work;
};

struct asipci_card {
	struct device *dev;
	void __iomem *regs;
	struct workqueue_struct *workqueue;
	unsigned int number;
	struct asipci_dev_info info;

	spinlock_t bus_lock; /* see the top of this file */
	/* What the AUX data register holds: the window, and the acknowledge. */
	u8 aux_data;

	struct mutex lock; /* see the top of this file */
	/* Woken for the process image and for events. */
	wait_queue_head_t image_wait;
	/* Woken for commands, the configuration lock and the card's return. */
	wait_queue_head_t slow_wait;
	/* Counts changes of the process image. */
	unsigned long generation; /* lockless */
	/* Counts the ends of commands and of faults. */
	unsigned long progress; /* lockless */

	/* Being removed: requests fail. */
	bool gone; /* lockless */
	/* Removed or suspended: no register may be touched, and no work queued. */
	bool halted;
	/* The DPRAM is known to be the card's, and set up. It may be so during a fault. */
	bool reachable;
	/* Counts the times that the card became unreachable. */
	unsigned int epoch;
	/* Only a fault that leaves no data; see also irq.fault. */
	enum asipci_dev_fault fault;
	struct delayed_work poll_work;
	u64 next_check_ns;
	unsigned int checks;

	u8 config_ok_delay;
	bool plc_running;
	/* The PLC may start without a word to us, or it is not known yet that it will not. */
	bool plc_may_run;
	u64 plc_flags_ns;

	struct list_head handles;
	unsigned int handle_count;
	/* Handles that want inputs. */
	unsigned int readers;
	struct asipci_handle *lock_owner;
	struct list_head lock_waiters;

	struct asipci_circuit circuit[ASIPCI_DEV_CIRCUITS];
	struct asipci_irq irq;
	struct asipci_mail mail;
	struct asipci_watchdog watchdog;
	struct asipci_notify notify;
};

struct asipci_handle {
	struct asipci_card *card;
	struct list_head node;
	struct asipci_user user;
	bool writable;
	bool reader;
	struct mutex command_lock; /* see the top of this file */

	u32 watch; /* lockless */
	/* The card's generation at the last exchange. */
	unsigned long seen; /* lockless */
	u64 claimed[ASIPCI_DEV_CIRCUITS];

	u64 timeout_ns;
	/* 0 while the handle is disarmed, or has yet to acknowledge a trip. */
	u64 deadline_ns;
	bool tripped;

	/* A ring, in which the event with sequence number n has slot n modulo the size. */
	struct asipci_event *events;
	u64 last_sequence, lost;
	unsigned int queued; /* lockless */
};

#endif
