# SPDX-License-Identifier: GPL-2.0-only
#
# The card model, and asisim around it.

MODEL_OBJECTS := $(call objects,$(wildcard tools/asisim/model/*.c))
MODEL_LIB := $(OUT)/lib/libasimodel.a
ASISIM_SOURCES := $(wildcard tools/asisim/*.c tools/asisim/vm/*.c)
ifeq ($(wildcard tools/asisim/host/host.h),)
ASISIM_SOURCES := $(filter-out tools/asisim/run.c tools/asisim/simulation.c,$(ASISIM_SOURCES))
endif
ASISIM_OBJECTS := $(call objects,$(ASISIM_SOURCES))

$(OBJ)/tools/asisim/main.o: $(wildcard tools/asisim/*/host.h tools/asisim/*/vm.h)

$(MODEL_LIB): $(MODEL_OBJECTS)
	$(archive)

# HOST_LIB is set by a fragment that is read after this one.
.SECONDEXPANSION:
$(BIN)/asisim: $(ASISIM_OBJECTS) $$(HOST_LIB) $(MODEL_LIB) $(LIB_STATIC)
	$(call link_program,$(LIB_LIBS))

all: $(BIN)/asisim
