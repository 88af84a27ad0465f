"""The system clock, timers, the watchdog and registers. What has a pin is in `_machine_pins`."""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any, ClassVar

from tm18xx_host.pico.arguments import as_any_int, as_float, as_int
from tm18xx_host.pico.standins import current

_pico = current()
_pins = _pico.importer.load("_machine_pins")
Pin, ADC, PWM = _pins.Pin, _pins.ADC, _pins.PWM
_TIMER_LEAST_SECONDS = 1e-4  # or its callbacks would leave the script no time


class RTC:
    def datetime(self, date: Sequence[int] | None = None, /) -> tuple[int, ...] | None:
        """The weekday comes between the day and the hour."""
        time = _pico.importer.load("time")
        if date is None:
            now = time.localtime()
            return (*now[:3], now[6], *now[3:6], 0)
        if len(date) != 8:
            raise ValueError(f"requested length 8 but object has length {len(date)}")
        return time._set_clock((*date[:3], *date[4:7]))


class WDT:
    _timeout_ms: ClassVar[int]  # a chip has one watchdog

    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        if as_int(id):
            raise ValueError(f"WDT({id}) doesn't exist")
        if as_int(timeout) > 8388 and _pico.board.chip == "RP2040":
            raise ValueError("timeout exceeds 8388")
        WDT._timeout_ms = timeout
        self.feed()

    def feed(self) -> None:
        _pico.timers[WDT._bite] = _pico.seconds + WDT._timeout_ms / 1000

    @staticmethod
    def _bite() -> None:
        _pico.refuse(f"restarts, and the watchdog was not fed for {WDT._timeout_ms} ms")


class Timer:
    __slots__ = ("_callback", "_mode", "_seconds")
    ONE_SHOT, PERIODIC = 0, 1

    def __init__(self, id: int = -1, /, **options: Any) -> None:
        if as_int(id) != -1:
            raise ValueError("Timer doesn't exist")
        if options:
            self.init(**options)

    def init(
        self,
        *,
        callback: Callable[["Timer"], object] | None = None,
        mode: int = PERIODIC,
        period: int = -1,
        tick_hz: int = 1000,
        freq: float | None = None,
        hard: bool = False,
    ) -> None:
        self._callback, self._mode = callback, as_int(mode)
        seconds = as_int(period) / as_int(tick_hz) if freq is None else 1 / as_float(freq)
        self._seconds = inf if seconds < 0 else max(seconds, _TIMER_LEAST_SECONDS)
        _pico.timers[self._fire] = _pico.seconds + self._seconds

    def deinit(self) -> None:
        _pico.timers.pop(self._fire, None)

    def _fire(self) -> None:
        due = _pico.timers[self._fire] = inf  # a callback does not interrupt itself
        started = _pico.seconds
        if self._callback is not None:
            _pico.call_back(self._callback, self)
        if _pico.timers.get(self._fire) == due:
            self.deinit()
            if self._mode == Timer.PERIODIC:
                _pico.timers[self._fire] = started + self._seconds


def _as_address(address: int) -> int:
    if as_any_int(address) % 4:
        raise ValueError(f"address {address:08x} is not aligned to 4 bytes")
    return address


class _Registers:
    def __getitem__(self, address: int) -> int:
        return int(_pico.sdk.read(_as_address(address)))

    def __setitem__(self, address: int, value: int) -> None:
        _pico.sdk.write(_as_address(address), as_any_int(value))


mem32 = _Registers()
PWRON_RESET, WDT_RESET = 1, 3


def reset_cause() -> int:
    return PWRON_RESET


def unique_id() -> bytes:
    return b"virtual!"


def freq(hz: int | None = None, peripherals_hz: int = 0, /) -> int | None:
    if hz is None:
        return _pico.silicon.hz
    if not _pico.can_run_at(as_int(hz)):
        raise ValueError("cannot change frequency")
    _pico.silicon.hz = hz
    return None


def idle() -> None:
    _pico.spend(0.001)


def disable_irq() -> int:
    return 0  # nothing that is modelled here needs an interrupt on MicroPython


def enable_irq(state: int, /) -> None:
    pass
