# SPDX-License-Identifier: GPL-2.0-only
#
# The card model, and asisim around it.

MODEL_OBJECTS := $(call objects,$(wildcard tools/asisim/model/*.c))
MODEL_LIB := $(OUT)/lib/libasimodel.a
ASISIM_OBJECTS := $(call objects,$(wildcard tools/asisim/*.c tools/asisim/vm/*.c))

$(MODEL_LIB): $(MODEL_OBJECTS)
	$(archive)

# HOST_LIB is set by a fragment that is read after this one.
.SECONDEXPANSION:
$(BIN)/asisim: $(ASISIM_OBJECTS) $$(HOST_LIB) $(MODEL_LIB) $(LIB_STATIC)
	$(call link_program,$(LIB_LIBS))

all: $(BIN)/asisim

MODEL_TEST_OBJECTS := $(call objects,$(wildcard tests/unit/model/*.c))

$(MODEL_TEST_OBJECTS): PART_CFLAGS = -Itools/asisim $(call pkg_cflags,check)

$(OUT)/tests/model: $(MODEL_TEST_OBJECTS) $(OBJ)/tools/asisim/control.o $(MODEL_LIB)
	$(call link_program,$(call pkg_libs,check))

run-model-tests: $(OUT)/tests/model
	$(Q)$<

check-model:
	+$(Q)$(MAKE) --no-print-directory VARIANT=$(or $(VARIANT),asan) run-model-tests

CHECKS += check-model

.PHONY: check-model run-model-tests
