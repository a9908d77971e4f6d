# SPDX-License-Identifier: GPL-2.0-only
#
# asipci.ko, for the running kernel, for the headers in KDIR, or for a KERNEL of scripts/cache.
# KBUILD_FLAGS go to the kernel's make, as in KBUILD_FLAGS='W=1 C=2'.

KDIR ?= $(if $(KERNEL),$$(scripts/cache headers $(KERNEL)),/lib/modules/$$(uname -r)/build)

module:
	$(call say,MODULE,$(BUILD)/asipci.ko)
	$(Q)kdir="$(KDIR)" && \
	module=$$(scripts/build-module "$$kdir" $(BUILD)/module $(if $(WERROR),KCFLAGS=-Werror) \
		$(KBUILD_FLAGS)) && \
	cp "$$module" $(BUILD)/asipci.ko

.PHONY: module
