"""Takes a burst of datagrams from lwIP as it comes, and hands them out one at a time.

lwIP keeps four datagrams for a socket, and the radio's interrupt leaves little time between those
of a burst. So a callback only reads them into a store. `readinto` is the one read that is quick
and allocates nothing, but it runs datagrams together, and does not say who sent them.
"""

import errno
import select
import socket
from time import ticks_diff, ticks_ms

from micropython import const

from .buffers import move

TYPE_CHECKING = False
if TYPE_CHECKING:
    from stream_interfaces import Address, Capacity, LwipSocket, Splitter

_ON_DATAGRAM = const(20)  # the socket option by which WebREPL has lwIP schedule a callback
_CELL = const(320)  # a read takes whole cells of the store: two for a universe
_BURST_MS = const(1)  # datagrams that are no further apart count as one sender's
_KNOWN_SIZES = const(16)
_PEEK = getattr(socket, "MSG_PEEK", None)  # from MicroPython 1.26


class Inbox:
    """`trusted` is a socket whose senders are not asked for, as that allocates."""

    def __init__(self, capacity: "Capacity") -> None:
        self.trusted: "LwipSocket | None" = None
        self.udp: "LwipSocket"  # of the datagram that was read last
        self.sender: "Address | None" = None  # the same, unless its socket was trusted
        self._splitters: "dict[LwipSocket, Splitter]" = {}
        self._poller = select.poll()
        self._datagram = bytearray(capacity.longest)
        self._views: "dict[int, memoryview]" = {}  # of `_datagram`, by size: a slice allocates

        self._cells = cells = capacity.burst // _CELL + 1
        self._store = bytearray(cells * _CELL + capacity.longest)
        self._rooms = [memoryview(self._store)[cell * _CELL :] for cell in range(cells)]
        # Of each read, under its first cell.
        self._sizes = [0] * cells
        self._sockets: "list[LwipSocket]" = [None] * cells  # type: ignore[list-item]
        self._senders: "list[Address | None]" = [None] * cells
        self._oldest = self._free = 0  # the cells between them are in use
        self._handed_out = 0  # bytes of the oldest read
        self._named: "Address | None" = None  # the sender of the last burst, where and when
        self._named_on: "LwipSocket | None" = None
        self._named_ms = 0
        self._locked = False  # against the callback
        self._error: "BaseException | None" = None

    def add(self, udp: "LwipSocket", first_size: "Splitter") -> None:
        self._splitters[udp] = first_size
        self._poller.register(udp, select.POLLIN)
        udp.setblocking(False)
        udp.setsockopt(socket.SOL_SOCKET, _ON_DATAGRAM, self._take)

    def close(self) -> None:
        """The sockets stay open."""
        while self._splitters:
            self._splitters.popitem()[0].setsockopt(socket.SOL_SOCKET, _ON_DATAGRAM, None)

    def _take(self, udp: "LwipSocket") -> None:
        """Move what the socket has into the store. This may run between any two lines."""
        was_locked = self._locked
        self._locked = True
        try:
            cell = self._free
            if cell < self._cells and not was_locked:
                if udp is self.trusted:
                    size, sender = udp.readinto(self._rooms[cell]), None
                else:
                    size, sender = self._read_named(udp, cell), self._named
                if size:
                    self._sizes[cell], self._sockets[cell], self._senders[cell] = size, udp, sender
                    self._free = cell + (size + (_CELL - 1)) // _CELL
        except BaseException as error:  # the scheduler would swallow it, Ctrl-C too
            if not (isinstance(error, OSError) and error.errno == errno.EAGAIN):
                self._error = error
        self._locked = was_locked

    def _read_named(self, udp: "LwipSocket", cell: int) -> "int | None":
        """Sets `_named` to the sender. There is time to ask for that only once in a burst."""
        room = self._rooms[cell]
        if _PEEK is None:
            data, self._named = udp.recvfrom(len(self._datagram))
            room[: len(data)] = data
            return len(data)
        if not (
            cell and udp is self._named_on and ticks_diff(ticks_ms(), self._named_ms) <= _BURST_MS
        ):
            self._named = udp.recvfrom(1, _PEEK)[1]
        size = udp.readinto(room)
        self._named_on, self._named_ms = udp, ticks_ms()
        return size

    def read(self) -> "memoryview | None":
        """The next datagram, which lasts until the next call."""
        if not self._free:
            for ready in self._poller.ipoll(0):  # what came while the store was full or locked
                self._take(ready[0])
        if self._error:
            error, self._error = self._error, None
            raise error
        if not self._free:
            return None
        cell = self._oldest
        self.udp, self.sender = self._sockets[cell], self._senders[cell]
        start, end = cell * _CELL + self._handed_out, cell * _CELL + self._sizes[cell]
        size = self._splitters[self.udp](self._store, start, end)
        view = self._views.get(size) or self._view_of(size)
        move(self._datagram, 0, self._store, start, len(view))
        if start + size < end:
            self._handed_out += size
        else:
            self._release((end + (_CELL - 1)) // _CELL)
        return view

    def _view_of(self, size: int) -> memoryview:
        if len(self._views) == _KNOWN_SIZES:
            self._views.clear()
        self._views[size] = view = memoryview(self._datagram)[:size]
        return view

    def _release(self, cell: int) -> None:
        """Be done with the cells before this one."""
        try:
            self._locked = True
            if cell == self._free:
                self._free, self._oldest, self._handed_out = 0, 0, 0
            else:
                self._oldest, self._handed_out = cell, 0
        finally:
            self._locked = False
