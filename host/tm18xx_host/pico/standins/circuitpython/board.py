from typing import NoReturn

from tm18xx_host.pico.standins import current
from tm18xx_host.pico.unmodelled import Unmodelled

_pico = current()
_board = _pico.board
_microcontroller = _pico.importer.load("microcontroller")
_pins = vars(_microcontroller.pin)
_numbered = range(_board.gpios) if _board.numbered is None else _board.numbered
_names = {f"GP{number}": number for number in _numbered} | _board.names

globals().update({name: _pins[f"GPIO{number}"] for name, number in _names.items()})
globals().update({bus: Unmodelled(f"board.{bus}", _pico.refuse) for bus in _board.buses})
if _board.wifi:  # these are the Wi-Fi chip's, and reach no pin of the model
    LED, SMPS_MODE, VBUS_SENSE = (_microcontroller.Pin(_board.gpios + k) for k in range(3))


def __getattr__(name: str) -> NoReturn:
    raise AttributeError(
        f"a {_board.name} has no board.{name}, only {', '.join(_names)}: see --board"
    )
