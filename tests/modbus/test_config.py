# SPDX-License-Identifier: GPL-2.0-only
"""Parameters, permanent data, function invocation and their results."""
from harness import BUSY, FAILURE, NO_CARD, Case

SET_MODE, MOVE, STORE_PARAMETERS, STORE_CONFIGURATION, EXECUTE_COMMAND, SEND_PARAMETER = range(1, 7)


class Parameters(Case):
    def test_writing_PI_sends_parameters(self):
        self.client.write(4128, 0x3F5F)
        self.client.write(4137, 0x2FFF)
        self.assertEqual(self.client.read(2085), [0])
        self.assertEqual([self.sim(f"parameter 1:{n}") for n in (1, 2, 3, "5B")],
                         ["3", "15", "5", "2"])
        self.assertEqual(self.client.read(4128)[0] & 0xF0FF, 0x305F)

    def test_a_parameter_for_a_slave_that_is_not_there_gives_result_2(self):
        self.client.write(8224, 0x1FF3)
        self.assertEqual(self.client.read(2085), [2])
        self.assertEqual(self.sim("parameter 2:1"), "1")

    def test_a_claimed_slave_keeps_its_parameter_and_the_write_changes_nothing(self):
        self.hold("1:3=1")
        self.sim("mark")
        self.refused(BUSY, self.client.write, 4112, 0xF000, *[0] * 15, 0x3F5F)
        self.refused(BUSY, self.client.write, 4864, SEND_PARAMETER, 3, 5)
        self.assertEqual([self.sim("parameter 1:1"), self.sim("history all changes")], ["15", "0"])
        self.client.write(4112, 0xF000, *[0] * 15, 0x3FFF)
        self.assertEqual([self.sim("parameter 1:1"), self.sim("output 1:1")], ["3", "15"])

    def test_PP_is_written_in_part_and_sent_at_activation(self):
        before = self.client.read(8480, 16)
        self.client.write(8487, 0xFF6F)
        self.assertEqual(self.client.read(8480, 16), before[:7] + [0xFF6F] + before[8:])
        self.sim("glitch 2:31")
        self.reaches("6", "parameter 2:31")


class Projection(Case):
    def test_protected_mode_refuses_and_nothing_changes(self):
        before = self.client.read(4384, 84)
        self.sim("counters clear")
        for address, values in (4384, [0x1111] * 16 + [0xFF07] * 64), (4401, [0]), (4464, [0x0200]):
            self.client.write(address, *values)
            self.assertEqual(self.client.read(2085), [1])
        self.assertEqual(self.client.read(4384, 84), before)
        self.assertEqual(self.sim("counters eeprom-writes"), "0")

    def test_writing_back_what_was_read_touches_nothing(self):
        self.sim("counters clear")
        self.client.write(4384, *self.client.read(4384, 84))
        self.assertEqual(self.client.read(2085), [0])
        self.assertEqual([self.sim("counters eeprom-writes"), self.sim("history all drops")],
                         ["0", "0"])

    def test_LPS_reaches_the_card_byte_for_byte(self):
        self.client.invoke(SET_MODE, 1)
        self.client.write(4464, 0x3E00, 0x0080, 0x0200, 0x0100)
        self.assertIn("0C 00 3E 00 00 80 02 00 01 00", self.sim("mailbox"))
        self.client.write(4466, 0x0500)
        self.assertEqual(self.client.read(4464, 4), [0x3E00, 0x0080, 0x0400, 0x0100])

    def test_a_claim_refuses_what_would_take_its_circuit_offline(self):
        self.client.invoke(SET_MODE, 1)
        self.hold("1:3=1")
        before = self.client.read(4384, 84)
        self.sim("mark")
        self.refused(BUSY, self.client.write, 4384, *[0x1111] * 16, 0xFFFF, 0xFF00)
        self.refused(BUSY, self.client.write, 4464, 0x0200)
        self.refused(BUSY, self.client.write, 4864, SET_MODE, 0)
        self.refused(BUSY, self.client.write, 4864, MOVE, 1, 9)
        self.assertEqual(self.client.read(4384, 84), before)
        self.assertEqual(self.client.read(4864, 3), [0, 1, 0])
        self.assertEqual(self.sim("history all drops"), "0")

    def test_the_clients_own_outputs_are_no_obstacle(self):
        self.client.write(1, 0x0F00)
        self.assertEqual([self.client.invoke(SET_MODE, 1), self.client.invoke(SET_MODE, 0)], [0, 0])
        self.sees("1:1=15")

    def test_LOS(self):
        self.client.write(4676, 0x0200, 0, 0x2000, 0)
        self.client.write(4677, 0x0080)
        self.assertEqual(self.client.read(4676, 4), [0x0200, 0x0080, 0x2000, 0])
        self.assertEqual(self.client.read(8772, 4), [0] * 4)
        self.assertEqual(self.sim("state 1 offline-slaves"), "1 5B 31")
        self.sim("next refuse NotImplemented opcode=0x48")
        self.refused(FAILURE, self.client.write, 8772, 0x0200)


