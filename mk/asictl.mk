# SPDX-License-Identifier: GPL-2.0-only
#
# asictl.

ASICTL_PACKAGES := json-c ncursesw libudev libkmod
ASICTL_OBJECTS := $(call objects,$(wildcard tools/asictl/*.c tools/asictl/*/*.c))

$(ASICTL_OBJECTS): PART_CFLAGS = -Itools/asictl $(call pkg_cflags,$(ASICTL_PACKAGES))

$(BIN)/asictl: $(ASICTL_OBJECTS) $(LIB_STATIC)
	$(call link_program,$(call pkg_libs,$(ASICTL_PACKAGES)) $(LIB_LIBS))

all: $(ASICTL_OBJECTS)
