# SPDX-License-Identifier: GPL-2.0-only
#
# For the tests of "asictl doctor" and "asictl bind", here and on the installed system.
#
# shellcheck disable=SC2034,SC2154 # The tests use these variables, and run sets output.

# On a real computer these tests would unplug devices and delete settings.
[[ ${ASISIM_CONTROL-} == /dev/ttyS1 ]] || { echo "These tests run only in the guest." >&2 && exit 1; }

load ../vm/helpers

MODULES=/lib/modules/$(uname -r)
RECORD=/etc/modprobe.d/asipci-bind.conf
AUTOLOAD=/etc/modules-load.d/asipci-bind.conf

# Installs the stand-in for netjet, without loading it.
install_rival()
{
	mkdir -p "$MODULES/extra"
	cp "$(find "$PWD" -path "*/rival/$(uname -r).ko" -print -quit)" "$MODULES/extra/netjet.ko"
	depmod
}

# As on a computer that has never seen "asictl bind".
forget_everything()
{
	local override

	rm -f /etc/modprobe.d/asipci* /etc/modules-load.d/asipci*
	for override in /sys/bus/pci/devices/*/driver_override; do
		echo >"$override"
	done
	[[ ! -e /sys/module/netjet ]] || rmmod netjet
	unload_driver
}

# driver_of CARD
driver_of()
{
	local link

	link=$(readlink "/sys/bus/pci/devices/$(pci "$1")/driver") || link=none
	echo "${link##*/}"
}

# diagnosed STATUS CODES COMMAND...: the command, a doctor, gives the status and exactly these codes,
# those of notes in brackets. Its report stays in $output.
diagnosed()
{
	run "-$1" "${@:3}" --json
	same "$(jq -r '[.problems[].code, "(\(.notes[].code))"] | join(" ")' <<<"$output")" "$2"
}

# reported FILTER: from the last report.
reported()
{
	jq -cr "$1" <<<"$output"
}

# mend CODE: runs the command that the last report gave for that finding.
mend()
{
	local remedy

	remedy=$(reported "first(.problems[], .notes[] | select(.code == \"$1\")).remedy")
	[[ $remedy == *sudo* ]]
	bash -ec "${remedy//sudo /}"
	udevadm settle
}
