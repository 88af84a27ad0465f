"""A Transport that does not wait: a new snapshot takes the place of one that is still queued.

The firmware takes nothing back from its queue. So a draft is made aside, and copied over it.
"""

from microcontroller import disable_interrupts, enable_interrupts
from micropython import const

from .._pixels import ALL
from . import transport

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._frame import Snapshot


class Transport(transport.Transport):
    def _claim(self, state_machine: "int | None") -> None:
        self._draft = self.snapshots[0].another()
        # For each snapshot, where the draft is copied: onto itself unless that one is queued.
        self._targets = [(self._draft.data, snapshot.data) for snapshot in self.snapshots]
        super()._claim(state_machine)

    def free(self) -> "Snapshot":
        if self._sm.pending_write and not self._in_doubt and self._waits_if(True):
            self._follow_clock()
            return self._draft
        return super().free()

    def send(self, snapshot: "Snapshot") -> None:
        if snapshot is not self._draft:
            super().send(snapshot)
        elif not self._amend_queued():
            snapshot = super().free()
            snapshot.data[ALL] = self._draft.data
            super().send(snapshot)

    def _amend_queued(self) -> bool:
        """False if DMA has started on it meanwhile."""
        sm, draft, targets = self._sm, self._draft.data, self._targets[self._last]
        # The firmware starts each snapshot from an interrupt. There is no jump or method call while
        # they are off, as at those it would run its background tasks.
        disable_interrupts()
        try:
            queued = sm.pending_write
            targets[queued][ALL] = draft
        finally:
            enable_interrupts()
        return bool(queued)
