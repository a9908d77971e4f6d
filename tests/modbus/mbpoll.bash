# SPDX-License-Identifier: GPL-2.0-only
#
# asimodbusd and mbpoll, for the tests on the socket simulator and in the VM.
#
# shellcheck disable=SC2154 # background() sets job.

# Its process is $daemon. Outputs do not time out, however slow the machine.
start_daemon()
{
	: >daemon.log
	background asimodbusd --listen 127.0.0.1:0 --allow-write 127.0.0.1 "$@" 2>>daemon.log
	# shellcheck disable=SC2034
	daemon=$job
	eventually grep -q 'listening on' daemon.log
	port=$(sed -n 's/.*listening on 127.0.0.1://p' daemon.log)
	put 61440 6000
}

poll()
{
	mbpoll -1 -0 -q -o 10 -p "$port" "$@"
}

# get REGISTER [COUNT [TABLE]]: prints four hexadecimal digits a register. Table 3 is function 4.
get()
{
	local text

	text=$(poll -t "${3-4}:hex" -r "$1" -c "${2-1}" 127.0.0.1) || return
	sed -n 's/^\[[0-9]*\]:[[:space:]]*0x//p' <<<"$text"
}

# put REGISTER VALUE...: mbpoll uses function 6 for one value, and 16 for more.
put()
{
	poll -t 4:hex -r "$1" 127.0.0.1 "${@:2}" >/dev/null
}

# fails TEXT COMMAND...
fails()
{
	local text

	! text=$("${@:2}" 2>&1) && contains "$text" "$1"
}

# invoke OPCODE [ARGUMENT...]: on circuit 1, a connection for each step. The function must succeed.
invoke()
{
	(($# == 1)) || put 4865 "${@:2}"
	put 4864 "$1"
	prints 0000 get 4864
}

commission_with_mbpoll()
{
	asisim unplug all
	asisim card factory-reset
	eventually prints '0000 0000 0000 0000' get 4464 4

	asisim plug 1:0 S-7.0.F
	eventually prints 0100 get 4212
	invoke 2 0 9
	asisim plug 1:0 S-7.A.7
	eventually prints 0102 get 4212
	invoke 2 0 36
	invoke 6 36 3
	invoke 3
	invoke 4
	put 0 0x0800
	eventually prints 3000 get 0

	prints protected asisim state 1 mode
	prints '4B 9' asisim state 1 projected
	prints 3 asisim parameter 1:4B
	put 3 0x0a00
	asisim wait 1:9=5
	asisim input 1:4B=1
	eventually prints 8000 get 10
}
