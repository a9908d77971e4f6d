# SPDX-License-Identifier: GPL-2.0-only
#
# What asictl does on a terminal: colour, escaping and completion.

load ../helpers

on_terminal()
{
	TERM=xterm script -qec "$*" /dev/null </dev/null
}

# bash_offers LINE WORD: WORD is the part of the last word that bash would replace.
bash_offers()
{
	# shellcheck disable=SC2016 # For the inner shell.
	COMP_LINE=$1 COMP_POINT=${#1} bash -c 'source <(asictl completion bash)
		compopt() { echo "$2"; }
		_asictl asictl "$0"
		echo "${COMPREPLY[@]}"' "$2"
}

@test "colour is for terminals only, and not with NO_COLOR" {
	contains "$(on_terminal asictl slaves)" $'\e\\[32mactive\e\\[0m'
	[[ $(NO_COLOR=1 on_terminal asictl slaves) != *$'\e'* ]]
	[[ $(on_terminal asictl slaves --json) != *$'\e'* ]]
	[[ $(TERM=xterm asictl slaves) != *$'\e'* ]]
}

@test "a claim's name stays text, whatever its bytes" {
	background asictl set 1:3=1 --hold --name $'S\xc3\xbcd "\\ \xff\xc2\x9b\xed\xa0\x80'
	asisim wait 1:3=1
	asictl slaves --json >slaves.json
	iconv -f UTF-8 -t UTF-16 slaves.json >/dev/null
	prints $'S\xc3\xbcd "\\ \xef\xbf\xbd\xc2\x9b\xef\xbf\xbd\xef\xbf\xbd\xef\xbf\xbd' \
		jq -r '.slaves[2].owner.name' slaves.json
	asictl slaves | grep -F 'Süd "\ \xff\xc2\x9b\xed\xa0\x80'
}

@test "bash completes commands, options, slaves, names and files" {
	write_names
	prints 'online offline option' bash_offers 'asictl -d 0 o' o
	prints '--for' bash_offers 'asictl set 1:3=1 --f' --f
	prints 'protected config' bash_offers 'asictl mode --json 1 ' ''
	prints '5 5B' bash_offers 'asictl get 1:1 1:5' 5
	prints 'conveyor.start conveyor.run' bash_offers 'asictl --plant line.ini get conveyor.' conveyor.
	prints default bash_offers 'asictl --plant ' ''
	prints default bash_offers 'asictl --plant=li' li
}

@test "zsh completes a command, a name and a slave" {
	write_names
	asictl completion zsh >_asictl
	# shellcheck disable=SC2016 # For zsh.
	ASIPCI_PLANT=line.ini timeout 60 zsh -fc 'zmodload zsh/zpty
		zpty shell zsh -f
		zpty -w shell "fpath=(\$PWD \$fpath); autoload compinit; compinit -uD; echo ready\$?"
		zpty -r shell text "*ready0*"
		zpty -w shell "$1"
		zpty -r shell text "*done[0-9]*"' zsh $'asictl ge\tconveyor.st\t2:3\t--json >got; echo done$?'
	prints '1:1.0 2:31' jq -r '.values[].target' got
}
