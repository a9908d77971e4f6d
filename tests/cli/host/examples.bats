# SPDX-License-Identifier: GPL-2.0-only
#
# The programs under examples/.

# shellcheck disable=SC2154 # The helpers set job.

load ../helpers

start_control_loop()
{
	background control-loop
	asisim input 1:2.0=1
	asisim wait 1:3=1
}

@test "the control loop follows its sensor, and closes the valve when it is lost" {
	start_control_loop
	refused 1 'claimed by "control-loop"' asictl set 1:3=0
	asisim input 1:2.0=0
	asisim wait 1:3=0
	asisim input 1:2.0=1
	asisim wait 1:3=1
	asisim unplug 1:2
	asisim wait 1:3=0
}

@test "a clean stop of the control loop closes the valve and disarms" {
	local signal

	for signal in INT TERM; do
		start_control_loop
		kill -"$signal" "$job"
		finish 0
		prints 0 asisim output 1:3
		prints 0 asisim watchdog enabled
	done
}

@test "a crash of the control loop trips the watchdog" {
	start_control_loop
	kill -KILL "$job"
	asisim wait 1:3=0
	asisim until 1 counters watchdog-trips
}

@test "the event loop prints events until its input ends" {
	local keys

	mkfifo keyboard
	background sh -c 'exec event-loop <keyboard >events'
	exec {keys}>keyboard
	asisim flap 1:2.0 50ms
	logged '^input circuit=1 slaves="2" value=1$'
	asisim flap off
	asisim unplug 2:31
	logged '^slave-lost circuit=2 slaves="31"'
	exec {keys}>&-
	finish 0
}
