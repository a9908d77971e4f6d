# SPDX-License-Identifier: GPL-2.0-only
#
# What released programs rely on, recorded in abi/. It may grow, and never change.

ABI_TOOL = CC='$(CC)' CXX='$(CXX)' abi/tool $(1) $(LIB_SHARED)

check-abi: $(LIB_SHARED)
	$(Q)$(call ABI_TOOL,check)

record-abi: $(LIB_SHARED)
	$(Q)$(call ABI_TOOL,record)

CHECKS += check-abi

.PHONY: check-abi record-abi
