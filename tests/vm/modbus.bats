#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
#
# asimodbusd on the real module, with mbpoll as its client.
#
# vm: --cards 2
#
# shellcheck disable=SC2154 # start_daemon sets daemon.

load ../cli/helpers
load ../modbus/mbpoll

FIRST=0000:00:04.0
DRIVER=/sys/bus/pci/drivers/asipci

setup()
{
	export ASIPCI_DEVICE=$FIRST
	card_setup
}

@test "mbpoll commissions a factory-state circuit on the real module" {
	start_daemon
	commission_with_mbpoll
}

@test "a killed daemon leaves its outputs safe, and a local program's alone" {
	start_daemon
	background asictl set --hold 1:3=5
	asisim wait 1:3=5
	put 0 0 0x0f00
	put 5172 100
	fails 'is busy' put 1 0x0001
	asisim wait 1:1=15 1:13.ch0=100
	kill -KILL "$daemon"
	asisim wait 1:1=0 1:13.ch0=0
	prints 5 asisim output 1:3
}

@test "the daemon waits for its own card, whichever number that comes back with" {
	local second=0000:00:08.0

	start_daemon -d 0
	put 1 0x0f00
	asisim wait 1:1=15
	echo $FIRST >$DRIVER/unbind
	asisim wait 1:1=0
	eventually grep -q 'no card' daemon.log

	echo $second >$DRIVER/unbind
	echo $second >$DRIVER/bind
	eventually asictl -d 0 status
	fails 'Target device failed to respond' get 0
	echo $FIRST >$DRIVER/bind
	eventually put 1 0x0800
	asisim wait 1:1=1
	prints 0 asisim --card 1 output 1:1
}

@test "by default the daemon listens on loopback port 502 and is read-only" {
	# shellcheck disable=SC2034 # get and put use it.
	local port=502

	background asimodbusd
	eventually prints 0022 get 63489
	fails 'Illegal function' put 1 0x0f00
	# shellcheck disable=SC2016
	prints 0100007F:01F6 awk '$4 == "0A" { print $2 }' /proc/net/tcp*
}

@test "it serves IPv6, where only IPv6 networks may write" {
	local port=1502

	[[ -e /proc/net/if_inet6 ]] || skip "this kernel has no IPv6"
	background asimodbusd --listen "[::1]:$port" --listen "127.0.0.1:$port" --allow-write ::1
	eventually poll -t 4 -r 61440 ::1 6000
	fails 'Illegal function' put 61440 100
	prints 1770 get 61440
}
