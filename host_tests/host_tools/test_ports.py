"""Finding a board and getting to its prompt, with ports and consoles as each system has them."""

import errno
import itertools
import socket
import sys
import threading
from types import SimpleNamespace

import pytest

from helpers.bridge import Parrot, circuitpy, desk, serial_port  # noqa: F401
from helpers.rig import image
from tm18xx_host import console, windows
from tm18xx_host.commands import example
from tm18xx_host.device import find, prompt
from tm18xx_host.device.repl import BoardRaised, connect
from tm18xx_host.errors import UserError
from tm18xx_host.pico.firmware import FirmwarePico

pytestmark = pytest.mark.usefixtures("desk")

MICROPYTHON = ("micropython", (1, 28, 0), "Pico with RP2040", "rp2")
CIRCUITPYTHON = ("circuitpython", (10, 2, 1), "Pico with rp2040", "RP2040")
CONSOLE, DATA = "CircuitPython CDC control", "CircuitPython CDC2 control"
# As pyserial's source lists them: the name, the interface and the location. The console is first.
TWO_PORTS = {
    "Linux": [("/dev/ttyACM1", CONSOLE, "1-2:1.0"), ("/dev/ttyACM0", DATA, "1-2:1.2")],
    "Windows": [("COM9", None, "1-2:x.0"), ("COM4", None, "1-2:x.2")],
    "Windows, one location": [("COM9", None, None), ("COM4", None, "1-2:x.2")],
    "macOS": [("/dev/cu.usbmodem101", CONSOLE, "0-1"), ("/dev/cu.usbmodem103", CONSOLE, "0-1")],
    "macOS, named after the second": [("cu.usbmodem1", DATA, "0-1"), ("cu.usbmodem3", DATA, "0-1")],
}


@pytest.mark.parametrize("ports", TWO_PORTS.values(), ids=TWO_PORTS)
def test_a_board_with_two_ports_counts_once(desk, ports):
    for device, interface, location in reversed(ports):
        desk.plug_in(device, serial_number="E661", interface=interface, location=location)
    assert find.only_port() == find.only_board() == ports[0][0]


def test_two_boards_with_one_serial_number_count_twice(desk):
    desk.plug_in("COM3", serial_number="E661", location="1-2:x.0")
    desk.plug_in("COM4", serial_number="E661", location="1-3:x.0")
    with pytest.raises(UserError, match="several boards"):
        find.only_port()


@pytest.fixture
def patient(desk, monkeypatch):
    monkeypatch.setattr(find, "APPEAR_SECONDS", 20)


def soon(action):
    threading.Timer(0.12, action).start()


@pytest.mark.parametrize("look", [find.only_port, find.only_board])
def test_it_waits_for_a_port_to_be_listed(desk, patient, capsys, look):
    soon(lambda: desk.plug_in("COM3"))
    assert look() == "COM3"
    assert "Waiting for a board" in capsys.readouterr().err


def test_it_waits_for_a_port_to_open(patient):
    with socket.socket() as server:
        server.bind(("127.0.0.1", 0))
        soon(server.listen)
        prompt.close(prompt._open(f"socket://127.0.0.1:{server.getsockname()[1]}"))


def test_install_waits_for_the_drive_of_a_port(cli, desk, patient, tmp_path, monkeypatch):
    drive, looks = circuitpy(tmp_path / "CIRCUITPY"), itertools.count()
    monkeypatch.setattr(find, "mount_points", lambda: [drive] * (next(looks) > 2))
    with serial_port(Parrot(*CIRCUITPYTHON)) as port:
        desk.plug_in(port, serial_number="E661")
        status, printed = cli("install")
    assert status == 0, printed
    assert (drive / "lib/tm18xx/__init__.py").exists()


def test_a_drive_given_as_the_port_is_not_called_busy(cli, tmp_path):
    status, printed = cli("install", "--port", circuitpy(tmp_path / "CIRCUITPY"))
    assert (status, "--drive" in printed, "busy" in printed) == (2, True, False)


@pytest.mark.parametrize(
    ("line", "mends"),
    [
        ("ImportError: no module named 'tm18xx'", True),
        ("AttributeError: TM1934", True),
        ("AttributeError: 'module' object has no attribute 'TM1934'", True),
        ("AttributeError: 'TM1814' object has no attribute 'x'", False),
    ],
)
def test_a_driver_that_is_missing_or_old_gets_the_advice_to_install(line, mends):
    assert ("run `tm18xx install`" in str(BoardRaised(line))) == mends


