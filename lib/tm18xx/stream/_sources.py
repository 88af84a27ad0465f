"""The sockets and serial ports that a receiver polls."""

from micropython import const

from .._runtime import load

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from stream_interfaces import Pollable, Reader

_ports = load("ports")


class Sources:
    """`reader` is that of the source that was polled last, until it is closed.

    The one before is kept too if it has a store, as a program may poll two sockets in turn.
    """

    def __init__(self) -> None:
        self.reader: "Reader | None" = None
        self._source: object = None
        self._other: "Reader | None" = None
        self._others_source: object = None

    def turn_to(self, source: object, protocol: "Pollable") -> None:
        if self.reader is not None and source is self._source:
            return
        if not self.rest():
            self._close_reader()
        self.reader, self._other = self._other, self.reader
        self._source, self._others_source = self._others_source, self._source
        if self.reader is None or source is not self._source:
            self._close_reader()
            self.reader = _ports.reader_of(source, protocol.capacity(), protocol.first_size)
            self._source = source

    def rest(self) -> bool:
        """As a reader's."""
        return self.reader is not None and self.reader.rest()

    def close(self) -> None:
        self._close_reader()
        self.reader, self._other, self._others_source = self._other, None, None
        self._close_reader()

    def _close_reader(self) -> None:
        if self.reader:
            self.reader.close()
        self.reader = self._source = None
