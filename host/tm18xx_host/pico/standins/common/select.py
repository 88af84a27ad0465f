import select
from typing import Any

from tm18xx_host.pico.standins import current

_pico = current()
POLLIN = 1
_LOOK_SECONDS, _WAIT_SECONDS = 20e-6, 100e-6


class poll:
    def __init__(self) -> None:
        self._sources: list[Any] = []

    def register(self, source: Any, events: int = POLLIN) -> None:
        self._sources.append(source)

    def ipoll(self, timeout: int = 0) -> list[tuple[Any, int]]:
        end = _pico.seconds + timeout / 1000
        _pico.spend(_LOOK_SECONDS)
        while True:
            ready = [(source, POLLIN) for source in self._sources if _readable(source)]
            if ready or _pico.seconds >= end:
                return ready
            _pico.spend(_WAIT_SECONDS)

    poll = ipoll


def _readable(source: Any) -> bool:
    if hasattr(source, "in_waiting"):
        return bool(source.in_waiting)
    return bool(select.select([source], [], [], 0)[0])
