#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
#
# asisim run and asisim serve.
#
# shellcheck disable=SC2016 # The commands that asisim runs expand their own variables.
# shellcheck disable=SC2034,SC2154 # The helpers share job, simulator and started.

load ../helpers

setup()
{
	cd "$BATS_TEST_TMPDIR" || return
	unset ASIPCI_DEVICE ASISIM_CONTROL ASIPCI_PLANT
	started=()
}

write_plant()
{
	cat >line.ini <<-'END'
		[circuit 1]
		mode = protected
		auto-address = no
		offline-slaves = 7B
		[slave 1:7B]
		name = pusher
		profile = S-7.A.7
		id1 = 2
		parameter = 3
	END
}

@test "run returns its command's status" {
	asisim run -- asictl status
	run -7 asisim run -- sh -c 'exit 7'
	run -137 asisim run -- sh -c 'kill -KILL $$'
	refused 127 'cannot run ./nothing' asisim run -- ./nothing
}

@test "run passes a signal on, and keeps the card until the command has ended" {
	background asisim run -- sh -c \
		'trap "asictl get 1:1 >last; exit 9" TERM; touch ready; while sleep 0.05; do :; done'
	eventually test -e ready
	kill "$job"
	finish 9
	prints 0 cat last
}

@test "run keeps its sockets private and leaves nothing behind" {
	mkdir t
	TMPDIR=$PWD/t prints 700 asisim run -- sh -c 'stat -c %a "${ASIPCI_DEVICE%/*}"'
	TMPDIR=$PWD/t asisim run -- sh -c 'echo "${ASIPCI_DEVICE%/*}"' >folder
	[[ ! -e $(<folder) ]]
}

@test "a protocol violation fails a run whose command succeeded" {
	# The card takes a command that the driver knows nothing of, so its next one collides.
	refused 1 'protocol violation*mailbox is busy' asisim run -- sh -c '
		asisim next hang count=0
		for box in 0x1c0 0x1d0 0x1e0 0x1f0; do
			asisim poke $box 0x33 0
			asisim poke $box 0
		done
		asictl control status >/dev/null 2>&1 &
		for try in $(seq 600); do
			asisim violations 2>/dev/null || break
			sleep 0.05
		done
		asisim next clear
		asisim next release
		wait'
}

@test "driver commands keep their own options" {
	run -0 asisim run -- sh -c 'asictl status && asisim driver stats --clear && asisim driver stats'
	contains "$output" 'requests [1-9]*requests 0'
}

@test "--factory wires the slaves without projecting them, and --empty wires none" {
	prints 'config  1 31' asisim run --factory -- \
		sh -c 'for name in mode projected active; do asisim state 2 $name; done'
	prints '' asisim run --empty -- asisim slaves
}

@test "--set and --do come before the driver" {
	prints level asisim run --set lcs=level -- asisim set lcs
	prints 5 asisim run --do 'poke 0x61 0xaf' -- asictl get --outputs 1:3
	refused 2 '--set lcs=often: expected edge|level' asisim run --set lcs=often -- true
	refused 2 '--do unplug 1:9: no slave' asisim run --do 'unplug 1:9' -- true
}

@test "with --stepped time passes only by step" {
	prints '00 10' asisim run --stepped -- \
		sh -c 'asisim input 1:1=1; asisim peek 0x80; asisim step 2ms; asisim peek 0x80'
}

@test "a plant file gives the wiring, the settings and the names" {
	write_plant
	prints '1:7B S-7.A.7 id1=2 active input=0 output=0 3 0 7B config 4' asisim run line.ini -- sh -c '
		cd /
		asisim slaves
		asisim parameter 1:7B
		asisim state 1 auto-address
		asisim state 1 offline-slaves
		asisim state 2 mode
		asictl set pusher=4
		asisim output 1:7B'
	prints 'config 7' asisim run --factory line.ini -- \
		sh -c 'asisim state 1 mode; asisim parameter 1:7B'
}

@test "a bad plant file is refused with its line" {
	write_plant
	echo 'colour = red' >>line.ini
	refused 2 'line.ini:10:' asisim run line.ini -- touch ran
	refused 2 'none.ini' asisim run none.ini -- touch ran
	[[ ! -e ran ]]
}

@test "wrong usage is named" {
	refused 2 'put it after --' asisim run
	refused 2 'a command goes after --' asisim run asictl status
	refused 2 'unknown option --fast' asisim run --fast -- true
	refused 2 'give one of the two' asisim run --empty line.ini -- true
	refused 2 'too long for a socket' asisim serve --socket "$(printf '%0120d' 1)"
	refused 4 'ASISIM_CONTROL is not set' asisim slaves
	ASISIM_CONTROL=$PWD/none refused 4 'no simulator answers' asisim slaves
	refused 4 'no card 1' asisim run -- asisim --card 1 slaves
}

@test "serve prints variables that a shell can take, and cleans up" {
	background asisim serve --socket "it's" >variables
	eventually grep -q ASISIM_CONTROL variables
	(
		# shellcheck disable=SC1091
		source ./variables
		cd /
		asisim input 1:2=3
		asictl wait 1:2=3 --timeout 30s
	)
	kill "$job"
	finish 0
	prints variables ls
}

@test "serve takes over from a killed simulator, but from nothing else" {
	echo precious >file
	refused 1 'in use' asisim serve --socket file
	prints precious cat file

	start_simulator
	refused 1 'in use' asisim serve --socket card
	asictl status
	kill -KILL "$simulator"
	finish 137 "$simulator"
	start_simulator
	asictl status
}
