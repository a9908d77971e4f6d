# SPDX-License-Identifier: GPL-2.0-only
#
# The default plant file, and the rule that has it applied.

load helpers

# name_slave FILE NAME: a file that gives 1:3 that name.
name_slave()
{
	mkdir -p /etc/asipci
	printf '[slave 1:3]\nprofile = S-8.0.F\nname = %s\n' "$2" >"$1"
}

wanted_units()
{
	udevadm trigger --settle --action="$1" /sys/class/asipci/asipci0
	udevadm info --query=property --property=SYSTEMD_WANTS --value /dev/asipci0
}

@test "the default file is the environment's, else the card's own, else the only card's" {
	refused 2 'no default plant file' asictl config apply
	name_slave /etc/asipci/plant.ini only
	prints only json '.slaves[2].name' slaves
	name_slave /etc/asipci/0000:00:04.0.ini own
	prints own json '.slaves[2].name' slaves
	prints /etc/asipci/0000:00:04.0.ini json .file config check
	name_slave chosen.ini chosen
	ASIPCI_PLANT=chosen.ini prints chosen json '.slaves[2].name' slaves
	rm -r /etc/asipci
}

@test "udev asks for the unit only once that is switched on, and its command restores the LOS" {
	local top=$BATS_TEST_DIRNAME/../..

	cp "$top/udev/61-asipci-apply.rules" /etc/udev/rules.d
	udevadm control --reload
	mkdir -p /etc/asipci
	asictl option 1 offline-slaves=3
	asictl config export /etc/asipci/plant.ini
	prints '' wanted_units add
	touch /etc/asipci/auto-apply
	prints '' wanted_units change
	prints asipci-apply@asipci0.service wanted_units add

	unload_driver
	asisim card power-cycle
	load_driver ids=e159:0001
	prints '' asisim state 1 offline-slaves
	asisim counters clear
	asictl -d /dev/asipci0 config apply
	prints 3 asisim state 1 offline-slaves
	prints 0 asisim counters eeprom-writes
	rm -r /etc/asipci
}
