/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * The interface of /dev/asipciN. It only ever grows.
 *
 * Circuits are indexed 0 and 1. An address is 0..31 for a standard or A slave and 32 + n for slave
 * nB; a list of slaves has one bit per address. Times are nanoseconds of CLOCK_MONOTONIC. Padding
 * and unknown flags must be zero.
 *
 * Errors that any request may return:
 *   EINVAL     a field is out of range, or padding is not zero
 *   EBADF      the request changes something, and the node was not opened for writing
 *   ENODEV     the card was removed
 *   EIO        the card or its firmware has failed
 * Refusals, after which nothing has changed:
 *   EBUSY      another handle's claim is in the way; "conflict" names it
 *   ENOLCK     another handle holds the configuration lock; "conflict" names it
 *   ENXIO      the slave is not active; "conflict" gives its address
 *   ETIME      the watchdog has tripped
 *   ETXTBSY    the card's PLC program drives the outputs
 */
#ifndef _UAPI_LINUX_ASIPCI_H
#define _UAPI_LINUX_ASIPCI_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define ASIPCI_DEV_CIRCUITS 2
#define ASIPCI_DEV_ADDRESSES 64
#define ASIPCI_DEV_ANALOG_ADDRESSES 32
#define ASIPCI_DEV_CHANNELS 4
#define ASIPCI_DEV_NAME_SIZE 32
#define ASIPCI_DEV_DPRAM_SIZE 1024

/* Open handles per card; one more fails with EUSERS. */
#define ASIPCI_DEV_MAX_HANDLES 128
/* Events that a handle keeps before it loses the oldest. */
#define ASIPCI_DEV_MAX_EVENTS 512
#define ASIPCI_DEV_MAX_TIMEOUT_NS 86400000000000ULL
/* The range of the watchdog's timeout and of the Config_OK delay. */
#define ASIPCI_DEV_MIN_TIMER_NS 10000000ULL
#define ASIPCI_DEV_MAX_TIMER_NS 2550000000ULL

/* Flags that several requests share. */
enum asipci_dev_flag {
	/* Go ahead in spite of other handles' claims. */
	ASIPCI_DEV_FORCE = 1 << 0,
	/* Ask the card now, rather than answer from the driver's copy. */
	ASIPCI_DEV_FRESH = 1 << 1,
	/* Refuse to write the outputs of a slave that is not active. */
	ASIPCI_DEV_REQUIRE_ACTIVE = 1 << 2,
	/* Say whether the write would be refused, and write nothing. */
	ASIPCI_DEV_CHECK_ONLY = 1 << 3,
	/* Feed this handle's watchdog, if it is armed. */
	ASIPCI_DEV_FEED = 1 << 4,
	/* Zero the totals after reading them. */
	ASIPCI_DEV_CLEAR = 1 << 5,
	/* End a claim with its outputs as they are, as if written without one. */
	ASIPCI_DEV_KEEP = 1 << 6,
};

/* The execution control flags, as the card has them. */
enum asipci_dev_ec_flag {
	ASIPCI_DEV_EC_CONFIG_OK = 1 << 0,
	ASIPCI_DEV_EC_SLAVE_ZERO = 1 << 1,
	ASIPCI_DEV_EC_AUTO_ADDRESS_ASSIGN = 1 << 2,
	ASIPCI_DEV_EC_AUTO_ADDRESS_AVAILABLE = 1 << 3,
	ASIPCI_DEV_EC_CONFIG_MODE = 1 << 4,
	ASIPCI_DEV_EC_NORMAL_OPERATION = 1 << 5,
	ASIPCI_DEV_EC_POWER_FAIL = 1 << 6,
	ASIPCI_DEV_EC_OFFLINE = 1 << 7,
	ASIPCI_DEV_EC_PERIPHERY_OK = 1 << 8,
};

/* The host interface flags, as the card has them. */
enum asipci_dev_host_flag {
	ASIPCI_DEV_HOST_DATA_EXCHANGE = 1 << 0,
	ASIPCI_DEV_HOST_OFFLINE = 1 << 1,
	ASIPCI_DEV_HOST_AUTO_ADDRESS = 1 << 2,
};

