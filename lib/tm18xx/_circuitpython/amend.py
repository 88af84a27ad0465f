"""A Transport whose queued snapshot can be brought up to date."""

from microcontroller import disable_interrupts, enable_interrupts
from micropython import const

from .._pixels import ALL
from . import transport

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._frame import Snapshot


class Transport(transport.Transport):
    def amend(self, draft: "Snapshot") -> bool:
        queued = self.snapshots[self._last].data
        disable_interrupts()  # the firmware starts each snapshot from an interrupt
        try:
            is_in_time = self._queued() and not self._in_doubt
            if is_in_time:
                queued[ALL] = draft.data
        finally:
            enable_interrupts()
        return is_in_time
