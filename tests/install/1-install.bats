# SPDX-License-Identifier: GPL-2.0-only
#
# The first boot, on a system whose kernel has netjet. Each test builds on the one before.

load ../vm/setup

setup_file()
{
	install_rival
	modprobe netjet
}

@test "the packages install, and DKMS builds and signs the module" {
	dpkg -i /srv/test/debs/*.deb
	contains "$(dkms status)" "asipci/$(</srv/test/clone/VERSION), $(uname -r), x86_64: installed"
	prints "$(</srv/test/clone/VERSION)" modinfo -F version asipci
	prints 'DKMS module signing key' modinfo -F signer asipci
}

@test "installing starts nothing and touches no card" {
	[[ ! -e /sys/module/asipci ]]
	run -1 systemctl is-enabled asimodbusd
	run ! systemctl is-active asimodbusd
	prints 0 asisim counters accesses
}

@test "doctor leads to a working card" {
	diagnosed 3 'module-not-loaded other-driver other-driver' asictl doctor
	mend other-driver
	diagnosed 0 '(other-driver)' asictl doctor
	prints 'root:asipci 660' stat -c '%U:%G %a' /dev/asipci0
	works 0
}

@test "doctor's remedy admits a user" {
	diagnosed 3 'not-in-group (other-driver)' as_user member asictl doctor
	mend not-in-group
	diagnosed 0 '(other-driver)' as_user member asictl doctor
}

@test "a plant file is saved, to be applied at the next boot" {
	asictl option 1 offline-slaves=5B
	asictl config export >/etc/asipci/plant.ini
	touch /etc/asipci/auto-apply
}
