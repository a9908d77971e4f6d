# SPDX-License-Identifier: GPL-2.0-only
#
# libFuzzer on the plant file reader. "make check-fuzz-plant" is a short, seeded run, and
# FUZZ_PLANT_ARGS=-max_total_time=600 makes it a long one.

FUZZ_PLANT_ARGS ?= -seed=1 -runs=10000

$(OUT)/tests/fuzz-plant: $(call objects,tests/fuzz/plant.c) $(LIB_STATIC)
	$(call link_program,-fsanitize=fuzzer $(LIB_LIBS))

run-fuzz-plant: $(OUT)/tests/fuzz-plant
	$(Q)rm -rf $<.corpus && mkdir $<.corpus
	$(Q)iconv -f UTF-8 -t UTF-16 tests/plants/bottling.ini >$<.corpus/utf-16
	$(Q)iconv -f UTF-8 -t WINDOWS-1252 tests/plants/bottling.ini >$<.corpus/windows-1252
	$(Q)$< -max_len=2048 -timeout=60 -artifact_prefix=$<- $(FUZZ_PLANT_ARGS) $<.corpus tests/plants \
		2>$<.log || { tail -n 60 $<.log; exit 1; }
	$(Q)grep DONE $<.log

check-fuzz-plant:
	+$(Q)$(MAKE) --no-print-directory VARIANT=fuzz run-fuzz-plant

CHECKS += check-fuzz-plant

.PHONY: check-fuzz-plant run-fuzz-plant
