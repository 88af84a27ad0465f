"""Takes a burst of datagrams from lwIP as it comes, and hands them out one at a time.

lwIP keeps four datagrams for a socket, and the radio's interrupt leaves little time between those
of a burst. So a callback, which is called from MicroPython 1.28 on, only reads them into a store.
`readinto` is the one read that is quick and allocates nothing, but it runs datagrams together, and
does not say who sent them.

What runs for each datagram, here and in the receivers, keeps to a few variables and arguments.
MicroPython puts a frame of over 11 words on the heap, and may search 0.8 ms for a place.
"""

import select
import socket
import sys
from _thread import get_ident
from time import ticks_diff, ticks_ms

from micropython import const

from .buffers import move

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from stream_interfaces import Address, Capacity, LwipSocket, Splitter

_ON_DATAGRAM = const(20)  # the socket option by which WebREPL has lwIP schedule a callback
_CELL = const(320)  # a read takes whole cells of the store: two for a universe
_OFFSET = const(2)  # from a word, as in lwIP's buffers: only then does it copy by words
_BURST_MS = const(1)  # datagrams that are no further apart count as one sender's
_KNOWN_SIZES = const(16)
_FIRST_CORE = const(1)  # as a thread


class _Asker:
    """Reads a socket and asks for the `sender`, for which there is time only once in a burst.

    Only a callback reads datagrams as they come. With none, those that wait may be anyone's.
    """

    def __init__(self, longest: int) -> None:
        self.sender: "Address | None" = None
        self.has_callback = sys.implementation.version[:2] >= (1, 28)
        self._longest = longest
        self._udp: "LwipSocket | None" = None  # that was read last, and when
        self._ms = 0

    def read(self, udp: "LwipSocket", room: memoryview, is_first: bool) -> "int | None":
        if not self.has_callback:
            return self._read_one(udp, room)
        is_new = is_first or udp is not self._udp or ticks_diff(ticks_ms(), self._ms) > _BURST_MS
        if is_new and not self._peek(udp):
            return None
        self._udp = udp
        size = udp.readinto(room)
        self._ms = ticks_ms()
        return size

    def _peek(self, udp: "LwipSocket") -> bool:
        try:
            self.sender = udp.recvfrom(1, socket.MSG_PEEK)[1]
        except OSError:  # an earlier call took the datagram
            return False
        return True

    def _read_one(self, udp: "LwipSocket", room: memoryview) -> "int | None":
        try:
            data, self.sender = udp.recvfrom(self._longest)
        except OSError:
            return None
        room[: len(data)] = data
        return len(data)


