"""Time, and reading from a socket or a serial port without waiting."""

import select
import sys
from time import ticks_diff, ticks_ms

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from interfaces import Bytes

__all__ = ("Reader", "ticks_diff", "ticks_ms")


class Reader:
    """With no `source`, reads the USB console, where byte 0x03 then stops being Ctrl-C."""

    def __init__(self, source: "Any", size: int) -> None:
        self._console = source is None or source is sys.stdin or source is sys.stdin.buffer
        self._source: Any = sys.stdin.buffer if self._console else source
        self._size = size
        self._poller = select.poll()
        self._poller.register(self._source, select.POLLIN)
        self._buffer = None if hasattr(source, "recv") else memoryview(bytearray(size))
        self._byte = bytearray(1)
        if self._console:
            micropython.kbd_intr(-1)

    def _ready(self) -> bool:
        for _ in self._poller.ipoll(0):  # unlike poll(), it allocates nothing
            return True
        return False

    def read(self) -> "Bytes | None":
        """One datagram or the bytes that are waiting, or None."""
        if not self._ready():
            return None
        source, buffer = self._source, self._buffer
        if buffer is None:
            return source.recv(self._size)  # readinto() would run datagrams together
        if hasattr(source, "any"):  # a UART
            return buffer[: source.readinto(buffer[: source.any()]) or 0]
        # The console does not say how much it has, and waits for whatever more is asked of it.
        byte, ready, take = self._byte, self._poller.ipoll, source.readinto
        for count in range(len(buffer)):
            for _ in ready(0):
                break
            else:
                return buffer[:count]
            if not take(byte):
                return buffer[:count]
            buffer[count] = byte[0]
        return buffer

    def close(self) -> None:
        if self._console:
            micropython.kbd_intr(3)
