"""Keys that nobody presses."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tm18xx_host.pico.standins import current

_Holder: Any = current().importer.load("microcontroller")._Holder


@dataclass(frozen=True)
class Event:
    key_number: int = 0
    pressed: bool = True

    @property
    def released(self) -> bool:
        return not self.pressed


class EventQueue:
    overflowed = False

    def get(self) -> None:
        return None

    def get_into(self, event: Event) -> bool:
        return False

    def clear(self) -> None:
        pass

    def __len__(self) -> int:
        return 0


class Keys(_Holder):
    def __init__(self, pins: Sequence[Any], *, value_when_pressed: bool, **scanning: Any) -> None:
        super().__init__(*pins)
        self.key_count, self.events = len(pins), EventQueue()

    def reset(self) -> None:
        pass


class KeyMatrix(Keys):
    def __init__(
        self, row_pins: Sequence[Any], column_pins: Sequence[Any], *more: Any, **scanning: Any
    ) -> None:
        super().__init__([*row_pins, *column_pins], value_when_pressed=False)
        self.key_count = len(row_pins) * len(column_pins)
