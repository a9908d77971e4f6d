# SPDX-License-Identifier: GPL-2.0-only
"""Gives each test a simulated card and a daemon on a free loopback port."""
import os
import re
import socket
import struct
import subprocess
import tempfile
import time
import unittest

from pymodbus.client import ModbusTcpClient

PATIENCE = 30
ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE, FAILURE, BUSY, NO_CARD = 1, 2, 3, 4, 6, 0x0B


class Refused(Exception):
    """The answer was a Modbus exception."""


class Client:
    """pymodbus, with values for answers and Refused for exceptions."""

    def __init__(self, port):
        self.modbus = ModbusTcpClient("127.0.0.1", port=port, timeout=PATIENCE, retries=0)
        assert self.modbus.connect()

    @staticmethod
    def checked(answer):
        if answer.isError():
            raise Refused(getattr(answer, "exception_code", answer))
        return answer

    def read(self, address, count=1):
        return self.checked(self.modbus.read_holding_registers(address, count, slave=1)).registers

    def read_input(self, address, count=1):
        return self.checked(self.modbus.read_input_registers(address, count, slave=1)).registers

    def write(self, address, *values):
        self.checked(self.modbus.write_registers(address, list(values), slave=1))

    def write_single(self, address, value):
        self.checked(self.modbus.write_register(address, value, slave=1))

    def write_read(self, address, values, read_address, count):
        return self.checked(self.modbus.readwrite_registers(
            read_address=read_address, read_count=count, write_address=address,
            write_registers=values)).registers

    def invoke(self, *opcode_and_arguments, at=4864):
        self.write(at, *opcode_and_arguments)
        return self.read(at)[0]


class Wire:
    """A bare connection, for frames given in hexadecimal."""

    def __init__(self, port, source="127.0.0.1", host="127.0.0.1"):
        self.socket = socket.create_connection((host, port), PATIENCE, (source, 0))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def send(self, text):
        self.socket.sendall(bytes.fromhex(text))

    def take(self, count):
        data = b""
        try:
            while len(data) < count and (part := self.socket.recv(count - len(data))):
                data += part
        except ConnectionResetError:
            pass
        return data

    def receive(self):
        """The next frame, or "" if the connection is closed."""
        frame = self.take(6)
        if frame:
            frame += self.take(struct.unpack(">H", frame[4:])[0])
        return frame.hex(" ")

    def post(self, pdu):
        self.send(f"0000 0000 {len(bytes.fromhex(pdu)) + 1:04x} 01 {pdu}")

    def answer(self):
        return self.receive()[len("00 00 00 00 00 00 01 "):]

    def ask(self, pdu):
        self.post(pdu)
        return self.answer()

    def is_silent(self):
        self.socket.setblocking(False)
        try:
            self.socket.recv(1, socket.MSG_PEEK)
        except BlockingIOError:
            return True
        finally:
            self.socket.settimeout(PATIENCE)
        return False


class Case(unittest.TestCase):
    simulator_options = ()
    daemon_options = ("--allow-write", "127.0.0.1")

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = folder.name
        self.card = os.path.join(self.folder, "card")
        self.environment = dict(os.environ, ASIPCI_DEVICE=self.card,
                                ASISIM_CONTROL=self.card + ".control")
        for name in "ASIPCI_PLANT", "NOTIFY_SOCKET":
            self.environment.pop(name, None)
        self.start_simulator()
        if self.daemon_options is not None:
            self.start_daemon(*self.daemon_options)
            self.client = self.connect()
        if "--allow-write" in (self.daemon_options or ()):
            # No test's outputs may time out because the machine is slow.
            self.client.write(61440, 6000)

    def spawn(self, *command, **options):
        process = subprocess.Popen(command, env=self.environment, text=True, **options)
        self.addCleanup(self.stop, process)
        return process

    def stop(self, process):
        """A process that is still running must end cleanly: no leak, no broken protocol."""
        if process.returncode is None:
            process.terminate()
            try:
                process.communicate(timeout=PATIENCE)
            finally:
                process.kill()
            self.assertEqual(process.returncode, 0, f"{process.args}\n{self.log()}")

    @staticmethod
    def kill(process):
        process.kill()
        process.communicate()

    def start_simulator(self):
        self.simulator = self.spawn("asisim", "serve", "--socket", self.card,
                                    *self.simulator_options, stdout=subprocess.PIPE)
        self.assertTrue(any("ASISIM_CONTROL" in line for line in self.simulator.stdout))

    def start_daemon(self, *options, listen="127.0.0.1:0"):
        with open(self.card + ".log", "w", encoding="utf-8") as log:
            self.daemon = self.spawn("asimodbusd", "--listen", listen, *options, stderr=log)
        self.until(lambda: "listening on" in self.log())
        self.port = int(re.search(r"listening on \S+:(\d+)", self.log())[1])

    def log(self):
        if not os.path.exists(self.card + ".log"):
            return ""
        with open(self.card + ".log", encoding="utf-8") as log:
            return log.read()

    def connect(self):
        client = Client(self.port)
        self.addCleanup(client.modbus.close)
        return client

    def wire(self, **options):
        wire = Wire(self.port, **options)
        self.addCleanup(wire.socket.close)
        return wire

    def execute(self, *command):
        return subprocess.run(command, env=self.environment, text=True, capture_output=True,
                              timeout=2 * PATIENCE, check=False)

    def tool(self, name, words):
        result = self.execute(name, *words.split())
        self.assertEqual(result.returncode, 0, f"{name} {words}: {result.stderr}")
        return " ".join(result.stdout.split())

    def sim(self, words):
        return self.tool("asisim", words)

    def ctl(self, words):
        return self.tool("asictl", words)

    def sees(self, outputs):
        self.sim(f"wait {outputs} --timeout {PATIENCE}s")

    def reaches(self, text, command):
        self.sim(f"until --timeout {PATIENCE}s {text} {command}")

    def hold(self, outputs, *options):
        """A local program that claims and sets these outputs."""
        process = self.spawn("asictl", "set", "--hold", *options, *outputs.split(),
                             stderr=subprocess.DEVNULL)
        self.addCleanup(self.kill, process)
        self.sees(outputs)
        return process

    def until(self, probe, expected=True):
        """Repeats the probe until it gives that. A refusal counts as its exception code."""
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                value = probe()
            except Refused as refusal:
                value = refusal.args[0]
            if (value is True) == (expected is True) and value == expected:
                return
            if time.monotonic() > deadline:
                self.fail(f"waited for {expected}, but got {value}\n{self.log()}")
            time.sleep(0.01)

    def reads(self, address, *values):
        """The driver learns of changes in the plant with a delay."""
        self.until(lambda: self.client.read(address, len(values)), list(values))

    def refused(self, code, action, *arguments):
        with self.assertRaises(Refused) as caught:
            action(*arguments)
        self.assertEqual(caught.exception.args[0], code, self.log())
