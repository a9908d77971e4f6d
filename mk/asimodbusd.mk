# SPDX-License-Identifier: GPL-2.0-only
#
# asimodbusd.

MODBUSD_PACKAGES := libmodbus libsystemd
MODBUSD_CFLAGS = -Itools/asimodbusd $(call pkg_cflags,$(MODBUSD_PACKAGES))
MODBUSD_LIBS = $(call pkg_libs,$(MODBUSD_PACKAGES))
MODBUSD_OBJECTS := $(call objects,$(wildcard tools/asimodbusd/*.c))

$(MODBUSD_OBJECTS): PART_CFLAGS = $(MODBUSD_CFLAGS)

$(BIN)/asimodbusd: $(MODBUSD_OBJECTS) $(LIB_STATIC)
	$(call link_program,$(MODBUSD_LIBS) $(LIB_LIBS))

all: $(BIN)/asimodbusd

# The tests start the other tools hundreds of times, so without a VARIANT only the daemon has ASan.
MODBUSD_TESTED := $(BUILD)/$(or $(VARIANT),asan)

check-modbus: $(BIN)/asictl $(BIN)/asisim
	+$(Q)$(MAKE) --no-print-directory VARIANT=$(or $(VARIANT),asan) $(MODBUSD_TESTED)/bin/asimodbusd
	$(Q)mkdir -p $(MODBUSD_TESTED)/modbus && ln -sf ../bin/asimodbusd $(MODBUSD_TESTED)/modbus/
	$(Q)export PATH=$(abspath $(MODBUSD_TESTED)/modbus):$(abspath $(BIN)):$$PATH; status=0; \
	tests/modbus/run $(if $(FILTER),'$(FILTER)') || status=1; \
	bats --tap $(if $(FILTER),--filter '$(FILTER)') tests/modbus && exit $$status

# The fuzz target has everything of the daemon but its sockets and threads.
MODBUS_FUZZ_OBJECTS := $(call objects,tests/fuzz/modbus.c tests/modbus/fake-card.c)
MODBUS_FUZZ_ARGS ?= -seed=1 -runs=150000

$(MODBUS_FUZZ_OBJECTS): PART_CFLAGS = $(MODBUSD_CFLAGS)

$(OUT)/fuzz-modbus: $(MODBUS_FUZZ_OBJECTS) \
		$(filter-out $(addprefix %/,main.o client.o link.o network.o workers.o),$(MODBUSD_OBJECTS)) \
		$(LIB_STATIC)
	$(call link_program,-fsanitize=fuzzer $(call pkg_libs,libmodbus))

run-modbus-fuzzer: $(OUT)/fuzz-modbus
	$(Q)$< -max_len=600 -artifact_prefix=$(OUT)/modbus- $(MODBUS_FUZZ_ARGS) >$<.log 2>&1 || \
		{ tail -n 80 $<.log; exit 1; }
	$(Q)grep DONE $<.log

check-fuzz-modbus:
	+$(Q)$(MAKE) --no-print-directory VARIANT=fuzz run-modbus-fuzzer

$(OBJ)/tests/bench/modbus.o: PART_CFLAGS = $(MODBUSD_CFLAGS)

$(BIN)/bench-modbus: $(OBJ)/tests/bench/modbus.o
	$(call link_program,$(call pkg_libs,libmodbus))

# With two emulated processors, the time to wake the other one would drown the servers' own.
bench-modbus: $(BIN)/bench-modbus vm-parts
	@echo 'asimodbusd on the socket simulator'
	$(Q)PATH=$(abspath $(BIN)):$$PATH asisim run -- tests/bench/modbus.sh
	@echo 'asimodbusd on the real module'
	$(Q)BUILD=$(BUILD) KERNEL=$(VM_KERNEL) scripts/vm --cpus 1 -- $(abspath tests/bench/modbus.sh)

CHECKS += check-modbus check-fuzz-modbus
BENCHES += bench-modbus

.PHONY: check-modbus run-modbus-fuzzer check-fuzz-modbus bench-modbus
