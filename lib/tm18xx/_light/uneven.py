"""Strands of different lengths."""

from micropython import const

from .._runtime import pixels

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence


class Padder:
    """Makes every strand as long as the longest, with black. `lengths` are in bytes."""

    def __init__(self, lengths: "Sequence[int]") -> None:
        self._lengths, self._longest = lengths, max(lengths)
        self._padded = bytearray(self._longest * len(lengths))

    def pad(self, strands: bytearray) -> bytearray:
        at = index = 0
        for length in self._lengths:
            pixels.copy(at, index, self._padded, strands, at + length, 1, 1)
            at += self._longest
            index += length
        return self._padded
