# SPDX-License-Identifier: GPL-2.0-only
"""Who drives which output, and when it goes safe. Judged by what the slaves see."""
import signal

from harness import BUSY, FAILURE, ILLEGAL_VALUE, NO_CARD, Case

ZEROS = [0] * 34


def block(**registers):
    """The whole cyclic block, as block(r1=0x0f00)."""
    return [registers.get(f"r{n}", 0) for n in range(34)]


class Claims(Case):
    def test_a_slave_that_a_client_switches_is_claimed(self):
        self.client.write(0, *block(r1=0x0800))
        self.client.write(0, *ZEROS)
        result = self.execute("asictl", "set", "1:1=2")
        self.assertEqual(result.returncode, 1)
        self.assertIn(f'claimed by "asimodbusd" (pid {self.daemon.pid})', result.stderr)

    def test_zeros_leave_slaves_free_for_local_programs(self):
        self.client.write(0, *block(r1=0x0800))
        self.hold("1:3=5 2:31=1")

    def test_zeros_pass_over_a_local_programs_claim(self):
        self.hold("1:3=5")
        self.sim("mark")
        self.client.write(0, *block(r1=0x0F00))
        self.client.write(4112, 0x3000)
        self.sees("1:1=3 1:3=5")
        self.assertEqual(self.sim("history 1:3 changes"), "0")

    def test_a_zero_switches_off_what_a_script_set_and_claims_it(self):
        self.ctl("set 1:3=5 2:31=1")
        self.client.write(1, 0)
        self.sees("1:3=0 2:31=1")
        self.assertIn("asimodbusd", self.execute("asictl", "set", "1:3=5").stderr)

    def test_a_write_that_meets_a_claim_changes_nothing(self):
        holder = self.hold("2:31=1")
        self.sim("mark")
        for flags in 0, 0x1000, 0x4000, 0xA000:
            values = block(r0=flags, r1=0x0F00, r25=0x000F)
            self.refused(BUSY, self.client.write, 0, *values)
            self.refused(BUSY, self.client.write_read, 0, values, 0, 34)
        self.assertEqual(self.sim("history all changes"), "0")
        self.assertEqual(self.client.read(4224, 2), [0x125, 5])
        self.assertRegex(self.log(), f'2:31 is claimed by ".*" \\(pid {holder.pid}\\)')
        self.ctl("set 1:1=1")

    def test_flags_that_meet_a_claim_hold_back_the_outputs_and_the_other_circuit(self):
        self.hold("2:31=1")
        self.sim("mark")
        for flags in 0x4000, 0x8000:
            self.refused(BUSY, self.client.write, 0, *block(r0=0x4000, r1=0x0F00, r17=flags))
        self.refused(BUSY, self.client.write, 8321, 7)
        self.assertEqual(self.sim("history all changes"), "0")
        self.assertEqual(self.client.read(4225) + self.client.read(8321), [5, 5])

    def test_the_cards_PLC_keeps_the_outputs(self):
        self.ctl("control start")
        self.until(lambda: self.client.write(1, 0x0F00), BUSY)
        self.refused(BUSY, self.client.write, 5172, 1)
        self.ctl("control stop")
        self.until(lambda: self.client.write(1, 0x0F00), None)
        self.sees("1:1=15")

    def test_analog_outputs_follow_the_same_rules(self):
        self.sim("plug 1:14 S-7.3.6")
        self.sim("plug 1:15 S-7.3.6")
        self.sim("plug 1:16 S-7.3.6")
        self.sim("project 1")
        self.reads(4208, 0x2EF0, 0x0100)
        self.hold("1:14.ch1=7")
        self.ctl("set 1:15.ch0=9")
        self.sim("mark")
        self.refused(BUSY, self.client.write, 5172, 1, 1, 1, 1, 0, 1)
        self.assertEqual(self.sim("history all analog-changes"), "0")

        self.client.write(5120, *[0] * 52, 3, *[0] * 70)
        self.sees("1:13.ch0=3 1:14.ch1=7 1:15.ch0=0")
        self.assertIn("asimodbusd", self.execute("asictl", "set", "1:15.ch0=9").stderr)
        self.ctl("set 1:16.ch0=1 1:1=1")

    def test_analog_values_for_slaves_without_such_outputs_claim_nothing(self):
        self.hold("1:3=5")
        self.client.write(5124, *[0x7FFF] * 12)
        self.ctl("set 1:1=1")

    def test_an_analog_slave_that_fails_does_not_hold_back_the_next(self):
        self.sim("plug 1:14 S-7.3.6")
        self.sim("project 1")
        self.reads(4208, 0x2E70)
        self.sim("next refuse NOK opcode=0x21")
        self.refused(FAILURE, self.client.write, 5172, 1, 1, 1, 1, 2)
        self.sees("1:13.ch0=0 1:14.ch0=2")


