# SPDX-License-Identifier: GPL-2.0-only
#
# Each part of the project has its rules in a file under mk/. docs/development.md lists the targets.

all:

include mk/config.mk
include mk/library.mk
include $(filter-out mk/config.mk mk/library.mk,$(sort $(wildcard mk/*.mk)))

clean:
	rm -rf $(BUILD)

.PHONY: all clean

-include $(shell find $(OBJ) -name '*.d' 2>/dev/null)
