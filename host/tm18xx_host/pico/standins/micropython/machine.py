"""Pins, the system clock, timers, the watchdog and registers. Inputs never change."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from tm18xx_host.pico.standins import current

_pico = current()


class Pin:
    IN, OUT, PULL_UP, PULL_DOWN = 0, 1, 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8
    _made: ClassVar[dict[int | str, "Pin"]] = {}
    number: int | str
    _level = _output = 0

    def __new__(cls, id: "int | str | Pin", *args: Any, **options: Any) -> "Pin":
        number = id.number if isinstance(id, Pin) else id
        if isinstance(number, str):
            names = {f"{gp}{n}": n for gp in ("GP", "GPIO") for n in range(_pico.board.gpios)}
            number = {**names, **_pico.board.names}.get(number, number)
        on_wifi_chip = number == "LED" and _pico.board.wifi
        if not (on_wifi_chip or number in range(_pico.board.gpios)):
            raise ValueError("invalid pin")
        pin = cls._made.setdefault(number, super().__new__(cls))
        pin.number = number
        return pin

    def __init__(
        self, id: object, mode: int | None = None, pull: int | None = None, value: Any = None
    ) -> None:
        if mode == Pin.OUT:
            self._output = True
            self.value(self._level if value is None else value)
        elif mode == Pin.IN:
            self._output, self._level = False, pull == Pin.PULL_UP
            if isinstance(self.number, int):
                _pico.sdk.release_pin(self.number)

    def init(self, mode: int | None = None, pull: int | None = None, value: Any = None) -> None:
        Pin.__init__(self, self.number, mode, pull, value)

    def __repr__(self) -> str:
        return f"Pin(GPIO{self.number})" if isinstance(self.number, int) else "Pin(EXT_GPIO0)"

    def value(self, level: object = None) -> int | None:
        if level is None:
            return int(self._level)
        if self._output:
            self._level = bool(level)
            if isinstance(self.number, int):
                _pico.sdk.drive_pin(self.number, self._level)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    high, low = on, off

    def irq(self, *args: Any, **options: Any) -> None:
        pass  # no input ever changes

    def toggle(self) -> None:
        self.value(not self._level)


class ADC:
    def __init__(self, source: object) -> None:
        pass

    def read_u16(self) -> int:
        return 1 << 15  # a knob turned half way


class PWM:
    """It keeps its settings, and drives no pin."""

    def __init__(self, pin: object, **settings: int) -> None:
        self._settings = {"freq": _pico.silicon.hz >> 16, "duty_u16": 0}
        self.init(**settings)

    def init(self, **settings: int) -> None:
        self._settings.update(settings)

    def freq(self, hz: int | None = None) -> int | None:
        return self._settings["freq"] if hz is None else self._settings.update(freq=hz)

    def duty_u16(self, duty: int | None = None) -> int | None:
        return self._settings["duty_u16"] if duty is None else self._settings.update(duty_u16=duty)

    def deinit(self) -> None:
        pass


class RTC:
    def datetime(self, date: Sequence[int] | None = None) -> tuple[int, ...] | None:
        """The weekday comes between the day and the hour."""
        time = _pico.importer.load("time")
        if date is not None:
            return time._set_clock((*date[:3], *date[4:7]))
        now = time.localtime()
        return (*now[:3], now[6], *now[3:6], 0)


class WDT:
    _timeout_ms: ClassVar[int]  # a chip has one watchdog

    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        if _pico.board.chip == "RP2040" and timeout > 8388:
            raise ValueError("timeout exceeds 8388")
        WDT._timeout_ms = timeout
        self.feed()

    def feed(self) -> None:
        _pico.timers[WDT._bite] = _pico.seconds + WDT._timeout_ms / 1000

    @staticmethod
    def _bite() -> None:
        _pico.refuse(f"restarts, and the watchdog was not fed for {WDT._timeout_ms} ms")


class Timer:
    ONE_SHOT, PERIODIC = 0, 1

    def __init__(self, id: int = -1, **options: Any) -> None:
        if options:
            self.init(**options)

    def init(
        self,
        *,
        callback: Callable[["Timer"], object],
        mode: int = PERIODIC,
        period: int = 0,
        freq: float = 0,
        hard: bool = False,
    ) -> None:
        self._callback, self._mode = callback, mode
        self._seconds = 1 / freq if freq else max(period, 1) / 1000
        _pico.timers[self._fire] = _pico.seconds + self._seconds

    def deinit(self) -> None:
        _pico.timers.pop(self._fire, None)

    def _fire(self) -> None:
        due = _pico.timers[self._fire] = float("inf")  # a callback does not interrupt itself
        started = _pico.seconds
        _pico.call_back(self._callback, self)
        if _pico.timers.get(self._fire) == due:
            self.deinit()
            if self._mode == Timer.PERIODIC:
                _pico.timers[self._fire] = started + self._seconds


class _Registers:
    def __getitem__(self, address: int) -> int:
        return int(_pico.sdk.read(address))

    def __setitem__(self, address: int, value: int) -> None:
        _pico.sdk.write(address, value)


mem32 = _Registers()
PWRON_RESET, WDT_RESET = 1, 3


def reset_cause() -> int:
    return PWRON_RESET


def unique_id() -> bytes:
    return b"virtual!"


def freq(hz: int | None = None) -> int | None:
    if hz is None:
        return _pico.silicon.hz
    _pico.silicon.hz = hz
    return None


def idle() -> None:
    _pico.spend(0.001)


def disable_irq() -> int:
    return 0  # nothing that is modelled here needs an interrupt on MicroPython


def enable_irq(state: int) -> None:
    pass
