# SPDX-License-Identifier: GPL-2.0-only
#
# Four cards that differ as real ones may, on one interrupt line.
#
# shellcheck disable=SC2154 # The helpers set job, and run sets stderr.
#
# vm: --cards 4
# vm: --card 1 --bars memory --set event-word=clear-on-read
# vm: --card 2 --bars io --set release-reads=3
# vm: --card 3 --bars io --set event-word=clear-on-read

load helpers

teardown()
{
	local card

	stop_started
	for card in 0 1 2 3; do
		asisim --card $card violations || return
	done
}

# woken_by_interrupts CARD
woken_by_interrupts()
{
	local taken raised

	taken=$(interrupts_taken)
	raised=$(asisim --card "$1" counters interrupts)
	prints 'woken 20 times' vm-waiter "$1" 20
	prints 0 cat "/sys/class/asipci/asipci$1/polling"
	at_least $(($(asisim --card "$1" counters interrupts) - raised)) 20
	# The driver's slow poll may now and then get there first.
	at_least $(($(interrupts_taken) - taken)) 10
}

@test "four cards are listed, and share one interrupt line" {
	run -0 asictl list
	contains "$output" 'asipci0*0000:00:04.0' 'asipci1*0000:00:08.0' 'asipci2*0000:00:0c.0' \
		'asipci3*0000:00:10.0'
	run -0 grep asipci /proc/interrupts
	same "${#lines[@]}" 1
	contains "$output" 'asipci*asipci*asipci*asipci'
}

@test "with several cards and no -d, asictl asks which, and no output changes" {
	local card

	for card in 0 1 2 3; do
		asisim --card $card mark
	done
	run --separate-stderr asictl set 1:3=9
	((status != 0))
	contains "$stderr" ' -d'
	for card in 0 1 2 3; do
		prints 0 asisim --card $card history all changes
	done
}

@test "a card is found by number, node, link, PCI address and ASIPCI_DEVICE" {
	asictl -d 0 set 1:3=1
	asictl -d /dev/asipci1 set 1:3=2
	asictl -d /dev/asipci/by-path/pci-0000:00:0c.0 set 1:3=3
	asictl -d 0000:00:10.0 set 1:3=4
	ASIPCI_DEVICE=2 asictl set 1:1=5
	asisim --card 0 wait 1:3=1 1:1=0
	asisim --card 1 wait 1:3=2 1:1=0
	asisim --card 2 wait 1:3=3 1:1=5
	asisim --card 3 wait 1:3=4 1:1=0
}

@test "a card that is not there is refused" {
	refused 4 'no card "4"' asictl -d 4 get 1:1
}

@test "a memory-only card works" {
	[[ ! -e /sys/bus/pci/devices/$(pci 1)/resource0 ]]
	works 1
}

@test "an I/O-only card works" {
	[[ ! -e /sys/bus/pci/devices/$(pci 2)/resource1 ]]
	works 2
}

@test "a card with both BARs is driven through memory" {
	prints 2 grep -c asipci /proc/iomem
	prints 2 grep -c asipci /proc/ioports
	works 0
}

@test "an interrupt wakes a waiter if the event word must be cleared" {
	woken_by_interrupts 0
}

@test "an interrupt wakes a waiter if the event word clears on reading" {
	woken_by_interrupts 1
}

@test "an interrupt wakes a waiter if the card is slow to release it" {
	woken_by_interrupts 2
}

@test "four cards interrupt at once, and each wakes its own waiter" {
	local card waiters=()

	for card in 0 1 2 3; do
		asisim --card $card flap 2:1.0 20ms
		background vm-waiter $card 20
		waiters+=("$job")
	done
	for card in 0 1 2 3; do
		finish 0 "${waiters[card]}"
		asisim --card $card flap off
	done
}

@test "62 addresses on both circuits read their own input and drive their own output only" {
	prints '124 slaves' vm-addresses 0 62
}

@test "31 standard slaves on both circuits do so with all four outputs, through I/O ports" {
	prints '62 slaves' vm-addresses 3 31
}

@test "the kernel log is clean" {
	log_is_clean
}
