# SPDX-License-Identifier: GPL-2.0-only
#
# get, set and wait.

# shellcheck disable=SC2154 # The helpers set job.

load helpers

has_read_profiles()
{
	[[ $(asisim mailbox) == *[A-D]' 0B '* ]]
}

# Returns once the waiter queues events, which it does before it asks for the profiles.
start_waiter()
{
	asisim mailbox clear
	background asictl wait "$@"
	eventually has_read_profiles
}

@test "get reads each slave's own inputs, as slaves, bits and channels" {
	asisim input 1:1=3 1:2=10 1:5A=4 1:5B=9 2:1=12 1:12.ch0=-32768 1:12.ch3=32000
	prints '3 10 4 4 9 12' asictl get 1:1 1:2 1:5 1:5a 1:5B 2:01
	prints '0 1 1 -32768 32000' asictl get 1:2.0 1:2.1 1:5b.3 1:12.ch0 1:12.CH3
	prints '{"values":[{"target":"1:5B.0","name":null,"direction":"input","value":1}]}' \
		json . get 1:5b.0

	asisim unplug 1:2
	refused 1 '1:2 is *' asictl get 1:1 1:2
	refused 1 'not an input*--outputs' asictl get 1:3.0
}

@test "set changes its targets and no neighbour, and the values stay" {
	asictl set 1:1=0xA 1:3=0b0101 1:5B=7 2:31=010 1:13.ch1=-2000 1:13.ch3=0x7fff
	prints '10 5 0 7 0 10 0 -2000 0 32767' \
		asisim output 1:1 1:3 1:5A 1:5B 2:1 2:31 1:13.ch{0,1,2,3}

	asictl set 1:3.0=off 1:3.1=ON 1:13.ch0=7
	prints '10 6 7 -2000' asisim output 1:1 1:3 1:13.ch0 1:13.ch1
	prints '6 1 -2000' asictl get --outputs 1:3 1:3.2 1:13.ch1
}

@test "set is all or nothing, and each bad input has its own message" {
	local good=(1:1=15 1:13.ch0=99)

	refused 2 'circuit out of range; give 1 or 2' asictl set "${good[@]}" 3:1=1
	refused 2 'address out of range; give 0 to 31' asictl set "${good[@]}" 1:32=1
	refused 2 'bit out of range; give 0 to 3' asictl set "${good[@]}" 1:3.4=1
	refused 2 'channel out of range' asictl set "${good[@]}" 1:13.ch4=1
	refused 2 '1:3: "16" is out of range; give 0 to 15' asictl set "${good[@]}" 1:3=16
	refused 2 'a bit takes 0, 1, on or off' asictl set "${good[@]}" 1:3.0=2
	refused 2 'give -32768 to 32767' asictl set "${good[@]}" 1:13.ch1=32768
	refused 2 'is not a number' asictl set "${good[@]}" 1:3=5x
	refused 2 'lacks a value' asictl set "${good[@]}" 1:3=
	refused 2 'two different values' asictl set "${good[@]}" 1:1.0=0
	refused 2 'unknown option --hodl' asictl set "${good[@]}" --hodl
	refused 1 '1:9 is *' asictl set "${good[@]}" 1:9=1
	refused 1 '1:2 has no outputs' asictl set "${good[@]}" 1:2=1
	refused 1 '1:5B.3 is not an output' asictl set "${good[@]}" 1:5B.3=1
	contains "$(asisim history all)" $'changes=0\n' 'analog-changes=0'
}

@test "wait ends on its own value, and says what it saw after a timeout" {
	asictl wait 1:2=0 --timeout 0
	refused 3 'timed out after 50ms: 1:2.1 is 0, not 1' asictl wait 1:2.1=1 --timeout 50ms

	start_waiter 1:5B.1=1
	asisim input 1:5A=2 1:5B=1 2:1=15
	asictl wait 1:5B=1 --timeout 30s
	kill -0 "$job"
	asisim input 1:5B=3
	finish 0

	start_waiter 1:12.ch2=1000 --or-more
	asisim input 1:12.ch2=1001
	finish 0
	asictl wait 1:12.ch2=1002 --or-less --timeout 0
	refused 3 'is 1001, not 1000 or less' asictl wait 1:12.ch2=1000 --or-less --timeout 0

	start_waiter --outputs 1:3=4
	asictl set 1:3.2=1
	finish 0
}

@test "wait sees a pulse that came and went while it was held up" {
	start_waiter 1:2.0=1 --timeout 30s
	kill -STOP "$job"
	asisim input 1:2.0=1
	prints 1 asictl get 1:2.0
	asisim input 1:2.0=0
	prints 0 asictl get 1:2.0
	kill -CONT "$job"
	finish 0
}

@test "wait does not take a lost sensor for one that is off" {
	asisim input 1:2.0=1
	start_waiter 1:2.0=0 2>message
	asisim unplug 1:2
	finish 1
	contains "$(<message)" 'cannot wait for 1:2.0: 1:2 is '
}

@test "names work as addresses do, and a faulty plant file stops only them" {
	write_names
	export ASIPCI_PLANT=line.ini
	asisim input 1:1=1 1:12.ch0=500
	asictl set conveyor.run=1 Pusher.extend=on drive.speed=-5 conveyor.3=1
	prints '9 4 -5' asisim output 1:1 1:5B 1:13.ch1
	prints '1 1 500 1 -5' asictl get conveyor conveyor.start tank.level pusher.extend drive.speed
	prints 'pusher.extend output' json '.values[0] | .name, .direction' get --outputs 1:5B.2
	asictl wait tank.level=500 --timeout 0
	refused 2 'conveyor.start names an input' asictl set conveyor.start=0
	refused 2 'nobody' asictl set conveyor.run=0 nobody=1

	echo 'colour = red' >>line.ini
	refused 2 'line.ini:22: *give the address' asictl set conveyor.run=0
	prints 9 asisim output 1:1
	asictl set 1:1=0
	prints 0 asisim output 1:1
	asictl status 2>message
	contains "$(<message)" 'showing no names: line.ini:22'
	refused 2 'line.ini:22' asictl --plant line.ini status
}
