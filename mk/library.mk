# SPDX-License-Identifier: GPL-2.0-only
#
# libasipci, shared and static.

LIB_PACKAGES := libudev inih
LIB_LIBS = $(call pkg_libs,$(LIB_PACKAGES))
LIB_OBJECTS := $(call objects,$(wildcard libasipci/*.c libasipci/*/*.c))
LIB_STATIC := $(OUT)/lib/libasipci.a

$(LIB_OBJECTS): PART_CFLAGS = -fPIC $(call pkg_cflags,$(LIB_PACKAGES))

$(LIB_STATIC): $(LIB_OBJECTS)
	$(archive)

all: $(LIB_STATIC)
