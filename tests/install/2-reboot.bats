# SPDX-License-Identifier: GPL-2.0-only
#
# After a reboot, which has power-cycled the cards.
#
# shellcheck disable=SC2154 # The helpers set job.

load ../vm/setup

setup_file()
{
	udevadm settle
}

teardown()
{
	stop_started
}

@test "the card binds at boot ahead of netjet, which keeps the ISDN card" {
	prints asipci driver_of 0
	prints netjet driver_of 1
	[[ $(dmesg) != *"netjet $(pci 0)"* ]]
	prints 0 asisim --card 1 counters accesses
}

@test "the node is there, with its group and its link" {
	prints 'root:asipci 660' stat -Lc '%U:%G %a' /dev/asipci/by-path/pci-0000:00:04.0
}

@test "the plant file was applied when the card appeared" {
	eventually systemctl is-active asipci-apply@asipci0
	prints 5B asisim state 1 offline-slaves
}

@test "a user in the group runs the example, compiled with pkg-config" {
	# shellcheck disable=SC2046 # The flags are words.
	as_user member cc -o /home/member/loop /usr/share/doc/libasipci-dev/examples/control-loop.c \
		$(pkg-config --cflags --libs libasipci)
	background setpriv --reuid member --regid users --init-groups /home/member/loop
	asisim input 1:2.0=1
	asisim wait 1:3.0=1 --timeout 60s
	kill "$job"
	finish 0
	asisim wait 1:3.0=0
}

@test "a user outside the group is told why not" {
	install /home/member/loop /home/stranger/loop
	refused 1 'no permission*usermod -aG asipci' as_user stranger /home/stranger/loop
	refused 1 'no permission*usermod -aG asipci' as_user stranger asictl get 1:1
}

@test "the Modbus daemon reaches the card from within its unit" {
	asisim input 1:1=15 1:2=0
	systemctl start asimodbusd
	eventually modbus_shows_slave_1
	systemctl stop asimodbusd
}

# Function 3 for register 4096, whose high nibble is slave 1.
modbus_shows_slave_1()
{
	local server

	exec {server}<>/dev/tcp/127.0.0.1/502
	printf '\0\1\0\0\0\6\1\3\x10\0\0\1' >&"$server"
	[[ $(timeout 10 head -c 11 <&"$server" | od -An -tx1) == *' 03 02 f0 00' ]]
}

@test "a module whose key is not enrolled is found out" {
	rmmod asipci
	echo 1 >/sys/module/module/parameters/sig_enforce
	run ! modprobe asipci
	diagnosed 3 'module-rejected unbound other-driver' asictl doctor
	prints 'sudo mokutil --import /var/lib/dkms/mok.pub' reported '.problems[0].remedy'
	[[ -e /var/lib/dkms/mok.pub ]]
}
