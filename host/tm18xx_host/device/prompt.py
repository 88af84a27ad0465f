"""Getting to a board's prompt: through a port that is only just there, and past its program."""

import os
import struct
import sys
from collections.abc import Iterable
from contextlib import redirect_stdout, suppress
from io import StringIO
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from tm18xx_host.device import find
from tm18xx_host.errors import UserError

LOST = (TransportError, OSError, struct.error)  # what a cable that is pulled can raise
# How long each try at the prompt waits. A board that is starting misses a Ctrl-C that comes before
# its program does, and that program may listen for only a second. CircuitPython swallows one too.
QUICK_KNOCKS = (0.25,) * 4
SLOW_KNOCKS = (1, 2, 4, 8)
REPLUG_SECONDS = 30.0

_REPLUG = """\
{port} gives no prompt. Its program may have turned Ctrl-C off, as an Adalight receiver can.
Unplug the board and plug it in again now: the program will be stopped as it starts.
Waiting {seconds:g} seconds..."""
_STAYS_STOPPED = """\
The program is stopped, and stays so until the next reset, when it may lock the board again.
`tm18xx install` brings an Adalight receiver that gives way to Ctrl-C.
`mpremote rm :main.py` deletes the program."""


def reach(port: str) -> tuple[Any, bool]:
    """A transport at the raw REPL, and whether the board had to be plugged in again for that."""
    port = port.removeprefix("\\\\.\\")  # as in \\.\COM10, which mpremote takes for a pattern
    transport = _open(port)
    number = find.serial_number(port)
    if _answers(transport, QUICK_KNOCKS + SLOW_KNOCKS):
        return transport, False
    print(_REPLUG.format(port=port, seconds=REPLUG_SECONDS), file=sys.stderr, flush=True)
    for _ in find.looks(REPLUG_SECONDS):
        transport = _try_to_open(find.port_of(number) or port)
        if transport and _answers(transport, QUICK_KNOCKS):
            print(_STAYS_STOPPED, file=sys.stderr, flush=True)
            return transport, True
    raise UserError(
        f"{port} does not answer as MicroPython or CircuitPython does: check its firmware and "
        "--port. If its program keeps it, run this again, and plug the board in anew when asked"
    )


def _try_to_open(port: str) -> Any:
    try:
        return SerialTransport(port, baudrate=115200)
    except (TransportError, ValueError):
        return None


def _open(port: str) -> Any:
    """A new port is listed before its driver is ready, and before it has its permissions."""
    if os.path.isdir(port):
        raise UserError(
            f"{port} is a folder, and --port takes a serial port: `mpremote devs` lists them. "
            "`tm18xx install` takes a CircuitPython board's drive as --drive"
        )
    for _ in find.looks(find.APPEAR_SECONDS):
        if transport := _try_to_open(port):
            return transport
    if not find.port_exists(port):
        raise UserError(f"no board at {port}: check the cable and --port")
    if os.path.exists(port) and not os.access(port, os.R_OK | os.W_OK):
        raise UserError(
            f"cannot open {port}: it is not yours to use. Join the group that owns it, which is "
            "dialout or uucp on most systems, and log in again"
        )
    raise UserError(
        f"cannot open {port}: it is busy. Close Thonny, mpremote, Hyperion or any other program "
        "that has it open"
    )


def _answers(transport: Any, waits: Iterable[float]) -> bool:
    """One that does not is closed, so that the board can come back under the same name."""
    answered = False
    try:
        with suppress(*LOST):
            knock(transport, waits)
            answered = True
    finally:
        if not answered:
            close(transport)
    return answered


def knock(transport: Any, waits: Iterable[float]) -> None:
    """Interrupt whatever runs, and ask for the raw REPL, until it comes."""
    with redirect_stdout(StringIO()):  # mpremote prints what it did not expect
        for seconds in waits:
            set_timeouts(transport, max(seconds, 1))
            with suppress(TransportError):
                transport.enter_raw_repl(soft_reset=False, timeout_overall=seconds)
                return
    raise TransportError("it gives no prompt")


def set_timeouts(transport: Any, seconds: float) -> None:
    transport.serial.timeout = transport.serial.write_timeout = seconds


def close(transport: Any) -> None:
    with suppress(OSError):
        transport.close()
    with suppress(OSError):  # mpremote gives up before this if the board has gone
        transport.serial.close()
