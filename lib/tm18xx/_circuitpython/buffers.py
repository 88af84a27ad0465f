"""Work on byte buffers, in C. The callers check the bounds."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Bytes


def word(data: "Bytes", at: int) -> int:
    """Two bytes, the high one first."""
    return (data[at] << 8) | data[at + 1]


def matches(data: "Bytes", at: int, expected: "bytes | bytearray") -> bool:
    """Whether these bytes stand there."""
    return expected == bytes(data[at : at + len(expected)])


def move(to: bytearray, at: int, source: "Bytes", start: int, count: int) -> None:
    """Copy `count` bytes."""
    to[at : at + count] = memoryview(source)[start : start + count]


def clear(to: bytearray) -> None:
    to[:] = bytes(len(to))
