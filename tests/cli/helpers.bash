# SPDX-License-Identifier: GPL-2.0-only
#
# Gives each test a card with the built-in plant, and fails it if the host broke the card's
# protocol. With ASISIM_CONTROL set, as in the VM, that is the card that is already there;
# otherwise each test gets a simulator of its own. A file with its own setup() or teardown() calls
# card_setup or card_teardown from it.
#
# shellcheck disable=SC2154 # bats' run sets status, output and stderr.

bats_require_minimum_version 1.5.0

setup()
{
	card_setup
}

teardown()
{
	card_teardown
}

# card_setup [ARGUMENT...]: the arguments go to "asisim serve", so only tests in host/ give any.
# shellcheck disable=SC2120
card_setup()
{
	cd "$BATS_TEST_TMPDIR" || return
	unset ASIPCI_PLANT NO_COLOR
	started=()
	if [[ -n ${ASISIM_CONTROL-} ]]; then
		reset_plant
	else
		start_simulator "$@"
	fi
}

card_teardown()
{
	local result=0

	stop_started
	if [[ -n ${ASISIM_CONTROL-} ]]; then
		asisim violations || { result=1 && asisim violations clear; }
	fi
	if [[ -n ${simulator-} ]]; then
		stop_simulator || result=1
	fi
	return "$result"
}

# start_simulator [ARGUMENT...]: its process is $simulator.
start_simulator()
{
	export ASIPCI_DEVICE=$BATS_TEST_TMPDIR/card
	export ASISIM_CONTROL=$ASIPCI_DEVICE.control
	: >"$ASIPCI_DEVICE.env"
	asisim serve --socket "$ASIPCI_DEVICE" "$@" >"$ASIPCI_DEVICE.env" 3>&- &
	simulator=$!
	eventually grep -q ASISIM_CONTROL "$ASIPCI_DEVICE.env"
}

stop_simulator()
{
	local pid=$simulator

	unset simulator ASISIM_CONTROL
	kill "$pid"
	wait "$pid"
}

# Brings a card that earlier tests have used back to the built-in plant.
reset_plant()
{
	local slave

	asisim next clear
	asisim --no-wait power 1 on
	asisim --no-wait power 2 on
	asisim unplug all
	asisim card factory-reset
	for slave in '1:1 S-7.0.F' '1:2 S-0.0.F' '1:3 S-8.0.F' '1:5A S-7.A.7' '1:5B S-7.A.7' \
		'1:12 S-7.3.E' '1:13 S-7.3.6' '2:1 S-7.0.F' '2:31 S-8.0.F'; do
		asisim --no-wait plug "${slave% *}" "${slave#* }"
	done
	asisim project all
	asictl watchdog recover --force 2>/dev/null
	asictl reset --force
	asictl option 1 config-ok-delay=20ms
	eventually asictl status
	asictl diag --clear >/dev/null
	asisim mark
}

# background COMMAND...: its process is $job, which the end of the test kills.
background()
{
	"$@" 3>&- &
	job=$!
	started+=("$job")
}

# finish STATUS [PID]: waits for the last background command, or another, to end with that status.
finish()
{
	local result=0

	wait "${2-$job}" || result=$?
	same "$result" "$1"
}

stop_started()
{
	local pid running

	running=" $(jobs -p) "
	for pid in "${started[@]}"; do
		[[ $running == *[[:space:]]"$pid"[[:space:]]* ]] || continue
		kill -KILL "$pid" 2>/dev/null || true
		wait "$pid" 2>/dev/null || true
	done
}

# eventually COMMAND...: repeats it until it succeeds, for 30 s at most.
eventually()
{
	local deadline=$((SECONDS + 30))

	until "$@" &>/dev/null; do
		if ((SECONDS >= deadline)); then
			echo "gave up waiting for: $*" >&2
			"$@"
			return
		fi
		sleep 0.05
	done
}

# same ACTUAL EXPECTED
same()
{
	[[ $1 == "$2" ]] && return
	printf 'expected: %s\n     got: %s\n' "$2" "$1" >&2
	return 1
}

# contains TEXT PART...: a * in a part stands for any text.
contains()
{
	local text=$1 part

	for part in "${@:2}"; do
		# shellcheck disable=SC2053 # The part is a pattern.
		[[ $text == *$part* ]] && continue
		printf 'expected a part: %s\n             in: %s\n' "$part" "$text" >&2
		return 1
	done
}

# prints TEXT COMMAND...: it succeeds and prints this, with blanks for its line ends.
prints()
{
	local text

	text=$("${@:2}") || return
	same "${text//$'\n'/ }" "$1"
}

# refused STATUS PART COMMAND...: it fails with this message, and prints nothing else.
refused()
{
	local result=0 text message=

	text=$("${@:3}" 2>"$BATS_TEST_TMPDIR/message") || result=$?
	read -rd '' message <"$BATS_TEST_TMPDIR/message" || true
	contains "$message" "$2" && same "status $result" "status $1" && same "$text" ''
}

# json FILTER ARGUMENT...: what jq makes of "asictl --json ARGUMENT...", whatever its status.
json()
{
	asictl --json "${@:2}" | jq -cr "$1"
}

# Writes line.ini, which names most of the built-in plant.
write_names()
{
	printf '%s\n' \
		'[slave 1:1]' 'name = conveyor' 'profile = S-7.0.F' 'in0 = start' 'out0 = run' \
		'description = Förderband "Süd"' \
		'[slave 1:5B]' 'name = pusher' 'profile = S-7.A.7' 'out2 = extend' \
		'[slave 1:7]' 'name = spare' 'profile = S-7.0.F' \
		'[slave 1:12]' 'name = tank' 'profile = S-7.3.E' 'ch0 = level' \
		'[slave 1:13]' 'name = drive' 'profile = S-7.3.6' 'ch1 = speed' >line.ini
}

# start_monitor [ARGUMENT...]: returns once it is watching. Its lines go to the file "events".
start_monitor()
{
	background asictl monitor "$@" >events 2>monitor.err
	eventually grep -q watching monitor.err
}

# logged PATTERN: waits for such a line from the monitor.
logged()
{
	eventually grep -qE "$1" events || { cat events >&2 && false; }
}
