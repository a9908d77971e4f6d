# SPDX-License-Identifier: GPL-2.0-only
#
# The driver's core as a library for asisim and the tests.

CORE_SOURCES := $(filter-out kernel/linux-%.c kernel/%.mod.c,$(wildcard kernel/*.c))
HOST_OBJECTS := $(call objects,$(CORE_SOURCES) $(wildcard tools/asisim/host/*.c))
HOST_LIB := $(OUT)/lib/libasihost.a
OBJCOPY ?= objcopy

# stand-in.h offers what the core takes from these, so here they are empty.
STAND_INS := $(BUILD)/stand-ins
EMPTY_HEADERS := $(STAND_INS)/trace/define_trace.h $(patsubst %,$(STAND_INS)/linux/%.h,bitops bits \
	delay device err hrtimer interrupt io jiffies kernel ktime list mutex pid poll sched/signal \
	slab spinlock string tracepoint uaccess wait workqueue)

$(EMPTY_HEADERS):
	@mkdir -p $(@D)
	@touch $@

$(HOST_OBJECTS): PART_CFLAGS = -include tools/asisim/host/stand-in.h -I$(STAND_INS) -iquote kernel \
	-iquote libasipci
# As in the kernel's own build. Link-time optimisation would defeat the next rule.
$(HOST_OBJECTS): ALL_CFLAGS += -Wno-unused-parameter -fno-strict-aliasing -fno-lto
$(HOST_OBJECTS): | $(EMPTY_HEADERS)

# The core and libasipci share a prefix and some names, so only host.h's functions stay visible.
$(OBJ)/host.o: $(HOST_OBJECTS)
	$(call say,LD,$@)
	$(Q)$(LD) -r -o $@ $^
	$(Q)$(OBJCOPY) --wildcard --keep-global-symbol='host_*' $@

$(HOST_LIB): $(OBJ)/host.o
	$(archive)
