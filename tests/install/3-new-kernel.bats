# SPDX-License-Identifier: GPL-2.0-only
#
# On a second kernel, which came without its headers; then the way out.

load ../vm/setup

nothing_is_left()
{
	prints '' find / -xdev -path /srv/test -prune -o -path /tmp -prune -o \
		'(' -name '*asipci*' -o -name '*asictl*' -o -name 'asisim*' -o -name 'asimodbusd*' ')' -print
	run ! getent group asipci
	prints '' dkms status
}

@test "doctor says that the new kernel lacks the module, and names its headers" {
	diagnosed 3 'module-not-built unbound unbound' asictl doctor
	contains "$(reported '.problems[0].remedy')" "sudo apt install linux-headers-$(uname -r) "
}

@test "with its headers the new kernel gets the module from DKMS" {
	dpkg -i /srv/test/headers.deb
	systemctl restart systemd-modules-load
	udevadm settle
	eventually systemctl is-active asipci-apply@asipci0
	eventually asictl status
	diagnosed 0 '(unbound)' as_user member asictl doctor
	works 0
}

@test "purging keeps the owner's plant file, and leaves nothing else" {
	systemctl enable asimodbusd
	dpkg --purge asipci-modbusd asipci-tools asipci-dkms libasipci-dev libasipci0
	rm /etc/asipci/{plant.ini,auto-apply}
	rmdir /etc/asipci
	nothing_is_left
}

@test "dkms install works from a plain clone" {
	rmmod asipci
	cd /srv/test/clone
	run -0 dkms install .
	[[ $output != *'bad exit status'* ]]
	modprobe asipci ids=e159:0001:1234:0001
	bound 0
}
