"""On MicroPython, an Adalight sender and a person share the USB console."""

import subprocess
import sys

import pytest

from helpers.bridge import serial_port
from helpers.packets import adalight
from helpers.rig import ROOT, TM1809, VirtualRig, clean_frames, firmware_pico

THREES = adalight(b"\3" * 12)  # its header has a 0x03 too
# What each sends to stop a program, up to its first Ctrl-C, and what follows for the REPL.
KNOCKS = {
    "mpremote": (b"\r\x03", b"\r\x01"),
    "Thonny": (b"\x03", b"\x01\x03\x03"),
    "a terminal": (b"\r\r\x03", b""),
}


class Desk:
    def __init__(self):
        self.rig = VirtualRig("micropython")
        self.rig.exec("from tm18xx.stream import Adalight; r = Adalight(TM1809(0, 4))")

    def interrupts(self, data, then=0.0):
        self.rig.pico.usb.waiting += data
        try:
            self.rig.exec(f"r.poll(); time.sleep({then}); r.poll()")
        except KeyboardInterrupt:
            return True
        return False


@pytest.mark.parametrize("tool", KNOCKS)
def test_a_knock_gets_through_unless_a_sender_is_heard(tool):
    desk, (knock, rest) = Desk(), KNOCKS[tool]
    assert desk.interrupts(knock + rest)
    assert desk.rig.pico.usb.waiting == rest
    desk.rig.pico.usb.waiting.clear()
    assert not desk.interrupts(THREES)
    tries = [desk.interrupts(knock, then=0.4) for _ in range(4)]  # which do not count as a sender
    assert tries == [False, False, False, True]


def test_no_level_interrupts_however_it_comes():
    desk = Desk()
    assert not any(desk.interrupts(bytes([byte]), then=0.01) for byte in THREES * 8)
    assert not desk.interrupts(THREES[:9], then=0.9)
    assert not desk.interrupts(THREES[9:], then=3)
    assert not desk.interrupts(THREES)


def test_a_dim_picture_that_is_joined_halfway_is_no_knock():
    assert not Desk().interrupts(bytes(9) + b"\3\3\3" + THREES)


def test_bytes_that_wait_for_a_slow_program_are_still_the_senders():
    desk = Desk()
    desk.interrupts(THREES[:9])
    desk.rig.idle(2)
    assert not desk.interrupts(THREES[9:])


@pytest.mark.firmware
def test_mpremote_gets_past_the_example_as_main_py():
    pico = firmware_pico("micropython")
    pico.install({"/main.py": (ROOT / "examples/adalight.py").read_bytes()})
    pico.send(b"\x02\x04")
    pico.expect(b"soft reboot")
    pico.run(2)
    pico.send(adalight(b"\3" * 180))
    pico.run(1.1)
    assert b"\3" * 180 in [frame.data for frame in clean_frames(pico.silicon.traces()[0], TM1809)]
    pico.received.clear()
    with serial_port(pico) as port:
        command = [sys.executable, "-m", "mpremote", "connect", port, "eval", "6 * 7"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.stdout.split() == ["42"], done.stderr
