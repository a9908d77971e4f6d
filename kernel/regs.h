/* SPDX-License-Identifier: GPL-2.0-only */
/* The card's registers and dual-port RAM. Section numbers are those of its manual. */
#ifndef ASIPCI_REGS_H
#define ASIPCI_REGS_H

#include <linux/bits.h>

/* The PCI bridge (6.3.1) */
#define ASIPCI_BAR_SIZE 0x100
#define ASIPCI_REG_RESET 0x00
#define ASIPCI_RESET_HOLD 0xff
#define ASIPCI_RESET_RELEASE 0xfe
#define ASIPCI_REG_AUX_CONTROL 0x02
#define ASIPCI_AUX_CONTROL_SETUP 0xbf
#define ASIPCI_REG_AUX_DATA 0x03
#define ASIPCI_AUX_NO_ACK BIT(7)
#define ASIPCI_REG_MASK0 0x04
#define ASIPCI_REG_IRQ_MASK 0x05
#define ASIPCI_IRQ_MASK_ON 0x40
#define ASIPCI_REG_AUX_STATUS 0x07
#define ASIPCI_AUX_NO_REQUEST BIT(6)
#define ASIPCI_REG_WINDOW 0xc0
#define ASIPCI_WINDOW_SIZE 16
#define ASIPCI_WINDOW_STRIDE 4

/* A circuit's part of the DPRAM (7.1) */
#define ASIPCI_CIRCUIT_STRIDE 0x100
#define ASIPCI_LAS 0x00
#define ASIPCI_LDS 0x08
#define ASIPCI_LPS 0x10
#define ASIPCI_LPF 0x18
#define ASIPCI_ODI 0x60
#define ASIPCI_IDI 0x80
#define ASIPCI_EC_FLAGS 0xa0
#define ASIPCI_HI_FLAGS 0xa2
#define ASIPCI_LOS 0xa8
#define ASIPCI_IMAGE_SIZE 32
#define ASIPCI_LIST_SIZE 8

/* The card's part */
#define ASIPCI_DATE_CODE 0x0c8
#define ASIPCI_FEATURES 0x0d0
#define ASIPCI_NAME 0x0e0
#define ASIPCI_CONFIG_OK_DELAY 0x1b9
#define ASIPCI_WATCHDOG_ENABLE 0x1ba
#define ASIPCI_WATCHDOG_COUNTER 0x1bb
#define ASIPCI_IRQ_ENABLE 0x1bc
#define ASIPCI_IRQ_EVENT 0x1be
#define ASIPCI_MAILBOX(n) (0x1c0 + 0x10 * (n))
#define ASIPCI_BUFFER(n) (0x200 + 0x80 * (n))

/* The unit of the watchdog counter and of the Config_OK delay */
#define ASIPCI_TICK_NS 10000000U

/* Positions in the feature string (10.5) */
#define ASIPCI_FEATURE_PLC 0
#define ASIPCI_FEATURE_COUNTERS 2
#define ASIPCI_FEATURE_DIAGNOSIS 4

/* Interrupt sources (7.6) */
#define ASIPCI_IRQ_CONFIG_OK(c) BIT(8 * (c))
#define ASIPCI_IRQ_INPUTS(c) BIT(8 * (c) + 1)
#define ASIPCI_IRQ_CYCLE(c) BIT(8 * (c) + 2)
#define ASIPCI_IRQ_MAILBOXES 0x00f0
#define ASIPCI_IRQ_WATCHDOG BIT(14)
#define ASIPCI_IRQ_SOURCES 0x47f7

/* Mailboxes (7.3). Only the first two have a buffer that the PLC program never uses. */
#define ASIPCI_MAILBOXES 4
#define ASIPCI_BUFFERED_MAILBOXES 2
#define ASIPCI_PARAMS_SIZE 14
#define ASIPCI_BUFFER_SIZE 128
#define ASIPCI_ACK 0x00
#define ASIPCI_NAK 0xff
#define ASIPCI_ERROR_NOT_IMPLEMENTED 0x13

enum asipci_opcode {
	ASIPCI_OP_WRITE_PP = 0x03,
	ASIPCI_OP_READ_PP = 0x04,
	ASIPCI_OP_WRITE_PI = 0x05,
	ASIPCI_OP_STORE_PI = 0x07,
	ASIPCI_OP_WRITE_PCD = 0x08,
	ASIPCI_OP_READ_PCD = 0x09,
	ASIPCI_OP_STORE_CDI = 0x0a,
	ASIPCI_OP_READ_CDI = 0x0b,
	ASIPCI_OP_WRITE_LPS = 0x0c,
	ASIPCI_OP_SET_MODE = 0x11,
	ASIPCI_OP_SET_ADDRESS = 0x14,
	ASIPCI_OP_WRITE_ID1 = 0x18,
	ASIPCI_OP_READ_ANALOG_IN = 0x20,
	ASIPCI_OP_WRITE_ANALOG_OUT = 0x21,
	ASIPCI_OP_READ_ANALOG_OUT = 0x22,
	ASIPCI_OP_WRITE_PLC_FLAGS = 0x32,
	ASIPCI_OP_READ_PLC_STATUS = 0x33,
	ASIPCI_OP_WRITE_PLC_MEMORY = 0x36,
	ASIPCI_OP_READ_PLC_MEMORY = 0x38,
	ASIPCI_OP_TAKE_LCS = 0x46,
	ASIPCI_OP_TAKE_COUNTERS = 0x47,
	ASIPCI_OP_WRITE_LOS = 0x48,
	ASIPCI_OP_REFRESH = 0x80,
};

/* The PLC (10.6) */
#define ASIPCI_PLC_START BIT(0)
#define ASIPCI_PLC_MEMORY_SIZE 256

/* A telegram error counter that has overflowed (8.2) */
#define ASIPCI_COUNTER_OVERFLOW 255

#endif
