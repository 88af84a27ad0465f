from typing import Any

from tm18xx_host.pico.standins import current

_microcontroller = current().importer.load("microcontroller")
_Holder: Any = _microcontroller._Holder


class AnalogIn(_Holder):
    __slots__ = ()

    def __init__(self, pin: Any, /) -> None:
        if not 26 <= _microcontroller._number_of(pin) <= 29:
            raise ValueError("Invalid pin")
        super().__init__(pin)

    @property
    def value(self) -> int:
        self._check()
        return 1 << 15  # a knob turned half way

    @property
    def reference_voltage(self) -> float:
        self._check()
        return 3.3
