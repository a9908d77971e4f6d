# SPDX-License-Identifier: GPL-2.0-only
#
# The example and asictl against the built-in simulated plant.

demo: all
	$(Q)PATH="$(abspath $(BIN)):$$PATH" env -u ASIPCI_PLANT asisim run -- scripts/demo

.PHONY: demo
