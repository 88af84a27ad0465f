"""Work on byte buffers that allocates nothing. The callers check the bounds."""

import micropython
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from viper import ptr8, ptr16, uint


@micropython.viper
def word(data: ptr8, at: int) -> int:
    """Two bytes, the high one first."""
    return (data[at] << 8) | data[at + 1]


@micropython.viper
def matches(data: ptr8, at: int, expected: object) -> bool:
    """Whether these bytes stand there."""
    wanted, index = ptr8(expected), int(len(expected))  # type: ignore[arg-type]
    while index:
        index -= 1
        if data[at + index] != wanted[index]:
            return False
    return True


@micropython.viper
def move(to: ptr16, at: int, source: ptr16, start: int, count: int):
    """Copy `count` bytes, the first one first.

    To assign a slice would allocate, and also move all that lies behind it onto itself.
    """
    to, source = ptr16(uint(to) + at), ptr16(uint(source) + start)
    if not ((uint(to) & 1) or (uint(source) & 1)):  # two bytes at an odd address would be a fault
        while count >= 16:
            to[0] = source[0]
            to[1] = source[1]
            to[2] = source[2]
            to[3] = source[3]
            to[4] = source[4]
            to[5] = source[5]
            to[6] = source[6]
            to[7] = source[7]
            to, source = ptr16(uint(to) + 16), ptr16(uint(source) + 16)
            count -= 16
    at = 0
    while at < count:
        ptr8(to)[at] = ptr8(source)[at]
        at += 1


def clear(to: bytearray) -> None:
    to[0] = 0
    move(to, 1, to, 0, len(to) - 1)