class Inbox:
    """`trusted` is a socket whose senders are not asked for, as that allocates."""

    def __init__(self, capacity: "Capacity") -> None:
        self.trusted: "LwipSocket | None" = None
        self.port = 0  # that the last datagram came to
        self.sender: "Address | None" = None  # the same one's, unless its socket was trusted
        self._about: "dict[LwipSocket, tuple[int, Splitter]]" = {}
        self._poller = select.poll()
        self._asker = _Asker(capacity.longest)
        self._datagram = bytearray(capacity.longest)
        self._views: "dict[int, memoryview]" = {}  # of `_datagram`, by size: a slice allocates

        self._cells = cells = capacity.burst // _CELL + 1
        self._store = bytearray(_OFFSET + cells * _CELL + capacity.longest)
        self._rooms = [memoryview(self._store)[_OFFSET + cell * _CELL :] for cell in range(cells)]
        # Of each read, under its first cell.
        self._sizes = [0] * cells
        self._sockets: "list[LwipSocket]" = [None] * cells  # type: ignore[list-item]
        self._senders: "list[Address | None]" = [None] * cells
        self._oldest = self._free = 0  # the cells between them are in use
        self._handed_out = 0  # bytes of the oldest read
        self._locked = False  # against the callback
        self._interrupted = False

    def add(self, udp: "LwipSocket", port: int, first_size: "Splitter") -> None:
        self._about[udp] = port, first_size
        self._poller.register(udp, select.POLLIN)
        udp.setblocking(False)
        udp.setsockopt(socket.SOL_SOCKET, _ON_DATAGRAM, self._on_datagram)

    def close(self) -> None:
        """The sockets stay open."""
        self._end_callback()
        self._about.clear()

    def _end_callback(self) -> None:
        self._asker.has_callback = False
        for udp in self._about:
            udp.setsockopt(socket.SOL_SOCKET, _ON_DATAGRAM, None)

    def _on_datagram(self, udp: "LwipSocket") -> None:
        """The callback. It may run wherever the program jumps."""
        try:
            if not self._locked:
                self._take(udp)
        except KeyboardInterrupt:  # the scheduler would swallow it
            self._interrupted = True
        except Exception:
            pass  # `read` will meet the error too

    def _take(self, udp: "LwipSocket") -> None:
        """Move what the socket has into the store."""
        cell = self._free
        if cell >= self._cells:
            return
        if udp is self.trusted:
            size = udp.readinto(self._rooms[cell])
            self._senders[cell] = None
        else:
            size = self._asker.read(udp, self._rooms[cell], cell == 0)
            self._senders[cell] = self._asker.sender
        if size:
            self._sizes[cell], self._sockets[cell] = size, udp
            self._free = cell + (size + (_CELL - 1)) // _CELL

    def read(self) -> "memoryview | None":
        """The next datagram, which lasts until the next call."""
        if self._interrupted:
            self._interrupted = False
            raise KeyboardInterrupt
        if not (self._free or self._catch_up()):
            return None
        size = self._next_size(self._oldest)
        view = self._views.get(size) or self._view_of(size)
        move(view, 0, self._rooms[self._oldest], self._handed_out, len(view))
        if (self._handed_out + size) < self._sizes[self._oldest]:
            self._handed_out += size
        else:
            self._release()
        return view

    def _catch_up(self) -> bool:
        """Take what came while the store was full or locked. True if it then holds anything."""
        if get_ident() != _FIRST_CORE and self._asker.has_callback:
            self._end_callback()  # it runs on the first, and nothing here is safe from two at once
        udp = None
        for ready in self._poller.ipoll(0):
            if udp is None or self._about[udp][0] == self.port:  # a busy port starves no other
                udp = ready[0]
        if udp is not None:
            self._take_late(udp)
        return self._free > 0

    def _take_late(self, udp: "LwipSocket") -> None:
        try:
            self._locked = True
            if not self._free:  # or else the callback came first
                self._take(udp)
        finally:
            self._locked = False

    def _next_size(self, cell: int) -> int:
        """That of the next datagram in this read. It sets `port` and `sender` to match."""
        self.port, first_size = self._about[self._sockets[cell]]
        self.sender = self._senders[cell]
        start = _OFFSET + cell * _CELL
        return first_size(self._store, start + self._handed_out, start + self._sizes[cell])

    def _view_of(self, size: int) -> memoryview:
        if len(self._views) == _KNOWN_SIZES:
            self._views.clear()
        self._views[size] = view = memoryview(self._datagram)[:size]
        return view

    def _release(self) -> None:
        """Be done with the oldest read."""
        cell = self._oldest + (self._sizes[self._oldest] + (_CELL - 1)) // _CELL
        # An empty store starts again at 0. With an `if`, the callback or Ctrl-C could come between.
        has_more = cell != self._free
        self._oldest, self._free, self._handed_out = cell * has_more, self._free * has_more, 0


class Borrowed(Inbox):
    """A program's own socket. Between polls its datagrams stay there, for `select` to see."""

    def __init__(self, udp: "LwipSocket", capacity: "Capacity", first_size: "Splitter") -> None:
        super().__init__(capacity)
        self.trusted = udp
        self.add(udp, 0, first_size)

    def read(self) -> "memoryview | None":
        self._locked = False
        return super().read()

    def rest(self) -> bool:
        self._locked = True
        return True
