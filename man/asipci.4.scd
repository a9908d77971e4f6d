asipci(4)

; SPDX-License-Identifier: GPL-2.0-only

# NAME

asipci - driver for the Pepperl+Fuchs VBM-CTR-PCI-DM AS-Interface card

# SYNOPSIS

*modprobe asipci* *ids=*_vendor_:_device_[:_subvendor_:_subdevice_],... [*poll=1*]

*#include <linux/asipci.h>*

# DESCRIPTION

The card has two AS-Interface masters, called circuits. The driver gives each
card a character device, and shares it among programs: it merges their outputs,
queues their commands, keeps the error totals and supervises their watchdogs.
Most programs use *libasipci*(3), not the requests below.

The card's PCI ID is shared with unrelated cards, so the driver has no table of
its own. *asictl bind* sets it up. A device is taken only if it shows the card's
feature string within 3 seconds; otherwise its bridge registers are restored.
Loading the module changes no output and no configuration, and unloading it
changes only outputs that are claimed.

The driver has run on a simulated card only. It is not a safety-rated system.

# PARAMETERS

*ids*
	Up to 16 PCI IDs to try, in hexadecimal. Without it the driver touches
	only a device whose _driver_override_ names it.

*poll*
	Poll the cards instead of using their interrupt. The driver does so by
	itself when no interrupt arrives.

# HANDLES

Each *open*(2) gives a handle, 128 a card at most. One that is not open for
writing can watch everything and change nothing.

A write to unclaimed outputs stays. A handle may _claim_ slaves' outputs; others
then cannot write them, and they go to their safe values when the handle closes,
for whatever reason.

A handle may arm a _watchdog_ of 10 ms to 2.55 s. If any handle misses its
deadline, the card takes both circuits offline, and writes fail until a
recovery. Closing a handle does not disarm it.

*poll*(2) reports a handle readable when its image has changed or it has an
event, as chosen with *ASIPCI_DEV_WATCH*. There is no *read*(2), *write*(2) or
*mmap*(2).

# REQUESTS

Each *ioctl*(2) takes a structure that _linux/asipci.h_ describes field by
field. The layouts are the same for 32 and 64 bits, and only ever grow. Padding
and unknown flags must be zero. Circuits are 0 and 1 here, slave _n_ B has the
address 32 + _n_, and times are nanoseconds of *CLOCK_MONOTONIC*.

*ASIPCI_DEV_GET_INFO*
	The card's identity, and the capability bits to test in place of a
	version.

*ASIPCI_DEV_GET_STATUS*
	Lists, flags, watchdog and fault. It works on a failed card too.

*ASIPCI_DEV_EXCHANGE*
	Writes outputs, all or none, feeds the watchdog, waits for a change or a
	cycle's end, and returns both circuits' images.

*ASIPCI_DEV_WRITE_ANALOG*
	Writes some channels of an analog slave, and keeps the others.

*ASIPCI_DEV_CLAIM*, *ASIPCI_DEV_RELEASE*, *ASIPCI_DEV_GET_OWNER*
	Take slaves' outputs, with their safe values; give them up, set safe or as
	they are; ask who has them.

*ASIPCI_DEV_WATCHDOG_ARM*, *ASIPCI_DEV_WATCHDOG_FEED*
	Set this handle's timeout, or disarm it with 0; start it anew.

*ASIPCI_DEV_WATCHDOG_RECOVER*
	Ends a trip, with all outputs safe.

*ASIPCI_DEV_COMMAND*
	One mailbox command. It succeeds when the card has answered, even with a
	refusal.

*ASIPCI_DEV_SET_HOST_FLAGS*, *ASIPCI_DEV_SET_CONFIG_OK_DELAY*
	Offline, data exchange and automatic addressing; the delay of Config_OK.

*ASIPCI_DEV_LOCK*, *ASIPCI_DEV_UNLOCK*
	The configuration lock, for a sequence of commands. It ends with the
	handle.

*ASIPCI_DEV_GET_DIAG*
	One circuit's error totals.

*ASIPCI_DEV_WATCH*, *ASIPCI_DEV_READ_EVENT*
	Choose what to be told of; take the oldest event. A handle keeps 512,
	then loses the oldest and is told how many.

*ASIPCI_DEV_READ_DPRAM*
	Raw bytes of the dual-port RAM.

*ASIPCI_DEV_RESET*
	Restarts the card's firmware. All outputs drop.

# ERRORS

*EINVAL*
	A field is out of range, or padding is not zero.

*EBADF*
	The request changes something, and the handle is read-only.

*ENODEV*
	The card was removed or unbound. Close the handle.

*EIO*
	The card or its firmware has failed. It may recover.

*EBUSY*, *ENOLCK*
	Another handle's claim, or its lock, is in the way. The field _conflict_
	names it.

*ENXIO*
	The slave is not active.

*ETIME*
	The watchdog has tripped.

*ETXTBSY*
	The card's PLC program drives the outputs.

*ETIMEDOUT*
	A command got no answer. It may still take effect.

*EUSERS*
	From *open*(2): the card has 128 handles.

# SYSFS

The files in _/sys/class/asipci/asipciN_ are read-only, and cost no bus access.

_name_, _date_code_, _features_
	The card's identity.

_fault_
	*none*; *no-response*, *firmware-stalled*, *firmware-restarted* or
	*suspended*, with which the card gives no data; or *irq-lost*,
	*irq-stuck* or *irq-storm*, with which the driver polls.

_watchdog_
	*off*, *armed* or *tripped*.

_polling_, _plc_running_, _interrupts_
	0 or 1; 0 or 1; the number taken.

The folders _circuit1_ and _circuit2_ hold these, which fail with *EIO* while
the card gives no data:

_mode_
	*protected* or *config*.

_active_, _detected_, _projected_, _faulty_, _offline_slaves_, _claimed_
	Lists of slaves, such as *1 5B 12*.

_config_ok_, _periphery_ok_, _normal_operation_, _offline_, _power_fail_, _slave_zero_, _auto_address_assign_, _auto_address_available_
	The card's flags, 0 or 1.

_data_exchange_, _offline_requested_, _auto_address_
	The host's flags, 0 or 1.

# UEVENTS

A *change* event comes whether or not a program has the card open. Those of a
flapping slave are merged, and the last one is always true.

*ASIPCI_EVENT*
	*slave-lost*, *slave-found*, *config-error*, *config-ok*,
	*peripheral-fault*, *peripheral-ok*, *power-fail*, *power-ok*,
	*offline*, *online*, *mode-changed*, *watchdog-expired*,
	*watchdog-recovered*, *card-fault* or *card-ok*.

*ASIPCI_CIRCUIT*, *ASIPCI_SLAVES*, *ASIPCI_MODE*, *ASIPCI_FAULT*
	Where they apply: 1 or 2; a list; the values of the files _mode_ and
	_fault_.

# FILES

_/dev/asipciN_
	One for each card, for root and the group *asipci*. The numbers can
	change from one boot to the next.

_/dev/asipci/by-path/_
	Links that are named after the slot.

_/etc/modprobe.d/asipci-bind.conf_, _/etc/modules-load.d/asipci-bind.conf_
	Written by *asictl bind*.

# SEE ALSO

*asictl*(1), *asisim*(1), *libasipci*(3), *asipci-plant*(5), *asimodbusd*(8)