enum asipci_dev_state {
	ASIPCI_DEV_STATE_WATCHDOG_ARMED = 1 << 0,
	ASIPCI_DEV_STATE_WATCHDOG_TRIPPED = 1 << 1,
	ASIPCI_DEV_STATE_PLC_RUNNING = 1 << 2,
	ASIPCI_DEV_STATE_POLLING = 1 << 3,
	ASIPCI_DEV_STATE_LOCKED = 1 << 4,
	/* This handle was armed or had a claim at a trip, and has not recovered or armed since. */
	ASIPCI_DEV_STATE_HANDLE_TRIPPED = 1 << 5,
};

enum asipci_dev_fault {
	ASIPCI_DEV_FAULT_NONE = 0,
	/* With these the card gives no data, and requests fail with EIO. */
	ASIPCI_DEV_FAULT_NO_RESPONSE = 1,
	ASIPCI_DEV_FAULT_FIRMWARE_STALLED = 2,
	ASIPCI_DEV_FAULT_FIRMWARE_RESTARTED = 3,
	ASIPCI_DEV_FAULT_SUSPENDED = 4,
	/* With these the driver polls, and all requests work. */
	ASIPCI_DEV_FAULT_IRQ_LOST = 16,
	ASIPCI_DEV_FAULT_IRQ_STUCK = 17,
	ASIPCI_DEV_FAULT_IRQ_STORM = 18,
};

/**
 * struct asipci_dev_owner - who holds a claim, the lock or a watchdog
 * @name: the name of the handle's claim, else of its program; ends in a zero byte
 * @pid: process ID as the caller sees it, 0 if unknown
 * @circuit: the circuit of the slave concerned, if any
 * @address: the address of the slave concerned, if any
 * @padding: zero
 */
struct asipci_dev_owner {
	char name[ASIPCI_DEV_NAME_SIZE];
	__u32 pid;
	__u8 circuit;
	__u8 address;
	__u8 padding[2];
};

enum asipci_dev_capability {
	/* Every request from ASIPCI_DEV_GET_INFO to ASIPCI_DEV_READ_EVENT. */
	ASIPCI_DEV_CAP_BASE = 1 << 0,
	/* The card keeps a list of slaves that caused configuration errors. */
	ASIPCI_DEV_CAP_FAULT_LIST = 1 << 1,
	/* The card counts telegram errors. */
	ASIPCI_DEV_CAP_ERROR_COUNTERS = 1 << 2,
};

/**
 * struct asipci_dev_info - the card's identity; the three strings are the card's raw bytes
 * @capabilities: &enum asipci_dev_capability
 * @name: the master's name
 * @date_code: the firmware's date code
 * @features: the feature letters
 * @location: the PCI address; ends in a zero byte
 * @padding: zero
 */
struct asipci_dev_info {
	__aligned_u64 capabilities;
	__u8 name[32];
	__u8 date_code[8];
	__u8 features[16];
	char location[32];
	__u32 padding[8];
};

/**
 * struct asipci_dev_circuit - lists and flags of one circuit; zero while the card gives no data
 * @active: LAS
 * @detected: LDS
 * @projected: LPS
 * @faulty: LPF
 * @offline_slaves: LOS
 * @claimed: the slaves that any handle has claimed
 * @own: the slaves that this handle has claimed
 * @flags: &enum asipci_dev_ec_flag
 * @host_flags: &enum asipci_dev_host_flag
 * @padding: zero
 */
struct asipci_dev_circuit {
	__aligned_u64 active;
	__aligned_u64 detected;
	__aligned_u64 projected;
	__aligned_u64 faulty;
	__aligned_u64 offline_slaves;
	__aligned_u64 claimed;
	__aligned_u64 own;
	__u16 flags;
	__u8 host_flags;
	__u8 padding[13];
};

