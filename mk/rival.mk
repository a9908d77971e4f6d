# SPDX-License-Identifier: GPL-2.0-only
#
# A driver that competes for the card, for the VM tests of "asictl bind" and "asictl doctor".

RIVAL_KERNELS := $(or $(KERNEL),6.1)
VM_FILES += $(BUILD)/rival

$(addprefix vm-guest-,$(RIVAL_KERNELS)): vm-rival

vm-rival:
	$(Q)tests/vm/rival/build $(BUILD)/rival $(RIVAL_KERNELS)

.PHONY: vm-rival
