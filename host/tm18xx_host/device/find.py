"""The boards that are plugged in, as serial ports and as drives. Nothing is opened or written."""

import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from glob import glob
from pathlib import Path
from typing import Any

from serial.tools.list_ports import comports

from tm18xx_host import windows
from tm18xx_host.errors import UserError

APPEAR_SECONDS = 5.0  # for a board that was plugged in a moment ago
_LOOK_SECONDS = 0.05
_VENDORS = (0x2E8A, 0x239A, 0x1B4F, 0x2886)  # Raspberry Pi, Adafruit, SparkFun, Seeed
_DEBUG_PROBES = ((0x2E8A, 0x0004), (0x2E8A, 0x000C))
_MOUNTS = ("/media/*", "/media/*/*", "/run/media/*/*", "/mnt/*", "/Volumes/*")
_BANNER = re.compile(r"CircuitPython (\d+)\.(\d+)\.(\d+)\S* on [^;]*; (.*)")


@dataclass(frozen=True)
class Drive:
    """A CIRCUITPY drive, as its boot_out.txt describes it."""

    path: Path
    version: tuple[int, ...]
    machine: str
    uid: str  # also the serial number of the board's port


def looks(seconds: float) -> Iterator[None]:
    """The turns of a loop that waits for something: one at once, and more for so long."""
    deadline = time.monotonic() + seconds
    yield
    while time.monotonic() < deadline:
        time.sleep(_LOOK_SECONDS)
        yield


def mount_points() -> list[Path]:
    if windows.HERE:
        return windows.local_drives()
    return [Path(found) for pattern in _MOUNTS for found in sorted(glob(pattern))]


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _drive(path: Path) -> Drive | None:
    text = _text(path / "boot_out.txt")
    if not (banner := _BANNER.search(text)):
        return None
    uid = re.search(r"^UID:(\w+)", text, re.M)
    version = tuple(map(int, banner.groups()[:3]))
    return Drive(path, version, banner[4].strip(), uid[1].upper() if uid else "")


def _refuse_bootsel(path: Path) -> None:
    if re.search(r"Board-ID: (RPI-RP2|RP2350)", _text(path / "INFO_UF2.TXT")):
        raise UserError(
            f"the board at {path} is in BOOTSEL mode: plug it in again without the button. If it "
            "has no firmware yet, copy a UF2 image from micropython.org or circuitpython.org there"
        )


def drive_at(path: Path) -> Drive:
    if drive := _drive(path):
        return drive
    _refuse_bootsel(path)
    raise UserError(
        f"{path} is not a CircuitPython drive: --drive takes the folder that has boot_out.txt"
    )


def drives() -> list[Drive]:
    return [drive for path in mount_points() if (drive := _drive(path))]


def _listed(port: str) -> Any:
    """What the system says of a port, if anything. Windows takes com3 for COM3."""
    return next((each for each in comports() if each.device.lower() == port.lower()), None)


def port_exists(port: str) -> bool:
    return "://" in port or _listed(port) is not None or os.path.exists(port)


def serial_number(port: str) -> str:
    """Empty if it is not known."""
    return _serial_number(_listed(port))


def _serial_number(port: Any) -> str:
    return (port and port.serial_number or "").upper()


def port_of(number: str) -> str | None:
    """Where the board with this serial number is now. A port may come back under another name."""
    ports = (port.device for port in _consoles() if number and _serial_number(port) == number)
    return next(ports, None)


def drive_of(port: str) -> Drive | None:
    """A drive is mounted some seconds later than its board's port appears."""
    if number := serial_number(port):
        for _ in looks(APPEAR_SECONDS):
            for drive in drives():
                if drive.uid == number:
                    return drive
    return None


def _usb_place(port: Any) -> tuple[str, int]:
    """The socket and the interface's number, from such as "1-2:x.2". Windows may give neither."""
    socket, _, interface = (port.location or "").partition(":")
    number = interface.rpartition(".")[2]
    return socket, int(number) if number.isdigit() else 0


def _same_board(one: Any, other: Any) -> bool:
    """Copies of the Pico may share a serial number, but no socket."""
    sockets = {_usb_place(one)[0], _usb_place(other)[0]} - {""}
    number = _serial_number(one)
    return bool(number) and number == _serial_number(other) and len(sockets) < 2


def _consoles() -> list[Any]:
    """The first port of each board: CircuitPython can have a second one, for data.

    Only Linux names that one. Windows names neither, and macOS gives both the same name, but
    numbers its ports in the order of their interfaces.
    """

    def is_for_data(port: Any) -> bool:
        return "CDC2" in (port.interface or "")

    ports = [p for p in comports() if p.vid in _VENDORS and (p.vid, p.pid) not in _DEBUG_PROBES]
    ports.sort(key=lambda p: (is_for_data(p), _usb_place(p)[1], len(p.device), p.device))
    consoles = []
    for port in ports:
        first, *others = [each for each in ports if each is port or _same_board(each, port)]
        if port is first and (others or not is_for_data(port)):
            consoles.append(port)
    return consoles


def _await_boards(look: Callable[[], list[Any]], options: str) -> list[Any]:
    for turn, _ in enumerate(looks(APPEAR_SECONDS)):
        if found := look():
            return found
        if turn == 1:
            print("Waiting for a board...", file=sys.stderr, flush=True)
    for path in mount_points():
        _refuse_bootsel(path)
    raise UserError(
        "no board found: plug in a Pico that runs MicroPython or CircuitPython, with a cable that "
        f"carries data, or give {options}"
    )


def only_port() -> str:
    ports = [str(port.device) for port in _await_boards(_consoles, "--port")]
    if len(ports) > 1:
        raise UserError(f"several boards found: choose with --port from {', '.join(ports)}")
    return ports[0]


def _boards() -> list[str | Drive]:
    """A board that shows both a drive and a port counts once, as its drive."""
    mounted = drives()
    uids = {drive.uid for drive in mounted if drive.uid}
    return [*(str(p.device) for p in _consoles() if _serial_number(p) not in uids), *mounted]


def only_board() -> str | Drive:
    boards: list[str | Drive] = _await_boards(_boards, "--port or --drive")
    if len(boards) > 1:
        choices = (f"--drive {b.path}" if isinstance(b, Drive) else f"--port {b}" for b in boards)
        raise UserError(f"several boards found: choose one with {' or '.join(choices)}")
    return boards[0]
