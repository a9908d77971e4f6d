# SPDX-License-Identifier: GPL-2.0-only
#
# The rule, the uevents and the example hook, with the real systemd-udevd. No program has the card
# open unless a test says so.
#
# shellcheck disable=SC2154 # The helpers set job.

load helpers

# A driver that was just loaded has no uevents of the last test left to send.
setup()
{
	cd "$BATS_TEST_TMPDIR" || return
	unload_driver
	asisim populate all
	asisim until 1 state 2 config-ok
	load_driver ids=e159:0001
	watch_uevents
}

@test "the rule sets the group, the mode, a link by path and the systemd tag" {
	prints 'root:asipci 660 character special file' stat -c '%U:%G %a %F' /dev/asipci0
	prints /dev/asipci0 readlink -f /dev/asipci/by-path/pci-0000:00:04.0
	contains "$(udevadm info /dev/asipci0)" 'SUBSYSTEM=asipci' 'CURRENT_TAGS=:systemd:'
}

@test "group and link outlast a uevent, and go and come with the card" {
	asisim unplug 1:2
	announced 'slave-lost 1 2'
	prints 'asipci 660' stat -Lc '%G %a' /dev/asipci/by-path/pci-0000:00:04.0
	unload_driver
	[[ ! -L /dev/asipci/by-path/pci-0000:00:04.0 ]]
	load_driver ids=e159:0001
	prints 'asipci 660' stat -Lc '%G %a' /dev/asipci/by-path/pci-0000:00:04.0
}

@test "a member of the group drives outputs; anyone else is told why not, and nothing changes" {
	as_user member asictl set 1:3=5
	asisim wait 1:3=5
	asisim mark
	refused 1 'group*asipci' as_user stranger asictl set 1:3=2
	refused 1 'group*asipci' as_user stranger asictl get 1:1
	prints 0 asisim history all changes
}

@test "a lost slave is announced, and so is a second one, for which the card does not interrupt" {
	asisim unplug 1:5B
	announced 'slave-lost 1 5B' 'config-error 1 5B'
	asisim unplug 1:12
	announced 'slave-lost 1 12'
	asisim plug 1:5B
	announced 'slave-found 1 5B'
	run ! has_uevent 'config-ok 1'
	asisim plug 1:12
	announced 'slave-found 1 12' 'config-ok 1'
}

@test "slaves lost together come in one uevent, with their circuit" {
	asisim unplug 1:5B 1:12 2:31
	announced 'slave-lost 1 5B 12' 'slave-lost 2 31'
}

@test "a peripheral fault and its end are announced" {
	asisim fault 2:1 on
	announced 'peripheral-fault 2 1'
	asisim fault 2:1 off
	announced 'peripheral-ok 2 1'
}

@test "a power failure and its end are announced" {
	asisim power 2 off
	announced 'power-fail 2'
	asisim power 2 on
	announced 'power-ok 2'
}

@test "going offline and online is announced" {
	asictl offline 1
	announced 'offline 1'
	asictl online 1
	announced 'online 1'
}

@test "a change of mode is announced with the new mode" {
	asictl mode 2 config
	announced 'mode-changed 2 config'
	asictl mode 2 protected
	announced 'mode-changed 2 protected'
}

@test "a watchdog trip and the recovery are announced" {
	background asictl set --hold --watchdog 2s 1:4=5
	asisim wait 1:4=5
	kill -KILL "$job"
	announced watchdog-expired
	asictl watchdog recover
	announced watchdog-recovered
}

@test "a failed card is announced with the fault, and so is its return" {
	asisim card dead on
	announced 'card-fault no-response'
	asisim card dead off
	announced card-ok
}

@test "input changes are no uevents" {
	asisim flap 1:3.0 5ms 40
	prints 'woken 5 times' vm-waiter 0 5
	asisim fault 1:2 on
	announced 'peripheral-fault 1 2'
	prints 'peripheral-fault 1 2' uevents
}

# flap_until plugged|unplugged SECONDS
flap_until()
{
	asisim flap 1:2 40ms
	sleep "$2"
	asisim flap off
	[[ $1 == plugged ]] || asisim unplug 1:2
}

last_word_is()
{
	same "$(uevents | grep '^slave-' | tail -n 1) / $(uevents | grep '^config-' | tail -n 1)" "$1"
}

@test "a slave flapping for ten seconds gives a bounded number of uevents and a true last one" {
	local began=$SECONDS

	flap_until plugged 10
	eventually last_word_is 'slave-found 1 2 / config-ok 1'
	# A later uevent shows that no other about this slave is still on its way.
	asisim fault 1:1 on
	announced 'peripheral-fault 1 1'
	last_word_is 'slave-found 1 2 / config-ok 1'
	has_uevent 'slave-lost 1 2'
	# The slave changed 25 times a second. The driver sends a batch a second, after six at once.
	at_most "$(uevents | grep -c '^slave-')" $((2 * (SECONDS - began + 7)))
}

@test "a flapping slave that stays away is last announced as lost" {
	flap_until unplugged 2
	asisim fault 1:1 on
	announced 'peripheral-fault 1 1'
	eventually last_word_is 'slave-lost 1 2 / config-error 1 2'
}

@test "a new slave at address 0 replaces a failed one, and the events tell the story" {
	background asictl monitor &>story
	eventually grep -q watching story
	asisim unplug 1:3
	announced 'slave-lost 1 3' 'config-error 1 3'

	asisim plug 1:0 S-7.A.7
	announced 'slave-found 1 3' 'config-ok 1'
	prints 'slave-lost 1 3 config-error 1 3 slave-found 1 3 config-ok 1' uevents
	eventually grep -q config-ok story
	contains "$(<story)" 'slave-lost*3*config-error*slave-found*3*config-ok'
	asictl status
	asictl set 1:3=6
	asisim wait 1:3=6
}

@test "the example rule has systemd run its unit for each lost slave, and for nothing else" {
	local examples=$BATS_TEST_DIRNAME/../../udev/examples

	# The guest has no systemd; this notes what it would have been asked.
	printf '#!/bin/sh\necho "$*" >>%s/asked\n' "$PWD" >/bin/systemctl
	chmod +x /bin/systemctl
	cp "$examples/90-asipci-slave-lost.rules" /etc/udev/rules.d
	udevadm control --reload

	asisim unplug 1:2
	announced 'slave-lost 1 2' 'config-error 1 2'
	prints '--no-block restart asipci-slave-lost@asipci0.service' cat asked
	asisim unplug 1:3
	announced 'slave-lost 1 3'
	prints 2 grep -c . asked

	run -3 eval "as_user member $(sed -n 's/^ExecStart=//p' "$examples/asipci-slave-lost@.service" |
		sed s/%i/asipci0/)"
	contains "$output" missing
}
