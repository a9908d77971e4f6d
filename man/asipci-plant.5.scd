asipci-plant(5)

; SPDX-License-Identifier: GPL-2.0-only

# NAME

asipci-plant - the slaves, settings and names of an AS-Interface card

# DESCRIPTION

A plant file is an INI file that serves as the plan for *asictl commission*, the
backup for *asictl config*, the source of names, and the wiring of *asisim*(1).

It is UTF-8, UTF-16 or Windows-1252, up to 1 MiB. Line ends, indentation, letter
case and order do not matter. Each section and key may appear once. Numbers are
decimal, *0x*... or *0b*....

A comment runs from *;* or *\#* to the end of the line, and begins the line or
follows a blank. In a description, *\#* begins one only if a blank also follows
it. A value that is all within double quotes keeps everything; two quotes inside
stand for one.

Every section takes a *description*, which is one line of text.

# [plant]

*version* = *1*
	The format's version. It is optional; a newer one is refused.

# [circuit 1], [circuit 2]

A circuit with neither a section nor a slave in the file is left alone. For any
other, the file lists all of its slaves.

*mode* = *protected* | *config*
	By default *protected*.

*auto-address* = *yes* | *no*
	Whether a new slave takes the address of a missing one. By default as the
	card has it.

*offline-slaves* = _slave_, ... | *none*
	The addresses or names of slaves whose loss takes the circuit offline. By
	default as the card has them; it forgets them at power-off.

# [slave CIRCUIT:ADDRESS]

The address is 1 to 31, or 1B to 31B. Only a slave with ID code A takes a B
address, and not beside a standard slave with the same number.

*profile* = *S-*_io_._id_._id2_
	Required.

*id1* = _number_
	0 to 15, or A to F. By default F, or 7 with ID code A.

*parameter* = _number_
	The permanent parameter: 0 to 15, or A to F. By default F.

*name* = _name_
	Up to 63 ASCII letters, digits, hyphens and underscores, not beginning with
	a digit or hyphen; neither *none* nor like *ch0*. No two slaves share one.

*in0* to *in3*, *out0* to *out3*, *ch0* to *ch3* = _name_
	Names a bit or a channel that the profile has, as _slave_._name_.

# FILES

_/etc/asipci/PCI-ADDRESS.ini_
	A card's default plant file, unless *ASIPCI_PLANT* names another.

_/etc/asipci/plant.ini_
	Failing that, the default on a machine with one card.

_/etc/asipci/auto-apply_
	If this exists, udev starts *asipci-apply@*_card_*.service* whenever a card
	appears, which applies its default plant file.

# EXAMPLE

```
[circuit 1]
offline-slaves = feeder

[slave 1:2]
name = feeder
description = Belt #2, hall 3
profile = S-7.0.F
out0 = run        # asictl set feeder.run=1
```

# SEE ALSO

*asictl*(1), *asisim*(1)