class HostFlags(Case):
    def test_the_cyclic_flags_are_inverted(self):
        self.client.write(0, 0x8000)
        self.reaches("0", "state 1 data-exchange")
        self.client.write(0, 0x2000)
        self.reaches("1", "state 1 data-exchange")
        self.reaches("0", "state 1 auto-address")
        self.client.write(17, 0x4000)
        self.reaches("offline", "state 2 phase")
        self.assertEqual(self.client.read(4225) + self.client.read(8321), [1, 7])
        self.client.write(0, *ZEROS)
        self.reaches("normal", "state 2 phase")
        self.reaches("1", "state 1 auto-address")

    def test_register_4225_is_not(self):
        for value, name, text in ((4, "data-exchange", "0"), (1, "auto-address", "0"),
                                  (7, "phase", "offline"), (5, "phase", "normal")):
            self.client.write(4225, value)
            self.reaches(text, f"state 1 {name}")
            self.assertEqual(self.client.read(4225), [value])

    def test_outputs_written_with_a_stop_never_reach_the_slaves(self):
        self.client.write(0, 0, 0x0800)
        self.sees("1:1=1")
        self.sim("mark")
        self.client.write(0, 0x4000, 0x0400)
        self.reaches("offline", "state 1 phase")
        self.client.write(0, 0, 0x0200)
        self.sees("1:1=4")
        self.assertEqual(self.sim("history 1:1 or"), "5")

    def test_the_mode_changes_on_a_rising_edge_only(self):
        self.client.write(0, 0x1000)
        self.assertEqual(self.sim("state 1 mode"), "config")
        self.ctl("mode 1 protected")
        self.connect().write(0, 0x1000)
        self.assertEqual(self.sim("state 1 mode"), "protected")
        self.client.write(0, 0)
        self.client.write(0, 0x1000)
        self.assertEqual(self.sim("state 1 mode"), "config")
        self.client.write(0, 0x1800)
        self.assertEqual(self.sim("state 1 mode"), "protected")
        self.client.write(17, 0x1000)
        self.assertEqual([self.sim(f"state {n} mode") for n in (1, 2)], ["protected", "config"])

    def test_both_edges_at_once_are_refused(self):
        self.refused(ILLEGAL_VALUE, self.client.write, 0, 0x1800, 0x0F00)
        self.assertEqual([self.sim("state 1 mode"), self.sim("output 1:1")], ["protected", "0"])

    def test_an_edge_that_met_a_claim_counts_again(self):
        self.ctl("mode 1 config")
        holder = self.hold("1:3=1")
        self.refused(BUSY, self.client.write, 0, 0x0800)
        self.kill(holder)
        self.until(lambda: self.client.write(0, 0x0800), None)
        self.assertEqual(self.sim("state 1 mode"), "protected")

    def test_a_mode_that_the_master_declines_shows_in_the_flags_only(self):
        self.ctl("mode 1 config")
        self.sim("plug 1:0")
        self.client.write(0, 0x0800, 0x0F00)
        self.sees("1:1=15")
        self.assertEqual(self.client.read(0)[0] & 0x0800, 0x0800)
        self.assertEqual(self.client.read(2085), [0])

    def test_a_repeated_zero_does_not_undo_a_local_offline(self):
        self.client.write(0, *ZEROS)
        self.ctl("offline 1")
        self.client.write(0, *ZEROS)
        self.assertEqual(self.client.read(4225), [7])
        self.client.write(0, 0x4000)
        self.client.write(0, 0)
        self.reaches("normal", "state 1 phase")

    def test_a_repeated_offline_stops_the_circuit_again(self):
        self.client.write(0, 0x4000)
        self.ctl("online 1")
        self.client.write(0, 0x4000)
        self.reaches("offline", "state 1 phase")

    def test_unchanged_flags_and_going_offline_need_no_lock(self):
        values = block(r0=0x2800, r1=0x0F00)
        self.client.write(0, *values)
        self.ctl("mode 2 config")
        self.sim("next hang changing")
        locker = self.spawn("asictl", "mode", "2", "protected")
        self.reaches("idle", "next")
        self.client.write(0, *values)
        self.client.write(4225, 1)
        self.refused(BUSY, self.client.write, 0, 0, 0x0100)
        self.assertEqual(self.sim("output 1:1"), "15")
        self.client.write(0, 0x6000)
        self.reaches("offline", "state 1 phase")
        self.sim("next release")
        self.assertEqual(locker.wait(), 0)


