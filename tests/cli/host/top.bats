#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
#
# asictl top, in a terminal of 80 by 24.
#
# shellcheck disable=SC2154 # background sets job.

load ../helpers

plant=$BATS_TEST_DIRNAME/../../plants/bottling.ini

setup()
{
	card_setup "$plant"
	export LC_ALL=C.UTF-8
}

teardown()
{
	terminal kill-server 2>/dev/null || true
	card_teardown
}

terminal()
{
	tmux -S "$BATS_TEST_TMPDIR/tmux" -f /dev/null "$@" 3>&-
}

# start_top [VARIABLE=VALUE...]
start_top()
{
	terminal new-session -d -x 80 -y 24 \
		"env $* asictl --plant '$plant' top 2>errors; echo \$? >status; sleep 60"
	shows 'Circuit 1 *Circuit 2'
}

screen_has()
{
	contains "$(terminal capture-pane -p)" "$@"
}

shows()
{
	eventually screen_has "$@"
}

quit_top()
{
	terminal send-keys q
	eventually test -s status
	prints 0 cat status errors
}

@test "top shows bits, analog values, names, owners and errors, and changes nothing" {
	background asictl set --hold --name filling 1:2.1=1 1:10.ch0=-1200
	asisim wait 1:2=2
	asisim input 1:2=9 1:9.ch1=4711
	asisim noise 1:4B 17
	asisim mark
	asisim mailbox clear
	start_top
	shows 'Circuit 1  protected  OK' '5 of 5 active' $'\nA ..o.o....oo.' $'\nB  ...o..' \
		'1:2   filler     active     in 1001  out 0010 * filling' \
		'1:4B  capper     active     in 0000  out .000 * 17    0' \
		'1:9   scale      active     in 0 4711' '1:10  pump       active     out -1200 0' \
		"claimed by \"filling\" (pid $job)" 'bottle=1 full=1 valve=1  Füllstation Nord'
	terminal send-keys Down Down Down
	shows 'Slave 4 of 6' 'weight=4711'
	quit_top
	prints 0 asisim history all changes
	run -1 grep -Ev '^[A-D] (09|0B|20|22|33|46|47) ' <(asisim mailbox)
}

@test "top follows a lost slave and a power failure, without colour" {
	start_top NO_COLOR=1
	asisim unplug 1:9
	shows 'Circuit 1  protected  CONFIG ERROR' $'\nA ..o.o....Mo.' '1:9   scale      MISSING * 1' \
		'slave-lost  1:9 scale'
	run -1 grep -E $'\033\\[([0-9]+;)*3[0-7]m' <(terminal capture-pane -pe)
	terminal send-keys p
	shows 'Problem 1 of 1'
	terminal send-keys p
	asisim plug 1:9 S-7.3.E
	shows '1:9   scale      WRONG TYPE' 'found S-7.3.E, but S-7.3.D is projected'

	asisim power 2 off
	shows 'Circuit 2  protected  POWER FAILURE' $'2:30  beacon     inactive    ' 'power-fail'
	asisim power 2 on
	shows 'Circuit 2  protected  OK' '1 of 1 active, 1 power failure' '2:30  beacon     active'
	quit_top
}

@test "top shows 124 slaves at a glance, scrolls, and survives a resize" {
	asisim populate all
	start_top LC_ALL=C
	shows "A .$(printf 'o%.0s' {1..31})" '62 of 62 active' 'Slave 1 of 124, more below'
	terminal send-keys End
	shows '2:31B' 'Slave 124 of 124'
	terminal resize-window -x 30 -y 3
	shows 'Too small'
	terminal resize-window -x 120 -y 50
	shows 'PROFILE' '2:20B * S-7.A.7 active' 'Slave 124 of 124'
	quit_top
}

@test "top shows no old data for a card that has failed or gone, and finds it again" {
	start_top
	asisim card dead on
	shows 'No data' 'card-fault'
	run -1 screen_has active
	asisim card dead off
	shows '1:2   filler     active'
	stop_simulator
	shows 'The card is gone'
	run -1 screen_has active
	start_simulator "$plant"
	shows '1:2   filler     active' 'the card is back'
	quit_top
}

@test "top needs a terminal" {
	refused 2 'top needs a terminal' asictl top
	refused 2 'no JSON form' asictl --json top
}
