# SPDX-License-Identifier: GPL-2.0-only
"""Frames as literal bytes. Section numbers are those of the gateway's manual."""
from harness import Case


class Frames(Case):
    def test_example_transaction_of_section_7_1(self):
        # Register 4 ends with slave 15, and 5 is its D1 and D3.
        self.sim("plug 1:15 S-0.0.F input=0b1010")
        self.sim("project 1")
        wire = self.wire()

        def transaction():
            wire.send("00 00 00 00 00 06 09 03 00 04 00 01")
            return wire.receive()
        self.until(transaction, "00 00 00 00 00 05 09 03 02 00 05")

    def test_example_read_of_section_7_2_1(self):
        # No state of a master reads as 1234h in register 0, so the value is in register 2.
        self.sim("populate 1 7")
        self.sim("input 1:4=0b1000 1:5=0b0100 1:6=0b1100 1:7=0b0010")
        wire = self.wire()
        self.until(lambda: wire.ask("03 00 02 00 01"), "03 02 12 34")
        self.until(lambda: wire.ask("03 00 00 00 01"), "03 02 30 00")

    def test_example_write_of_section_7_2_2(self):
        self.assertEqual(self.wire().ask("10 00 00 00 01 02 12 34"), "10 00 00 00 01")
        self.reaches("config", "state 1 mode")

    def test_example_exception_of_section_7_2_3(self):
        self.assertEqual(self.wire().ask("03 12 34 00 01"), "03 02 00 00")
        # The manual's 4660 is a register of its own map; the bytes as printed are not.
        self.assertEqual(self.wire().ask("03 46 60 00 01"), "83 02")

    def test_transaction_and_unit_are_copied(self):
        wire = self.wire()
        for unit in "00", "01", "f7", "ff":
            wire.send(f"be ef 00 00 00 06 {unit} 04 f8 01 00 01")
            self.assertEqual(wire.receive(), f"be ef 00 00 00 05 {unit} 04 02 00 22")
            wire.send(f"ca fe 00 00 00 06 {unit} 04 00 22 00 01")
            self.assertEqual(wire.receive(), f"ca fe 00 00 00 03 {unit} 84 02")

    def test_function_6_echoes_the_request(self):
        self.assertEqual(self.wire().ask("06 00 01 0a 00"), "06 00 01 0a 00")
        self.sees("1:1=5")

    def test_function_23_writes_outputs_and_reads_inputs_at_one_address(self):
        self.sim("input 1:1=1")
        wire = self.wire()
        self.until(lambda: wire.ask("17 00 01 00 02 00 01 00 02 04 0f 01 00 00"),
                   "17 04 08 00 00 00")
        self.sees("1:1=15 1:3=8")

    def test_function_23_reads_after_it_writes(self):
        self.assertEqual(self.wire().ask("17 10 10 00 01 00 01 00 01 02 08 00"), "17 02 10 00")
        self.assertEqual(self.client.write_read(5172, [7, 8], 5172, 2), [7, 8])

    def test_function_23_with_a_bad_read_writes_nothing(self):
        wire = self.wire()
        self.assertEqual(wire.ask("17 00 22 00 01 00 01 00 01 02 0f 00"), "97 02")
        self.assertEqual(wire.ask("17 00 00 00 7e 00 01 00 01 02 0f 00"), "97 03")
        self.assertEqual(self.sim("history all changes"), "0")

    def test_other_functions_are_illegal(self):
        wire = self.wire()
        for function in set(range(0x80)) - {3, 4, 6, 16, 23}:
            self.assertEqual(wire.ask(f"{function:02x} 00 01 00 01"), f"{function | 0x80:02x} 01")

    def test_wrong_counts_and_lengths_are_illegal_values(self):
        wire = self.wire()
        for pdu in ("03", "03 00 00 00", "03 00 00 00 00", "03 00 00 00 7e", "03 00 00 00 01 00",
                    "04 00 00 ff ff", "06 00 01 0f", "06 00 01 0f 00 00", "10 00 01 00 01",
                    "10 00 01 00 00 00", "10 00 01 00 01 02 0f", "10 00 01 00 01 04 0f 00 0f 00",
                    "10 00 01 00 02 02 0f 00", "10 00 01 00 01 02 0f 00 00", "10 00 01 80 01 02 0f 00",
                    "17 00 00 00", "17 00 00 00 01", "17 00 00 00 01 00 01 00 00 00",
                    "17 00 00 00 00 00 01 00 01 02 0f 00"):
            with self.subTest(pdu):
                self.assertEqual(wire.ask(pdu), f"{int(pdu[:2], 16) | 0x80:02x} 03")
        self.assertEqual(self.sim("history all changes"), "0")

    def test_exactly_the_manuals_registers_can_be_read(self):
        per_circuit = [(4096, 4219), (4224, 4225), (4384, 4467), (4608, 4679), (4864, 4866),
                       (5120, 5247)]
        blocks = [(0, 33), (2048, 2085), (61440, 61440), (62464, 62475), (63488, 63500),
                  (64512, 64521)] + per_circuit + [(a + 4096, b + 4096) for a, b in per_circuit]
        wire, readable = self.wire(), set()
        for start in range(0, 65536, 512):
            addresses = range(start, start + 512)
            wire.send("".join(f"0000 0000 0006 01 03 {at:04x} 0001" for at in addresses))
            readable |= {at for at in addresses if wire.answer() != "83 02"}
        self.assertEqual(readable, {at for a, b in blocks for at in range(a, b + 1)})

    def test_a_range_that_leaves_the_map_is_an_illegal_address(self):
        wire = self.wire()
        for pdu in "03 00 00 00 23", "03 10 7b 00 06", "03 ff ff 00 02", "03 fc 09 00 7d":
            self.assertEqual(wire.ask(pdu), "83 02")
        self.assertEqual(wire.ask("10 00 21 00 02 04 00 0f 00 00"), "90 02")
        self.assertEqual(wire.ask("10 10 0f 00 02 04 00 00 f0 00"), "90 02")
        self.assertEqual(self.sim("history all changes"), "0")

    def test_read_only_registers_refuse_writes(self):
        wire = self.wire()
        for at in 2048, 2083, 2085, 4096, 4144, 4208, 4212, 4216, 4224, 4608, 4672, 8320, 63496, 64512:
            self.assertEqual(wire.ask(f"06 {at:04x} 00 00"), "86 02")

    def test_what_is_no_request_closes_the_connection(self):
        for frame in ("00 00 00 01 00 06 01 03 00 00 00 01", "00 00 00 00 00 00",
                      "00 00 00 00 00 01 01", "00 00 00 00 00 ff 01 03", "00 00 00 00 01 06 01 03",
                      "00 00 00 00 00 03 01 83 02", b"GET / HTTP/1.1\r\n\r\n".hex()):
            with self.subTest(frame):
                wire = self.wire()
                wire.send(frame)
                self.assertEqual(wire.receive(), "")
        self.assertEqual(self.client.read(63489), [34])

    def test_a_frame_may_come_byte_by_byte(self):
        wire = self.wire()
        for byte in "12 34 00 00 00 06 01 03 f8 01 00 01".split():
            wire.send(byte)
            self.client.read(0)
        self.assertEqual(wire.receive(), "12 34 00 00 00 05 01 03 02 00 22")

    def test_the_largest_frames_are_served(self):
        wire = self.wire()
        self.assertEqual(wire.ask("10 24 00 00 7b f6" + " 00 00" * 123), "10 24 00 00 7b")
        self.assertEqual(wire.ask("17 24 00 00 7d 24 00 00 79 f2" + " 00 00" * 121),
                         "17 fa" + " 7f ff" * 125)

    def test_pipelined_requests_are_answered_in_order(self):
        wire = self.wire()
        wire.send("".join(f"{n:04x} 0000 0006 01 03 {'1031' if n % 3 else 'f801'} 0001"
                          for n in range(60)))
        wire.socket.shutdown(1)
        for n in range(60):
            self.assertEqual(wire.receive(),
                             f"00 {n:02x} 00 00 00 05 01 03 02 {'ff 07' if n % 3 else '00 22'}")
        self.assertEqual(wire.receive(), "")
