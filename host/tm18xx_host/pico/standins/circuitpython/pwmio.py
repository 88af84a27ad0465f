"""PWMOut keeps its settings and its claims, and drives no pin."""

from typing import Any

from tm18xx_host.pico.arguments import as_int, as_int_within
from tm18xx_host.pico.standins import current

_pico = current()
_microcontroller = _pico.importer.load("microcontroller")
_Holder: Any = _microcontroller._Holder
_CHANNELS = 16  # two to a slice, which has one frequency
_running: dict[int, "PWMOut"] = {}


def _as_frequency(frequency: int) -> int:
    if not 0 < as_int(frequency) <= _pico.silicon.hz // 2:
        raise ValueError("Invalid frequency")
    return frequency


class PWMOut(_Holder):
    __slots__ = ("_channel", "_duty_cycle", "_frequency", "_is_variable")

    def __init__(
        self,
        pin: Any,
        *,
        duty_cycle: int = 0,
        frequency: int = 500,
        variable_frequency: bool = False,
    ) -> None:
        self._channel = _microcontroller._number_of(pin) % _CHANNELS
        self._duty_cycle, self._frequency = as_int(duty_cycle) & 0xFFFF, _as_frequency(frequency)
        self._is_variable = bool(variable_frequency)
        _microcontroller._check_free(pin)
        other = _running.get(self._channel ^ 1)
        if other and self._is_variable:
            raise ValueError("Invalid variable_frequency")
        if self._channel in _running or (other and other._is_variable):
            raise RuntimeError("Internal resource(s) in use")
        if other and other._frequency != frequency:
            raise ValueError("Invalid frequency")
        super().__init__(pin)
        _running[self._channel] = self

    def deinit(self) -> None:
        if _running.get(self._channel) is self:
            del _running[self._channel]
        super().deinit()

    @property
    def duty_cycle(self) -> int:
        self._check()
        return self._duty_cycle

    @duty_cycle.setter
    def duty_cycle(self, duty_cycle: int) -> None:
        self._check()
        self._duty_cycle = as_int_within("duty_cycle", duty_cycle, 0, 0xFFFF)

    @property
    def frequency(self) -> int:
        self._check()
        return self._frequency

    @frequency.setter
    def frequency(self, frequency: int) -> None:
        self._check()
        if not self._is_variable:
            raise AttributeError("Invalid variable_frequency")
        self._frequency = _as_frequency(frequency)
