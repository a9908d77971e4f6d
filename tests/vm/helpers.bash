# SPDX-License-Identifier: GPL-2.0-only
#
# For tests in the guest, on top of the tools' helpers. A test starts with the machine as the one
# before left it; a file that wants the built-in plant each time calls card_setup from its setup().

load ../cli/helpers

setup()
{
	cd "$BATS_TEST_TMPDIR" || return
}

# load_driver [PARAMETER...]: anew, with exactly these.
load_driver()
{
	unload_driver
	modprobe asipci "$@"
	udevadm settle
}

unload_driver()
{
	[[ ! -e /sys/module/asipci ]] || rmmod asipci
	udevadm settle
}

# pci CARD: the PCI address of asisim's card with that number.
pci()
{
	printf '0000:00:%02x.0\n' $((4 * $1 + 4))
}

bound()
{
	[[ -e /sys/bus/pci/drivers/asipci/$(pci "$1") ]]
}

# How often the cards' line has interrupted a processor.
interrupts_taken()
{
	awk '/asipci/ { for (i = 2; $i ~ /^[0-9]+$/; i++) sum += $i } END { print sum + 0 }' \
		/proc/interrupts
}

# at_least ACTUAL LIMIT, at_most ACTUAL LIMIT
at_least()
{
	(($1 >= $2)) || ! echo "expected at least $2, got $1" >&2
}

at_most()
{
	(($1 <= $2)) || ! echo "expected at most $2, got $1" >&2
}

# as_user USER COMMAND...: member is in the group asipci, and stranger is not.
as_user()
{
	setpriv --reuid "$1" --regid users --init-groups "${@:2}"
}

# The driver has printed no warning and no error since the machine started.
log_is_clean()
{
	same "$(dmesg -r | grep -E '^<[0-4]>.*asipci' | grep -vE 'taint|\] test: ')" ''
}

# works CARD: an input arrives and an output gets out, through asictl.
works()
{
	local value card

	value=$(((1 + $(asisim --card "$1" output 2:31)) % 16))
	card=$(pci "$1")
	asisim --card "$1" input 1:1=$value
	asictl -d "$card" wait 1:1=$value --timeout 30s
	asictl -d "$card" set 2:31=$value
	asisim --card "$1" wait 2:31=$value
}

# watch_uevents: from now on, "uevents" prints a line for each that udev has passed on, such as
# "slave-lost 1 5B 12".
watch_uevents()
{
	background udevadm monitor --udev --property --subsystem-match=asipci >"$BATS_TEST_TMPDIR/monitor"
	eventually monitor_is_listening
}

monitor_is_listening()
{
	echo change >/sys/class/asipci/asipci0/uevent
	grep -q ^SYNTH_UUID "$BATS_TEST_TMPDIR/monitor"
}

uevents()
{
	awk -F= '
		/^ACTION=/ { action = $2 }
		/^ASIPCI_/ { value[substr($1, 8)] = " " $2 }
		/^$/ {
			if (action == "change" && "EVENT" in value)
				print substr(value["EVENT"], 2) value["CIRCUIT"] value["SLAVES"] \
					value["MODE"] value["FAULT"]
			split("", value)
		}' "$BATS_TEST_TMPDIR/monitor"
}

# announced LINE...: waits for each of these uevents.
announced()
{
	local line

	for line; do
		eventually has_uevent "$line" || ! uevents || return
	done
}

has_uevent()
{
	[[ $'\n'$(uevents)$'\n' == *$'\n'"$1"$'\n'* ]]
}
