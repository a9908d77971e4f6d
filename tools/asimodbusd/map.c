// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "map.h"

#define CIRCUIT_STRIDE 4096

static const struct place {
	unsigned int first, count;
	/* From circuit 1 to circuit 2; 0 for an area of the whole device. */
	unsigned int stride;
	enum lane read, write;
} places[] = {
	[AREA_CYCLIC_FLAGS] = { 0, 1, CYCLIC_STRIDE, LANE_LOOP, LANE_LOOP },
	[AREA_CYCLIC_DATA] = { 1, IMAGE_REGISTERS, CYCLIC_STRIDE, LANE_LOOP, LANE_LOOP },
	[AREA_IDENTITY] = { 2048, 36, 0, LANE_LOOP, LANE_NONE },
	[AREA_FRONT_PANEL] = { 2084, 1, 0, LANE_LOOP, LANE_LOOP },
	[AREA_LAST_RESULT] = { 2085, 1, 0, LANE_LOOP, LANE_NONE },
	[AREA_INPUTS] = { 4096, IMAGE_REGISTERS, CIRCUIT_STRIDE, LANE_LOOP, LANE_NONE },
	[AREA_OUTPUTS] = { 4112, IMAGE_REGISTERS, CIRCUIT_STRIDE, LANE_LOOP, LANE_LOOP },
	[AREA_PARAMETERS] = { 4128, IMAGE_REGISTERS, CIRCUIT_STRIDE, LANE_READ, LANE_CONFIG },
	[AREA_DETECTED_PROFILES] = { 4144, 64, CIRCUIT_STRIDE, LANE_READ, LANE_NONE },
	[AREA_ACTIVE] = { 4208, LIST_REGISTERS, CIRCUIT_STRIDE, LANE_LOOP, LANE_NONE },
	[AREA_DETECTED] = { 4212, LIST_REGISTERS, CIRCUIT_STRIDE, LANE_LOOP, LANE_NONE },
	[AREA_FAULTY] = { 4216, LIST_REGISTERS, CIRCUIT_STRIDE, LANE_LOOP, LANE_NONE },
	[AREA_FLAGS] = { 4224, 1, CIRCUIT_STRIDE, LANE_LOOP, LANE_NONE },
	[AREA_HOST_FLAGS] = { 4225, 1, CIRCUIT_STRIDE, LANE_LOOP, LANE_LOOP },
	[AREA_PERMANENT] = { 4384, IMAGE_REGISTERS, CIRCUIT_STRIDE, LANE_READ, LANE_CONFIG },
	[AREA_PROJECTED_PROFILES] = { 4400, 64, CIRCUIT_STRIDE, LANE_READ, LANE_CONFIG },
	[AREA_PROJECTED] = { 4464, LIST_REGISTERS, CIRCUIT_STRIDE, LANE_LOOP, LANE_CONFIG },
	[AREA_ERROR_COUNTERS] = { 4608, 64, CIRCUIT_STRIDE, LANE_READ, LANE_NONE },
	[AREA_CORRUPTED] = { 4672, LIST_REGISTERS, CIRCUIT_STRIDE, LANE_READ, LANE_NONE },
	[AREA_OFFLINE_SLAVES] = { 4676, LIST_REGISTERS, CIRCUIT_STRIDE, LANE_LOOP, LANE_CONFIG },
	[AREA_FUNCTION] = { 4864, 1, CIRCUIT_STRIDE, LANE_LOOP, LANE_CONFIG },
	[AREA_ARGUMENTS] = { 4865, 2, CIRCUIT_STRIDE, LANE_LOOP, LANE_LOOP },
	[AREA_ANALOG] = { 5120, MAX_AREA_REGISTERS, CIRCUIT_STRIDE, LANE_READ, LANE_ANALOG },
	[AREA_TIMEOUT] = { 61440, 1, 0, LANE_LOOP, LANE_LOOP },
	[AREA_MASTERS] = { 62464, MASTERS_REGISTERS, 0, LANE_LOOP, LANE_LOOP },
	[AREA_BOOTP] = { 62480, 1, 0, LANE_NONE, LANE_LOOP },
	[AREA_STATUS] = { 63488, STATUS_REGISTERS, 0, LANE_LOOP, LANE_NONE },
	[AREA_HEADER] = { 64512, HEADER_REGISTERS, 0, LANE_LOOP, LANE_NONE },
};

