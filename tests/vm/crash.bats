# SPDX-License-Identifier: GPL-2.0-only
#
# Programs that crash or hang, judged by what the slaves see.
#
# shellcheck disable=SC2154 # The helpers set job.

load safety

# Gives 1:2, which shares a byte with 1:3, outputs, and 1:12 analog ones.
setup_file()
{
	asisim unplug 1:2 1:12
	asisim plug 1:2 S-8.0.F
	asisim plug 1:12 S-7.3.6
	asisim project 1
}

one_of_two_hangs()
{
	local hung

	asictl set 2:31=15 1:12.ch1=-300
	stubborn 3 5 "$TIMEOUT_MS"
	hung=$job
	stubborn 2 9 "$TIMEOUT_MS"
	stubborn 13 700

	kill -STOP "$hung"
	await_offline
	asisim mark
	kill -CONT "$hung"
	answered 3 'ok ETIME'
	answered 2 'ok ETIME'
	nothing_moved
	prints "tripped by \"stubborn\" (pid $hung)" asictl watchdog status

	# All three are still trying, and someone else's recovery is not theirs.
	latched_until_recovered
	prints 'ok ETIME ok ETIME ok ETIME' cat answers.2 answers.3 answers.13
}

# The driver has the time that the masters need to find their slaves. A busy host may hold the
# guest up for longer than the usual 30 ms.
kick_races_the_trip()
{
	stubborn 3 5 "$TIMEOUT_MS"
	asisim set detection-time=2s
	asisim mark
	asisim card watchdog-race
	answered 3 'ok ETIME'
	prints 1 asisim watchdog expired
	asisim set detection-time=20ms
	prints 1 asisim history 1:3 changes
	latched_until_recovered
}

# How often the card has been given this command since "asisim mailbox clear".
issued()
{
	asisim mailbox | grep -c "^. $1" || true
}

@test "after each of 20 SIGKILLs the claimed outputs go safe, and the neighbours never move" {
	prints 'safe after 20 kills' vm-kills 20 1
}

# bats test_tags=stress
@test "the same after each of 200 SIGKILLs" {
	prints 'safe after 200 kills' vm-kills 200 2
}

# bats test_tags=stress
@test "the same without interrupts" {
	load_driver ids=e159:0001 poll=1
	prints 'safe after 20 kills' vm-kills 20 3
}

@test "a healthy program does not hide a hung one, and nothing moves when that continues" {
	one_of_two_hangs
}

# bats test_tags=stress
@test "the same if the card needs the offline flag after a trip, and refuses inactive slaves" {
	asisim set watchdog-recovery=manual analog-inactive=refuse
	one_of_two_hangs
}

@test "a kick that races the trip restarts nothing" {
	kick_races_the_trip
}

# bats test_tags=stress
@test "nor if the card needs the offline flag, and its event word clears on reading" {
	asisim set watchdog-recovery=manual event-word=clear-on-read
	kick_races_the_trip
}

# bats test_tags=stress
@test "nor without interrupts" {
	load_driver ids=e159:0001 poll=1
	kick_races_the_trip
}

# bats test_tags=stress
@test "a trip from before the module was loaded is latched, under both readings" {
	local reading

	for reading in auto manual; do
		asisim set watchdog-recovery=$reading
		asictl set 1:3=5 1:13.ch2=500
		unload_driver
		asisim poke 0x1ba 1 5
		await_offline
		asisim mark
		load_driver ids=e159:0001
		nothing_moved
		latched_until_recovered
	done
}

# bats test_tags=stress
@test "reloading the module neither stops a crashed program's watchdog nor ends its trip" {
	asictl set 2:31=15
	stubborn 3 5 "$TIMEOUT_MS"
	crash "$job"
	load_driver ids=e159:0001
	await_offline
	load_driver ids=e159:0001
	latched_until_recovered
}

