asisim(1)

; SPDX-License-Identifier: GPL-2.0-only

# NAME

asisim - simulate an AS-Interface PCI card and its plant

# SYNOPSIS

*asisim run* [_option_]... [_plant_] *--* _command_...++
*asisim serve* [_option_]... [_plant_]++
*asisim vm* [_option_]... [_plant_] [*--* _command_...]++
*asisim* [*--card* _n_] [*--no-wait*] _plant-command_

# DESCRIPTION

*asisim* simulates a Pepperl+Fuchs VBM-CTR-PCI-DM and the slaves wired to it.
The model is written from the card's manual and has not been compared with a
physical card.

*run* puts the driver's own core in front of the model, on a socket, and runs
_command_ against it. It needs no root. It passes signals on and returns the
command's status, or fails if the host broke the card's protocol.

*serve* prints the variables under *ENVIRONMENT* as shell commands and stays up
until it gets a signal.

*vm* boots the real kernel module in QEMU, with the model as a PCI device.
*asisim vm --help* lists its further options.

Without _plant_, a plant file, the card has this plant, in protected mode: 1:1
and 2:1 (4 inputs, 4 outputs), 1:2 (4 inputs), 1:3 and 2:31 (4 outputs), 1:5A
and 1:5B (4 inputs, 3 outputs), 1:12 (analog inputs) and 1:13 (analog outputs).

# OPTIONS

*--factory*
	Wire the slaves, but leave the card in factory state.

*--empty*
	Factory state, and no slaves.

*--set* _switch_=_value_
	Choose another reading of the manual; see *SWITCHES*.

*--do* '_plant-command_'
	Run a plant command before the driver sees the card.

*--stepped*
	For *run* and *serve*: time passes only by *asisim step*.

*--poll*
	For *run* and *serve*: the driver uses no interrupts.

*--socket* _path_
	For *serve*: the driver's socket. Plant commands go to _path_.control.

*--card* _n_
	Send a plant command to that card of a VM, counted from 0.

*--no-wait*
	Do not wait for the masters to notice a change, or to end their cycle.

# PLANT COMMANDS

A _slave_ is 1:5, 1:5A or 2:12B. A _target_ is a slave, a bit (1:5.2) or an
analog channel (1:12.ch0). A _duration_ ends in ns, us, ms or s. A command that
prints name=value lines prints only the value when given a _name_.

## Working the plant

*plug* _slave_ [_profile_] [*id1*=_n_] [*input*=_n_] [*echo*=_mask_]
	Connect a slave; by default the one last unplugged there.

*unplug* _slave_... | *all*
	Disconnect slaves.

*glitch* _slave_
	Lose a slave for 10 ms.

*input* _target_=_value_...
	Set inputs, all in the same cycle.

*fault* _slave_ [*on*|*off*]
	Set or clear a peripheral fault.

*power* _circuit_ *on*|*off*|*dip* [_duration_]
	Switch AS-i power. A dip without a duration shows only in LCS.

*noise* _slave_ [_count_]
	Add telegram errors.

*flap* _slave_|_bit_ _period_ [_count_] | *off*
	Unplug and plug a slave, or toggle an input, once every period.

*populate* _circuit_|*all* [_count_]
	Replace the wiring with up to 62 projected slaves a circuit.

*project* _circuit_|*all*
	Project what is wired, and enter protected mode.

*plc* *start*|*stop*
	Work the stand-in PLC program, which copies inputs to outputs.

## Looking

*output* _target_...
	Print what the slaves see, one value a line.

*wait* _target_=_value_... [*--timeout* _duration_]
	Wait, 10 s by default, until the slaves see these outputs.

*until* [*--timeout* _duration_] _text_ _plant-command_
	Repeat a command until it prints _text_.

*parameter* _slave_
	Print the parameter that the slave last received.

*slaves*, *state* _circuit_ [_name_], *watchdog* [_name_], *plc* [_name_]
	Print the wiring, or the state of a master, the watchdog or the PLC.

*mark*, *history* _slave_|_circuit_|*all* [_name_]
	Tell how often outputs changed or dropped since the mark, and to what.

*mailbox* [*clear*]
	Print the bytes of the last 1,024 commands and their answers.

