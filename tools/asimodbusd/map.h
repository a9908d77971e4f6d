/* SPDX-License-Identifier: GPL-2.0-only */
/* Where the VBG-IP-K5-DM gateway has its registers, and how it packs them. */
#ifndef ASIMODBUSD_MAP_H
#define ASIMODBUSD_MAP_H

#include <asipci.h>

/* Addresses 0 and 0B have a place in every table, but no slave there exchanges data. */
#define DATA_ADDRESSES (~(ASIPCI_LIST_BIT(0) | ASIPCI_LIST_BIT(ASIPCI_B)))

#define IMAGE_REGISTERS 16
#define LIST_REGISTERS 4
#define CYCLIC_STRIDE (1 + IMAGE_REGISTERS)
#define CYCLIC_REGISTERS 34
#define STATUS_REGISTERS 13
#define HEADER_REGISTERS 10
#define MASTERS_REGISTERS 12
#define ANALOG_ADDRESSES 32
#define MAX_AREA_REGISTERS (ANALOG_ADDRESSES * ASIPCI_CHANNELS)

enum area {
	AREA_CYCLIC_FLAGS,
	AREA_CYCLIC_DATA,
	AREA_IDENTITY,
	AREA_FRONT_PANEL,
	AREA_LAST_RESULT,
	AREA_INPUTS,
	AREA_OUTPUTS,
	AREA_PARAMETERS,
	AREA_DETECTED_PROFILES,
	AREA_ACTIVE,
	AREA_DETECTED,
	AREA_FAULTY,
	AREA_FLAGS,
	AREA_HOST_FLAGS,
	AREA_PERMANENT,
	AREA_PROJECTED_PROFILES,
	AREA_PROJECTED,
	AREA_ERROR_COUNTERS,
	AREA_CORRUPTED,
	AREA_OFFLINE_SLAVES,
	AREA_FUNCTION,
	AREA_ARGUMENTS,
	AREA_ANALOG,
	AREA_TIMEOUT,
	AREA_MASTERS,
	AREA_BOOTP,
	AREA_STATUS,
	AREA_HEADER,
};

/* Who serves an access. The lanes after LANE_LOOP are threads, and may wait for the card. */
enum lane {
	LANE_NONE,
	LANE_LOOP,
	LANE_READ,
	LANE_ANALOG,
	LANE_CONFIG,
	LANE_COUNT,
};

/* The part of a request that falls into one area. */
struct span {
	enum area area;
	/* 0 for an area of the whole device. */
	int circuit;
	/* The first register, counted from the area's start, and their number. */
	unsigned int from, count;
	uint16_t *values;
};

/* No run of registers without a gap crosses more areas. */
#define MAX_SPANS 8

struct range {
	unsigned int first, count;
	enum lane lane;
	unsigned int spans;
	struct span span[MAX_SPANS];
	uint16_t values[MAX_AREA_REGISTERS];
};

#define for_each_span(at, range) \
	for ((at) = (range)->span; (at) < (range)->span + (range)->spans; (at)++)

/* Fills in the spans and the lane. False if a register is missing or does not allow the access. */
bool map_split(struct range *range, bool write);
const struct span *map_find(const struct range *range, enum area area, int circuit);

/* A nibble for each address. The cyclic block has a bit order of its own. */
void pack_nibbles(const uint8_t nibbles[ASIPCI_ADDRESSES], bool cyclic, uint16_t *registers);
/* Changes only the nibbles that the span covers, and returns their DATA_ADDRESSES. */
uint64_t unpack_nibbles(const struct span *span, uint8_t nibbles[ASIPCI_ADDRESSES]);
void pack_list(uint64_t list, uint16_t *registers);
/* Returns the list with the span's part replaced. */
uint64_t unpack_list(const struct span *span, uint64_t list);
/* Two characters a register, filled up with blanks. */
void pack_text(const char *text, uint16_t *registers, unsigned int count);

#endif
