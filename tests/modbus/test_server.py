# SPDX-License-Identifier: GPL-2.0-only
"""Connections, access, options and the service manager."""
import socket

from harness import ILLEGAL_FUNCTION, NO_CARD, PATIENCE, Case

READ, ANSWER = "03 f8 01 00 01", "03 02 00 22"
WRITE = "06 00 01 0f 00"


class Clients(Case):
    def full_house(self, **options):
        """Beside self.client."""
        wires = [self.wire(**options) for _ in range(63)]
        for wire in wires:
            self.assertEqual(wire.ask(READ), ANSWER)
        return wires

    def cyclic_data_flows(self):
        self.sim("input 1:1=1")
        self.until(lambda: self.client.write_read(0, [0, 0x0F00], 1, 1), [0x0800])
        self.sees("1:1=15")

    def test_64_clients_are_served_and_the_next_is_turned_away(self):
        wires = self.full_house()
        self.assertEqual(self.wire().receive(), "")
        for n, wire in enumerate(wires):
            wire.post(("03 10 31 00 01", "03 14 00 00 01", READ)[n % 3])
        for n, wire in enumerate(wires):
            self.assertEqual(wire.answer(), ("03 02 ff 07", "03 02 7f ff", ANSWER)[n % 3])

    def test_connections_that_never_speak_make_room(self):
        silent = [self.wire() for _ in range(80)]
        self.assertEqual(self.wire().ask(READ), ANSWER)
        self.assertEqual(silent[0].receive(), "")
        self.cyclic_data_flows()

    def test_readers_cannot_crowd_out_a_writer(self):
        readers = self.full_house(source="127.0.0.2")
        self.assertEqual(self.wire().ask(WRITE), WRITE)
        self.assertEqual(readers[0].receive(), "")
        self.assertEqual(readers[1].ask(READ), ANSWER)

    def test_a_half_sent_request_delays_nobody_and_is_dropped(self):
        wires = [self.wire(), self.wire()]
        wires[0].send("00 00 00 00 00 09 01 10 00 01 00 01 02 00")
        wires[1].send("00 00 00 00 00 09 01 10 00 01 00 01 02 00")
        self.assertEqual(self.client.read(63489), [34])
        wires[1].send("0f")
        self.assertEqual(wires[1].answer(), "10 00 01 00 01")
        self.assertEqual(wires[0].receive(), "")
        self.assertIn("did not finish its request", self.log())

    def test_a_client_that_never_reads_is_dropped(self):
        wire = self.wire()
        with self.assertRaises(ConnectionError):
            for _ in range(10000):
                wire.send("0000 0000 0006 01 03 0000 0022" * 1000)
        self.assertIn("does not read its answers", self.log())
        self.cyclic_data_flows()

    def test_a_long_command_delays_neither_cyclic_data_nor_other_reads(self):
        self.sim("next hang changing")
        slow, queued = self.wire(), self.wire()
        slow.post("10 23 00 00 02 04 00 01 00 01")
        self.reaches("idle", "next")
        self.cyclic_data_flows()
        self.assertEqual(self.client.read(4145), [0xFF07])
        self.assertEqual(queued.ask("10 13 00 00 03 06 00 06 00 01 00 03"), "90 06")
        self.assertTrue(slow.is_silent())
        self.sim("next release")
        self.assertEqual(slow.answer(), "10 23 00 00 02")
        self.assertEqual(self.sim("parameter 1:1"), "15")

    def test_a_client_may_leave_in_the_middle_of_a_command(self):
        self.sim("next hang changing")
        wire = self.wire()
        wire.post("10 23 00 00 02 04 00 01 00 01")
        self.reaches("idle", "next")
        wire.socket.close()
        self.cyclic_data_flows()
        self.sim("next release")
        self.reaches("config", "state 2 mode")
        self.assertEqual(self.client.invoke(6, 1, 3), 0)

    def test_outputs_go_safe_before_a_stop_waits_for_a_command(self):
        self.cyclic_data_flows()
        self.sim("next hang changing")
        self.wire().post("10 23 00 00 02 04 00 01 00 01")
        self.reaches("idle", "next")
        self.daemon.terminate()
        self.sees("1:1=0")
        self.assertIsNone(self.daemon.poll())
        self.sim("next release")
        self.assertEqual(self.daemon.wait(PATIENCE), 0)

    def test_refusals_do_not_flood_the_log(self):
        for n in range(2, 200):
            wire = self.wire(source=f"127.0.0.{n}")
            self.assertEqual(wire.ask(WRITE), "86 01")
            wire.socket.close()
        self.assertLess(self.log().count("\n"), 50)