*peek* _address_ [_length_]
	Print DPRAM bytes without counting an access.

*counters* [_name_|*clear*]
	Print the numbers of accesses, interrupts, EEPROM writes and the like.

*violations* [*clear*]
	Print how the host broke the card's protocol, and fail if it did.

*time*, *pending*
	Print the model's time, or the time until the masters next act on a
	change, in nanoseconds.

*probe* [_bit_ _slave_ _period_ [_count_] | *off* | *list* | _name_]
	Toggle an input, and time how long the host takes to change the slave's
	outputs.

## Card faults

*card* *dead*|*stall* *on*|*off*
	The card reads all ones, or its firmware stops.

*card* *restart*|*power-cycle*|*factory-reset*
	Restart the firmware or the whole card, or erase its EEPROM.

*card irq* *stuck*|*lost*|*storm*|*normal*
	The interrupt is never released, never delivered, or never ends.

*card* *drop-hint*|*watchdog-race*
	The next interrupt names no source; the watchdog expires just after the
	host next reads its counter.

*poke* _address_ _byte_...
	Write the DPRAM as an earlier host would have.

*next* *refuse* _code_ | *hang* | *late* _duration_ [_filter_]...
	Make the next mailbox command fail. A filter is *opcode*=_n_, *changing*,
	*nth*=_n_ or *count*=_n_.

*next* [*release*|*clear*]
	Print whether a fault is armed, end a hang, or disarm.

## Under run and serve

*step* _duration_
	Let time pass, with *--stepped*.

*driver* *load*|*unload*|*suspend*|*resume*
	Work the driver as the kernel would.

*driver* *stats*|*uevents*|*log* [*--clear*]
	Print what the driver has done.

# SWITCHES

*asisim set* prints them, and *asisim set* _switch_=_value_... changes them. The
first value is the default.

*event-word*=keep|clear-on-read
	Whether reading the event word clears it.

*release-reads*=0, *release-time*=0ns
	How many status reads, or how long, an interrupt outlasts its acknowledge.

*watchdog-recovery*=auto|manual, *los-recovery*=manual|auto
	Whether a master goes online by itself after such a trip, or only after
	its offline flag was set and cleared.

*host-flags*=cyclic|immediate
	Whether a master reads its host flags only once a cycle.

*analog-inactive*=accept|refuse
	Analog commands for a slave that is not active.

*commands*=parallel|serial
	Whether a command waits for those in other mailboxes.

*command-time*=1ms, *eeprom-time*=20ms, *boot-time*=200ms
	How long a command, one that writes the EEPROM, and a reset take.

*detection-time*=20ms
	How long a master that goes online looks for slaves.

*lcs*=edge|level
	Whether LCS shows a lasting error once or on every read.

*slave-zero*=ignored|error
	Whether a slave at address 0 clears Config_OK.

*refresh*=keep|clear
	Whether a refresh clears the interrupt enable word.

*power-up*=running|held
	Whether a cold card stays in reset until the host releases it.

*control*=1|2
	The version of AS-i Control.

*error-counters*, *diagnosis*, *offline-slaves*, *analog*=yes|no
	Optional features.

*identity*=card|foreign|hostile
	Another device behind the same bridge, or a name and date with control
	bytes.

# ENVIRONMENT

*ASIPCI_DEVICE*
	Set to the driver's socket, where *libasipci* finds the card.

*ASISIM_CONTROL*
	The socket or serial port that plant commands go to.

*ASIPCI_PLANT*
	Set to _plant_, if one was given.

*TMPDIR*
	Where the sockets go without *--socket*.

# EXIT STATUS

0 done; 1 cannot be done, or a protocol violation; 2 wrong usage or a bad plant
file; 3 *wait* or *until* timed out; 4 no simulator. *run* returns its command's
status, 128 plus the signal that ended it, 126 if it cannot be run, or 127 if it
was not found.

# EXAMPLES

Test a control program:

```
asisim run plant.ini -- sh -c '
	./conveyor &
	asisim input 1:1.0=1
	asisim wait 1:1.0=1
	status=$?
	kill $!
	exit $status'
```

# SEE ALSO

*asictl*(1)
