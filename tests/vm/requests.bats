# SPDX-License-Identifier: GPL-2.0-only
#
# The kernel interface, used wrongly and at its limits, by 64-bit and 32-bit programs.

load safety

# harmless WAY: no such call of vm-requests changes anything, or leaves a line in the log.
harmless()
{
	asictl set 1:3=9
	asisim wait 1:3=9
	asisim mark
	asisim counters clear
	vm-requests "$1"
	vm-requests-32 "$1"
	contains "$(asisim history all)" $'changes=0\nor' 'analog-changes=0' 'drops=0'
	contains "$(asisim counters)" 'eeprom-writes=0' 'resets=0'
	prints 15 asisim parameter 1:1
	prints 02 asisim peek 0x1b9
	prints '' driver_log
}

@test "a bad pointer, or an argument that cannot take the answer, changes nothing" {
	harmless pointers
}

@test "any byte of padding that is not zero is refused" {
	harmless padding
}

@test "a field out of range or an unknown flag is refused" {
	harmless ranges
}

@test "a read-only handle sees everything and changes nothing" {
	harmless read-only
}

@test "an unknown request is refused" {
	harmless unknown
}

@test "every request works at a page's edge and unaligned, from 64 and from 32 bits" {
	local program

	for program in vm-requests vm-requests-32; do
		asictl set 1:13.ch1=0
		$program valid
		asisim wait 1:3=6 1:13.ch1=-77
		prints 3 asisim parameter 1:1
		prints 0 asisim state 2 auto-address
	done
}

@test "the 129th handle is refused with the reason, until one is closed" {
	local handle

	for _ in {1..128}; do
		exec {handle}</dev/asipci0
	done
	refused 1 128 asictl get 1:1
	exec {handle}<&-
	asictl get 1:1
	prints '' driver_log
}

# bats test_tags=stress
@test "a plant in uproar leaves nothing in the kernel's log" {
	start_monitor
	asisim flap 1:2 15ms 60
	asisim flap 2:1.0 2ms 400
	asisim noise 1:1 255
	asisim power 2 dip 50ms
	asisim fault 1:3 on
	asisim next refuse NOK count=10
	logged ' peripheral-fault '
	asisim until --timeout 60s idle next
	asisim fault 1:3 off
	asisim flap off
	prints '' driver_log
}