/**
 * struct asipci_dev_status - the card's state; this request also works on a failed card
 * @flags: in: ASIPCI_DEV_FRESH
 * @state: &enum asipci_dev_state
 * @fault: &enum asipci_dev_fault
 * @handles: open handles
 * @interrupts: interrupts taken since the driver was bound
 * @config_ok_delay_ns: the delay of the rising edge of Config_OK
 * @watchdog_left_ns: time to the earliest deadline, if armed
 * @watchdog_owner: whose deadline is the earliest, or caused the trip; empty if unknown
 * @lock_owner: who holds the configuration lock, if anyone
 * @circuit: both circuits
 * @padding: zero
 */
struct asipci_dev_status {
	__u32 flags;
	__u32 state;
	__u32 fault;
	__u32 handles;
	__aligned_u64 interrupts;
	__aligned_u64 config_ok_delay_ns;
	__aligned_u64 watchdog_left_ns;
	struct asipci_dev_owner watchdog_owner;
	struct asipci_dev_owner lock_owner;
	struct asipci_dev_circuit circuit[ASIPCI_DEV_CIRCUITS];
	__u32 padding[8];
};

/**
 * struct asipci_dev_image - the process image of one circuit
 * @time_ns: when the inputs were read from the card
 * @active: LAS
 * @flags: &enum asipci_dev_ec_flag; Config_OK was read after the inputs, and in time
 * @host_flags: &enum asipci_dev_host_flag
 * @padding: zero
 * @inputs: D3..D0 of each address; 0 for a slave that is not active
 * @outputs: D3..D0 of each address; a set bit is on
 */
struct asipci_dev_image {
	__aligned_u64 time_ns;
	__aligned_u64 active;
	__u16 flags;
	__u8 host_flags;
	__u8 padding[5];
	__u8 inputs[ASIPCI_DEV_ADDRESSES];
	__u8 outputs[ASIPCI_DEV_ADDRESSES];
};

enum asipci_dev_wake {
	/* Inputs, active slaves or flags changed since this handle's last exchange. */
	ASIPCI_DEV_WAKE_CHANGE = 1 << 0,
	/* An AS-i cycle of the first or second circuit ended during the call. */
	ASIPCI_DEV_WAKE_CYCLE_0 = 1 << 1,
	ASIPCI_DEV_WAKE_CYCLE_1 = 1 << 2,
};

/**
 * struct asipci_dev_exchange - write outputs, feed the watchdog, wait, and read both images
 * @flags: in: ASIPCI_DEV_FRESH, _REQUIRE_ACTIVE, _CHECK_ONLY, _FEED
 * @wait: in: &enum asipci_dev_wake, what ends the wait before @timeout_ns
 * @timeout_ns: in: the longest wait; 0 for none
 * @mask: in: the output bits to write, for each address
 * @values: in: their values; no bit outside @mask
 * @woken: &enum asipci_dev_wake, what happened
 * @state: &enum asipci_dev_state
 * @image: both circuits, after the wait
 * @conflict: the cause of EBUSY or ENXIO
 * @padding: zero
 *
 * All outputs are written or none. A signal ends the wait as the timeout does, since the outputs
 * are already written by then. A handle's first exchange counts as a change.
 */
struct asipci_dev_exchange {
	__u32 flags;
	__u32 wait;
	__aligned_u64 timeout_ns;
	__u8 mask[ASIPCI_DEV_CIRCUITS][ASIPCI_DEV_ADDRESSES];
	__u8 values[ASIPCI_DEV_CIRCUITS][ASIPCI_DEV_ADDRESSES];
	__u32 woken;
	__u32 state;
	struct asipci_dev_image image[ASIPCI_DEV_CIRCUITS];
	struct asipci_dev_owner conflict;
	__u32 padding[4];
};

/**
 * struct asipci_dev_claim - take the outputs of slaves, in addition to those that the handle has
 * @name: in: 1 to 31 bytes without control characters, then zeros; it names all of the handle's
 *	  claims
 * @slaves: in: the slaves to claim
 * @safe: in: their digital safe values; zero for other addresses
 * @safe_analog: in: their analog safe values; zero for other addresses
 * @conflict: the cause of EBUSY
 * @padding: zero
 */
