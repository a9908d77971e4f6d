# SPDX-License-Identifier: GPL-2.0-only
#
# "make install" from a clone, which is gone before any installed file is used.

load ../cli/helpers
load clone

setup_file()
{
	local clone=$BATS_FILE_TMPDIR/clone

	export TOP=${BATS_TEST_DIRNAME%/*/*} STAGE="$BATS_FILE_TMPDIR/a stage" INTO=$BATS_FILE_TMPDIR/prefix
	clone_tree "$TOP" "$clone"
	build "$clone" install PREFIX="$INTO"
	build "$clone" install DESTDIR="$STAGE" PREFIX=/usr LIBDIR=/usr/lib64
	rm -rf "$clone"
}

# build TREE ARGUMENT...: without optimising, which would take three times as long.
build()
{
	env -u BUILD -u VARIANT make -s -j"$(nproc)" CFLAGS=-O0 LDCONFIG=true -C "$@"
}

setup()
{
	cd "$BATS_TEST_TMPDIR" || return
	unset ASISIM_CONTROL
	PATH=$INTO/bin:/usr/bin:/bin
	export PKG_CONFIG_PATH=$INTO/lib/pkgconfig
	card_setup
}

# compile PKG-CONFIG-OPTION...: the installed example, as ./loop.
compile()
{
	# shellcheck disable=SC2046 # The flags are words.
	cc -o loop "$INTO/share/doc/asipci/examples/control-loop.c" $(pkg-config --cflags "$@" libasipci)
}

follows_its_input()
{
	background "$@"
	asisim input 1:2.0=1
	asisim wait 1:3.0=1 --timeout 30s
	asisim input 1:2.0=0
	asisim wait 1:3.0=0 --timeout 30s
}

@test "the installed tools read an input and drive an output" {
	asisim input 2:1=9
	asictl wait 2:1=9 --timeout 30s
	asictl set 1:5B=6
	asisim wait 1:5B=6
}

@test "the example works with the installed shared library" {
	compile --libs
	contains "$(readelf -d loop)" 'libasipci.so.0]'
	follows_its_input env LD_LIBRARY_PATH="$INTO/lib" ./loop
}

@test "the example works with the installed static library" {
	mkdir static
	cp "$INTO/lib/libasipci.a" static
	compile --libs --static --define-variable=libdir="$PWD/static"
	follows_its_input ./loop
}

@test "everything has the one version" {
	local version tool

	version=$(<"$TOP/VERSION")
	for tool in asictl asisim asimodbusd; do
		prints "$tool $version" "$tool" --version
	done
	prints "$version" pkg-config --modversion libasipci
	prints "$version" sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$TOP/dkms.conf"
	prints "$version" sed -n '1s/.*(\(.*\)).*/\1/p' "$TOP/debian/changelog"
}

@test "the manual pages render without a warning" {
	local page

	for page in asictl.1 asisim.1 libasipci.3 asipci.4 asipci-plant.5 asimodbusd.8; do
		same "$(MANWIDTH=80 LC_ALL=C.UTF-8 man --warnings -M "$INTO/share/man" "$page" 2>&1 >text)" ''
		grep -q ^NAME text
	done
}

@test "the device's page names every request, attribute and event" {
	local name

	MANWIDTH=1000 man -M "$INTO/share/man" 4 asipci >text
	while read -r name; do
		grep -qw -- "$name" text || ! echo "$name is missing"
	done < <(
		sed -nE 's/^#define (\w+) ASIPCI_DEV_IOCTL.*/\1/p' "$TOP/include/linux/asipci.h"
		grep -oP 'ATTR\(\K[a-z_]+' "$TOP/kernel/linux-sysfs.c" | grep -vxE 'file|field'
		grep -oP 'EVENT_\w+\] = "\K[a-z-]+' "$TOP/kernel/notify.c"
	)
}

@test "DESTDIR holds everything, and no file names it" {
	cd "$STAGE/usr"
	ls bin/asictl lib64/libasipci.so include/linux/asipci.h lib/udev/rules.d/60-asipci.rules \
		lib/sysusers.d/asipci.conf share/bash-completion/completions/asictl \
		share/zsh/site-functions/_asictl
	grep -qx libdir=/usr/lib64 lib64/pkgconfig/libasipci.pc
	grep -q '^ExecStart=/usr/bin/asimodbusd' lib/systemd/system/asimodbusd.service
	grep -q '^ExecStart=/usr/bin/asictl' lib/systemd/system/asipci-apply@.service
	run -1 grep -r "$STAGE" .
}

@test "uninstall removes what install made, and nothing else" {
	cp -a "$STAGE" 'a copy'
	touch 'a copy/usr/bin/other'
	build "$TOP" uninstall DESTDIR="$PWD/a copy" PREFIX=/usr LIBDIR=/usr/lib64
	prints 'a copy/usr/bin/other' find 'a copy' '(' ! -type d -o -name '*asi*' ')'
}
