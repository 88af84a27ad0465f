"""An input reads what its pull makes it."""

from enum import Enum
from typing import Any

from tm18xx_host.pico.standins import current

_pico = current()
_Holder: Any = _pico.importer.load("microcontroller")._Holder

Direction = Enum("Direction", "INPUT OUTPUT")
Pull = Enum("Pull", "UP DOWN")
DriveMode = Enum("DriveMode", "PUSH_PULL OPEN_DRAIN")


class DigitalInOut(_Holder):
    def __init__(self, pin: Any) -> None:
        super().__init__(pin)
        self._pin = pin
        self._level = False
        self.switch_to_input()

    def switch_to_input(self, pull: Pull | None = None) -> None:
        self.direction, self.pull = Direction.INPUT, pull

    def switch_to_output(self, value: bool = False, drive_mode: DriveMode | None = None) -> None:
        self.direction, self.value = Direction.OUTPUT, value

    @property
    def value(self) -> bool:
        return self._level if self.direction is Direction.OUTPUT else self.pull is Pull.UP

    @value.setter
    def value(self, level: bool) -> None:
        self._level = bool(level)
        _pico.sdk.drive_pin(self._pin.number, self._level)
