/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM asipci

#if !defined(ASIPCI_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define ASIPCI_TRACE_H

#include <linux/tracepoint.h>

/* clang-format off */
TRACE_EVENT(asipci_irq,
	    TP_PROTO(unsigned int card, u16 events, bool deferred),
	    TP_ARGS(card, events, deferred),
	    TP_STRUCT__entry(__field(unsigned int, card)
			     __field(u16, events)
			     __field(bool, deferred)),
	    TP_fast_assign(__entry->card = card;
			   __entry->events = events;
			   __entry->deferred = deferred;),
	    TP_printk("card=%u events=0x%04x deferred=%d",
		      __entry->card, __entry->events, __entry->deferred));

TRACE_EVENT(asipci_command_start,
	    TP_PROTO(unsigned int card, unsigned int box, u8 opcode, u8 circuit),
	    TP_ARGS(card, box, opcode, circuit),
	    TP_STRUCT__entry(__field(unsigned int, card)
			     __field(u8, box)
			     __field(u8, opcode)
			     __field(u8, circuit)),
	    TP_fast_assign(__entry->card = card;
			   __entry->box = 'A' + box;
			   __entry->opcode = opcode;
			   __entry->circuit = circuit + 1;),
	    TP_printk("card=%u mailbox=%c opcode=0x%02x circuit=%u",
		      __entry->card, __entry->box, __entry->opcode, __entry->circuit));

/* The result is 0, the card's error byte plus 256 for a refusal, or -ETIMEDOUT. */
TRACE_EVENT(asipci_command_end,
	    TP_PROTO(unsigned int card, unsigned int box, u8 opcode, int result, u64 duration_ns),
	    TP_ARGS(card, box, opcode, result, duration_ns),
	    TP_STRUCT__entry(__field(u64, duration_ns)
			     __field(unsigned int, card)
			     __field(int, result)
			     __field(u8, box)
			     __field(u8, opcode)),
	    TP_fast_assign(__entry->duration_ns = duration_ns;
			   __entry->card = card;
			   __entry->result = result;
			   __entry->box = 'A' + box;
			   __entry->opcode = opcode;),
	    TP_printk("card=%u mailbox=%c opcode=0x%02x result=%d duration_ns=%llu",
		      __entry->card, __entry->box, __entry->opcode, __entry->result,
		      __entry->duration_ns));
/* clang-format on */

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
