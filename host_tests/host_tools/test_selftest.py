"""`tm18xx selftest`, on real firmware under the emulator."""

import fcntl
import os
import pty

import pytest

from captures.test_captures import hold_against_twin_and_driver
from helpers.bridge import desk, serial_port  # noqa: F401
from helpers.rig import firmware_pico, image
from tm18xx_host.paths import library_files
from tm18xx_host.pico.firmware import FirmwarePico

pytestmark = pytest.mark.usefixtures("desk")


@pytest.mark.firmware
@pytest.mark.parametrize(("chip", "khz"), [("TM1809", 400), ("TM1812", 800), ("TM1814", 800)])
def test_it_passes_saves_a_capture_and_leaves_the_board_as_it_was(cli, tmp_path, chip, khz):
    pico = firmware_pico("micropython")
    pico.install({"/main.py": b"from machine import Pin; Pin(7, Pin.OUT)"})
    pin, saved = pico.rp2040.gpio[15], tmp_path / "mine.vcd"
    before = (pin.ctrl, pin.pad_value, pico.flash)
    assert 7 in pico.silicon.floating
    with serial_port(pico) as port:
        options = ["--chip", chip, "--khz", khz, "--board", "plasma2040", "--save", saved]
        status, printed = cli("selftest", "--port", port, *options)
    assert status == 0, printed
    assert printed.startswith("Driving GP15")
    pico.run(0.2)
    assert (pin.ctrl, pin.pad_value, pico.flash) == before
    assert not any(channel.active for channel in pico.rp2040.dma.channels)
    assert not any(machine.enabled for pio in pico.rp2040.pio for machine in pio.machines)
    assert 7 not in pico.silicon.floating, "main.py has run again"
    for named in ("board: Plasma 2040", "firmware: MicroPython v1.", "clock: 125000000 Hz"):
        assert named in saved.read_text()
    hold_against_twin_and_driver(saved)


@pytest.mark.firmware
def test_a_wrong_timing_fails(cli):
    pico, files = firmware_pico("micropython"), library_files()
    # One cycle more in every pulse, and a window that lets the driver go ahead with that.
    wrong = {"_waveform": (b"(3, 7, 10)", b"(4, 8, 11)"), "_chips": (b"(300, 390)", b"(300, 500)")}
    paths = {f"/lib/tm18xx/{name}.py": change for name, change in wrong.items()}
    pico.install({path: files[path].replace(*change) for path, change in paths.items()})
    with serial_port(pico) as port:
        status, printed = cli("selftest", "--port", port)
    assert status == 1
    assert "0 pulse of 448-456 ns is outside 300-390 ns" in printed


@pytest.mark.firmware
def test_on_circuitpython(cli, tmp_path):
    pico, saved = firmware_pico("circuitpython"), tmp_path / "mine.vcd"
    program = b"import board, digitalio, time\ndigitalio.DigitalInOut(board.GP7).switch_to_output()"
    pico.install({"/code.py": program + b"\nwhile True: time.sleep(1)"})
    pico.send(b"\x02\x04")
    assert pico.run_until(lambda: 7 not in pico.silicon.floating, 2), "code.py runs"
    with serial_port(pico) as port:
        status, printed = cli("selftest", "--port", port, "--chip", "TM1814", "--save", saved)
    assert status == 0, printed
    assert pico.run_until(lambda: 7 not in pico.silicon.floating, 2), "code.py runs again"
    assert 0 in pico.silicon.floating
    assert not any(machine.enabled for pio in pico.rp2040.pio for machine in pio.machines)
    assert "firmware: CircuitPython " in saved.read_text()
    hold_against_twin_and_driver(saved)


@pytest.mark.firmware
def test_a_board_without_the_driver(cli):
    with serial_port(FirmwarePico(image("micropython"))) as port:
        status, printed = cli("selftest", "--port", port)
    assert status == 2
    assert "tm18xx is missing from the board, or incomplete: run `tm18xx install`" in printed


def test_no_board(cli, tmp_path):
    status, printed = cli("selftest")
    assert (status, "no board found" in printed) == (2, True)
    status, printed = cli("selftest", "--port", tmp_path / "ttyACM9")
    assert (status, "no board at" in printed) == (2, True)


def test_a_busy_port(cli):
    ends = pty.openpty()
    fcntl.flock(ends[1], fcntl.LOCK_EX)
    status, printed = cli("selftest", "--port", os.ttyname(ends[1]))
    for end in ends:
        os.close(end)
    assert (status, "it is busy" in printed) == (2, True)


def test_a_pin_that_the_board_does_not_bring_out(cli):
    status, printed = cli("selftest", "--board", "pico_w", "--pin", 25)
    assert (status, "--pin must be one of" in printed) == (2, True)
