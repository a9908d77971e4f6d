# SPDX-License-Identifier: GPL-2.0-only
#
# Each examples/NAME.c is a program NAME. They are not installed.

EXAMPLES := $(patsubst examples/%.c,$(BIN)/%,$(wildcard examples/*.c))

$(EXAMPLES): $(BIN)/%: $(OBJ)/examples/%.o $(LIB_STATIC)
	$(call link_program,$(LIB_LIBS))

all: $(EXAMPLES)
