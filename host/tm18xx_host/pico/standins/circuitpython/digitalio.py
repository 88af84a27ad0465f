"""An input reads what its pull and its button make it."""

from enum import Enum
from typing import Any

from tm18xx_host.pico.standins import current

_pico = current()
_Holder: Any = _pico.importer.load("microcontroller")._Holder

Direction = Enum("Direction", "INPUT OUTPUT")
Pull = Enum("Pull", "UP DOWN")
DriveMode = Enum("DriveMode", "PUSH_PULL OPEN_DRAIN")


class DigitalInOut(_Holder):
    __slots__ = ("_direction", "_drive_mode", "_level", "_number", "_pull")

    def __init__(self, pin: Any, /) -> None:
        super().__init__(pin)
        self._number, self._direction = pin._number, Direction.INPUT
        self.switch_to_input()

    def switch_to_input(self, pull: Pull | None = None) -> None:
        self._check()
        if pull is not None and not isinstance(pull, Pull):
            raise TypeError(f"pull must be of type Pull or None, not {type(pull).__name__}")
        if self._direction is Direction.OUTPUT:
            _pico.sdk.release_pin(self._number)
        self._direction, self._pull = Direction.INPUT, pull

    def switch_to_output(
        self, value: object = False, drive_mode: DriveMode = DriveMode.PUSH_PULL
    ) -> None:
        self._check()
        self._direction, self._drive_mode = Direction.OUTPUT, drive_mode
        self.value = bool(value)

    def _only_as(self, direction: Direction, complaint: str) -> None:
        if self.direction is not direction:
            raise AttributeError(f"{complaint} when direction is {self.direction.name.lower()}.")

    @property
    def direction(self) -> Direction:
        self._check()
        return self._direction

    @direction.setter
    def direction(self, direction: Direction) -> None:
        if not isinstance(direction, Direction):
            raise ValueError("Invalid direction")
        (self.switch_to_input if direction is Direction.INPUT else self.switch_to_output)()

    @property
    def value(self) -> bool:
        if self.direction is Direction.OUTPUT:
            return self._level
        return _pico.buttons.level(self._number, _pico.seconds, pulled_up=self._pull is Pull.UP)

    @value.setter
    def value(self, level: object) -> None:
        self._only_as(Direction.OUTPUT, "Cannot set value")
        self._level = bool(level)
        _pico.sdk.drive_pin(self._number, self._level)

    @property
    def pull(self) -> Pull | None:
        self._only_as(Direction.INPUT, "Pull not used")
        return self._pull

    @pull.setter
    def pull(self, pull: Pull | None) -> None:
        self._only_as(Direction.INPUT, "Pull not used")
        self.switch_to_input(pull)

    @property
    def drive_mode(self) -> DriveMode:
        self._only_as(Direction.OUTPUT, "Drive mode not used")
        return self._drive_mode

    @drive_mode.setter
    def drive_mode(self, drive_mode: DriveMode) -> None:
        self._only_as(Direction.OUTPUT, "Drive mode not used")
        self._drive_mode = drive_mode
