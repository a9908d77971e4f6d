#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
#
# The commands and files in the docs, run as they stand there.

docs=$BATS_TEST_DIRNAME/../../../docs

# blocks LANGUAGE PAGE
blocks()
{
	awk -v fence="\`\`\`$1" '$0 == "```" { inside = 0 } inside; $0 == fence { inside = 1 }' "$docs/$2"
}

setup()
{
	cd "$BATS_TEST_TMPDIR" || return
}

@test "the tutorial's commands print what it shows" {
	local line

	blocks ini tutorial.md >line.ini
	blocks console tutorial.md >expected
	sed -n 's/^\$ //p' expected | while IFS= read -r line; do
		printf 'echo %q\n%s\n' "\$ $line" "$line"
	done >typed
	(($(wc -l <typed) > 20))
	bash -c "$(blocks sh tutorial.md | head -n 1)" <typed >printed 2>&1
	diff -u expected printed
}

@test "the example of a plant file is valid" {
	blocks ini plant-file.md >example.ini
	asictl config check example.ini
}
