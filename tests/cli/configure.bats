# SPDX-License-Identifier: GPL-2.0-only
#
# Parameters, modes, options, addresses, the PLC and the service commands.

load helpers

@test "param sends, echoes, reads and stores" {
	asisim unplug 1:1
	asisim plug 1:1 S-7.0.F echo=0x7
	prints 3 asictl param 1:1 0xB
	prints 11 asisim parameter 1:1
	prints 11 asictl param 1:1
	prints 15 asictl param 1:1 --permanent
	asictl param --store 1
	prints '{"slave":"1:5B","parameter":2,"permanent":true,"echo":2}' \
		json . param 1:5B 2 --permanent

	asisim unplug 1:1 1:3 1:5B
	refused 1 '1:3 is not active' asictl param 1:3 1
	refused 1 '1:3 is not active' asictl param 1:3
	refused 2 'give 0 to 15' asictl param 1:2 16
	prints '' asictl param 1:3 6 --permanent
	asisim plug 1:1
	asisim plug 1:3
	asisim plug 1:5B
	prints 11 asisim parameter 1:1
	prints 6 asisim parameter 1:3
	prints 2 asisim parameter 1:5B
}

@test "a new slave gets an address and an ID1, and its circuit is adopted" {
	write_names
	asictl mode 1 config
	prints config asisim state 1 mode
	prints config asictl mode 1
	prints '{"circuit":2,"mode":"protected"}' json . mode 2

	asisim plug 1:0 S-7.0.F
	refused 1 'waiting at address 0' asictl mode 1 protected
	refused 1 'cannot move 1:2 to 9: *waiting at address 0' asictl address 1:2 9
	refused 1 'already has the new address' asictl address 1:0 2
	refused 2 'on the other circuit' asictl address 1:0 2:7
	asictl --plant line.ini address 1:0 spare
	asictl address 1:5b 11A
	asictl id1 1:7 0xE
	contains "$(asisim slaves)" '1:7 S-7.0.F id1=E active' '1:11A S-7.A.7'

	prints 'Circuit 1 is in protected mode with 8 slaves: 1 2 3 5 7 11 12 13' asictl adopt 1
	contains "$(asisim state 1)" mode=protected 'projected=1 2 3 5 7 11 12 13'
	eventually asictl status

	asictl mode 2 config
	asisim next refuse SE opcode=0x14
	refused 1 'the slave is now at 2:0' asictl address 2:1 4
}

@test "offline drops one circuit's outputs, and online brings them back" {
	asictl set 1:3=5 2:31=6
	asictl offline 1
	prints '0 6' asisim output 1:3 2:31
	refused 1 'offline' asictl set 1:3=1
	prints offline json '.problems[].code' status
	asictl status 2
	asictl online 1
	prints '5 6' asisim output 1:3 2:31
}

@test "options reach the master and read back" {
	write_names
	asictl option 1 auto-address=no
	asictl option 2 data-exchange=off
	asictl option 1 config-ok-delay=30ms
	asictl option 1 offline-slaves=2,pusher --plant line.ini
	contains "$(asisim state 1)" auto-address=0 data-exchange=1 'offline-slaves=2 5B'
	contains "$(asisim state 2)" auto-address=1 data-exchange=0
	prints 03 asisim peek 0x1b9
	prints 'auto-address=no data-exchange=yes offline-slaves=2 5B config-ok-delay=30ms' \
		asictl option 1
	prints no asictl option 2 data-exchange
	prints '[1,false,true,["1:2","1:5B"],30]' json '[.[]]' option 1
	refused 2 'give yes or no' asictl option 1 auto-address=maybe
	refused 2 'give auto-address, data-exchange, offline-slaves or' asictl option 1 los=1
	refused 2 'in steps of 10ms' asictl option 1 config-ok-delay=15ms
	refused 2 'give addresses, or none' asictl option 1 offline-slaves=

	asisim unplug 1:2
	asisim until offline state 1 phase
	run -3 asictl status
	contains "$output" 'circuit 1 is offline*offline-slaves' 'circuit 2 exchanges no data'
	asictl option 1 offline-slaves=none
	asictl online 1
	prints normal asisim state 1 phase
}

@test "control runs the card's PLC and reaches all of its memory" {
	asictl control write 126 1 0x02 0b11 255
	prints '0 1 2 3 255' asictl control read 125 5
	prints '[256,255]' json '[(.bytes | length), .bytes[129]]' control read 0 256
	contains "$(asictl control read 126 4 --hex)" '07e  01 02 03 ff '
	refused 2 'give 1 to 6' asictl control read 250 7
	refused 2 'give 0 to 255' asictl control write 126 9 256
	refused 2 'has addresses 0 to 255' asictl control write 255 9 9
	prints 1 asictl control read 126 1

	asictl control flags ignore-config-errors=yes map-counters=yes
	prints 'ignore-config-errors=yes auto-start=no map-counters=yes' asictl control flags
	asisim input 1:1=6
	asictl control start
	asisim wait 1:1=6
	prints running json .state control status
	refused 1 'PLC program drives the outputs' asictl set 1:3=1

	asictl control stop
	contains "$(asisim plc)" running=0 intact=1
	asictl control reset
	prints 0 asictl control read 126 1
}

@test "dump shows the raw bytes, refresh moves nothing, and reset drops the outputs" {
	asisim input 1:1=1
	asictl set 1:3.3=1
	asisim mark
	contains "$(asictl dump 0x60 3)" '060  ff 7f ff  '
	prints '[1024,127,16]' json '.bytes | [length, .[97], .[128]]' dump
	refused 2 'give 1 to 4' asictl dump 1020 5

	asictl refresh
	contains "$(asisim mailbox)" ' 80 00'
	prints 0 asisim history all changes
	asictl reset
	asisim until normal state 1 phase
	prints 0 asisim output 1:3
}
