# SPDX-License-Identifier: GPL-2.0-only
#
# Installs everything but the module, which is DKMS's job. docs/install.md lists the variables.

PREFIX := $(or $(prefix),$(PREFIX))
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/asipci
PKGCONFIGDIR ?= $(LIBDIR)/pkgconfig
BASHCOMPDIR ?= $(DATADIR)/bash-completion/completions
ZSHCOMPDIR ?= $(DATADIR)/zsh/site-functions
UDEVRULESDIR ?= $(PREFIX)/lib/udev/rules.d
SYSTEMDUNITDIR ?= $(PREFIX)/lib/systemd/system
SYSUSERSDIR ?= $(PREFIX)/lib/sysusers.d
INSTALL ?= install
LDCONFIG ?= ldconfig

PROGRAMS := $(BIN)/asictl $(BIN)/asisim $(BIN)/asimodbusd
COMPLETIONS := $(OUT)/completions/asictl.bash $(OUT)/completions/asictl.zsh
UNITS := $(wildcard systemd/*.service)

# The one list of what is installed. The argument names a function of MODE, FILES, FOLDER and, for a
# single file, another NAME.
define each_installed
$(call $(1),755,$(PROGRAMS),$(BINDIR))
$(call $(1),755,$(LIB_SHARED),$(LIBDIR))
$(call $(1),644,$(LIB_STATIC),$(LIBDIR))
$(call $(1),644,$(LIB_PC),$(PKGCONFIGDIR))
$(call $(1),644,include/asipci.h,$(INCLUDEDIR))
$(call $(1),644,include/linux/asipci.h,$(INCLUDEDIR)/linux)
$(call $(1),644,$(filter %.1,$(MAN_PAGES)),$(MANDIR)/man1)
$(call $(1),644,$(filter %.3,$(MAN_PAGES)),$(MANDIR)/man3)
$(call $(1),644,$(filter %.4,$(MAN_PAGES)),$(MANDIR)/man4)
$(call $(1),644,$(filter %.5,$(MAN_PAGES)),$(MANDIR)/man5)
$(call $(1),644,$(filter %.8,$(MAN_PAGES)),$(MANDIR)/man8)
$(call $(1),644,$(filter %.bash,$(COMPLETIONS)),$(BASHCOMPDIR),asictl)
$(call $(1),644,$(filter %.zsh,$(COMPLETIONS)),$(ZSHCOMPDIR),_asictl)
$(call $(1),644,$(wildcard udev/*.rules),$(UDEVRULESDIR))
$(call $(1),644,$(UNITS),$(SYSTEMDUNITDIR))
$(call $(1),644,systemd/asipci.sysusers,$(SYSUSERSDIR),asipci.conf)
$(call $(1),644,$(wildcard README.md),$(DOCDIR))
$(call $(1),644,$(wildcard docs/*.*),$(DOCDIR)/docs)
$(call $(1),644,$(wildcard examples/*.* udev/examples/*),$(DOCDIR)/examples)
endef

# installed FOLDER FILES: the paths, quoted for the shell.
installed = $(foreach name,$(notdir $(2)),"$(DESTDIR)$(1)/$(name)")
put = $(if $(2),$(Q)$(INSTALL) -D -m $(1) \
	$(if $(4),$(2) $(call installed,$(3),$(4)),-t "$(DESTDIR)$(3)" $(2)))
take = $(Q)rm -f $(call installed,$(3),$(or $(4),$(2)))
on_live_system = [ -n "$(DESTDIR)" ] || [ "$$(id -u)" != 0 ] ||

# "man" stands for MAN_PAGES, which a later fragment sets.
install: $(PROGRAMS) $(LIB_SHARED) $(LIB_STATIC) $(LIB_PC) $(COMPLETIONS) man
	$(call say,INSTALL,$(DESTDIR)$(PREFIX))
	$(call each_installed,put)
	$(Q)ln -sf $(notdir $(LIB_SHARED)) $(call installed,$(LIBDIR),$(LIB_SONAME))
	$(Q)ln -sf $(LIB_SONAME) $(call installed,$(LIBDIR),libasipci.so)
	$(Q)sed -i 's|^\(Exec[A-Za-z]*=-\?\)asi|\1$(BINDIR)/asi|' \
		$(call installed,$(SYSTEMDUNITDIR),$(UNITS))
	$(Q)$(on_live_system) $(LDCONFIG) || true
	@[ -n "$(DESTDIR)" ] || echo 'For a real card, go on with the module and the group: docs/install.md'

uninstall:
	$(call say,REMOVE,$(DESTDIR)$(PREFIX))
	$(call each_installed,take)
	$(Q)rm -f $(call installed,$(LIBDIR),$(LIB_LINKS))
	$(Q)rmdir $(call installed,$(DOCDIR),docs examples) "$(DESTDIR)$(DOCDIR)" 2>/dev/null || true
	$(Q)$(on_live_system) $(LDCONFIG) || true

# Left to "sudo make install", these would be built as root.
all: $(COMPLETIONS) $(if $(shell command -v $(or $(SCDOC),scdoc)),man)

check-prefix:
	$(Q)env -u MAKEFLAGS bats --tap --print-output-on-failure tests/install/prefix.bats

CHECKS += check-prefix

.PHONY: install uninstall check-prefix
