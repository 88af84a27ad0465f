"""Strands of different lengths."""

from micropython import const

from .._runtime import pixels

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence


class Padder:
    """Makes every strand as long as the longest, with black. `sizes` are in bytes."""

    def __init__(self, sizes: "Sequence[int]") -> None:
        self._sizes, self._longest = sizes, max(sizes)
        self._padded = bytearray(self._longest * len(sizes))

    def pad(self, strands: bytearray) -> bytearray:
        at = index = 0
        for size in self._sizes:
            pixels.copy(at, index, self._padded, strands, at + size, 1, 1)
            at += self._longest
            index += size
        return self._padded
