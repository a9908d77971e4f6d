# SPDX-License-Identifier: GPL-2.0-only
#
# The command line, the help and what is made from it. None of this needs a card.

load ../helpers

setup()
{
	cd "$BATS_TEST_TMPDIR" || return
	export ASIPCI_DEVICE=$BATS_TEST_TMPDIR/none
	unset ASIPCI_PLANT
}

teardown()
{
	:
}

command_names()
{
	asictl completion --line 'asictl ' | cut -f1
}

@test "wrong usage has status 2 and a remedy, even without a card" {
	refused 2 'no command given*asictl help' asictl
	refused 2 'unknown command "stauts"' asictl stauts
	refused 2 'unknown option --jsno; "asictl help get"' asictl get 1:1 --jsno
	refused 2 'unknown option --for;' asictl offline 1 --for
	refused 2 'unknown option --force' asictl set 1:3=1 --force
	refused 2 '--json takes no value' asictl list --json=no
	refused 2 '--device needs a value' asictl set 1:3=1 -d
	refused 2 '--device needs a value' asictl -d '' set 1:3=1
	refused 2 '--device is given twice' asictl -d 0 set 1:3=1 -d 1
	refused 2 'too few arguments*Usage: asictl get' asictl get
	refused 2 'unexpected argument "2"' asictl online 1 2
	refused 2 'no circuit "3"; give 1 or 2' asictl slaves 3
	refused 2 'give protected or config' asictl mode 1 safe
	refused 2 'out of range' asictl set 1:32=1
	refused 2 '"-1" is out of range' asictl param 1:1 -1
	refused 2 'only a part of a slave' asictl param 1:1.0
	refused 2 'too few arguments for read' asictl control read 0
	for duration in 5 1e3ms 0x10ms -1s 1..2s ms inf; do
		refused 2 'is not a duration' asictl wait 1:1=1 --timeout="$duration"
	done
	refused 2 'the limit is 24h' asictl wait 1:1=1 --timeout 25h
	refused 2 'unknown command "\\x1b\[2J"' asictl $'\e[2J'
}

@test "every command that needs a card has status 4 without one" {
	for command in list info status slaves monitor diag metrics 'get 1:1' 'get pump' 'set 1:3=1' \
		'wait 1:1=1' watchdog 'param 1:1' 'mode 1' 'online 1' 'offline 1' 'option 1' \
		'address 1:1 2' 'id1 1:1 2' 'adopt 1' 'control status' dump refresh reset; do
		# shellcheck disable=SC2086 # Its words.
		refused 4 'no card' asictl $command
	done
}

@test "every command has help with an example, and a place in the manual and the docs" {
	local name overview page

	prints "asictl $(<"$BATS_TEST_DIRNAME/../../../VERSION")" asictl --version
	overview=$(asictl --help)
	asictl help --man | scdoc >asictl.1
	page=$(MANWIDTH=200 man --warnings -l asictl.1 2>warnings)
	same "$(<warnings)" ''
	(($(command_names | wc -l) >= 25))
	for name in $(command_names); do
		contains "$overview" $'\n'"  $name "
		contains "$(asictl "$name" --help)" "Usage: asictl $name" $'Examples:\n  asictl '
		contains "$page" "asictl $name"
		contains "$(<"$BATS_TEST_DIRNAME/../../../docs/asictl.md")" "\`$name"
	done
}

@test "output that cannot be written is an error" {
	run -1 sh -c 'asictl help >/dev/full'
	contains "$output" 'cannot write to standard output: No space left'
	run -1 sh -c 'asictl --version >&-'
	contains "$output" 'cannot write to standard output'
}