class Stepped(Case):
    simulator_options = ("--stepped",)

    def test_cyclic_traffic_without_changes_costs_no_access(self):
        # The driver needs a mailbox command to learn that the card's PLC is stopped.
        self.sim("step 2s")
        values = block(r0=0x0800, r1=0x0F00, r17=0x0800)
        self.client.write_read(0, values, 0, 34)
        self.sim("counters clear")
        for _ in range(50):
            self.client.write_read(0, values, 0, 34)
            self.client.read(0, 34)
        self.assertEqual(self.sim("counters accesses"), "0")

    def test_a_change_shows_in_the_very_next_read(self):
        for value in 0x0800, 0, 0x0800, 0, 0x0800, 0, 0x0800, 0:
            self.sim(f"--no-wait input 1:1.0={value >> 11}")
            self.assertEqual(self.client.read(1), [value ^ 0x0800])
            self.sim("step 5ms")
            self.assertEqual(self.client.read(1), [value])


class GoingSafe(Case):
    def drive(self):
        self.ctl("set 2:1=6")
        self.hold("1:3=5")
        self.client.write(1, 0x0F00)
        self.client.write(25, 0x0008)
        self.client.write(5172, 100, 200)
        self.sees("1:1=15 2:31=1 1:13.ch0=100 1:13.ch1=200")

    def goes_safe(self):
        self.sees("1:1=0 2:31=0 1:13.ch0=0 1:13.ch1=0")
        self.assertEqual(self.sim("output 1:3 2:1"), "5 6")
        self.assertEqual(self.sim("history all drops"), "0")

    def test_silence_sets_only_the_clients_outputs_safe_and_frees_them(self):
        self.drive()
        self.client.write(61440, 3)
        self.goes_safe()
        self.assertEqual(self.client.read(63496), [0])
        self.assertIn("no client has written outputs for 30 ms", self.log())
        self.ctl("set 1:1=1")

    def test_reading_does_not_keep_outputs_on(self):
        self.client.write(1, 0x0F00)
        self.client.write(61440, 20)
        self.reads(4112, 0)
        self.sees("1:1=0")

    def test_each_write_of_outputs_restarts_the_countdown(self):
        for write in (0, 0), (1, 0x0F00), (4112, 0), (5172, 1):
            self.client.write(*write)
            self.assertGreater(self.client.read(63496)[0], 3000)
        self.until(lambda: self.client.read(63496)[0] < 5950)

        def restarts():
            before = self.client.read(63496)
            self.client.write(18, 0)
            return self.client.read(63496) > before
        self.until(restarts)

    def test_a_closed_connection_keeps_outputs_until_the_timeout(self):
        other = self.connect()
        other.write(1, 0x0F00)
        other.modbus.close()
        self.client.read(0)
        self.assertEqual(self.sim("output 1:1"), "15")

    def test_a_killed_daemon_leaves_outputs_safe(self):
        self.drive()
        self.kill(self.daemon)
        self.goes_safe()

    def test_a_stopped_daemon_leaves_outputs_safe(self):
        self.drive()
        self.stop(self.daemon)
        self.goes_safe()

    def test_an_analog_write_that_outlasts_the_timeout_does_not_stay(self):
        self.client.write(1, 0x0F00)
        self.sim("next hang opcode=0x21")
        wire = self.wire()
        wire.post("10 14 34 00 04 08 00 07 00 07 00 07 00 07")
        self.reaches("idle", "next")
        self.client.write(61440, 3)
        self.reads(4112, 0)
        self.sim("next release")
        self.assertIn(wire.answer(), ("90 04", "90 0b"))
        self.until(lambda: self.sim("mailbox").count("21 00 0D") >= 2)
        self.sees("1:1=0 1:13.ch0=0")

    def test_an_analog_write_that_the_timeout_finds_waiting_does_not_stay(self):
        # The driver holds a write back while the same slave's outputs are being read.
        reading, writing = self.wire(), self.wire()
        self.sim("next hang opcode=0x22")
        reading.post("03 14 34 00 01")
        self.reaches("idle", "next")
        writing.post("10 14 34 00 04 08 00 07 00 07 00 07 00 07")
        self.until(lambda: self.client.read(63496) > [0])
        self.client.write(61440, 3)
        self.until(lambda: "no client has written" in self.log())
        self.sim("next release")
        self.assertRegex(writing.answer(), "^90")
        self.until(lambda: self.ctl("get --outputs 1:13.ch0"), "0")
        self.sees("1:13.ch0=0")

    def test_a_write_that_waited_past_the_timeout_starts_nothing(self):
        self.sim("next hang changing")
        first, second = self.wire(), self.wire()
        first.post("10 23 00 00 02 04 00 01 00 01")
        self.reaches("idle", "next")
        self.client.write(61440, 3)
        second.post("10 00 00 00 02 04 20 00 0f 00")
        self.client.write(18, 0)
        self.reads(63496, 0)
        self.sim("next release")
        self.assertEqual([first.answer(), second.answer()], ["10 23 00 00 02", "90 06"])
        self.assertEqual(self.sim("history 1:1 changes"), "0")


