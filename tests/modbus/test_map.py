# SPDX-License-Identifier: GPL-2.0-only
"""What each block reads, against the tables of the gateway's manual, section 8."""
from harness import FAILURE, ILLEGAL_ADDRESS, ILLEGAL_VALUE, Case

ADDRESSES = [(n, f"{n}") for n in range(1, 32)] + [(32 + n, f"{n}B") for n in range(1, 32)]


def text(registers):
    return b"".join(value.to_bytes(2, "big") for value in registers).decode()


class Images(Case):
    def test_register_1_has_the_bits_of_the_manuals_table(self):
        self.sim("populate 1 3")
        for slave, bit, value in ((1, 0, 0x800), (1, 1, 0x400), (1, 2, 0x200), (1, 3, 0x100),
                                  (2, 0, 0x80), (2, 1, 0x40), (2, 2, 0x20), (2, 3, 0x10),
                                  (3, 0, 0x8), (3, 1, 0x4), (3, 2, 0x2), (3, 3, 0x1)):
            nibbles = " ".join(f"1:{n}={(n == slave) << bit}" for n in (1, 2, 3))
            self.sim(f"input {nibbles}")
            self.reads(1, value)
            self.client.write(1, value)
            self.sees(nibbles)

    def test_registers_from_4096_hold_the_cards_bytes_in_order(self):
        self.sim("populate all 7")
        self.sim("input 1:1=1 1:2=2 1:3=3 1:4=4 1:5=5 1:6=6 1:7=7 2:1=8 2:6=9")
        self.reads(4096, 0x1032, 0x5476)
        self.reads(8192, 0x8000, 0x0009)
        self.client.write(4112, 0x10CB, 0xEDF0)
        self.client.write(8209, 0x0100)
        self.sees("1:1=1 1:2=11 1:3=12 1:4=13 1:5=14 1:6=0 1:7=15 2:4=1 2:5=0")
        self.assertEqual(self.client.read(4112, 2), [0x10CB, 0xEDF0])
        self.assertEqual(self.client.read_input(8208, 2), [0, 0x0100])

    def test_every_slave_has_a_place_of_its_own_in_both_packings(self):
        self.sim("populate all")
        # Over three rounds the digits of 124 slaves' numbers tell each from every other.
        for shift in 0, 3, 6:
            cyclic, plain, words = [0] * 34, [[0] * 16, [0] * 16], []
            for circuit in 0, 1:
                for at, name in ADDRESSES:
                    value = (64 * circuit + at + 64) >> shift & 7
                    words.append(f"{circuit + 1}:{name}={value}")
                    for bit in range(3):
                        if value >> bit & 1:
                            cyclic[17 * circuit + 1 + at // 4] |= 0x8000 >> 4 * (at % 4) + bit
                    plain[circuit][at // 4] |= value << (8, 12, 0, 4)[at % 4]
            for start in range(0, 124, 31):
                self.sim("input " + " ".join(words[start:start + 31]))
            self.reads(1, *cyclic[1:17])
            self.reads(18, *cyclic[18:])
            self.reads(4096, *plain[0])
            self.reads(8192, *plain[1])
            for writes in [(0, cyclic)], [(4112, plain[0]), (8208, plain[1])]:
                self.client.write(0, *[0] * 34)
                self.sees("1:31=0 2:31B=0")
                for address, values in writes:
                    self.client.write(address, *values)
                for start in range(0, 124, 31):
                    self.sees(" ".join(words[start:start + 31]))

    def test_addresses_0_and_0B_drive_nothing(self):
        self.sim("populate 1")
        self.sim("mark")
        self.client.write(1, 0xF000)
        self.client.write(9, 0xF000)
        self.client.write(4112, 0x0F00)
        self.client.write(4120, 0x0F00)
        self.assertEqual(self.client.read(4112, 16), [0] * 16)
        self.assertEqual(self.sim("history all changes"), "0")

    def test_a_lost_slave_reads_as_zero_with_a_configuration_error(self):
        self.sim("input 1:1=15")
        self.reads(0, 0x3000, 0x0F00)
        self.sim("unplug 1:1")
        self.reads(0, 0xA000, 0)


class Flags(Case):
    def flags(self, cyclic, plain, mask=0x1FF):
        """The masks of the two registers mirror each other."""
        mirrored = int(f"{mask:016b}"[::-1], 2)
        self.until(lambda: [self.client.read(0)[0] & mirrored, self.client.read(4224)[0] & mask],
                   [cyclic, plain])

    def test_a_healthy_circuit_shows_only_the_auto_address_bits(self):
        self.flags(0x3000, 0x125)
        self.ctl("option 1 auto-address=no")
        self.flags(0x1000, 0x121)
        self.reads(17, 0x3000)
        self.reads(8320, 0x125, 5)

    def test_one_missing_slave_is_an_error_that_auto_addressing_can_mend(self):
        self.sim("unplug 1:3")
        self.flags(0xA000, 0x12C)

    def test_a_slave_at_address_0(self):
        self.sim("plug 1:0")
        self.flags(0x4000, 0x2, mask=0x2)

    def test_configuration_mode(self):
        self.ctl("mode 1 config")
        self.flags(0x0800, 0x10, mask=0x10)

    def test_offline(self):
        self.ctl("offline 1")
        self.flags(0x0500, 0x80, mask=0xE0)
        self.reads(4225, 7)

    def test_power_failure(self):
        self.sim("power 1 off")
        self.flags(0x0600, 0x40, mask=0x60)

    def test_peripheral_fault(self):
        self.sim("fault 1:5B on")
        self.flags(0x3080, 0x025)
        self.reads(4216, 0, 0, 0x2000, 0)
        self.reads(8312, 0, 0, 0, 0)


class Tables(Case):
    def test_lists(self):
        self.sim("plug 1:16")
        self.reads(4208, 0x2E30, 0, 0x2000, 0, 0x2E30, 0x0100, 0x2000, 0)
        self.reads(4464, 0x2E30, 0, 0x2000, 0)
        self.reads(8304, 0x0200, 0x0080, 0, 0, 0x0200, 0x0080, 0, 0)
        self.reads(8560, 0x0200, 0x0080, 0, 0)

    def test_profiles_have_IO_ID_ID1_and_ID2_from_the_low_nibble_up(self):
        self.sim("plug 2:7B S-3.A.1 id1=2")
        expected = [0xFFFF] * 64
        expected[1:6] = 0xFF07, 0xFF00, 0xFF08, 0xFFFF, 0x77A7
        expected[12:14] = 0xEF37, 0x6F37
        expected[37] = 0x77A7
        self.reads(4144, *expected)
        self.reads(4400, *expected)
        self.reads(8240 + 39, 0x12A3)
        self.reads(8496 + 39, 0xFFFF)

    def test_one_read_may_cross_blocks(self):
        parts = (4096, 16), (4112, 16), (4128, 16), (4144, 64), (4208, 4), (4212, 4), (4216, 4)
        self.assertEqual(self.client.read(4096, 124),
                         [value for part in parts for value in self.client.read(*part)])

    def test_device_data(self):
        info = self.ctl("info")
        registers = text(self.client.read(2048, 36))
        self.assertIn(registers[:32].rstrip(), info)
        self.assertEqual(registers[32:48].rstrip(),
                         self.tool("asimodbusd", "--version").replace("asimodbusd", "asipci"))
        self.assertRegex(registers[48:64], r"^cBF.DC..\.\.\.")
        self.assertIn(registers[64:].rstrip(), info)
        self.assertRegex(registers[:32] + "|" + registers[64:], r"^\S.*\|\d")

    def test_status_block(self):
        self.assertEqual(self.client.read(63488, 13), [13, 34, 34, 0, 0, 10, 0, 0, 0, 32768, 0, 0, 0])
        self.assertEqual(text(self.client.read(64512, 10)), "AS-i/Ethernet GW    ")

    def test_the_timeout_takes_3_to_6000(self):
        for value in 3, 6000:
            self.client.write_single(61440, value)
            self.assertEqual(self.client.read(61440), [value])
        for value in 0, 2, 6001, 65535:
            self.refused(ILLEGAL_VALUE, self.client.write, 61440, value)
        self.assertEqual(self.client.read(61440), [6000])

    def test_the_unused_list_of_masters_keeps_its_values(self):
        self.client.write(62474, 1, 2)
        self.assertEqual(self.client.read(62464, 12), [0] * 10 + [1, 2])

    def test_there_is_no_front_panel_and_no_BOOTP(self):
        self.assertEqual(self.client.read(2084), [1])
        self.client.write(2084, 1)
        self.refused(FAILURE, self.client.write, 2084, 0)
        self.refused(FAILURE, self.client.write, 62480, 1)
        self.refused(ILLEGAL_ADDRESS, self.client.read, 62480)


class Diagnosis(Case):
    def test_error_counters_clear_on_read_and_leave_the_totals(self):
        self.sim("noise 1:5B 7")
        self.sim("noise 2:31 3")
        self.assertEqual(self.client.read(4608, 64), [0] * 37 + [7] + [0] * 26)
        self.assertEqual(self.connect().read(4608, 64), [0] * 64)
        self.assertEqual(self.client.read(8704 + 31), [3])
        self.assertRegex(self.execute("asictl", "metrics").stdout, r'telegram_errors.*5B.*} 7\n')

    def test_a_read_clears_only_the_registers_that_it_returns(self):
        self.sim("noise 1:1 1")
        self.sim("noise 1:2 2")
        self.sim("glitch 2:1")
        self.sim("glitch 2:31")
        self.assertEqual(self.client.read(4609), [1])
        self.assertEqual(self.client.read(4609, 2), [0, 2])
        self.reads(8769, 0x0080)
        self.reads(8768, 0x0200, 0)

    def test_LCS_shows_a_passing_fault_once(self):
        self.sim("glitch 1:5B")
        self.reads(4672, 0, 0, 0x2000, 0)
        self.reads(4672, 0, 0, 0, 0)

    def test_LCS_shows_a_power_dip_as_slave_0(self):
        self.sim("power 2 dip")
        self.reads(8768, 0x0100, 0, 0, 0)
        self.assertEqual(self.client.read(8768, 4), [0] * 4)

    def test_counting_goes_on_after_someone_clears_the_totals(self):
        self.sim("noise 1:1 9")
        self.assertEqual(self.client.read(4609), [9])
        self.ctl("diag --clear")
        self.sim("noise 1:1 2")
        self.assertEqual(self.client.read(4609), [2])


class Analog(Case):
    def test_inputs(self):
        self.sim("plug 2:2 S-7.3.D")
        self.sim("project 2")
        self.sim("input 1:12.ch0=0x1234 1:12.ch3=-2 2:2.ch0=0x2229 2:2.ch1=0x2332")
        self.reads(5120 + 4 * 12, 0x1234, 0, 0, 0xFFFE)
        self.reads(9216 + 4 * 2, 0x2229, 0x2332, 0x7FFF, 0x7FFF)
        self.reads(5120 + 4 * 12 + 3, 0xFFFE, 0)

    def test_a_slave_without_analog_data_reads_7FFF(self):
        self.sim("input 1:12.ch0=5")
        self.sim("unplug 1:12")
        self.reads(5120, *[0x7FFF] * 52)

    def test_outputs_are_written_by_channel_and_read_back(self):
        self.client.write(5172, 0x3339, 0x1102, 0x1953, 0x1234)
        self.assertIn("21 00 0D 39 33 02 11 53 19 34 12", self.sim("mailbox"))
        self.client.write_single(5174, 0xFFFF)
        self.sees("1:13.ch0=0x3339 1:13.ch1=0x1102 1:13.ch2=-1 1:13.ch3=0x1234")
        self.assertEqual(self.client.read(5172, 4), [0x3339, 0x1102, 0xFFFF, 0x1234])

    def test_circuit_2_up_to_address_31(self):
        self.sim("unplug 2:31")
        self.sim("plug 2:31 S-7.3.6")
        self.sim("project 2")
        self.reads(8240 + 31, 0x6F37)
        self.client.write(9340, 1, 2, 3, 4)
        self.sees("2:31.ch0=1 2:31.ch3=4")
