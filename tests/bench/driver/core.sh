#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The rows that only the socket simulator can see into. Runs under "asisim run".
set -eu

stat()
{
	asisim driver stats | sed -n "s/^$1 //p"
}

row()
{
	printf '| %s | at most %s | %s | %s |\n' "$1" "$2$4" "$3$4" "$([ "$3" -le "$2" ] && echo yes || echo NO)"
}

memory=$((($(stat allocated-bytes) + 1023) / 1024))
asisim set release-reads=7
asisim flap 1:1.0 10ms
asictl wait 1:1.0=1
asictl slaves >/dev/null
asictl dump >/dev/null
row 'Longest run of accesses with interrupts off' 24 "$(stat longest-atomic-run)" ''
row "Kernel memory for a card's state" 64 "$memory" ' KiB'