class Logged(Parrot):
    def __init__(self, deaf=False):
        super().__init__(*MICROPYTHON)
        self.deaf, self.log = deaf, b""

    def send(self, data):
        self.log += data
        if not self.deaf:
            super().send(data)


@pytest.fixture
def hasty(desk, monkeypatch):
    monkeypatch.setattr(prompt, "SLOW_KNOCKS", ())
    monkeypatch.setattr(prompt, "REPLUG_SECONDS", 600)


def test_the_program_is_started_again():
    with serial_port(board := Logged()) as port, connect(port):
        pass
    assert board.log.endswith(b"\x02\x04")


def test_a_locked_board_is_caught_under_its_new_name_and_left_stopped(
    desk, hasty, monkeypatch, capsys
):
    monkeypatch.setattr(prompt, "QUICK_KNOCKS", (0.15,))
    with serial_port(Logged(deaf=True)) as before, serial_port(board := Logged()) as after:
        desk.plug_in(before, serial_number="E661")
        soon(lambda: setattr(desk.ports[0], "device", after))
        with connect(before) as repl:
            assert repl.port == after
    assert board.log.endswith(b"\x02")
    assert "plug it in again now" in capsys.readouterr().err


# What the Adalight example of a release does, as far as Ctrl-C goes.
LOCKS = b"""\
import micropython, sys, time
time.sleep(1)
micropython.kbd_intr(-1)
print("locked")
while True:
    sys.stdin.buffer.read(1)
"""


@pytest.mark.firmware
def test_the_way_into_a_locked_micropython(cli, desk, hasty, monkeypatch):
    locked = FirmwarePico(image("micropython"))
    locked.install({"/main.py": LOCKS})
    starting = FirmwarePico(image("micropython"), locked.flash)
    for pico in (locked, starting):
        pico.send(b"\x02\x04")
        pico.expect(b"soft reboot")
    locked.expect(b"locked")
    starting.run(0.3)
    close = prompt.close
    with serial_port(locked) as before, serial_port(starting) as after:

        def replug(transport):
            close(transport)
            desk.ports[0].device = after

        desk.plug_in(before, serial_number="E661")
        monkeypatch.setattr(prompt, "close", replug)
        status, printed = cli("install")
    assert (status, "plug it in again now" in printed) == (0, True), printed
    starting.run(1.1)
    assert b"locked" not in starting.received
    starting.enter_raw_repl()
    assert starting.exec("import tm18xx; print(tm18xx.TM1814)") == "<class 'TM1814'>\n"


@pytest.fixture
def kernel(monkeypatch):
    """Stands for Windows, as its documentation describes it."""

    def get_mode(handle, mode):
        mode.contents.value = kernel.mode
        return 1

    def set_mode(handle, mode):
        kernel.mode = mode if kernel.knows_escapes else kernel.mode
        return kernel.knows_escapes

    kernel = SimpleNamespace(
        mode=2,
        GetStdHandle=lambda which: 7,
        GetConsoleMode=get_mode,
        SetConsoleMode=set_mode,
        SetErrorMode=lambda mode: 0,
        GetDriveTypeW=lambda root: {"C:\\": 3, "E:\\": 2, "N:\\": 4}.get(root, 1),
    )
    monkeypatch.setattr(windows, "HERE", True)
    monkeypatch.setattr(windows, "_kernel", lambda: kernel)
    return kernel


@pytest.mark.parametrize("knows_escapes", [True, False])
def test_a_windows_console_is_set_up_or_gets_no_escapes(kernel, monkeypatch, knows_escapes):
    kernel.knows_escapes = knows_escapes
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.delenv("TERM", raising=False)
    assert ("\x1b" in console.paint("pass", "pass")) == knows_escapes
    assert kernel.mode == (7 if knows_escapes else 2)


def test_windows_drives_of_the_network_are_passed_over(kernel):
    assert [str(path)[0] for path in windows.local_drives()] == ["C", "E"]


def test_a_closed_pipe_on_windows(cli, kernel, monkeypatch):
    def closed(args):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(example, "run", closed)
    monkeypatch.setattr(sys.stdout, "fileno", lambda: None)
    monkeypatch.setattr("tm18xx_host.cli.os.dup2", lambda *handles: None)
    assert cli("example") == (141, "")
