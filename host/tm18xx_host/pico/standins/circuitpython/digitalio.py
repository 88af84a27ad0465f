"""An input reads what its pull makes it."""

from enum import Enum
from typing import Any

from tm18xx_host.pico.standins import current

_pico = current()

Direction = Enum("Direction", "INPUT OUTPUT")
Pull = Enum("Pull", "UP DOWN")


class DigitalInOut:
    def __init__(self, pin: Any) -> None:
        if pin.claimed:
            raise ValueError(f"GP{pin.number} in use")
        pin.claimed = True
        self._pin = pin
        self._level = False
        self.switch_to_input()

    def switch_to_input(self, pull: Pull | None = None) -> None:
        self.direction, self.pull = Direction.INPUT, pull

    def switch_to_output(self, value: bool = False) -> None:
        self.direction, self.value = Direction.OUTPUT, value

    @property
    def value(self) -> bool:
        return self._level if self.direction is Direction.OUTPUT else self.pull is Pull.UP

    @value.setter
    def value(self, level: bool) -> None:
        self._level = bool(level)
        _pico.sdk.drive_pin(self._pin.number, self._level)

    def deinit(self) -> None:
        self._pin.claimed = False
        _pico.sdk.release_pin(self._pin.number)
