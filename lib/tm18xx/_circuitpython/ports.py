"""Time, and reading from a socket or a serial port without waiting."""

import errno
import sys

from supervisor import ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from interfaces import Bytes

__all__ = ("Reader", "reader_of", "ticks_diff", "ticks_ms")


def ticks_diff(later: int, earlier: int) -> int:
    return later - earlier & (1 << 29) - 1


def reader_of(source: "Any", size: int) -> "Reader":
    return Reader(source, size)


class Reader:
    """With no `source`, reads the second USB serial port: on the console, 0x03 is always Ctrl-C."""

    def __init__(self, source: "Any", size: int) -> None:
        if source is None or source is sys.stdin:
            import usb_cdc

            source = usb_cdc.data
            if source is None:
                raise RuntimeError("put usb_cdc.enable(data=True) in boot.py, and press reset")
        self._source = source
        self._buffer = memoryview(bytearray(size))
        self._socket = hasattr(source, "recv_into")
        if self._socket:
            source.setblocking(False)

    def read(self) -> "Bytes | None":
        """One datagram or the bytes that are waiting, or None."""
        source, buffer = self._source, self._buffer
        if not self._socket:
            waiting = source.in_waiting
            return buffer[: source.readinto(buffer[:waiting]) or 0] if waiting else None
        try:
            return buffer[: self._receive()]
        except OSError as error:
            if error.errno not in (errno.EAGAIN, errno.ETIMEDOUT):
                raise
            return None

    def _receive(self) -> int:
        return self._source.recv_into(self._buffer)

    def close(self) -> None:
        pass
