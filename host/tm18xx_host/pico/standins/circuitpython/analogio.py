from typing import Any

from tm18xx_host.pico.standins import current

_Holder: Any = current().importer.load("microcontroller")._Holder


class AnalogIn(_Holder):
    value = 1 << 15  # a knob turned half way
    reference_voltage = 3.3

    def __init__(self, pin: Any) -> None:
        if not 26 <= pin.number <= 29:
            raise ValueError("Invalid pin")
        super().__init__(pin)
