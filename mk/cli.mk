# SPDX-License-Identifier: GPL-2.0-only
#
# The tools' tests on the socket simulator, under ASan and UBSan. check-vm runs those that are not
# in host/ again, on the real module.

CLI_TESTS ?= $(wildcard tests/cli/*.bats tests/cli/host/*.bats)
CLI_OUT := $(BUILD)/asan

check-cli:
	+$(Q)$(MAKE) --no-print-directory VARIANT=asan $(CLI_OUT)/bin/asictl $(CLI_OUT)/bin/asisim \
		$(addprefix $(CLI_OUT)/bin/,$(notdir $(EXAMPLES)))
	$(Q)$(WITH_PROMTOOL) && env -u ASISIM_CONTROL -u ASIPCI_DEVICE \
		PATH="$(abspath $(CLI_OUT)/bin):$$PATH" \
		bats --tap --print-output-on-failure $(if $(FILTER),--filter '$(FILTER)') $(CLI_TESTS)

CHECKS += check-cli

.PHONY: check-cli
