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
board_id = _board.board_id
_of_wifi_chip = ["LED", "SMPS_MODE", "VBUS_SENSE"] if _board.wifi else []
for _number, _name in enumerate(_of_wifi_chip, _board.gpios):  # they reach no pin of the model
    globals()[_name] = _microcontroller.Pin(_number)
__all__ = [*_names, *_board.buses, *_of_wifi_chip, "board_id"]


def __dir__() -> list[str]:
    return __all__


def __getattr__(name: str) -> NoReturn:
    raise AttributeError(
        f"a {_board.name} has no board.{name}, only {', '.join(_names)}: see --board"
    )
