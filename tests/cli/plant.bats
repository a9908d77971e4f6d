#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
#
# Plant files and commissioning.
#
# shellcheck disable=SC2154 # bats' run sets status, output and stderr.

load helpers

plant=$BATS_TEST_DIRNAME/../plants/bottling.ini

# plug_in CIRCUIT PROFILE TEXT: connects a new slave, and waits for commission to say that.
plug_in()
{
	asisim plug "$1:0" "$2"
	eventually grep -qF "$3" log
}

@test "a backup restores a card from the factory, and a second apply does nothing" {
	asictl option 1 offline-slaves=3
	asictl param 1:5B 3 --permanent
	asictl config export backup.ini
	asisim card factory-reset
	run -3 asictl config diff backup.ini
	contains "$output" 'circuit 1: mode: config -> protected' \
		'1:3: profile: not projected -> S-8.0.F' '1:3: offline-slave: no -> yes' \
		'1:5B: parameter: 0xF -> 0x3'

	run -0 asictl config apply backup.ini
	contains "$output" 'circuit 2 goes offline' 'Made 13 changes'
	asictl config export | cmp - backup.ini
	prints 3 asisim parameter 1:5B

	asictl set 1:3=5
	asisim wait 1:3=5
	asisim mark
	asisim counters clear
	prints 'The card already matches backup.ini' asictl config apply backup.ini
	prints '' asictl config diff backup.ini
	prints 0 asisim counters eeprom-writes
	prints 0 asisim history all changes
}

@test "a faulty file gets every line and cause, and the card is untouched" {
	printf '[slave 1:1]\nprofile = S-0.0.F\nout0 = valve\n[slave 1:2]\n' >bad.ini
	asisim counters clear
	refused 2 'bad.ini:3: slave 1:1 has no out0*bad.ini:4: slave 1:2 has no profile' \
		asictl config apply bad.ini
	prints 0 asisim counters eeprom-writes
	prints 0 asisim history all drops
}

@test "files from Windows mean the same" {
	sed 's/$/\r/' "$plant" | iconv -f UTF-8 -t UTF-16 >utf-16.ini
	sed 's/$/\r/' "$plant" | iconv -f UTF-8 -t CP1252 >cp1252.ini
	for file in utf-16.ini cp1252.ini; do
		prints 'Füllstation Nord, 0,5 l' \
			json '.circuits[0].slaves[0].description' config check "$file"
	done
}

@test "commission builds a line slave by slave, and refuses one of the wrong type" {
	asisim unplug all
	asisim card factory-reset
	background asictl commission "$plant" >log
	eventually grep -qF '[0/6] Plug in 1:2 (filler), an S-7.0.F (4 inputs, 4 outputs): Füll' log
	plug_in 1 S-7.0.F '[1/6] Plug in 1:4 (infeed)'
	plug_in 1 S-7.3.E 'Refused: circuit 1 plans no slave of profile S-7.3.E; unplug it'
	prints '0 2' asisim state 1 detected
	asisim unplug 1:0
	plug_in 1 S-7.A.7 'is now 1:4B (capper)'
	plug_in 1 S-0.A.7 '[3/6] Plug in 1:9 (scale)'
	plug_in 1 S-7.3.D '[4/6] Plug in 1:10 (pump)'
	plug_in 1 S-7.3.5 '[5/6] Plug in 2:30 (beacon)'
	plug_in 2 S-8.0.F '[6/6] Every slave is in place'
	finish 0
	prints 1 grep -c Refused log

	asictl config apply "$plant"
	eventually asictl status
	contains "$(asisim slaves)" '2:30 S-8.0.F id1=3 active'
	asictl --plant "$plant" set capper.press=1
	asisim wait 1:4B=4
}
