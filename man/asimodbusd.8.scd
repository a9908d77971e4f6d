asimodbusd(8)

; SPDX-License-Identifier: GPL-2.0-only

# NAME

asimodbusd - serve an AS-Interface card over Modbus/TCP

# SYNOPSIS

*asimodbusd* [*-d* _card_] [*--listen* _address_:_port_]... [*--allow-write* _network_]...

# DESCRIPTION

*asimodbusd* serves a Pepperl+Fuchs VBM-CTR-PCI-DM with the registers of the
Ethernet gateway VBG-IP-K5-DM, by Modbus functions 3, 4, 6, 16 and 23. It is
written from that gateway's manual and has not been compared with a physical
one. It stays in the foreground and logs to standard error, where it also tells
why it refused a request.

*Modbus has no authentication.* Whoever reaches the port can read the plant, and
whoever can send from an allowed address can move it. By default the daemon
listens on loopback and nobody may write.

The daemon claims each slave that a client switches. A value other than 0 for a
slave that a local program has claimed gets exception 06, and a 0 passes it
over. The daemon's outputs go to 0 when no client has written outputs for the
timeout in register 61440, at first 1 s, and when the daemon ends for any
reason.

While the card is missing or has failed, requests get exception 0B. The daemon
never ends a trip of the card's watchdog.

# OPTIONS

*-d*, *--device* _card_
	A number, node, PCI address or simulator's socket. The default is
	*ASIPCI_DEVICE*, else the only card.

*--listen* _address_:_port_
	A numeric address, such as 0.0.0.0:502 or [::1]:502; up to 8 times. An IPv6
	address takes only IPv6 clients. Port 0 picks a free one. The default is
	127.0.0.1:502.

*--allow-write* _network_
	Lets an address such as 192.168.1.20, or a network such as 192.168.1.0/24,
	write; up to 32 times. Other clients' writes get exception 01.

*--idle-timeout* _seconds_
	Closes a connection that is silent so long: 1 to 86400, by default 60.

*-h*, *--help*, *--version*
	Show the usage or the version.

# REGISTERS

Numbers count from 0. From 4096 to 5247, add 4096 for circuit 2.
_modbus-registers.md_ in the documentation has every bit.

[[ *Registers*
:[ *Hold*
|  0-16, 17-33
:  Flags and inputs of circuit 1 and 2; written, host flags and outputs
|  2048-2085
:  Device data, and the result of the connection's last function
|  4096-4225
:  Images, parameters, detected profiles, lists and flags
|  4384-4467
:  Permanent parameters, projected profiles and slaves
|  4608-4679
:  Error counters and LCS, which clear on read; offline slaves
|  4864-4866
:  A function and its arguments
|  5120-5247
:  Analog data
|  61440
:  The timeout, in 10 ms
|  63488-63500
:  Status

# LIMITS

64 connections, and 5 s from a request's first byte to its last. A client that
does not read its answers, or sends what is not Modbus/TCP, is disconnected.

# EXIT STATUS

0 after SIGTERM or SIGINT; 1 if it cannot listen, or may not open the card; 2
for wrong usage, or several cards and no *-d*.

# FILES

_/etc/default/asimodbusd_
	Sets *OPTIONS* for _asimodbusd.service_, which is not enabled by default.

# EXAMPLES

Let one PLC drive the plant:

```
asimodbusd --listen 192.168.1.10:502 --allow-write 192.168.1.20
```

Try a client without a card:

```
asisim run -- asimodbusd --listen 127.0.0.1:1502 --allow-write 127.0.0.1
```

# SEE ALSO

*asictl*(1), *asisim*(1), and _modbus.md_ in the documentation, which lists each
difference from the gateway.