struct asipci_dev_claim {
	char name[ASIPCI_DEV_NAME_SIZE];
	__aligned_u64 slaves[ASIPCI_DEV_CIRCUITS];
	__u8 safe[ASIPCI_DEV_CIRCUITS][ASIPCI_DEV_ADDRESSES];
	__s16 safe_analog[ASIPCI_DEV_CIRCUITS][ASIPCI_DEV_ANALOG_ADDRESSES][ASIPCI_DEV_CHANNELS];
	struct asipci_dev_owner conflict;
	__u32 padding[4];
};

/**
 * struct asipci_dev_release - set claimed outputs to their safe values and give them up
 * @slaves: in: the slaves; those that this handle has not claimed are ignored
 * @flags: in: ASIPCI_DEV_KEEP
 * @padding: zero
 */
struct asipci_dev_release {
	__aligned_u64 slaves[ASIPCI_DEV_CIRCUITS];
	__u32 flags;
	__u32 padding[3];
};

/**
 * struct asipci_dev_command - one mailbox command
 * @flags: in: ASIPCI_DEV_FORCE
 * @opcode: in: the command byte. Not 21h (see &struct asipci_dev_analog), nor 46h and 47h (see
 *	    &struct asipci_dev_diag).
 * @circuit: in: the circuit; 0 for commands that concern the whole card
 * @refused: 1 if the card answered NAK
 * @error: the card's error byte, if it refused
 * @params: mailbox bytes 2 to 15, going in and coming out
 * @padding: zero
 * @buffer: the mailbox's buffer, going in and coming out
 * @conflict: the cause of EBUSY or ENOLCK
 *
 * The request succeeds when the card has answered, even with NAK, and fails with ETIMEDOUT when it
 * has not; the command may then still take effect. Once the card has the command only a fatal
 * signal ends the wait, so no command runs twice.
 */
struct asipci_dev_command {
	__u32 flags;
	__u8 opcode;
	__u8 circuit;
	__u8 refused;
	__u8 error;
	__u8 params[14];
	__u8 padding[18];
	__u8 buffer[128];
	struct asipci_dev_owner conflict;
};

/**
 * struct asipci_dev_analog - write some channels of an analog slave and keep the others
 * @flags: in: ASIPCI_DEV_REQUIRE_ACTIVE, _CHECK_ONLY
 * @circuit: in: the circuit
 * @address: in: 1 to 31
 * @channels: in: a bit for each channel to write; at least one
 * @refused: 1 if the card answered NAK
 * @values: in: the values
 * @error: the card's error byte, if it refused
 * @padding: zero
 * @conflict: the cause of EBUSY or ENXIO
 */
struct asipci_dev_analog {
	__u32 flags;
	__u8 circuit;
	__u8 address;
	__u8 channels;
	__u8 refused;
	__s16 values[ASIPCI_DEV_CHANNELS];
	__u8 error;
	__u8 padding[15];
	struct asipci_dev_owner conflict;
};

/**
 * struct asipci_dev_host_flags - change host interface flags
 * @flags: in: ASIPCI_DEV_FORCE
 * @circuit: in: the circuit
 * @mask: in: &enum asipci_dev_host_flag, the flags to change
 * @values: in: their values; no bit outside @mask
 * @padding: zero
 * @conflict: the cause of EBUSY or ENOLCK
 *
 * The offline flag can be set while another handle holds the configuration lock. It then stays set
 * to the end of that hold, even if the holder clears it.
 */
struct asipci_dev_host_flags {
	__u32 flags;
	__u8 circuit;
	__u8 mask;
	__u8 values;
	__u8 padding[9];
	struct asipci_dev_owner conflict;
};

/**
 * struct asipci_dev_action - the argument of the requests that need a time or flags at most
 * @time_ns: in: see the request; zero where it has no use for it
 * @flags: in: see the request
 * @padding: zero
 * @conflict: the cause of EBUSY or ENOLCK
 */
struct asipci_dev_action {
	__aligned_u64 time_ns;
	__u32 flags;
	__u32 padding[3];
	struct asipci_dev_owner conflict;
};

/**
 * struct asipci_dev_dpram - read the dual-port RAM
 * @offset: in: the first address
 * @length: in: 1 to 256 bytes
 * @padding: zero
 * @data: the raw bytes. The interrupt event word reads as zero, since reading may clear it.
 */
