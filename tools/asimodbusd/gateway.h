/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the registers mean. A function that takes a call returns 0 or a MODBUS_EXCEPTION_*.
 */
#ifndef ASIMODBUSD_GATEWAY_H
#define ASIMODBUSD_GATEWAY_H

#include <pthread.h>

#include "frame.h"

#define BUSY MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY
#define FAILURE MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE
#define NO_CARD MODBUS_EXCEPTION_GATEWAY_TARGET
/* Not an exception: the loop cannot serve this write, and has changed nothing. */
#define MUST_WAIT (-1)

#define TIMEOUT_UNIT_NS ASIPCI_MS(10)
/* How long a write may wait for its turn, and a read. */
#define WRITE_PATIENCE_NS ASIPCI_MS(2000)
#define READ_PATIENCE_NS ASIPCI_MS(10000)

/* The open card. */
struct link {
	/* Reads have a handle of their own, so they wait for no command that changes something. */
	struct asipci_card *reader;
	/* Holds the claims. NULL if no client may write. */
	struct asipci_card *writer;

	/* The rest is the loop's. */
	unsigned int users;
	/* Exchanges only to fill "cyclic", so its descriptor tells when that is out of date. */
	struct asipci_card *watcher;
	uint16_t cyclic[CYCLIC_REGISTERS];
	int64_t cyclic_until_ns;
};

/* Registers 4864 to 4866. */
enum {
	FUNCTION_RESULT,
	FUNCTION_FIRST,
	FUNCTION_SECOND,
	FUNCTION_REGISTERS
};

/* What is kept for each connection. */
struct session {
	uint16_t last_result;
	/* The connection's own values hide the shared ones, so clients cannot mix their calls. */
	uint16_t function[ASIPCI_CIRCUITS][FUNCTION_REGISTERS];
	bool has_function[ASIPCI_CIRCUITS][FUNCTION_REGISTERS];
};

/* The driver's totals as far as clients have read them. */
struct diagnosis {
	int64_t since_ns;
	uint64_t errors[ASIPCI_ADDRESSES];
	uint64_t corruptions[ASIPCI_ADDRESSES];
};

struct gateway {
	/* Belongs to LANE_READ. */
	struct diagnosis diagnosis[ASIPCI_CIRCUITS];
	/* Readable when outputs_check_timeout() is due. */
	int timer;

	/* Guards the rest. It is never held across a call that waits for the card. */
	pthread_mutex_t mutex;
	uint16_t timeout;
	/* The last write of outputs; 0 once they have gone safe. */
	int64_t written_ns;
	/* How often they have gone safe. */
	unsigned int expiries;
	/* The slave whose analog outputs are being written, or 0. It must stay claimed. */
	int pinned;
	bool stopping;
	struct gateway_circuit {
		/* The mode bits of the last write of the cyclic flags. */
		uint16_t mode_bits;
		/* The host flags that clients have left uninhibited since they last fell silent. */
		unsigned int uninhibited;
		uint16_t function[FUNCTION_REGISTERS];
	} circuit[ASIPCI_CIRCUITS];
	uint16_t masters[MASTERS_REGISTERS];
};

/* A request on its way. It belongs to one thread at a time. */
struct call {
	struct gateway *gateway;
	struct link *link;
	struct session session;
	struct request request;
	int64_t received_ns;
	/* Who continues it; LANE_NONE when it is ready for its answer. */
	enum lane lane;
	bool writing;
	/* The write has passed its checks, and must not be dropped halfway for being late. */
	bool begun;
	/* The card as call_look() saw it. */
	struct asipci_image *image;
	struct asipci_status status;
};

/* gateway.c */
int gateway_init(struct gateway *gateway);
void gateway_destroy(struct gateway *gateway);
/* Starts a call whose request is parsed. The link is NULL while there is no card. */
void call_begin(struct call *call, struct link *link);
/* Does the part that is call->lane's. */
void call_step(struct call *call);
/* Ends a call that has waited too long for its lane, and says whether it had. */
bool call_give_up(struct call *call);
bool status_has_data(const struct asipci_status *status);
/* Reads the image, and the status as that handle has it. */
int call_look(struct call *call, struct asipci_card *card);
/* The slaves that other programs have claimed. */
uint64_t call_foreign(const struct call *call, int circuit);
/* Logs why a library call failed, and returns the exception for it; 0 if it did not fail. */
int exception_for(int error);

/* read.c, write.c */
int read_registers(struct call *call);
int write_registers(struct call *call);

/* diagnosis.c */
int diagnosis_read(struct call *call, int circuit);

/* outputs.c */
void outputs_check_timeout(struct gateway *gateway, struct link *link);
/* Sets the outputs safe for good. */
void outputs_stop(struct gateway *gateway, struct link *link);
int outputs_write_digital(struct call *call, bool check_only);
int outputs_refuse_claimed(struct call *call, int circuit, uint64_t slaves);
/* These need the mutex. */
int outputs_check_allowed(const struct call *call);
int outputs_claim(struct call *call, const uint64_t slaves[ASIPCI_CIRCUITS]);
void outputs_feed(struct gateway *gateway);
void outputs_set_timer(struct gateway *gateway);
int64_t outputs_time_left(const struct gateway *gateway);

/* analog.c */
int analog_read(struct call *call, const struct span *span, uint16_t *registers);
int analog_write(struct call *call, const struct span *span);

/* flags.c */
struct flag_change {
	/* The host flags to turn away from normal operation, and back to it. */
	unsigned int inhibit, uninhibit;
	/* The enum asipci_mode to enter, or -1. */
	int mode;
};

uint16_t flags_pack_cyclic(unsigned int flags);
int flags_plan(struct call *call, int circuit, struct flag_change *change);
int flags_inhibit(struct call *call, int circuit, const struct flag_change *change);
int flags_finish(struct call *call, int circuit, const struct flag_change *change);
void flags_remember(struct call *call, int circuit);

/* config.c; with the configuration lock */
int config_check(struct call *call);
int config_write(struct call *call);
/* These take the mutex. */
uint16_t function_get(struct call *call, int circuit, unsigned int index);
void function_store_arguments(struct call *call, const struct span *span);

#endif
