libasipci(3)

; SPDX-License-Identifier: LGPL-2.1-or-later

# NAME

libasipci - use a Pepperl+Fuchs VBM-CTR-PCI-DM AS-Interface card from C

# SYNOPSIS

*\#include <asipci.h>*

*cc* _file_.c *$(pkg-config --cflags --libs libasipci)*

# DESCRIPTION

The header describes each function. Circuits are 1 and 2. A slave is an *int*,
made by *ASIPCI_SLAVE*(_circuit_, _n_) or *ASIPCI_SLAVE_B*(_circuit_, _n_). Times
are nanoseconds, as from *ASIPCI_MS*(_ms_).

*asipci_card_open*(), *asipci_scan_new*()
	Open a card by number, node, PCI address or simulator's socket; list the
	cards.

*asipci_card_exchange*(), *asipci_image_get*(), *asipci_image_set*()
	One cycle of a control loop: write the staged outputs, feed the watchdog,
	wait for a change, and read both circuits.

*asipci_slave_read*(), *asipci_slave_write*(), *asipci_analog_read*(), *asipci_analog_write*()
	Single accesses. A write to unclaimed outputs stays after the program
	exits.

*asipci_points_read*(), *asipci_points_write*()
	Any mix of slaves, bits and channels, checked against the slaves'
	profiles. A write is all or nothing.

*asipci_card_claim*(), *asipci_slave_claim*(), *asipci_card_release*(), *asipci_slave_unclaim*()
	Keep other programs from a slave's outputs. They take their safe values
	when the claim ends, by release, close or crash.

*asipci_watchdog_arm*(), *asipci_watchdog_disarm*(), *asipci_watchdog_recover*()
	Take both circuits offline unless this handle is fed in time. Closing does
	not disarm, and a trip lasts until a recovery.

*asipci_card_watch*(), *asipci_card_get_fd*(), *asipci_event_read*()
	Events, and a descriptor for *poll*(2).

*asipci_card_get_status*(), *asipci_circuit_survey*(), *asipci_circuit_get_totals*()
	Flags and lists; what is connected beside what is projected; error totals.

*asipci_circuit_adopt*(), *asipci_circuit_set_mode*(), *asipci_slave_set_address*()
	Configuration. These and their kin take the card's configuration lock.
	Those that drop outputs are refused while another handle has a claim on
	the circuit, unless given *ASIPCI_FORCE*.

*asipci_plc_start*(), *asipci_plc_stop*(), *asipci_plc_read*(), *asipci_plc_write*()
	The card's PLC and its 256 bytes.

*asipci_plant_load*(), *asipci_plant_resolve*()
	Plant files, and the names in them.

The library never prints, exits or starts a thread. Threads may share a card
handle; only closing it must be alone. Any other object belongs to one thread at
a time. Functions marked *[RT]* in the header allocate nothing, make one system
call at most, and never wait for a mailbox command.

# RETURN VALUE

Zero or more on success; on failure a negated *errno* or *enum asipci_error*.
*asipci_strerror*() gives its fixed sentence, and *asipci_last_error*() the
thread's last failure with its cause and remedy. Reading a slave that is not
active is a failure, so compare a bit with 1 rather than take it as a truth
value.

# ENVIRONMENT

*ASIPCI_DEVICE*
	The card to open when none is named. If it is a simulator's socket, scans
	list no other card.

*ASIPCI_PLANT*
	The plant file that *asipci_plant_find*() gives.

# EXAMPLE

```
struct asipci_card *card;
int ret = asipci_card_open(&card, NULL, ASIPCI_READ_WRITE);

if (ret == 0)
	ret = asipci_slave_write_bit(card, ASIPCI_SLAVE(1, 3), 0, true);
if (ret < 0)
	fprintf(stderr, "%s\\n", asipci_last_error());
asipci_card_close(card);
```

# SEE ALSO

*asictl*(1), *asisim*(1)