class CardTrouble(Case):
    def test_a_watchdog_trip_is_left_to_the_operator(self):
        self.client.write(1, 0x0F00)
        hung = self.hold("2:31=1", "--watchdog", "2s")
        hung.send_signal(signal.SIGSTOP)
        self.reads(63497, 0)
        self.kill(hung)
        self.until(lambda: "watchdog" in self.log())
        self.sim("mark")
        for write in (1, 0x0F00), (0, *ZEROS), (5172, 1):
            self.refused(FAILURE, self.client.write, *write)
        self.assertEqual(self.sim("state 1 phase"), "offline")

        self.ctl("watchdog recover")
        self.reaches("normal", "state 1 phase")
        self.assertEqual(self.sim("history all or"), "0")
        self.until(lambda: self.client.write(1, 0x0800), None)
        self.sees("1:1=1")
        self.assertEqual(self.client.read(63497), [32768])

    def test_a_failed_card_gives_0B_until_it_is_back(self):
        self.sim("card dead on")
        self.until(lambda: self.client.read(0), NO_CARD)
        for address in 2048, 4144, 4208, 5120, 63488:
            self.refused(NO_CARD, self.client.read, address)
        for address in 0, 1, 4128, 4864, 5172, 61440:
            self.refused(NO_CARD, self.client.write, address, 100)
        self.sim("card dead off")
        self.until(lambda: self.client.write(1, 0x0F00), None)
        self.sees("1:1=15")

    def test_outputs_that_timed_out_on_a_failed_card_go_safe_when_it_is_back(self):
        self.client.write(1, 0x0F00)
        self.sees("1:1=15")
        self.client.write(61440, 300)
        self.until(lambda: self.client.write(1, 0x0F00), None)
        self.sim("card dead on")
        self.until(lambda: "no client has written" in self.log())
        self.sim("card dead off")
        self.sees("1:1=0")

    def test_connections_outlive_a_card_that_goes_and_returns(self):
        self.client.write(1, 0x0F00)
        self.stop(self.simulator)
        self.refused(NO_CARD, self.client.read, 0)
        self.refused(NO_CARD, self.client.write, 1, 0x0F00)
        self.start_simulator()
        self.reads(4112, 0)
        self.client.write(1, 0x0100)
        self.sees("1:1=8")