/* Describes the rest of the area that holds a register. */
static bool locate(unsigned int address, struct span *span)
{
	for (size_t area = 0; area < sizeof(places) / sizeof(*places); area++) {
		const struct place *place = &places[area];

		for (unsigned int i = 0; i < ASIPCI_CIRCUITS; i++) {
			unsigned int first = place->first + i * place->stride;

			if (address < first || address >= first + place->count)
				continue;
			span->area = area;
			span->circuit = place->stride ? (int)i + 1 : 0;
			span->from = address - first;
			span->count = place->count - span->from;
			return true;
		}
	}
	return false;
}

bool map_split(struct range *range, bool write)
{
	range->lane = LANE_NONE;
	range->spans = 0;
	for (unsigned int done = 0; done < range->count; range->spans++) {
		struct span *span = &range->span[range->spans];
		enum lane lane;

		if (range->spans == MAX_SPANS || !locate(range->first + done, span))
			return false;
		lane = write ? places[span->area].write : places[span->area].read;
		if (lane == LANE_NONE)
			return false;
		if (lane > range->lane)
			range->lane = lane;
		if (span->count > range->count - done)
			span->count = range->count - done;
		span->values = range->values + done;
		done += span->count;
	}
	return true;
}

const struct span *map_find(const struct range *range, enum area area, int circuit)
{
	const struct span *span;

	for_each_span(span, range)
		if (span->area == area && span->circuit == circuit)
			return span;
	return NULL;
}

/*
 * Both orders are their own inverse. They convert a register from and to the plain order, in which
 * D0 of the lowest of its four addresses is bit 0.
 */
static uint16_t reorder(uint16_t value, bool cyclic)
{
	value = value << 8 | value >> 8;
	if (cyclic) {
		value = (value & 0x0f0f) << 4 | (value & 0xf0f0) >> 4;
		value = (value & 0x3333) << 2 | (value & 0xcccc) >> 2;
		value = (value & 0x5555) << 1 | (value & 0xaaaa) >> 1;
	}
	return value;
}

void pack_nibbles(const uint8_t nibbles[ASIPCI_ADDRESSES], bool cyclic, uint16_t *registers)
{
	for (int i = 0; i < IMAGE_REGISTERS; i++, nibbles += 4)
		registers[i] = reorder(
			nibbles[0] | nibbles[1] << 4 | nibbles[2] << 8 | nibbles[3] << 12, cyclic);
}

uint64_t unpack_nibbles(const struct span *span, uint8_t nibbles[ASIPCI_ADDRESSES])
{
	uint64_t covered = 0;

	for (unsigned int i = 0; i < span->count * 4; i++) {
		uint16_t plain = reorder(span->values[i / 4], span->area == AREA_CYCLIC_DATA);
		unsigned int address = span->from * 4 + i;

		if (DATA_ADDRESSES & ASIPCI_LIST_BIT(address)) {
			nibbles[address] = plain >> (i % 4 * 4) & 0xf;
			covered |= ASIPCI_LIST_BIT(address);
		}
	}
	return covered;
}

void pack_list(uint64_t list, uint16_t *registers)
{
	for (int i = 0; i < LIST_REGISTERS; i++)
		registers[i] = reorder(list >> (16 * i), false);
}

uint64_t unpack_list(const struct span *span, uint64_t list)
{
	for (unsigned int i = 0; i < span->count; i++) {
		unsigned int shift = 16 * (span->from + i);

		list &= ~((uint64_t)0xffff << shift);
		list |= (uint64_t)reorder(span->values[i], false) << shift;
	}
	return list & DATA_ADDRESSES;
}

void pack_text(const char *text, uint16_t *registers, unsigned int count)
{
	size_t length = strlen(text);

	for (size_t i = 0; i < 2 * (size_t)count; i++) {
		uint8_t letter = i < length ? text[i] : ' ';

		registers[i / 2] = i % 2 ? registers[i / 2] | letter : letter << 8;
	}
}
