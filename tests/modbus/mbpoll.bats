#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only

load ../cli/helpers
load mbpoll

setup()
{
	card_setup
	start_daemon
}

@test "mbpoll exchanges cyclic data" {
	asisim input 1:1=1 1:2=6 2:1=8
	eventually prints '3000 0860' get 0 2
	eventually prints '3000 0100' get 17 2 3
	put 0 0 0x0c01
	put 25 0x000f
	asisim wait 1:1=3 1:3=8 2:31=15
}

@test "mbpoll reads the device data and the status block" {
	prints '6173 6970 6369' get 2064 3
	prints '0001 0000' get 2084 2
	prints 1770 get 61440
	prints '0000 0000' get 62464 2
	prints '000D 0022 0022' get 63488 3
	prints '4153 2D69' get 64512 2
}

@test "mbpoll works the images, lists and flags" {
	asisim input 1:1=1 1:2=6
	eventually prints 1006 get 4096
	put 8208 0x9000
	asisim wait 2:1=9
	put 4128 0x3fff
	prints 3 asisim parameter 1:1
	prints 3FFF get 4128
	prints 'FF07 FF00 FF08' get 4145 3
	prints '2E30 0000 2000 0000 2E30 0000 2000 0000 0000' get 4208 9
	put 4225 1
	eventually prints '0121 0001' get 4224 2
}

@test "mbpoll writes permanent data" {
	invoke 1 1
	put 4384 0x5fff
	put 4407 0xff03
	put 4464 0xae30
	prints 5FFF get 4384
	prints FF03 get 4407
	prints '1 2 3 5 5B 7 12 13' asisim state 1 projected
}

@test "mbpoll reads diagnostics once" {
	asisim noise 1:2 5
	asisim power 1 dip
	prints '0000 0005' get 4609 2
	prints '0000 0000' get 4609 2
	eventually prints 0100 get 4672
	prints 0000 get 4672
	put 4676 0x0200
	prints 1 asisim state 1 offline-slaves
}

@test "mbpoll exchanges analog data" {
	asisim input 1:12.ch1=0x1234
	eventually prints '0000 1234' get 5168 2
	put 5172 7 0xffff
	asisim wait 1:13.ch0=7 1:13.ch1=-1
}

@test "mbpoll understands the exceptions" {
	fails 'Illegal function' poll -t 0 -r 0 127.0.0.1
	fails 'Illegal data address' get 34
	fails 'Illegal data value' put 61440 2
	fails 'server failure' put 62480 1
	background asictl set --hold 1:3=1
	asisim wait 1:3=1
	fails 'is busy' put 1 0x000f
}

@test "mbpoll commissions a factory-state circuit" {
	commission_with_mbpoll
}
