"""Keys. A key is down while each of its pins is pressed: in a matrix, its row and its column."""

from collections import deque
from collections.abc import Sequence
from typing import Any

from tm18xx_host.pico.arguments import as_float, as_int, as_int_within
from tm18xx_host.pico.standins import current

_pico = current()
_microcontroller = _pico.importer.load("microcontroller")
_supervisor = _pico.importer.load("supervisor")
_Holder: Any = _microcontroller._Holder
_TICK_SECONDS = 1 / 1024


class Event:
    def __init__(
        self, key_number: int = 0, pressed: bool = True, timestamp: int | None = None
    ) -> None:
        self._key = (as_int_within("key_number", key_number, 0), bool(pressed))
        self._timestamp = _supervisor._ticks_ms() if timestamp is None else as_int(timestamp)

    key_number = property(lambda self: self._key[0])
    pressed = property(lambda self: self._key[1])
    released = property(lambda self: not self.pressed)
    timestamp = property(lambda self: self._timestamp)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Event) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return f"<Event: key_number {self.key_number} {'pressed' if self.pressed else 'released'}>"


class EventQueue:
    def __init__(self, most: int) -> None:
        self._events: deque[Event] = deque()
        self._most, self._overflowed = most, False

    overflowed = property(lambda self: self._overflowed)

    def _add(self, event: Event) -> None:
        if len(self) < self._most:
            self._events.append(event)
        else:
            self._overflowed = True

    def get(self) -> Event | None:
        return self._events.popleft() if self._events else None

    def get_into(self, event: Event, /) -> bool:
        if not isinstance(event, Event):
            raise TypeError(f"event must be of type Event, not {type(event).__name__}")
        if found := self.get():
            vars(event).update(vars(found))
        return bool(found)

    def clear(self) -> None:
        self._events.clear()
        self._overflowed = False

    def __len__(self) -> int:
        return len(self._events)


class _Scanner(_Holder):
    def __init__(
        self,
        pins: Sequence[Any],
        keys: Sequence[Sequence[Any]],
        *,
        interval: float = 0.02,
        max_events: int = 64,
        debounce_threshold: int = 1,
    ) -> None:
        if len(set(pins)) < len(pins):
            raise TypeError("pins contains duplicate pins")
        if as_float(interval) < 0:
            raise ValueError("interval must be >= 0")
        self._seconds = max(interval, _TICK_SECONDS)
        self._events = EventQueue(as_int_within("max_events", max_events, 1))
        self._threshold = as_int_within("debounce_threshold", debounce_threshold, 1, 127)
        super().__init__(*pins)
        self._keys = [[pin._number for pin in key] for key in keys]
        self.reset()

    def _scan(self) -> None:
        """A key changes once so many more scans have found it changed than have not."""
        for number, pins in enumerate(self._keys):
            is_down = {_pico.buttons.read(pin, _pico.seconds) for pin in pins} == {True}
            has_moved = is_down != self._is_down[number]
            self._votes[number] = max(self._votes[number] + (1 if has_moved else -1), 0)
            if self._votes[number] == self._threshold:
                self._is_down[number], self._votes[number] = is_down, 0
                self._events._add(Event(number, is_down))
        _pico.timers[self._scan] = _pico.seconds + self._seconds

    def reset(self) -> None:
        self._is_down, self._votes = [False] * self.key_count, [0] * self.key_count
        self._scan()

    def deinit(self) -> None:
        _pico.timers.pop(self._scan, None)
        super().deinit()

    @property
    def events(self) -> EventQueue:
        self._check()
        return self._events

    @property
    def key_count(self) -> int:
        self._check()
        return len(self._keys)


class Keys(_Scanner):
    def __init__(
        self, pins: Sequence[Any], *, value_when_pressed: bool, pull: bool = True, **scanning: Any
    ) -> None:
        super().__init__(pins, [[pin] for pin in pins], **scanning)


class KeyMatrix(_Scanner):
    def __init__(
        self,
        row_pins: Sequence[Any],
        column_pins: Sequence[Any],
        columns_to_anodes: bool = True,
        **scanning: Any,
    ) -> None:
        keys = [[row, column] for row in row_pins for column in column_pins]
        super().__init__([*row_pins, *column_pins], keys, **scanning)
        self._columns = len(column_pins)

    def key_number_to_row_column(self, key_number: int, /) -> tuple[int, int]:
        return divmod(as_int(key_number), self._columns)

    def row_column_to_key_number(self, row: int, column: int, /) -> int:
        return (as_int(row) * self._columns) + as_int(column)
