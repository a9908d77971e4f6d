#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Measures asimodbusd against its two targets, on the card of an "asisim vm" or "asisim run".
set -euo pipefail

WINDOW=10
cd "$(mktemp -d)"
trap 'jobs -p | xargs -r kill; rm -r "$PWD"' EXIT

# await TEXT FILE
await()
{
	local deadline=$((SECONDS + 60))

	until grep -qs "$1" "$2"; do
		((SECONDS < deadline)) || { cat "$2" >&2 && exit 1; }
		sleep 0.1
	done
}

accesses_per_second()
{
	local before start

	sleep 1
	before=$(asisim counters accesses)
	start=$(asisim time)
	sleep $WINDOW
	echo $((($(asisim counters accesses) - before) * 1000000000 / ($(asisim time) - start)))
}

# judge TEXT VALUE OPERATOR TARGET
judge()
{
	local verdict=met

	awk "BEGIN { exit !($2 $3 $4) }" || verdict=MISSED
	printf '%-62s %8.2f   (target %s %s: %s)\n' "$@" "$verdict"
}

row()
{
	printf '%-62s %8s\n' "$@"
}

asisim populate all
alone=$(accesses_per_second)

asimodbusd --listen 127.0.0.1:0 2>log &
await 'listening on' log
port=$(sed -n 's/.*listening on 127.0.0.1:\([0-9]*\).*/\1/p' log)

rates=$(bench-modbus rate "$port")
read -r ours bare ratio <<<"$rates"
# From its first read on, the daemon is a program whose inputs the driver keeps up to date.
served=$(accesses_per_second)

bench-modbus poll "$port" >polls &
poller=$!
await ready polls
polled=$(accesses_per_second)
kill $poller
wait $poller

row 'Reads of the cyclic block a second, asimodbusd' "$ours"
row 'Reads of the cyclic block a second, bare libmodbus server' "$bare"
judge '  ratio' "$ratio" '>=' 0.7
row 'PCI accesses a second, idle plant, no program' "$alone"
row 'PCI accesses a second, daemon without clients' "$served"
row "PCI accesses a second, 32 clients, $(tail -n 1 polls) requests a second" "$polled"
judge '  ratio to the daemon without clients' "$(awk "BEGIN { print $polled / $served }")" '<=' 1.1
