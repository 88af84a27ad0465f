from collections.abc import Callable
from types import SimpleNamespace

from tm18xx_host.pico.standins import current

_pico = current()


class Pin:
    def __init__(self, number: int) -> None:
        self.number = number
        self.claimed = False

    def __repr__(self) -> str:
        board = _pico.board
        names = [name for name, number in board.names.items() if number == self.number]
        is_numbered = board.numbered is None or self.number in board.numbered
        return f"board.{names[0]}" if names and not is_numbered else f"board.GP{self.number}"


class _Holder:
    """What the classes that claim pins have in common."""

    def __init__(self, *pins: Pin) -> None:
        for each in pins:
            if each.claimed:
                raise ValueError(f"GP{each.number} in use")
            each.claimed = True
        self._pins = pins

    def deinit(self) -> None:
        for each in self._pins:
            each.claimed = False
            _pico.sdk.release_pin(each.number)

    def __enter__(self) -> "_Holder":
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()


class _Processor:
    @property
    def frequency(self) -> int:
        return _pico.silicon.hz

    @frequency.setter
    def frequency(self, hz: int) -> None:
        _pico.silicon.hz = hz


class _Interrupts:
    masked = False
    handler: Callable[[], None] | None = None


pin = SimpleNamespace(**{f"GPIO{number}": Pin(number) for number in range(_pico.board.gpios)})
cpu = _Processor()
_interrupts = _Interrupts()


def disable_interrupts() -> None:
    _pico.catch_up()
    _interrupts.masked = True


def enable_interrupts() -> None:
    _pico.catch_up()
    _interrupts.masked = False
    if _interrupts.handler:
        _interrupts.handler()


def delay_us(us: int) -> None:
    _pico.spend(us / 1e6)
