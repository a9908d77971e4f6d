/* SPDX-License-Identifier: GPL-2.0-only */
/* Modbus/TCP frames. Nothing here waits. */
#ifndef ASIMODBUSD_FRAME_H
#define ASIMODBUSD_FRAME_H

#include <modbus.h>

#include "map.h"

/* The write goes first. A range that the function lacks has a count of 0. */
struct request {
	uint8_t frame[MODBUS_TCP_MAX_ADU_LENGTH];
	int length;
	struct range write, read;
	/* MODBUS_EXCEPTION_*, or 0. */
	int exception;
};

/* The length of the frame that the bytes start with, 0 if more must come, -1 if it is none. */
int frame_length(const uint8_t *bytes, size_t count);
/* Takes a whole frame. Whatever is wrong with it leaves an exception in the request. */
void frame_parse(struct request *request, const uint8_t *frame, int length, bool may_write);
/* Fails if the socket does not take the whole answer at once. */
int frame_reply(modbus_t *modbus, int socket, struct request *request);

#endif
