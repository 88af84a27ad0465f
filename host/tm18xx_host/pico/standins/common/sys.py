"""The firmware's name and version, and its console."""

import sys
from types import SimpleNamespace

from tm18xx_host.pico.standins import current

_pico = current()

implementation = SimpleNamespace(name=_pico.runtime, version=(*_pico.version, ""))
platform = "rp2" if _pico.runtime == "micropython" else _pico.board.chip
modules = _pico.importer.modules
path = ["", "/lib"]
maxsize = 2**31 - 1
exit = sys.exit
stdin = SimpleNamespace(buffer=_pico.usb)
stdout = stderr = SimpleNamespace(write=lambda text: _pico.write(text))
