# SPDX-License-Identifier: GPL-2.0-only
#
# set --hold, --for and --watchdog, and the watchdog command.

# shellcheck disable=SC2154 # The helpers set job.

load helpers

@test "a hold keeps others out, and a clean stop drops its targets and disarms" {
	local signal

	asictl set 1:3.3=1 1:13.ch3=44
	for signal in INT TERM; do
		asisim mark
		background asictl set 1:3.0=1 1:13.ch0=900 --hold --watchdog 2.5s --name 'oven door'
		asisim wait 1:3=9 1:13.ch0=900
		refused 1 "1:3 is claimed by \"oven door\" (pid $job)" asictl set 1:3=0
		prints "armed oven door $job" json '.state, .owner[]' watchdog status

		kill -"$signal" "$job"
		finish 0
		prints '8 0 44' asisim output 1:3 1:13.ch0 1:13.ch3
		prints 8 asisim history 1:3 and
		prints 0 asisim watchdog enabled
	done
	prints off asictl watchdog status

	# What was spared has not become a safe value, which the driver would bring back.
	asictl reset
	eventually asictl status
	prints '0 0' asisim output 1:3 1:13.ch3
}

@test "a crash sets the held slave safe and trips the watchdog, and nothing restarts" {
	asictl set 1:1=15 1:3.3=1
	asictl watchdog recover 2>message
	contains "$(<message)" 'has not tripped'

	background asictl set 1:3.0=1 --hold
	asisim wait 1:3=9 1:1=15
	kill -KILL "$job"
	asisim wait 1:3=0 1:1=15

	background asictl set 1:3.0=1 --hold --watchdog 1s
	asisim wait 1:3=1
	kill -KILL "$job"
	asisim until offline state 1 phase
	asisim mark
	prints "tripped by \"asictl\" (pid $job)" asictl watchdog status
	refused 1 'watchdog has tripped' asictl set 1:3=1
	refused 1 'watchdog has tripped' asictl online 1
	prints watchdog-tripped json '.problems[].code' status

	asictl watchdog recover
	prints normal asisim state 1 phase
	prints 0 asisim history all or
}

@test "a hold that hangs trips the watchdog, and fails when it wakes" {
	asictl set 1:3.3=1
	background asictl set 1:3.0=1 --hold --watchdog 1s 2>message
	asisim wait 1:3=9
	kill -STOP "$job"
	asisim until offline state 1 phase
	asisim mark
	asictl watchdog recover
	kill -CONT "$job"
	finish 1
	contains "$(<message)" 'stopped holding: the watchdog has tripped'
	prints 0 asisim history all or
	prints 0 asisim watchdog enabled
}

@test "a pulse outlasts its watchdog's timeout, ends safe and spares the other bits" {
	local begin end

	asictl set 1:3.3=1
	asisim mark
	begin=$(asisim time)
	asictl set 1:3.0=1 --for 1.2s --watchdog 1s
	end=$(asisim time)
	((end - begin >= 1200000000))
	prints 8 asisim output 1:3
	contains "$(asisim history 1:3)" $'changes=2\n' 'or=9' 'and=8' 'drops=0'

	# It dies of the signal, so that a shell's loop of pulses ends too.
	background asictl set 1:3.0=1 --for 1h --watchdog 2.5s
	asisim wait 1:3=9
	kill -TERM "$job"
	finish 143
	prints 8 asisim output 1:3
	prints 0 asisim watchdog enabled
}

@test "a hold that is refused changes nothing" {
	asictl set 1:3=6
	asisim mark
	refused 1 '1:9 is ' asictl set 1:3=1 1:9=1 --hold
	refused 2 'cannot name a claim' asictl set 1:3=1 --hold --watchdog 1s --name $'a\nb'
	refused 2 'give 10ms to 2.55s' asictl set 1:3=1 --hold --watchdog 3s
	refused 2 'add --hold or --for' asictl set 1:3=1 --watchdog 1s
	refused 2 '"500" is not a duration' asictl set 1:3=1 --for 500
	refused 2 'needs a length' asictl set 1:3=1 --for 0ms
	asisim next refuse NOK opcode=0x21
	refused 1 '(NOK)' asictl set 1:3=1 1:13.ch0=1 --hold --watchdog 1s
	prints 0 asisim history all changes
	prints 0 asisim watchdog enabled
}

@test "a claim holds off whatever would drop its outputs, unless forced" {
	local command

	background asictl set 1:3=1 --hold 2>message
	asisim wait 1:3=1
	asisim mark
	for command in 'offline 1' 'address 1:2 9' 'id1 1:2 3' 'control start' reset; do
		# shellcheck disable=SC2086 # Its words.
		refused 1 '1:3 is claimed by "asictl"*--force' asictl $command
	done
	prints 0 asisim history all drops
	prints asictl json '.slaves[] | select(.slave == "1:3").owner.name' slaves

	asictl offline 2
	asictl offline 1 --force
	prints 0 asisim output 1:3
	eventually grep -q 'circuit 1 went offline' message
}
