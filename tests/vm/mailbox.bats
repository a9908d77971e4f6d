# SPDX-License-Identifier: GPL-2.0-only
#
# Many programs at the mailboxes at once.

load helpers

# The debug kernel on a busy host needs minutes for 5,000 commands.
export BATS_TEST_TIMEOUT=900

# The plant that vm-commands expects.
setup_file()
{
	local n circuit

	asisim unplug all
	for n in 0 1 2 3 4 5 6 7; do
		circuit=$((1 + n % 2))
		asisim --no-wait plug $circuit:$((1 + n)) S-7.0.F
		asisim --no-wait plug $circuit:$((11 + n)) S-7.3.E
		asisim --no-wait plug $circuit:$((21 + n)) S-7.3.6
		asisim --no-wait input "$circuit:$((11 + n)).ch"{0=$((n * 1000)),1=$((n * 1000 + 1))} \
			"$circuit:$((11 + n)).ch"{2=$((n * 1000 + 2)),3=$((n * 1000 + 3))}
	done
	asisim project all
	eventually asictl status
}

# issue COUNT: eight programs, and the card has seen at least as many commands.
issue()
{
	asisim counters clear
	vm-commands 8 "$1"
	at_least "$(asisim counters commands)" "$1"
}

# issue_beside_plc COUNT
issue_beside_plc()
{
	asictl control start
	asisim until 1 plc running
	issue "$1"
	prints 1 asisim plc running
	prints 1 asisim plc intact
	asictl control stop
}

@test "eight programs issue 5,000 mixed commands, and no answer is crossed or lost" {
	issue 5000
	# However long its handler had to wait its turn, the interrupt was not given up.
	prints 0 cat /sys/class/asipci/asipci0/polling
	# Short commands had all four mailboxes.
	prints 'A B C D' eval 'asisim mailbox | cut -c1 | sort -u'
}

@test "eight programs issue 800 while the PLC runs, whose memory stays intact" {
	issue_beside_plc 800
}

# bats test_tags=stress
@test "eight programs issue 5,000 while the PLC runs, whose memory stays intact" {
	issue_beside_plc 5000
}

@test "the kernel log is clean" {
	log_is_clean
}

# bats test_tags=stress
@test "no answer is crossed if the event word clears on reading and commands run one at a time" {
	asisim set event-word=clear-on-read commands=serial
	issue 1000
}

# bats test_tags=stress
@test "no answer is crossed without interrupts" {
	load_driver ids=e159:0001 poll=1
	issue 1000
}
