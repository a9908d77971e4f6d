# SPDX-License-Identifier: GPL-2.0-only
#
# list, info, status, slaves, diag, metrics and monitor.

# shellcheck disable=SC2154,SC2030,SC2031 # The helpers set job; each test has its own variables.

load helpers

@test "list and info name the card, in ways that -d takes" {
	local path

	path=$(json '.cards[].path' list)
	contains "$(asictl list)" "$path"
	contains "$(asictl -d "$path" info)" "Card: *$path" 'error-counters'
	prints "$path true" json '.path, (.features | index("plc") != null)' info --device="$path"
	refused 4 'no card at "/dev/asipci99"*asictl list' asictl -d /dev/asipci99 info
}

@test "status and slaves tell each kind of trouble apart" {
	write_names
	export ASIPCI_PLANT=line.ini
	contains "$(asictl status)" 'Circuit 1:  online, protected mode, 7 active, 7 projected' \
		'The plant is as expected.'

	asictl set 1:5A=5 1:13.ch1=-7
	asisim input 1:5A=8 1:12.ch0=300
	asisim unplug 1:5B 1:3
	asisim plug 1:3 S-8.0.F id1=2
	asisim plug 1:9 S-0.0.F
	asisim plug 1:0 S-8.0.F
	asisim fault 1:1

	run -3 asictl status
	contains "$output" '1:0 is a new S-8.0.F; give it an address' \
		'1:1 (conveyor) reports a peripheral fault' \
		'1:3 is S-8.0.F id1=2, but S-8.0.F is projected' '1:5B (pusher) is missing' \
		'1:9 is not projected'
	prints 'false 1:0=slave-zero 1:1=peripheral-fault 1:3=wrong-type 1:5B=missing 1:9=unexpected' \
		json '.ok, (.problems[] | "\(.slave)=\(.code)")' status

	run -0 asictl slaves 1
	same "${lines[2]}" '1:1    conveyor  peripheral-fault  S-7.0.F        S-7.0.F    0000       0000      4 inputs, 4 outputs'
	contains "${lines[5]}" '1:5 *active *1000 *.101 '
	contains "${lines[6]}" '1:5B *pusher *missing  *-  *S-7.A.7'
	prints '["Förderband \"Süd\"",8,5,null,300,[0,-7,0,0],11]' json '.slaves | [.[1].description,
		.[4].inputs, .[4].outputs, .[5].inputs, .[7].analog_inputs[0], .[8].analog_outputs,
		length]' slaves

	asisim power 2 off
	eventually prints power-fail json '.problems[].code' status 2
}

@test "diag and metrics share the totals, which only --clear resets" {
	write_names
	export ASIPCI_PLANT=line.ini
	asisim noise 1:5B 7
	asisim noise 2:31 300
	asisim power 2 dip
	asisim unplug 1:2
	eventually prints 1 json '.circuits[0].slaves[1].losses.count' diag

	contains "$(asictl diag)" '1:5B *pusher *7 ' 'Circuit 2*Power failures: 1, the last' '2:31 *255+'
	contains "$(asictl metrics)" \
		'asipci_slave_telegram_errors_total{card="*",circuit="1",slave="1:5B"} 7' \
		'slave="1:5B",name="pusher",profile="S-7.A.7"} 1' 'circuit="1",state="missing"} 1'
	prints '[255,true]' json '.circuits[0].slaves[1].telegram_errors | [.count, .saturated]' \
		diag 2 --clear
	prints '7 0' json '.circuits | map([.slaves[].telegram_errors.count] | add)[]' diag
}

@test "monitor tells the story of a replaced slave, a line at a time" {
	write_names
	start_monitor --plant line.ini --inputs
	asisim input 1:1=5
	logged '^[0-9-]{10} [0-9:]{8}\.[0-9]{3} [^ ]+ input 1:1.0=1 \(conveyor.start\) 1:1.2=1'
	asisim unplug 1:5B
	logged ' slave-lost 1:5B \(pusher\)$'
	logged ' config-error '
	asisim plug 1:0 S-7.A.7
	logged ' slave-found 1:5B \(pusher\)$'
	logged ' config-ok circuit 1$'
	kill -TERM "$job"
	finish 0

	start_monitor --plant line.ini --json
	asisim input 1:1=0
	asisim fault 1:1
	logged peripheral-fault
	asictl mode 2 config
	logged mode-changed
	prints '[1,"peripheral-fault",1,["1:1"],["conveyor"],null] [2,"mode-changed",2,[],[],"config"]' \
		jq -c '[.sequence, .event, .circuit, .slaves, .names, .mode]' events
}
