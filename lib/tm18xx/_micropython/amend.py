"""A Transport whose queued snapshot can be brought up to date."""

from micropython import const

from .._pixels import ALL
from . import transport

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._frame import Snapshot


class Transport(transport.Transport):
    def amend(self, draft: "Snapshot") -> bool:
        queued = self._next[0]
        index = self._addresses.index(queued)
        try:
            # For the time of the copy, the snapshot on the wire is the one that comes next.
            self._next[0] = self._addresses[1 - index]
            is_in_time = not 0 <= (self._data.read - queued) <= self._size
            if is_in_time:
                self.snapshots[index].data[ALL] = draft.data
        finally:
            self._next[0] = queued
        self._count_latches()
        return is_in_time