# bats test_tags=stress
@test "a recovery that is killed midway leaves the trip latched, and the next one completes" {
	asictl set 2:31=15 1:13.ch0=500
	stubborn 3 5 "$TIMEOUT_MS"
	asisim card watchdog-race
	shows watchdog tripped

	asisim set detection-time=2s
	background asictl watchdog recover
	asisim until --timeout 60s 0 watchdog enabled
	crash "$job"
	asisim set detection-time=20ms
	latched_until_recovered
}

# bats test_tags=stress
@test "the safe values follow an analog write that the card finishes after the crash" {
	stubborn 13 700
	asisim next hang opcode=0x21
	asisim until idle next
	crash "$job"
	asisim next release
	asisim wait 1:13.ch0=0 1:13.ch3=0
	asisim mark
	nothing_moved
}

# bats test_tags=stress
@test "safe analog values that the card never answers are sent again" {
	background asictl set 1:13.ch0=700 --hold
	asisim wait 1:13.ch0=700
	asisim next hang opcode=0x21
	crash "$job"
	asisim wait 1:13.ch0=0 --timeout 30s
	asisim next release
}

# bats test_tags=stress
@test "an analog slave that was away during the crash ends up safe" {
	asisim set analog-inactive=refuse
	background asictl set 1:13.ch0=700 --hold
	asisim wait 1:13.ch0=700
	asisim unplug 1:13
	crash "$job"
	asisim plug 1:13
	eventually prints 0 asictl get --outputs 1:13.ch0
	asisim wait 1:13.ch0=0
}

# bats test_tags=stress
@test "a claim holds off making a missing slave an offline slave, unless forced" {
	stubborn 3 5
	asisim unplug 1:1
	asictl option 1 offline-slaves=2
	refused 1 '1:3 is claimed by "stubborn"*--force' asictl option 1 offline-slaves=1
	prints 5 asisim output 1:3
	asictl option 1 offline-slaves=1 --force
	asisim wait 1:3=0
	asisim plug 1:1
}

@test "a caller killed in mid-command is gone at once, and its late answer reaches no one" {
	asisim next hang opcode=0x05
	background asictl param 1:1 3
	asisim until --timeout 60s idle next
	crash "$job"

	prints 5 asictl param 2:1 5
	asisim next release
	eventually prints 3 asisim parameter 1:1
	prints 6 asictl param 2:1 6
}

# bats test_tags=stress
@test "a caller interrupted in mid-command gets its answer, and the command runs once" {
	asisim mailbox clear
	asisim next hang opcode=0x03
	background asictl param 1:1 3 --permanent
	asisim until --timeout 60s idle next
	kill -STOP "$job"
	asisim next release
	kill -CONT "$job"
	finish 0
	prints 1 issued 03
}

# bats test_tags=stress
@test "a killed holder of the configuration lock hands it on, and a killed waiter does nothing" {
	local holder waiter

	asisim mailbox clear
	asisim next hang opcode=0x03
	background asictl param 1:1 2 --permanent
	holder=$job
	asisim until --timeout 60s idle next
	background asictl param 2:1 4 --permanent
	waiter=$job
	asleep "$waiter"
	background asictl param 1:3 5 --permanent
	asleep "$job"

	crash "$waiter" "$holder"
	asisim next release
	finish 0
	prints 2 issued 03
	prints 2 asictl param 1:1 --permanent
	prints 5 asictl param 1:3 --permanent
	prints 15 asictl param 2:1 --permanent
}

# bats test_tags=stress
@test "a command without an answer fails, holds up no one, and its mailbox rests until it ends" {
	local box

	stubborn 3 5
	asisim mailbox clear
	asisim next hang opcode=0x05
	refused 1 'answer' asictl param 1:1 3
	box=$(asisim mailbox | awk '$2 == "05" { print $1 }')

	asisim mailbox clear
	prints 5 asictl param 2:1 5
	run ! eval "asisim mailbox | grep ^$box"
	asisim next release
	eventually eval "asisim mailbox | grep ^$box"
	answered 3 ok
	prints "no answer to command 05h in mailbox $box" driver_log
}
