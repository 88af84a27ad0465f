"""When a Node can do without its sender's address.

To ask MicroPython for an address allocates, and in time that brings a collection, which costs a
picture. So while one sender streams alone, its packets are known by their sequence numbers.
"""

from micropython import const

from ._receiver import ticks_diff, ticks_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from stream_interfaces import Sockets

_PICTURES = const(2)  # in sequence, before a sender is trusted
_WARY_MS = const(10_000)  # longer than a controller waits between its polls


class Trust:
    def __init__(self, sockets: "Sockets") -> None:
        self._sockets = sockets
        self.is_given = False
        self._pictures = 0
        self._disturbed: "int | None" = None  # when, if that is not long ago

    def count_picture(self, port: int) -> None:
        if not self.is_given and self._disturbed is None:
            self._pictures += 1
            if self._pictures == _PICTURES:
                self.is_given = True
                self._sockets.trust(port)

    def withdraw(self) -> None:
        """The sender is gone, or has only just come."""
        self.is_given, self._pictures = False, 0
        self._sockets.trust(None)

    def disturb(self) -> None:
        """A packet on the sender's port was not its next one."""
        self.withdraw()
        self._disturbed = ticks_ms()

    def look(self) -> None:
        since = self._disturbed
        if since is not None and not 0 <= ticks_diff(ticks_ms(), since) < _WARY_MS:
            self._disturbed = None
