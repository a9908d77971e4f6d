# SPDX-License-Identifier: GPL-2.0-only
#
# The count at the end of "make check".

load ../helpers

TALLY=$BATS_TEST_DIRNAME/../../../scripts/tally

setup()
{
	cd "$BATS_TEST_TMPDIR" || return
	unset MAKE MAKEFLAGS
	cat >Makefile <<-'END'
		linter: ; @true
		tap: ; @printf 'ok 1 a\nok 2 b\nok 3 c \043 skip\n'
		unit: ; @echo '100%: Checks: 7, Failures: 0, Errors: 0'
		bad-unit: ; @echo '50%: Checks: 6, Failures: 2, Errors: 1'; false
		crash: ; @echo 'ok 1 a'; false
		liar: ; @echo 'not ok 1 a'
	END
}

teardown()
{
	:
}

@test "the last line counts TAP, Check and linters over all lanes, and no skipped test" {
	run -0 "$TALLY" logs 'linter tap' unit
	same "${lines[-1]}" '10 passed, 0 failed'
	contains "$output" 'Skipped*: 1'
}

@test "a failure counts whether the output or the status shows it, and later suites still run" {
	run -1 "$TALLY" logs 'bad-unit crash liar linter'
	same "${lines[-1]}" '5 passed, 5 failed'
}
