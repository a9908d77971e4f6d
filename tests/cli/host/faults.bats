# SPDX-License-Identifier: GPL-2.0-only
#
# Cards that are odd, fail or go away, and readers that fall behind.

# shellcheck disable=SC2154 # The helpers set job.

load ../helpers

setup()
{
	cd "$BATS_TEST_TMPDIR" || return
	unset ASIPCI_PLANT
}

@test "metrics pass promtool, for a full plant and for a dead card" {
	card_setup --do 'populate all'
	asictl metrics >text
	promtool check metrics <text
	prints 124 grep -c '^asipci_slave_active{.*} 1$' text
	prints "$(grep -c ^asipci text)" json '.metrics | length' metrics

	asisim card dead on
	asictl metrics >text
	promtool check metrics <text
	prints 'asipci_up{card="simulator"} 0' grep -v '^#' text
}

@test "a dead card is an error and never old data" {
	card_setup
	start_monitor
	background asictl set 1:3=1 --hold 2>message
	asisim wait 1:3=1
	asisim card dead on
	finish 1
	contains "$(<message)" 'stopped holding'
	logged ' card-fault no-response '

	for command in 'get 1:1' 'wait 1:1=0' slaves 'mode 1' 'option 1' 'param 1:1' watchdog diag; do
		# shellcheck disable=SC2086 # Its words.
		refused 1 'cannot *card' asictl $command
	done
	run -3 asictl status
	prints 'no-response card-fault 0' json '.fault, .problems[].code, (.circuits | length)' status

	asisim card dead off
	logged ' card-ok$'
	asisim wait 1:3=0
}

@test "status finds stalled firmware, and reset revives it" {
	card_setup
	asisim card stall on
	run -3 asictl status
	contains "$output" 'Problem: *stalled*asictl reset'
	asictl reset
	eventually asictl status
}

@test "a card's odd name stays text" {
	card_setup --set identity=hostile
	asictl list --json | jq -e '.cards[0].name | contains("\"")'
	asictl info >output
	asictl dump >>output
	run -1 env LC_ALL=C grep '[^ -~]' output
}

@test "an unused circuit is no problem, but a card without any power is" {
	printf '[slave 1:1]\nprofile = S-7.0.F\n' >one.ini
	card_setup one.ini --do 'power 2 off'
	contains "$(asictl status)" 'circuit 2 is not in use'
	asisim power 1 off
	asisim card factory-reset
	eventually prints 'power-fail power-fail' json '.problems[].code' status
}

@test "monitor follows a card that goes and returns, and others end with status 4" {
	card_setup
	start_monitor
	background asictl set 1:3=1 --hold
	asisim wait 1:3=1
	stop_simulator
	finish 4
	logged ' simulator card-removed$'

	start_simulator
	logged ' simulator card-added$'
	asisim unplug 2:31
	logged ' slave-lost 2:31$'
}

@test "monitor counts the events that it was too slow for" {
	card_setup --do 'populate 1 31'
	start_monitor --inputs --json
	kill -STOP "$job"
	for value in {1..10} {1..10}; do
		asisim input 1:{1..31}="$value"
		prints "$value" asictl get 1:31
	done
	kill -CONT "$job"
	logged '"sequence":620,'
	prints '108 512' jq -s '(.[] | select(.event == "events-lost").count),
		(map(select(.event == "input")) | length)' events
}

@test "monitor ends when its reader does, and fails when it cannot write" {
	card_setup
	timeout 30 asictl monitor > >(:)

	background asictl monitor >/dev/full 2>message
	eventually grep -q watching message
	asisim unplug 1:1
	finish 1
	contains "$(<message)" 'cannot write to standard output: No space left'
}

@test "a pulse that a slave partly missed has failed" {
	card_setup
	background asictl set 1:3=1 --for 3s 2>message
	asisim wait 1:3=1
	asisim unplug 1:3
	finish 1
	contains "$(<message)" '1:3 was lost' 'the pulse had a gap'
	asisim plug 1:3
	prints 0 asisim output 1:3
}
