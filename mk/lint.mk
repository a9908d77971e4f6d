# SPDX-License-Identifier: GPL-2.0-only
#
# Linters. "make format" mends what lint-format finds.

LINTS := lint-format lint-shell lint-c lint-checkpatch lint-sparse

# Found without git, so that an unpacked archive can be checked too.
find_sources = find . \( -name .git -o -path ./build -o -path './$(BUILD)' -o -path './debian/*/*' \) \
	-prune -o -type f
C_FILES = $(shell $(find_sources) -name '*.[ch]' -print)
SHELL_FILES = $(sort $(shell $(find_sources) \( -name '*.bats' -o -name '*.bash' -o -name '*.sh' \) -print; \
	$(find_sources) -exec awk '/^\#!.*[\/ ](ba)?sh( |$$)/ { print FILENAME } { nextfile }' {} +))

lint: $(LINTS)

format:
	$(Q)clang-format -i $(C_FILES)

lint-format:
	$(call say,LINT,clang-format)
	$(Q)clang-format --dry-run -Werror $(C_FILES)

lint-shell:
	$(call say,LINT,shellcheck)
	$(Q)shellcheck --external-sources --source-path=SCRIPTDIR $(SHELL_FILES)

lint-c:
	$(call say,LINT,warnings and clang-tidy)
	$(Q)$(MAKE) -s --no-print-directory -k BUILD=$(BUILD)/lint WERROR=1 CC='scripts/tidy-cc $(CC)' \
		CFLAGS=-O2 say= all

# An iterator macro cannot help using its arguments twice.
lint-checkpatch:
	$(call say,LINT,checkpatch)
	$(Q)checkpatch=$$(scripts/cache checkpatch) && \
	$$checkpatch --no-tree --strict --quiet --show-types --ignore MACRO_ARG_REUSE --file \
		$(wildcard kernel/*.[ch] include/linux/*.h)

lint-sparse:
	$(call say,LINT,sparse and W=1)
	$(Q)kdir=$$(scripts/cache headers $(or $(KERNEL),6.1)) && \
	scripts/build-module "$$kdir" $(BUILD)/lint/module W=1 C=2 CF=-Wsparse-error KCFLAGS=-Werror \
		>/dev/null

.PHONY: lint format $(LINTS)
