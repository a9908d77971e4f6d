# SPDX-License-Identifier: GPL-2.0-only
#
# What doctor and bind do without a PCI bus. The rest is in tests/vm/.

load ../helpers

@test "doctor passes a healthy simulator, and says nothing of the module" {
	run -0 asictl doctor
	contains "$output" 'Device:*simulator' 'The card works'
	[[ $output != *Module* ]]
	prints '[true,[],[]]' json '[.ok, .problems, .notes]' doctor
}

@test "doctor names a missing slave as the plant file does" {
	write_names
	asisim unplug 1:5B
	run -3 asictl --plant line.ini doctor
	contains "$output" 'Problem:*1:5B (pusher) is missing'
}

@test "doctor notices interrupts that do not arrive" {
	asisim card irq lost
	prints '["no-interrupts"]' json '[.problems[].code]' doctor
}

@test "doctor's report leaves out the PLC program's memory" {
	prints '[48,"2f0"]' json '.devices[0].card.dpram | [length, .[-1][:3]]' doctor
}

@test "bind refuses what is no PCI address" {
	local address

	for address in 4 00:04 00:20.0 00:04.8 0:00:04.0 ../00:04.0 $'00:04.0\n' ''; do
		refused 2 'is not a PCI address' asictl bind "$address"
	done
}
