# SPDX-License-Identifier: GPL-2.0-only
#
# Settings and the compile rule that every part shares.

VERSION := $(file < VERSION)
BUILD ?= build

# A variant is the same tree compiled with other flags, in a folder of its own.
VARIANT ?=
FLAGS_asan := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
FLAGS_tsan := -O1 -fsanitize=thread
FLAGS_fuzz := -O1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
FLAGS_coverage := -O0 --coverage -fprofile-update=atomic
ifeq ($(VARIANT),fuzz)
CC := clang
endif

OUT := $(BUILD)$(if $(VARIANT),/$(VARIANT))
OBJ := $(OUT)/obj
BIN := $(OUT)/bin

PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wstrict-prototypes \
	-Wmissing-prototypes $(if $(WERROR),-Werror)

# A part adds its own flags to PART_CFLAGS, as a variable specific to its objects.
ALL_CPPFLAGS = -D_GNU_SOURCE -DASIPCI_VERSION='"$(VERSION)"' -Iinclude $(CPPFLAGS)
ALL_CFLAGS = -std=gnu11 -pthread $(WARNINGS) $(CFLAGS) $(FLAGS_$(VARIANT))
LINK = $(CC) $(ALL_CFLAGS) $(LDFLAGS)

objects = $(patsubst %.c,$(OBJ)/%.o,$(1))
pkg_cflags = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(1)))
pkg_libs = $(shell $(PKG_CONFIG) --libs $(1))

Q := $(if $(V),,@)
say = $(if $(V),,@printf '  %-7s %s\n' '$(1)' '$(2)')

$(OBJ)/%.o: %.c VERSION
	$(call say,CC,$<)
	@mkdir -p $(@D)
	$(Q)$(CC) $(PART_CFLAGS) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

# Links a program from its prerequisites and the libraries named in the argument.
define link_program
$(call say,LD,$@)
@mkdir -p $(@D)
$(Q)$(LINK) -o $@ $(filter %.o %.a,$^) $(1) $(LDLIBS)
endef

define archive
$(call say,AR,$@)
@mkdir -p $(@D)
$(Q)rm -f $@ && $(AR) rcs $@ $(filter %.o,$^)
endef

.DELETE_ON_ERROR:
