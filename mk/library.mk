# SPDX-License-Identifier: GPL-2.0-only
#
# libasipci, shared and static.

LIB_PACKAGES := libudev inih
LIB_LIBS = $(call pkg_libs,$(LIB_PACKAGES))
LIB_OBJECTS := $(call objects,$(wildcard libasipci/*.c libasipci/*/*.c))
LIB_STATIC := $(OUT)/lib/libasipci.a
LIB_SONAME := libasipci.so.0
LIB_SHARED := $(OUT)/lib/libasipci.so.$(VERSION)
LIB_LINKS := $(OUT)/lib/$(LIB_SONAME) $(OUT)/lib/libasipci.so
LIB_MAP := libasipci/libasipci.map
LIB_PC := $(OUT)/lib/pkgconfig/libasipci.pc

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

# Clang leaves a sanitizer's own functions for the program to supply.
LIB_LDFLAGS = -shared -Wl,-soname,$(LIB_SONAME) -Wl,--version-script,$(LIB_MAP) \
	-Wl,--no-undefined-version $(if $(VARIANT),,-z defs)

$(LIB_OBJECTS): PART_CFLAGS = -fPIC $(call pkg_cflags,$(LIB_PACKAGES))

$(LIB_STATIC): $(LIB_OBJECTS)
	$(archive)

$(LIB_SHARED): $(LIB_OBJECTS) $(LIB_MAP)
	$(call link_program,$(LIB_LDFLAGS) $(LIB_LIBS))

$(LIB_LINKS): $(LIB_SHARED)
	$(Q)ln -sf $(<F) $@

# Made on every run, since the folders may differ from the last, but replaced only if it changed.
$(LIB_PC): libasipci/libasipci.pc.in FORCE
	@mkdir -p $(@D)
	$(Q)text=$$(sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' \
		-e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' -e 's|@VERSION@|$(VERSION)|' \
		-e 's|@PACKAGES@|$(LIB_PACKAGES)|' $<) && \
	{ [ "$$text" = "$$(cat $@ 2>/dev/null)" ] || printf '%s\n' "$$text" >$@; }

all: $(LIB_STATIC) $(LIB_PC) $(LIB_SHARED) $(LIB_LINKS)

# A function that is missing from the version script would still link statically, unnoticed.
check-symbols: $(LIB_SHARED)
	$(Q)$(CC) -E -P include/asipci.h | grep -v '^typedef' | grep -oE '\<asipci_[a-z0-9_]+\(' | \
		tr -d '(' | sort -u >$(OUT)/lib/declared
	$(Q)nm -D --defined-only $< | sed -n 's/.* T \(.*\)@@ASIPCI_.*/\1/p' | sort | \
		diff -u $(OUT)/lib/declared -
	$(Q)! nm -g --defined-only $(LIB_OBJECTS) | grep -E '^[0-9a-f]+ ' | grep -v '[ .]asipci_'

CHECKS += check-symbols

.PHONY: FORCE check-symbols
