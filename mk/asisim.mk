# SPDX-License-Identifier: GPL-2.0-only
#
# The card model, and asisim around it.

MODEL_OBJECTS := $(call objects,$(wildcard tools/asisim/model/*.c))
MODEL_LIB := $(OUT)/lib/libasimodel.a

$(MODEL_LIB): $(MODEL_OBJECTS)
	$(archive)

all: $(MODEL_LIB)
