from collections.abc import Callable
from types import SimpleNamespace

from tm18xx_host.pico.arguments import as_int
from tm18xx_host.pico.standins import current

_pico = current()


class Pin:
    def __init__(self, number: int) -> None:
        self._number = number
        self._claimed = False

    def __repr__(self) -> str:
        names = [name for name, number in _pico.board.names.items() if number == self._number]
        return f"board.{names[0]}" if names else f"board.GP{self._number}"


def _number_of(pin: object) -> int:
    if not isinstance(pin, Pin):
        raise TypeError(f"pin must be of type Pin, not {type(pin).__name__}")
    return pin._number


def _check_free(pin: Pin) -> None:
    number = _number_of(pin)
    if pin._claimed:
        raise ValueError(f"GP{number} in use")


class _Holder:
    """What the classes that claim pins have in common."""

    __slots__ = ("_pins",)

    def __init__(self, *pins: Pin) -> None:
        for each in pins:
            _check_free(each)
        for each in pins:
            each._claimed = True
        self._pins: tuple[Pin, ...] | None = pins

    def _check(self) -> None:
        if self._pins is None:
            raise ValueError("Object has been deinitialized and can no longer be used.")

    def deinit(self) -> None:
        for each in self._pins or ():
            each._claimed = False
            _pico.sdk.release_pin(each._number)
        self._pins = None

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
        if not _pico.can_run_at(as_int(hz)):
            raise ValueError("Invalid frequency")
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


def delay_us(us: int, /) -> None:
    _pico.spend(as_int(us) / 1e6)
