# SPDX-License-Identifier: GPL-2.0-only
#
# asictl.

ASICTL_PACKAGES := json-c ncursesw libudev libkmod
ASICTL_OBJECTS := $(call objects,$(wildcard tools/asictl/*.c tools/asictl/*/*.c))

$(ASICTL_OBJECTS): PART_CFLAGS = -Itools/asictl $(call pkg_cflags,$(ASICTL_PACKAGES))

$(BIN)/asictl: $(ASICTL_OBJECTS) $(LIB_STATIC)
	$(call link_program,$(call pkg_libs,$(ASICTL_PACKAGES)) $(LIB_LIBS))

# The manual page and the completions come from the command table, by way of the tool itself.
$(OUT)/man/asictl.1.scd: $(BIN)/asictl
	$(call say,GEN,$@)
	@mkdir -p $(@D)
	$(Q)$< help --man >$@

$(OUT)/completions/asictl.%: $(BIN)/asictl
	$(call say,GEN,$@)
	@mkdir -p $(@D)
	$(Q)$< completion $* >$@

all: $(if $(wildcard libasipci/transport.c),$(BIN)/asictl,$(ASICTL_OBJECTS))
