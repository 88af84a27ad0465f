"""The boards that are plugged in, as serial ports and as drives. Nothing is opened or written."""

import os
import re
import string
from dataclasses import dataclass
from glob import glob
from pathlib import Path
from typing import Any

from serial.tools.list_ports import comports

from tm18xx_host.errors import UserError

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


def mount_points() -> list[Path]:
    if os.name == "nt":
        return [Path(f"{letter}:/") for letter in string.ascii_uppercase[3:]]
    return [Path(found) for pattern in _MOUNTS for found in sorted(glob(pattern))]


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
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


def port_exists(port: str) -> bool:
    return "://" in port or Path(port).exists() or any(p.device == port for p in comports())


def _consoles() -> list[Any]:
    return [
        port
        for port in sorted(comports(), key=lambda port: port.device)
        if port.vid in _VENDORS
        and (port.vid, port.pid) not in _DEBUG_PROBES
        and "CDC2" not in (port.interface or "")  # CircuitPython's second port, for data
    ]


def _no_board(options: str) -> UserError:
    for path in mount_points():
        _refuse_bootsel(path)
    return UserError(
        "no board found: plug in a Pico that runs MicroPython or CircuitPython, with a cable that "
        f"carries data, or give {options}"
    )


def only_port() -> str:
    ports = [str(port.device) for port in _consoles()]
    if not ports:
        raise _no_board("--port")
    if len(ports) > 1:
        raise UserError(f"several boards found: choose with --port from {', '.join(ports)}")
    return ports[0]


def drives() -> list[Drive]:
    return [drive for path in mount_points() if (drive := _drive(path))]


def only_board() -> str | Drive:
    """A board that shows both a drive and a port counts once, as its drive."""
    mounted = drives()
    uids = {drive.uid for drive in mounted if drive.uid}
    ports = [str(p.device) for p in _consoles() if (p.serial_number or "").upper() not in uids]
    choices = [f"--port {port}" for port in ports] + [f"--drive {drive.path}" for drive in mounted]
    if not choices:
        raise _no_board("--port or --drive")
    if len(choices) > 1:
        raise UserError(f"several boards found: choose one with {' or '.join(choices)}")
    return ports[0] if ports else mounted[0]
