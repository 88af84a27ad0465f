"""Time, and reading from a socket or a serial port without waiting."""

import select
import sys
from time import ticks_diff, ticks_ms

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from interfaces import Bytes
    from stream_interfaces import Capacity, Reader, Splitter

__all__ = ("reader_of", "ticks_diff", "ticks_ms")


def reader_of(source: "Any", capacity: "Capacity", first_size: "Splitter | None") -> "Reader":
    if source is None or source is sys.stdin or source is sys.stdin.buffer:
        from .console import Console

        return Console(capacity.longest)
    if first_size and hasattr(source, "recvfrom") and hasattr(source, "readinto"):
        from .inbox import Borrowed

        return Borrowed(source, capacity, first_size)
    return _Stream(source, capacity.longest)


class _Stream:
    """A UART, a TCP socket, or whatever else `select` can poll."""

    def __init__(self, source: "Any", size: int) -> None:
        self._source, self._size = source, size
        self._poller = select.poll()
        self._poller.register(source, select.POLLIN)
        self._buffer = None if hasattr(source, "recv") else memoryview(bytearray(size))
        self._byte = bytearray(1)

    def _ready(self) -> bool:
        for _ in self._poller.ipoll(0):  # unlike poll(), it allocates nothing
            return True
        return False

    def read(self) -> "Bytes | None":
        if not self._ready():
            return None
        source, buffer = self._source, self._buffer
        if buffer is None:
            return source.recv(self._size)
        if hasattr(source, "any"):
            return buffer[: source.readinto(buffer[: source.any()]) or 0]
        count = 0  # it might wait for whatever more is asked of it than it has
        while count < len(buffer) and self._ready() and source.readinto(self._byte):
            buffer[count] = self._byte[0]
            count += 1
        return buffer[:count]

    def rest(self) -> bool:
        return False

    def close(self) -> None:
        pass
