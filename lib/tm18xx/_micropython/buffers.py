"""Work on byte buffers that allocates nothing. The callers check the bounds."""

import sys

import micropython
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from viper import ptr8

SLICES_ARE_FREE = sys.implementation.version[:2] >= (1, 26)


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
def move(to: ptr8, at: int, source: ptr8, start: int, count: int):
    """Copy `count` bytes, the first one first."""
    end = at + count
    while (at + 3) < end:  # a test costs as much as a byte does
        to[at] = source[start]
        to[at + 1] = source[start + 1]
        to[at + 2] = source[start + 2]
        to[at + 3] = source[start + 3]
        at += 4
        start += 4
    while at < end:
        to[at] = source[start]
        at += 1
        start += 1


def clear(to: bytearray) -> None:
    to[0] = 0
    move(to, 1, to, 0, len(to) - 1)
