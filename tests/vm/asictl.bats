# SPDX-License-Identifier: GPL-2.0-only
#
# What asictl does with real nodes and several cards.
#
# vm: --cards 2
# shellcheck disable=SC2154 # The helpers set job.

load helpers

@test "metrics cover every card, in one family each" {
	asictl metrics >text
	prints "asipci_up{card=\"$(pci 0)\"} 1 asipci_up{card=\"$(pci 1)\"} 1" grep ^asipci_up text
	prints 1 grep -c '^# TYPE asipci_up ' text
}

@test "commands that only read need no permission to write" {
	local command

	chmod o+r /dev/asipci0
	for command in info status slaves diag metrics 'get 1:1 1:12.ch0' 'get --outputs 1:13.ch0' \
		'wait 1:1=0' 'watchdog status' 'param 1:1' 'param 1:1 --permanent' 'mode 1' \
		'option 1' 'control status' 'control flags' 'control read 0 1' 'dump 0 1'; do
		# shellcheck disable=SC2086 # Its words.
		as_user stranger asictl -d 0 $command
	done
	refused 1 'no permission*usermod -aG asipci' as_user stranger asictl -d 0 set 1:3=1
	prints 0 asisim output 1:3
	prints 'false true' as_user stranger sh -c "asictl list --json | jq '.cards[] | .error != null'"
	chmod o-r /dev/asipci0
}

@test "monitor follows every card, through unbinding and without the module" {
	start_monitor
	eventually grep -q asipci1 monitor.err
	pci 1 >/sys/bus/pci/drivers/asipci/unbind
	logged "$(pci 1) card-removed"
	asisim unplug 1:2
	logged "$(pci 0) slave-lost 1:2"

	pci 1 >/sys/bus/pci/drivers/asipci/bind
	logged "$(pci 1) card-added"
	asisim --card 1 unplug 2:31
	logged "$(pci 1) slave-lost 2:31"
	kill "$job"
	finish 0

	unload_driver
	refused 4 'no card' asictl list
	background asictl monitor >events 2>monitor.err
	eventually grep -q 'waiting for a card' monitor.err
	load_driver ids=e159:0001
	logged "$(pci 0) card-added"
	logged "$(pci 1) card-added"
	kill "$job"
	finish 0
}
