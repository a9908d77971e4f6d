// SPDX-License-Identifier: LGPL-2.1-or-later
/* The fixed names of faults, events and states. Scripts match them, so none may change. */
#include "internal.h"

#define LOOK_UP(table, index, otherwise) \
	((size_t)(index) < ARRAY_SIZE(table) && (table)[index] ? (table)[index] : (otherwise))

const char *asipci_version(void)
{
	return ASIPCI_VERSION;
}

const char *asipci_fault_name(enum asipci_fault fault)
{
	static const char *const names[] = {
		[ASIPCI_FAULT_NONE] = "none",
		[ASIPCI_FAULT_NO_RESPONSE] = "no-response",
		[ASIPCI_FAULT_FIRMWARE_STALLED] = "firmware-stalled",
		[ASIPCI_FAULT_FIRMWARE_RESTARTED] = "firmware-restarted",
		[ASIPCI_FAULT_SUSPENDED] = "suspended",
		[ASIPCI_FAULT_IRQ_LOST] = "irq-lost",
		[ASIPCI_FAULT_IRQ_STUCK] = "irq-stuck",
		[ASIPCI_FAULT_IRQ_STORM] = "irq-storm",
	};

	return LOOK_UP(names, fault, "unknown");
}

const char *asipci_fault_describe(enum asipci_fault fault)
{
	static const char *const sentences[] = {
		[ASIPCI_FAULT_NONE] = "the card works",
		[ASIPCI_FAULT_NO_RESPONSE] = "the card does not respond on the PCI bus",
		[ASIPCI_FAULT_FIRMWARE_STALLED] = "the card's firmware has stalled",
		[ASIPCI_FAULT_FIRMWARE_RESTARTED] = "the card's firmware is restarting",
		[ASIPCI_FAULT_SUSPENDED] = "the card is suspended",
		[ASIPCI_FAULT_IRQ_LOST] =
			"the card's interrupts do not arrive, so the driver polls",
		[ASIPCI_FAULT_IRQ_STUCK] =
			"the card does not release its interrupt, so the driver polls",
		[ASIPCI_FAULT_IRQ_STORM] = "the card interrupts without end, so the driver polls",
	};

	return LOOK_UP(sentences, fault, "the card has a fault that this library does not know");
}

const char *asipci_event_name(enum asipci_event_type type)
{
	static const char *const names[] = {
		[ASIPCI_EVENT_SLAVE_LOST] = "slave-lost",
		[ASIPCI_EVENT_SLAVE_FOUND] = "slave-found",
		[ASIPCI_EVENT_CONFIG_ERROR] = "config-error",
		[ASIPCI_EVENT_CONFIG_OK] = "config-ok",
		[ASIPCI_EVENT_PERIPHERAL_FAULT] = "peripheral-fault",
		[ASIPCI_EVENT_PERIPHERAL_OK] = "peripheral-ok",
		[ASIPCI_EVENT_POWER_FAIL] = "power-fail",
		[ASIPCI_EVENT_POWER_OK] = "power-ok",
		[ASIPCI_EVENT_OFFLINE] = "offline",
		[ASIPCI_EVENT_ONLINE] = "online",
		[ASIPCI_EVENT_MODE_CHANGED] = "mode-changed",
		[ASIPCI_EVENT_WATCHDOG_EXPIRED] = "watchdog-expired",
		[ASIPCI_EVENT_WATCHDOG_RECOVERED] = "watchdog-recovered",
		[ASIPCI_EVENT_CARD_FAULT] = "card-fault",
		[ASIPCI_EVENT_CARD_OK] = "card-ok",
		[ASIPCI_EVENT_SLAVE_DETECTED] = "slave-detected",
		[ASIPCI_EVENT_INPUT] = "input",
	};

	return LOOK_UP(names, type, "unknown");
}

const char *asipci_slave_state_name(enum asipci_slave_state state)
{
	static const char *const names[] = {
		[ASIPCI_SLAVE_ABSENT] = "absent",
		[ASIPCI_SLAVE_ACTIVE] = "active",
		[ASIPCI_SLAVE_MISSING] = "missing",
		[ASIPCI_SLAVE_UNEXPECTED] = "unexpected",
		[ASIPCI_SLAVE_WRONG_TYPE] = "wrong-type",
		[ASIPCI_SLAVE_PERIPHERAL_FAULT] = "peripheral-fault",
		[ASIPCI_SLAVE_INACTIVE] = "inactive",
	};

	return LOOK_UP(names, state, "unknown");
}