class Functions(Case):
    def test_every_result_code_of_the_master(self):
        self.client.invoke(SET_MODE, 1)
        for code, name in enumerate(("NOK", "SND", "SD0", "SD2", "DE", "SE", "AT", "ET", "RE"), 1):
            with self.subTest(name):
                self.sim(f"next refuse {name} opcode=0x05")
                self.assertEqual(self.client.invoke(SEND_PARAMETER, 1, 3), 32768 + code)
                self.assertEqual(self.client.read(2085), [code])

    def test_moving_a_slave_and_the_reasons_against_it(self):
        self.client.invoke(SET_MODE, 1)
        self.assertEqual(self.client.invoke(MOVE, 9, 10), 32770)
        self.assertEqual(self.client.invoke(MOVE, 1, 2), 32772)
        self.assertEqual(self.client.invoke(MOVE, 37, 41), 0)
        self.assertIn("14 00 25 29", self.sim("mailbox"))
        self.assertEqual(self.client.invoke(MOVE, 3, 0), 0)
        self.assertEqual(self.client.invoke(MOVE, 1, 10), 32771)
        self.assertEqual(self.client.invoke(SET_MODE, 0), 32771)
        self.assertEqual(self.sim("state 1 detected"), "0 1 2 5 9B 12 13")

    def test_arguments_out_of_range_reach_no_slave(self):
        self.client.invoke(SET_MODE, 1)
        self.sim("mailbox clear")
        for wrong in 32, 64, 65, 257, 513, 0x8001, 0xFFFF:
            for call in (MOVE, wrong, 9), (MOVE, 1, wrong), (SEND_PARAMETER, wrong, 1):
                self.assertEqual(self.client.invoke(*call), 32778)
        for call in (0, 1), (1, 16), (1, 257):
            self.assertEqual(self.client.invoke(SEND_PARAMETER, *call), 32778)
        self.assertEqual(self.client.read(2085), [1])
        self.assertNotRegex(self.sim("mailbox"), r"\b[A-D] (05|14) ")

    def test_unknown_opcodes_and_Execute_Command_fail(self):
        for opcode in 0, 7, 257, 0xFFFF:
            self.assertEqual(self.client.invoke(opcode), 32779)
        self.assertEqual(self.client.invoke(EXECUTE_COMMAND, 1, 0), 32769)

    def test_any_argument_but_0_means_configuration_mode(self):
        self.assertEqual(self.client.invoke(SET_MODE, 0x100, at=8960), 0)
        self.assertEqual([self.sim(f"state {n} mode") for n in (1, 2)], ["protected", "config"])

    def test_sent_parameters_can_be_stored(self):
        self.assertEqual(self.client.invoke(SEND_PARAMETER, 37, 3), 0)
        self.assertEqual(self.sim("parameter 1:5B"), "3")
        self.assertEqual(self.client.invoke(STORE_PARAMETERS), 0)
        self.assertEqual(self.client.read(4393)[0] >> 12, 3)

    def test_2085_belongs_to_the_connection(self):
        other = self.connect()
        self.client.invoke(SEND_PARAMETER, 9, 1)
        self.assertEqual([self.client.read(2085), other.read(2085)], [[2], [0]])
        other.invoke(EXECUTE_COMMAND)
        self.client.write(0, 0x2000, 0x0F00)
        self.assertEqual([self.client.read(2085), other.read(2085)], [[2], [1]])

    def test_two_clients_do_not_mix_their_arguments(self):
        other = self.connect()
        self.client.write(4865, 1, 4)
        other.write(4865, 9, 2)
        self.client.write(4864, SEND_PARAMETER)
        other.write(4864, SEND_PARAMETER)
        self.assertEqual(self.sim("parameter 1:1"), "4")
        self.assertEqual([self.client.read(4864, 3), other.read(4864, 3)],
                         [[0, 1, 4], [32770, 9, 2]])

    def test_a_command_without_an_answer_gives_0B(self):
        self.sim("next hang opcode=0x05")
        self.refused(NO_CARD, self.client.write, 4864, SEND_PARAMETER, 1, 3)
        self.sim("next release")


class Commissioning(Case):
    simulator_options = ("--empty",)

    def plug_and_address(self, profile, address):
        self.sim(f"plug 2:0 {profile}")
        self.until(lambda: self.client.read(17)[0] & 0x4800, 0x4800)
        self.assertEqual(self.client.invoke(MOVE, 0, address, at=8960), 0)

    def runs(self):
        self.assertEqual(self.client.invoke(SET_MODE, 0, at=8960), 0)
        self.reads(17, 0x3000)
        self.assertEqual(self.sim("state 2 active"), "4 7B")
        self.assertEqual(self.sim("parameter 2:7B"), "2")
        self.sim("input 2:7B=1")
        self.client.write(19, 0xC000)
        self.sees("2:4=3")
        self.reads(27, 0x0008)

    def test_pymodbus_commissions_a_factory_state_circuit_by_storing_what_it_finds(self):
        self.plug_and_address("S-8.0.F", 4)
        self.plug_and_address("S-7.A.7", 39)
        for call in (SEND_PARAMETER, 39, 2), (STORE_PARAMETERS,), (STORE_CONFIGURATION,):
            self.assertEqual(self.client.invoke(*call, at=8960), 0)
        self.runs()

    def test_pymodbus_commissions_a_factory_state_circuit_from_a_plan(self):
        plan = [0xFFFF] * 80 + [0x1000, 0, 0x8000, 0]
        plan[9], plan[16 + 4], plan[16 + 39] = 0xFF2F, 0xFF08, 0x77A7
        self.client.write(8480, *plan)
        self.assertEqual(self.client.read(2085), [0])
        self.plug_and_address("S-8.0.F", 4)
        self.plug_and_address("S-7.A.7", 39)
        self.runs()
