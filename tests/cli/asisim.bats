#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
#
# Working the plant from the shell: over a socket on the host, over a serial port in the VM.

load helpers

@test "the built-in plant is healthy" {
	prints '1 2 3 5 5B 12 13' asisim state 1 active
	prints '1 31' asisim state 2 active
	prints protected asisim state 1 mode
	asisim until 1 state 1 config-ok
}

@test "the card has seen a change by the time that its command returns" {
	asisim --no-wait input 1:2=9
	asisim input 1:1=5
	prints '50 09' asisim peek 0x80 2
	asisim unplug 1:2
	prints 2A asisim peek 0
	asisim plug 1:2
	prints 2E asisim peek 0
}

@test "output tells what the slave sees" {
	asictl set 1:3=5 1:13.ch1=-2
	prints '5 1 0 -2' asisim output 1:3 1:3.2 1:1 1:13.ch1
}

@test "wait returns once the slaves see the outputs" {
	background asisim wait 1:3=0b110 1:13.ch0=0xffff --timeout 60s
	asictl set 1:3=6 1:13.ch0=-1
	finish 0
}

@test "wait and until time out with what they saw" {
	refused 3 'output 1:3 gives "0", not "6"' asisim wait 1:3=6 --timeout 50ms
	refused 3 'gives "normal", not "offline"' asisim until --timeout 50ms offline state 1 phase
	refused 1 'no slave is plugged in at 1:9' asisim wait 1:9=0 --timeout 50ms
}

@test "a mistake is named, and changes nothing" {
	refused 2 'from 0 to 15, not "16"' asisim input 1:1=1 1:2=16
	refused 1 '1:3 has no input D0' asisim input 1:1=1 1:3=1
	refused 2 'like 1:5=3, not "1:3=16"' asisim wait 1:3=16
	refused 2 'unknown command "frob"' asisim frob
	refused 2 'unknown option --frob' asisim --frob slaves
	refused 2 'holds a space' asisim input '1:1=1 1:2=1'
	refused 2 'at most' asisim input "1:1=$(printf '%05000d' 1)"
	prints '00 00' asisim peek 0x80 2
}

@test "clients side by side each get their own answer" {
	local address pids=()

	asisim input 1:1=1 1:2=2 1:5A=3
	for address in 0x80=10 0x81=02 0x82=30 0x83=00 0x80=10 0x81=02 0x82=30 0x83=00; do
		background prints "${address#*=}" asisim peek "${address%=*}"
		pids+=("$job")
	done
	for job in "${pids[@]}"; do
		finish 0
	done
}