struct asipci_dev_dpram {
	__u16 offset;
	__u16 length;
	__u32 padding[3];
	__u8 data[256];
};

/**
 * struct asipci_dev_total - how often something happened
 * @count: the number of times
 * @last_ns: when it was last seen; 0 for never
 */
struct asipci_dev_total {
	__aligned_u64 count;
	__aligned_u64 last_ns;
};

/**
 * struct asipci_dev_slave_totals - one slave's troubles
 * @telegram_errors: telegrams that went wrong
 * @config_errors: times that it became missing, unexpected or wrong, however briefly
 * @losses: times that it left the active slaves during normal operation
 * @peripheral_faults: times that it began to report a fault
 */
struct asipci_dev_slave_totals {
	struct asipci_dev_total telegram_errors;
	struct asipci_dev_total config_errors;
	struct asipci_dev_total losses;
	struct asipci_dev_total peripheral_faults;
};

/**
 * struct asipci_dev_diag - one circuit's totals
 * @flags: in: ASIPCI_DEV_FRESH, _CLEAR
 * @circuit: in: the circuit
 * @since_ns: when the totals began, or were last cleared
 * @saturated: the slaves whose counter on the card overflowed, so their total is a lower bound
 * @power_failures: failures and dips of the circuit's supply
 * @slave: by address
 * @padding: zero
 */
struct asipci_dev_diag {
	__u32 flags;
	__u32 circuit;
	__aligned_u64 since_ns;
	__aligned_u64 saturated;
	struct asipci_dev_total power_failures;
	struct asipci_dev_slave_totals slave[ASIPCI_DEV_ADDRESSES];
	__u32 padding[8];
};

/* What makes the node readable for poll(). A new handle watches the image. */
enum asipci_dev_watch {
	/* An exchange would report a change, or fail because the card has. */
	ASIPCI_DEV_WATCH_IMAGE = 1 << 0,
	/* Queue every event but ASIPCI_DEV_EVENT_INPUT. */
	ASIPCI_DEV_WATCH_EVENTS = 1 << 1,
	/* Queue ASIPCI_DEV_EVENT_INPUT. */
	ASIPCI_DEV_WATCH_INPUTS = 1 << 2,
};

enum asipci_dev_event_type {
	ASIPCI_DEV_EVENT_SLAVE_LOST = 1,
	ASIPCI_DEV_EVENT_SLAVE_FOUND = 2,
	ASIPCI_DEV_EVENT_CONFIG_ERROR = 3,
	ASIPCI_DEV_EVENT_CONFIG_OK = 4,
	ASIPCI_DEV_EVENT_PERIPHERAL_FAULT = 5,
	ASIPCI_DEV_EVENT_PERIPHERAL_OK = 6,
	ASIPCI_DEV_EVENT_POWER_FAIL = 7,
	ASIPCI_DEV_EVENT_POWER_OK = 8,
	ASIPCI_DEV_EVENT_OFFLINE = 9,
	ASIPCI_DEV_EVENT_ONLINE = 10,
	/* The value is 1 for configuration mode and 0 for protected mode. */
	ASIPCI_DEV_EVENT_MODE_CHANGED = 11,
	/* These four concern the whole card. A fault's value is an enum asipci_dev_fault. */
	ASIPCI_DEV_EVENT_WATCHDOG_EXPIRED = 12,
	ASIPCI_DEV_EVENT_WATCHDOG_RECOVERED = 13,
	ASIPCI_DEV_EVENT_CARD_FAULT = 14,
	ASIPCI_DEV_EVENT_CARD_OK = 15,
	/* A slave appeared and was not activated, such as a new one at address 0. No uevent. */
	ASIPCI_DEV_EVENT_SLAVE_DETECTED = 16,
	/* One slave's inputs went from "previous" to "value". No uevent. */
	ASIPCI_DEV_EVENT_INPUT = 17,
};

/* The circuit of an event that concerns the whole card. */
#define ASIPCI_DEV_NO_CIRCUIT 0xff

