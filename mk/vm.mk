# SPDX-License-Identifier: GPL-2.0-only
#
# The real module in QEMU. docs/development.md tells how to run and add tests.

VM_KERNEL = $(or $(KERNEL),6.1)
TESTS ?= $(wildcard tests/cli/*.bats tests/vm/*.bats tests/vm/host/*.bats)

# Each tests/vm/NAME.c is a program vm-NAME on the guest's PATH. One that has the line
# "/* vm: also 32-bit */" gets a twin vm-NAME-32, which is static and without libasipci.
VM_SOURCES := $(wildcard tests/vm/*.c)
VM_SOURCES_32 := $(if $(VM_SOURCES),$(shell grep -lxF '/* vm: also 32-bit */' $(VM_SOURCES)))
VM_PROGRAMS += $(VM_SOURCES:tests/vm/%.c=$(BIN)/vm-%) $(VM_SOURCES_32:tests/vm/%.c=$(BIN)/vm-%-32)

# Other parts add to VM_PROGRAMS what must be built into $(BIN) first, and to VM_FILES what else the
# guest needs.
VM_FILES += $(wildcard docs examples $(OUT)/examples)

$(BIN)/vm-%-32: tests/vm/%.c $(wildcard tests/vm/*.h include/linux/*.h)
	$(call say,CC,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) -m32 -static $(ALL_CPPFLAGS) $(ALL_CFLAGS) -o $@ $<

$(VM_SOURCES:tests/vm/%.c=$(BIN)/vm-%): $(BIN)/vm-%: $(OBJ)/tests/vm/%.o \
		$(call objects,$(wildcard tests/vm/lib/*.c) tools/asisim/control.c) $(LIB_STATIC)
	$(call link_program,$(LIB_LIBS))

.SECONDEXPANSION:
vm-programs: all $$(VM_PROGRAMS)

vm-kernel-%:
	$(Q)image=$$(scripts/cache quick-image $*) && kdir=$$(scripts/cache headers $*) && \
	module=$$(scripts/build-module "$$kdir" $(BUILD)/module) && mkdir -p $(BUILD)/vm/$* && \
	ln -sf "$$image" $(BUILD)/vm/$*/kernel && ln -sf "$$module" $(BUILD)/vm/$*/asipci.ko

vm-guest-%: vm-kernel-% vm-programs
	$(call say,GUEST,$*)
	$(Q)scripts/initramfs $(BUILD)/vm/$*/initramfs $(BUILD)/vm/$*/asipci.ko $(BIN) \
		$(abspath $(VM_FILES))

vm-parts: vm-kernel-$(VM_KERNEL) vm-programs

vm: vm-parts
	$(Q)BUILD=$(BUILD) KERNEL=$(VM_KERNEL) scripts/vm $(ARGS)

check-vm: $(addprefix vm-guest-,$(VM_KERNEL))
	$(Q)BUILD=$(BUILD) scripts/vm-tests '$(VM_KERNEL)' $(TESTS)

.PHONY: vm vm-parts vm-programs check-vm
.PRECIOUS: vm-kernel-%
