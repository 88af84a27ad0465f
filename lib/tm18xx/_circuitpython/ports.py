"""Time, and reading from a socket or a serial port without waiting."""

import errno
import sys

from micropython import const
from supervisor import ticks_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from interfaces import Bytes
    from stream_interfaces import Capacity, Splitter

__all__ = ("reader_of", "ticks_diff", "ticks_ms")

_TICKS_MASK = (1 << 29) - 1


def ticks_diff(later: int, earlier: int) -> int:
    return (later - earlier) & _TICKS_MASK


def reader_of(source: "Any", capacity: "Capacity", first_size: "Splitter | None") -> "_Reader":
    return _Reader(source, capacity.longest)


class _Reader:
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
            return buffer[: source.recv_into(buffer)]
        except OSError as error:
            if error.errno not in (errno.EAGAIN, errno.ETIMEDOUT):
                raise
            return None

    def rest(self) -> bool:
        return False

    def close(self) -> None:
        pass
