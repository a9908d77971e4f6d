# SPDX-License-Identifier: GPL-2.0-only
#
# Each folder under tests/unit/ is one Check program, with tests/unit/fixture/ to draw on.
# "make check-unit" runs them under ASan and UBSan. UNIT=library picks a folder, CK_RUN_CASE=NAME a
# test, and VARIANT another build. A folder that has a suite check-FOLDER has rules of its own.

UNIT_FOLDERS := $(filter-out fixture $(CHECKS:check-%=%),$(notdir $(wildcard tests/unit/*)))
UNIT ?= $(UNIT_FOLDERS)
unit_objects = $(call objects,$(wildcard tests/unit/$(1)/*.c))
FIXTURE_LIB := $(OUT)/lib/libfixture.a

$(foreach folder,fixture $(UNIT_FOLDERS),$(call unit_objects,$(folder))): PART_CFLAGS += \
	-Itests/unit/fixture -Itools/asisim $(call pkg_cflags,check)

$(FIXTURE_LIB): $(call unit_objects,fixture)
	$(archive)

.SECONDEXPANSION:
$(UNIT_FOLDERS:%=$(OUT)/tests/%): $(OUT)/tests/%: $$(call unit_objects,$$*) $(FIXTURE_LIB) \
		$$(HOST_LIB) $(MODEL_LIB) $(LIB_STATIC)
	$(call link_program,$(call pkg_libs,check) $(LIB_LIBS))

run-unit-tests: $(UNIT:%=$(OUT)/tests/%)
	$(Q)status=0; for program in $^; do $$program || status=1; done; exit $$status

check-unit:
	+$(Q)$(MAKE) --no-print-directory VARIANT=$(or $(VARIANT),asan) run-unit-tests

CHECKS += check-unit

.PHONY: check-unit run-unit-tests
