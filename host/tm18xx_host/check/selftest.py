"""Has a board time its own pin, over mpremote's serial transport."""

import json
from array import array
from base64 import b64decode
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport
from serial.tools.list_ports import comports

from tm18xx_host.capture.model import Capture
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError
from tm18xx_host.twin.chips import Chip
from tm18xx_host.twin.trace import Trace

_VENDORS = (0x2E8A, 0x239A)  # Raspberry Pi, Adafruit
_DIM = ((0x1F, 0x00, 0x15, 0x01), (0x0A, 0x13, 0x00, 0x10), (0x01, 0x0C, 0x1B, 0x07))
_PATIENCE_SECONDS = 120
_INSTALL = "install it with `mpremote mip install ./package.json`"


def pattern(chip: Chip) -> list[tuple[int, ...]]:
    """Dim pixels with both kinds of bit. They cross word boundaries, and leave a TM1812 short."""
    return [pixel[: len(chip.order)] for pixel in _DIM[: 2 if chip.header else 3]]


def capture_facts(chip: Chip, board: str, firmware: str, hz: int) -> dict[str, str]:
    """What a recording of `pattern` says of itself."""
    return {
        "board": board,
        "firmware": firmware,
        "clock": f"{hz} Hz",
        "chip": chip.name,
        "khz": str(chip.khz),
        "pixels": json.dumps(pattern(chip)),
    }


def find_port() -> str:
    ports = sorted(port.device for port in comports() if port.vid in _VENDORS)
    if not ports:
        raise UserError("no board found: plug in a Pico that runs MicroPython, or give --port")
    if len(ports) > 1:
        raise UserError(f"several boards found: choose with --port from {', '.join(ports)}")
    return str(ports[0])


@contextmanager
def _connect(port: str) -> Iterator[Any]:
    try:
        with redirect_stdout(StringIO()):
            transport = SerialTransport(port, baudrate=115200)
    except (TransportError, ValueError) as error:
        if "://" not in port and not (
            Path(port).exists() or port in [p.device for p in comports()]
        ):
            raise UserError(f"no board at {port}: check the cable and --port") from error
        raise UserError(
            f"cannot open {port}: it is busy, gone, or not yours to use. "
            "Close Thonny, mpremote or any other program that has it open"
        ) from error
    try:
        with redirect_stdout(StringIO()):  # mpremote prints what it did not expect
            transport.enter_raw_repl(soft_reset=True)
        try:
            yield transport
        finally:
            transport.exit_raw_repl()
            transport.serial.write(b"\x04")  # a soft reset, which starts main.py again
            transport.read_until(1, b"soft reboot")
    except (TransportError, OSError) as error:
        raise UserError(f"{port} does not answer as MicroPython does: {error}") from error
    finally:
        with suppress(OSError):
            transport.close()


def _run(transport: Any, code: str) -> str:
    printed, error = transport.exec_raw(code, timeout=_PATIENCE_SECONDS)
    if error:
        last = plain(error.decode(errors="replace").strip().splitlines()[-1])
        if last.startswith("ImportError") and "tm18xx" in last:
            raise UserError(f"tm18xx is missing from the board, or incomplete: {_INSTALL}")
        raise UserError(f"the board says: {last}")
    return str(printed.decode(errors="replace"))


def measure(port: str, chip: Chip, pin: int, board: str | None) -> Capture:
    """Send `pattern` on the pin, and bring back its edges, exact to one system clock."""
    with _connect(port) as transport:
        system = _run(transport, "import sys; print(sys.implementation.name, sys.platform)").strip()
        if system != "micropython rp2":
            raise UserError(f"selftest needs MicroPython on a Pico, and this is {plain(system)}")
        _run(transport, Path(__file__).with_name("probe.py").read_text())
        reply = _run(transport, f"sample({chip.name!r}, {chip.khz}, {pin}, {pattern(chip)})")
    first, *lines = reply.splitlines()
    facts = json.loads(first)
    packed = np.frombuffer(b"".join(map(b64decode, lines)), np.uint8)
    levels, period = np.unpackbits(packed, bitorder="little"), 1e9 / facts["hz"]
    edges = array("d", ((np.flatnonzero(np.diff(levels)) + 1) * period).tobytes())
    if len(edges) < 2:
        raise UserError(f"GP{pin} does not move: something may be shorting it")
    # The sampler and the driver share a clock, so an edge cannot fall between two samples.
    capture = Capture(f"GP{pin}", Trace(int(levels[0]), edges, end=len(levels) * period))
    name = f"{board} ({facts['board']})" if board else facts["board"]
    capture.facts = {
        "recorder": "tm18xx selftest",
        **capture_facts(chip, name, f"MicroPython {facts['firmware']}", facts["hz"]),
    }
    return capture
