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

all: $(MODBUSD_OBJECTS)
