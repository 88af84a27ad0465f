"""The firmware's name and version, and its console."""

import sys
from types import SimpleNamespace
from typing import Any

from tm18xx_host.pico.standins import current

_pico = current()
_NAMES = {"micropython": "MicroPython", "circuitpython": "CircuitPython"}


class _Console:
    buffer = _pico.usb
    in_waiting = property(lambda self: self.buffer.in_waiting)  # for `select`


implementation = SimpleNamespace(name=_pico.runtime, version=(*_pico.version, ""))
platform = "rp2" if _pico.runtime == "micropython" else _pico.board.chip
modules = _pico.importer.modules
path = _pico.importer.path
argv: list[str] = []
byteorder = "little"
version_info = (3, 4, 0)
version = f"3.4.0; {_NAMES[_pico.runtime]} {'.'.join(map(str, _pico.version))}"
maxsize = 2**31 - 1
exit = sys.exit
stdin = _Console()


def _write(text: str | bytes, /) -> int:
    _pico.write(text if isinstance(text, str) else bytes(text).decode(errors="replace"))
    return len(text)


stdout = stderr = SimpleNamespace(write=_write)
if _pico.runtime == "micropython":
    stdout.buffer = SimpleNamespace(write=_write)


def print_exception(error: BaseException, file: Any = stdout) -> None:
    file.write(f"{type(error).__name__}: {error}\n")