class Options(Case):
    daemon_options = None

    def test_by_default_nobody_may_write(self):
        self.start_daemon()
        client = self.connect()
        self.assertEqual(client.read(61440), [100])
        self.assertEqual([client.read(at) for at in (4145, 4384, 4609, 5168)],
                         [[0xFF07], [0xFFFF], [0], [0]])
        for address in 0, 1, 4112, 4225, 4864, 4865, 5172, 61440:
            self.refused(ILLEGAL_FUNCTION, client.write, address, 0x0F00)
            self.refused(ILLEGAL_FUNCTION, client.write_single, address, 0x0F00)
            self.refused(ILLEGAL_FUNCTION, client.write_read, address, [0x0F00], 0, 1)
        self.assertEqual(self.sim("history all changes"), "0")
        self.assertIn("a write from 127.0.0.1 is refused: no --allow-write", self.log())

    def test_only_the_given_networks_may_write(self):
        self.start_daemon("--allow-write", "127.0.1.8/29", "--allow-write", "127.0.0.3",
                          "--allow-write", "::/0")
        for source, allowed in (("127.0.0.1", False), ("127.0.0.2", False), ("127.0.0.3", True),
                                ("127.0.1.7", False), ("127.0.1.8", True), ("127.0.1.15", True),
                                ("127.0.1.16", False), ("127.1.1.8", False)):
            with self.subTest(source):
                self.assertEqual(self.wire(source=source).ask(WRITE), WRITE if allowed else "86 01")

    def test_it_listens_on_several_addresses(self):
        self.start_daemon("--listen", "127.0.0.2:0")
        self.until(lambda: self.log().count("listening on"), 2)
        self.assertEqual(self.wire().ask(READ), ANSWER)
        self.port = int(self.log().split("127.0.0.2:")[1].split(",")[0])
        self.assertEqual(self.wire(host="127.0.0.2").ask(READ), ANSWER)

    def test_idle_connections_are_closed(self):
        self.start_daemon("--idle-timeout", "1")
        self.assertEqual(self.wire().receive(), "")
        self.assertIn("idle for too long", self.log())

    def test_it_waits_for_a_card_that_is_not_there_yet(self):
        self.stop(self.simulator)
        self.start_daemon("-d", self.card)
        self.client = self.connect()
        self.refused(NO_CARD, self.client.read, 0)
        self.assertIn("waiting for the card", self.log())
        self.start_simulator()
        self.reads(0, 0x3000)

    def test_a_port_that_is_taken_is_named(self):
        self.start_daemon()
        result = self.execute("asimodbusd", "--listen", f"127.0.0.1:{self.port}")
        self.assertEqual(result.returncode, 1)
        self.assertIn(f"cannot listen on 127.0.0.1:{self.port}: Address already in use", result.stderr)

    def test_wrong_usage_names_the_cause(self):
        for words, cause in (
                ("--listen 127.0.0.1", "numeric address and a port"),
                ("--listen localhost:502", "numeric address and a port"),
                ("--listen :502", "numeric address and a port"),
                ("--listen ::1:502", "numeric address and a port"),
                ("--listen 127.0.0.1:65536", "port must be"),
                ("--listen 127.0.0.1:", "port must be"),
                ("--listen 127.0.0.1:0 " * 9, "8 at most"),
                ("--allow-write 127.0.0", "numeric address or network"),
                ("--allow-write 127.0.0.010", "numeric address or network"),
                ("--allow-write 127.0.0.1/", "prefix length"),
                ("--allow-write 127.0.0.0/33", "prefix length"),
                ("--allow-write 127.0.0.0/4294967296", "prefix length"),
                ("--allow-write ::1/129", "prefix length"),
                ("--allow-write 127.0.0.1/24", "bits beyond the prefix"),
                ("--allow-write 127.0.0.1 " * 33, "32 at most"),
                ("--allow-write", "needs a value"),
                ("--idle-timeout 0", "1 to 86400"),
                ("--frobnicate", '"--frobnicate": there is no such option'),
                ("-x\x1b", '"-x?": there is no such option'),
                ("extra", "only options")):
            with self.subTest(words):
                result = self.execute("asimodbusd", "--listen", "127.0.0.1:0", *words.split())
                self.assertIn(cause, result.stderr)
                self.assertEqual((result.returncode, result.stdout), (2, ""))

    def test_it_tells_systemd_that_it_is_ready_and_alive(self):
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
            manager.bind(self.folder + "/notify")
            manager.settimeout(PATIENCE)
            self.environment.update(NOTIFY_SOCKET=self.folder + "/notify", WATCHDOG_USEC="200000")
            self.start_daemon()
            for message in b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1":
                self.until(lambda: manager.recv(256), message)
