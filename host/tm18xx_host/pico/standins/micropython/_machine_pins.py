"""machine.Pin, machine.ADC and machine.PWM."""

from collections.abc import Callable
from math import inf
from types import SimpleNamespace
from typing import Any, ClassVar

from tm18xx_host.pico.arguments import as_int
from tm18xx_host.pico.standins import current

_pico = current()
_board = _pico.board
_NOT_GIVEN: Any = object()
_LED_OF_WIFI_CHIP = _board.gpios  # it reaches no pin of the model
_ADC_PINS = range(26, 30)
_PWM_SLICES, _PWM_MOST_CLOCKS = 8, 256 * 65534


def _pin_names() -> dict[str, int]:
    names, numbered = _board.names, list(range(_board.gpios))
    if _board.micropython_names is not None:
        names = {name: names[name] for name in _board.micropython_names if name in names}
        numbered = [*_board.led_pins, *names.values()]
    return {
        **{f"GPIO{number}": number for number in range(_board.gpios)},
        **{f"GP{number}": number for number in numbered},
        **names,
        **dict.fromkeys(("LED", "WL_GPIO0") if _board.wifi else (), _LED_OF_WIFI_CHIP),
    }


_PIN_NAMES = _pin_names()


def _number_of(pin: object) -> int:
    if isinstance(pin, Pin):
        return pin._number
    if isinstance(pin, str):
        if pin not in _PIN_NAMES:
            raise ValueError(f'unknown named pin "{pin}"')
        return _PIN_NAMES[pin]
    if not (isinstance(pin, int) and 0 <= pin < _board.gpios):
        raise ValueError("invalid pin")
    return pin


class Pin:
    """An input reads what its pull and its button make it."""

    IN, OUT, PULL_UP, PULL_DOWN = 0, 1, 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8
    _made: ClassVar[dict[int, "Pin"]] = {}
    _number: int
    _is_output = _is_pulled_up = _latch = _was_high = False
    _handler: Callable[["Pin"], object] | None = None
    _trigger = _flags = 0

    def __new__(cls, /, *args: Any, **options: Any) -> "Pin":
        if cls is not Pin or not args:
            return super().__new__(cls)
        number = _number_of(args[0])
        pin = cls._made.setdefault(number, super().__new__(cls))
        pin._number = number
        return pin

    def __init__(self, id: object, /, *args: Any, **options: Any) -> None:
        if type(self) is not Pin:  # a subclass's instance shares the state of the one pin
            vars(Pin(id)).update(vars(self))
            self.__dict__ = vars(Pin(id))
        if args or options:
            Pin.init(self, *args, **options)

    def __setattr__(self, name: str, value: object) -> None:
        if type(self) is Pin and not name.startswith("_"):
            raise AttributeError(f"'Pin' object has no attribute '{name}'")
        super().__setattr__(name, value)

    def init(
        self,
        mode: int | None = None,
        pull: int | None = None,
        *,
        value: object = None,
        alt: int | None = None,
    ) -> None:
        pulls = 0 if pull is None else as_int(pull) & (Pin.PULL_UP | Pin.PULL_DOWN)
        self._is_pulled_up = pulls == Pin.PULL_UP
        if mode is not None and as_int(mode) not in (Pin.IN, Pin.OUT):
            _pico.refuse(f"machine.Pin with mode {mode}")
        if mode == Pin.OUT:
            self._is_output = True
            self._set(self._latch if value is None else value)
        elif mode == Pin.IN:
            self._is_output = False
            _pico.sdk.release_pin(self._number)
        self._look_for_edge()

    def __repr__(self) -> str:
        return "Pin(EXT_GPIO0)" if self._number == _LED_OF_WIFI_CHIP else f"Pin(GPIO{self._number})"

    def _is_high(self) -> bool:
        if self._is_output:
            return self._latch
        return _pico.buttons.level(self._number, _pico.seconds, pulled_up=self._is_pulled_up)

    def _set(self, level: object) -> None:
        self._latch = bool(level)
        if self._is_output:
            _pico.sdk.drive_pin(self._number, self._latch)
            self._look_for_edge()

    def value(self, level: object = _NOT_GIVEN, /) -> int | None:
        if level is _NOT_GIVEN:
            return int(self._is_high())
        self._set(level)
        return None

    __call__ = value

    def on(self) -> None:
        self._set(True)

    def off(self) -> None:
        self._set(False)

    high, low = on, off

    def toggle(self) -> None:
        self._set(not self._latch)

    def irq(self, *args: Any, **options: Any) -> SimpleNamespace:
        if args or options:
            self._set_irq(*args, **options)
        return SimpleNamespace(flags=lambda: self._flags, trigger=lambda: self._trigger)

    def _set_irq(
        self, handler: Any = None, trigger: int = IRQ_FALLING | IRQ_RISING, hard: bool = False
    ) -> None:
        self._trigger, self._handler, self._flags = as_int(trigger), handler, 0
        self._was_high = self._is_high()
        self._look_for_edge()

    def _look_for_edge(self) -> None:
        if self._handler is None:
            return
        if (due := _pico.buttons.next_change(self._number, _pico.seconds)) < inf:
            _pico.timers[self._look_for_edge] = due
        was_high, self._was_high = self._was_high, self._is_high()
        edge = Pin.IRQ_FALLING if was_high else Pin.IRQ_RISING
        if was_high != self._was_high and (edge & self._trigger):
            self._flags = edge
            _pico.call_back(self._handler, self)


class ADC:
    CORE_TEMP = len(_ADC_PINS)

    def __init__(self, source: object, /) -> None:
        is_channel = isinstance(source, int) and 0 <= source <= ADC.CORE_TEMP
        if not is_channel and _number_of(source) not in _ADC_PINS:
            raise ValueError("Pin doesn't have ADC capabilities")

    def read_u16(self) -> int:
        return 1 << 15  # a knob turned half way


class PWM:
    """It keeps its settings, and drives no pin. Two pins share a slice, and so a frequency."""

    _slices_hz: ClassVar[list[int]] = [0] * _PWM_SLICES

    def __init__(self, pin: object, /, *args: int, **settings: int) -> None:
        self._slice, self._duty = (_number_of(pin) // 2) % _PWM_SLICES, 0
        self.init(*args, **settings)

    def init(
        self, freq: int = -1, *, duty_u16: int = -1, duty_ns: int = -1, invert: int = 0
    ) -> None:
        if as_int(freq) != -1:
            self.freq(freq)
        if as_int(duty_u16) != -1:
            self.duty_u16(duty_u16)
        if as_int(duty_ns) != -1:
            self.duty_ns(duty_ns)

    def freq(self, hz: int = _NOT_GIVEN, /) -> int | None:
        if hz is _NOT_GIVEN:
            return PWM._slices_hz[self._slice]
        if as_int(hz) * _PWM_MOST_CLOCKS < _pico.silicon.hz:
            raise ValueError("freq too small")
        PWM._slices_hz[self._slice] = hz
        return None

    def duty_u16(self, duty: int = _NOT_GIVEN, /) -> int | None:
        if duty is _NOT_GIVEN:
            return self._duty if self.freq() else 0
        self._duty = min(as_int(duty), 0xFFFF)
        return None

    def duty_ns(self, ns: int = _NOT_GIVEN, /) -> int | None:
        hz = PWM._slices_hz[self._slice]
        if ns is _NOT_GIVEN:
            return round(self._duty / 0xFFFF * 1e9 / hz) if hz else 0
        return self.duty_u16(round(as_int(ns) * hz * 0xFFFF / 1e9))

    def deinit(self) -> None:
        pass
