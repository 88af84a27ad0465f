"""The USB console as a sender's port. Byte 0x03 is a level there, and a person's Ctrl-C."""

import select
import sys
from time import ticks_diff, ticks_ms

import micropython
from micropython import const

_CTRL_C = const(0x03)
_NO_CTRL_C = const(-1)
_SPACE = const(0x20)  # the bytes below it are control characters
_LONGEST_KNOCK = const(8)  # mpremote and Thonny interrupt with fewer control characters than this
_QUIET_MS = const(1000)  # no sender pauses this long inside a picture


class Console:
    """While no sender is heard, 0x03 is Ctrl-C. A sender makes itself heard with its first letter.

    The firmware cannot tell the two apart: it would see a level 0x03 before the header is read.
    """

    def __init__(self, size: int) -> None:
        self._buffer, self._byte = memoryview(bytearray(size)), bytearray(1)
        self._poller = select.poll()
        self._poller.register(sys.stdin.buffer, select.POLLIN)
        self._heard: "int | None" = None  # when a sender last was

    def read(self) -> "memoryview | None":
        micropython.kbd_intr(_NO_CTRL_C)
        count = self._fill()
        if not count:
            if self._heard is not None and ticks_diff(ticks_ms(), self._heard) > _QUIET_MS:
                self._heard = None
            return None
        data = self._buffer[:count]
        if count > _LONGEST_KNOCK or max(data) >= _SPACE:
            self._heard = ticks_ms()
        return data

    def _fill(self) -> int:
        # The console does not say how much it has, and waits for whatever more is asked of it.
        buffer, byte = self._buffer, self._byte
        ready, take = self._poller.ipoll, sys.stdin.buffer.readinto  # type: ignore[union-attr]
        quiet = self._heard is None
        for count in range(len(buffer)):
            for _ in ready(0):  # unlike poll(), it allocates nothing
                break
            else:
                return count
            if not take(byte):
                return count
            if quiet:
                if byte[0] == _CTRL_C:  # what follows it is for the REPL, and stays unread
                    self.close()
                    raise KeyboardInterrupt
                quiet = byte[0] < _SPACE and count < _LONGEST_KNOCK
            buffer[count] = byte[0]
        return len(buffer)

    def rest(self) -> bool:
        return False

    def close(self) -> None:
        micropython.kbd_intr(_CTRL_C)
