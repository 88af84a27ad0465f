"""The sockets and serial ports that a receiver polls."""

from micropython import const

from .._runtime import load

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from stream_interfaces import Pollable, Reader

_ports = load("ports")


class Sources:
    """`reader` is that of the source that was polled last, until it is closed."""

    def __init__(self) -> None:
        self.reader: "Reader | None" = None
        self._source: object = None
        self._put_aside: "dict[int, Reader]" = {}  # those of other sources that hold datagrams

    def turn_to(self, source: object, protocol: "Pollable") -> None:
        if self.reader is not None and source is self._source:
            return
        if self.rest():
            self._put_aside[id(self._source)] = self.reader  # type: ignore[assignment]
        elif self.reader:
            self.reader.close()
        self.reader, self._source = self._put_aside.pop(id(source), None), source
        if self.reader is None:
            self.reader = _ports.reader_of(source, protocol.capacity(), protocol.first_size)

    def rest(self) -> bool:
        """As a reader's."""
        return self.reader is not None and self.reader.rest()

    def close(self) -> None:
        if self.reader:
            self.reader.close()
        self.reader = self._source = None
        while self._put_aside:
            self._put_aside.popitem()[1].close()