/**
 * struct asipci_dev_event - take the handle's oldest event
 * @timeout_ns: in: how long to wait for one before EAGAIN; a signal gives EINTR
 * @time_ns: when the driver noticed it
 * @sequence: counts the handle's events from 1, lost ones included
 * @slaves: the slaves concerned
 * @lost: the number of events dropped just before this one
 * @type: &enum asipci_dev_event_type
 * @circuit: the circuit, or ASIPCI_DEV_NO_CIRCUIT
 * @value: see the type
 * @previous: see the type
 * @padding: zero
 */
struct asipci_dev_event {
	__aligned_u64 timeout_ns;
	__aligned_u64 time_ns;
	__aligned_u64 sequence;
	__aligned_u64 slaves;
	__aligned_u64 lost;
	__u8 type;
	__u8 circuit;
	__u8 value;
	__u8 previous;
	__u32 padding[5];
};

#define ASIPCI_DEV_IOCTL(nr, type) _IOWR(0xA5, 0x40 + (nr), struct type)

#define ASIPCI_DEV_GET_INFO ASIPCI_DEV_IOCTL(0, asipci_dev_info)
#define ASIPCI_DEV_GET_STATUS ASIPCI_DEV_IOCTL(1, asipci_dev_status)
#define ASIPCI_DEV_EXCHANGE ASIPCI_DEV_IOCTL(2, asipci_dev_exchange)
#define ASIPCI_DEV_READ_DPRAM ASIPCI_DEV_IOCTL(3, asipci_dev_dpram)
#define ASIPCI_DEV_CLAIM ASIPCI_DEV_IOCTL(4, asipci_dev_claim)
#define ASIPCI_DEV_RELEASE ASIPCI_DEV_IOCTL(5, asipci_dev_release)
/* Takes circuit and address; fails with ENOENT if the slave is not claimed. */
#define ASIPCI_DEV_GET_OWNER ASIPCI_DEV_IOCTL(6, asipci_dev_owner)
#define ASIPCI_DEV_COMMAND ASIPCI_DEV_IOCTL(7, asipci_dev_command)
#define ASIPCI_DEV_WRITE_ANALOG ASIPCI_DEV_IOCTL(8, asipci_dev_analog)
#define ASIPCI_DEV_SET_HOST_FLAGS ASIPCI_DEV_IOCTL(9, asipci_dev_host_flags)
/* time_ns is the delay, a multiple of 10 ms. */
#define ASIPCI_DEV_SET_CONFIG_OK_DELAY ASIPCI_DEV_IOCTL(10, asipci_dev_action)
/* time_ns is the longest wait for the configuration lock, which does not nest. */
#define ASIPCI_DEV_LOCK ASIPCI_DEV_IOCTL(11, asipci_dev_action)
#define ASIPCI_DEV_UNLOCK ASIPCI_DEV_IOCTL(12, asipci_dev_action)
/* time_ns is this handle's timeout; 0 disarms. */
#define ASIPCI_DEV_WATCHDOG_ARM ASIPCI_DEV_IOCTL(13, asipci_dev_action)
#define ASIPCI_DEV_WATCHDOG_FEED ASIPCI_DEV_IOCTL(14, asipci_dev_action)
/* Fails with ETXTBSY if the PLC program would start again, unless flags has ASIPCI_DEV_FORCE. */
#define ASIPCI_DEV_WATCHDOG_RECOVER ASIPCI_DEV_IOCTL(15, asipci_dev_action)
/* flags may have ASIPCI_DEV_FORCE. This request also works on a failed card. */
#define ASIPCI_DEV_RESET ASIPCI_DEV_IOCTL(16, asipci_dev_action)
#define ASIPCI_DEV_GET_DIAG ASIPCI_DEV_IOCTL(17, asipci_dev_diag)
/* flags is a set of enum asipci_dev_watch. */
#define ASIPCI_DEV_WATCH ASIPCI_DEV_IOCTL(18, asipci_dev_action)
#define ASIPCI_DEV_READ_EVENT ASIPCI_DEV_IOCTL(19, asipci_dev_event)

#endif /* _UAPI_LINUX_ASIPCI_H */
