"""A Transport that does not wait: a new snapshot takes the place of one that is still queued.

It has three. One is on the wire, one may be queued, and so the third is always free.
"""

from micropython import const

from . import transport

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._frame import Snapshot


class Transport(transport.Transport):
    def _claim(self, state_machine: "int | None") -> None:
        self.snapshots.append(self.snapshots[0].another())
        self._read_at_send = 0
        super()._claim(state_machine)

    def free(self) -> "Snapshot":
        self._look_round()
        while True:
            read, queued = self._data.read, self._next[0]
            for at in range(len(self.snapshots)):
                address = self._addresses[at]
                if address != queued and not 0 <= (read - address) <= self._size:
                    return self.snapshots[at]
            self._waits_if(True)  # DMA stands just where one ends and another starts

    def send(self, snapshot: "Snapshot") -> None:
        # The wait goes on while DMA stands still, so that a stop is noticed. That one is always
        # queued proves nothing: DMA may take each just before the next comes.
        read = self._data.read
        waited_ms = self._waited_ms if read == self._read_at_send and self.pending() else 0
        super().send(snapshot)
        self._waited_ms, self._read_at_send = waited_ms, read
