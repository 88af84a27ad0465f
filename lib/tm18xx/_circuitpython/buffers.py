"""Work on byte buffers, in C. The callers check the bounds."""

from ulab import numpy as np

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def word(data: "Any", at: int) -> int:
    """Two bytes, the high one first."""
    return data[at] << 8 | data[at + 1]


def matches(data: "Any", at: int, expected: bytes) -> bool:
    """Whether these bytes stand there."""
    return expected == bytes(data[at : at + len(expected)])


def move(to: bytearray, at: int, source: "Any", start: int, count: int) -> None:
    """Copy `count` bytes."""
    to[at : at + count] = memoryview(source)[start : start + count]


def gather(
    to: bytearray, bpp: int, at: int, source: "Any", size: int, start: int, stride: int, count: int
) -> None:
    """Copy `count` pixels to pixel `at`, from every `stride`th from pixel `start` on.

    Pixels are `bpp` bytes in `to` and `size` in `source`. Only the bytes that both have move.
    """
    target, origin = np.frombuffer(to, dtype=np.uint8), np.frombuffer(source, dtype=np.uint8)
    for byte in range(min(bpp, size)):
        levels = origin[start * size + byte :: stride * size][:count]
        target[at * bpp + byte : (at + count) * bpp : bpp] = levels
