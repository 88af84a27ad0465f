"""With what scripts use beyond the driver's needs. There is always room to write."""

from collections.abc import Sequence
from math import inf
from typing import Any

from tm18xx_host.pico.arguments import as_float, as_int
from tm18xx_host.pico.standins import current

_for_reading = current().importer.load("select").poll
POLLIN, POLLOUT, POLLERR, POLLHUP = 1, 4, 8, 16


class poll:
    def __init__(self) -> None:
        self._wanted: dict[Any, int] = {}

    def register(self, source: Any, events: int = POLLIN | POLLOUT, /) -> None:
        self._wanted[source] = as_int(events)

    modify = register

    def unregister(self, source: Any, /) -> None:
        self._wanted.pop(source, None)

    def poll(self, timeout: int | None = -1, /) -> list[tuple[Any, int]]:
        ms = inf if timeout is None or as_int(timeout) < 0 else timeout
        ready = {source: POLLOUT for source, events in self._wanted.items() if events & POLLOUT}
        reader = _for_reading()
        for source, events in self._wanted.items():
            if events & POLLIN:
                reader.register(source)
        for source, _ in reader.poll(0 if ready else ms):
            ready[source] = ready.get(source, 0) | POLLIN
        return list(ready.items())

    ipoll = poll


def select(
    readers: Sequence[Any], writers: Sequence[Any], _: object, seconds: float | None = None, /
) -> tuple[list[Any], list[Any], list[Any]]:
    poller = poll()
    for source in readers:
        poller.register(source, POLLIN)
    ms = None if seconds is None else int(1000 * as_float(seconds))
    return [source for source, _ in poller.poll(0 if writers else ms)], list(writers), []
