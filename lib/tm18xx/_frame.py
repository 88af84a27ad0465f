"""Buffers for DMA, laid out as the programs in pio/ read them."""

import struct

from micropython import const

_COUNT = const(4)  # bytes: the word that says how many bits follow
# Zero words after the gap's count. The FIFO and the shift register hold five words, so DMA can
# write the sixth only after the gap: when DMA is done with a frame, the chips have latched it.
_TAIL_WORDS = const(6)
TRAILER_BYTES = const(4 + 4 * _TAIL_WORDS)


class Layout:
    """The parts of a frame, in bytes: `header`, `body`, and `padding` up to a whole chip.

    With several strands, a byte holds one bit of each of them, so it takes eight for a byte.
    `lengths` has the bytes of each strand's pixels. `size` is those of all, were each as long as
    the longest, and `bits` counts the wire of one.
    """

    def __init__(self, header: int, lengths: "list[int]", keeps: int) -> None:
        body, strands = max(lengths), len(lengths)
        self.lengths, self.size, self.strands = lengths, body * strands, strands
        padding, spread = -body % keeps, 8 if strands > 1 else 1
        self.bits = 8 * (header + body + padding)
        self.header, self.body, self.padding = header * spread, body * spread, padding * spread

    def for_every_strand(self, data: bytes) -> bytes:
        if self.strands == 1:
            return data
        return bytes([255 * (byte << bit >> 7 & 1) for byte in data for bit in range(8)])


class Snapshot:
    """What one show() sends: a frame, or several of one picture, each with `gap` as its reset."""

    def __init__(self, layout: Layout, frames: int, gap: int) -> None:
        end = _COUNT + (layout.header + layout.body + layout.padding) // 4 * 4 + 4
        self._stride = end + TRAILER_BYTES
        self.data = bytearray(frames * self._stride)
        for at in range(0, len(self.data), self._stride):
            struct.pack_into(">I", self.data, at, layout.bits - 1)
            struct.pack_into(">I", self.data, at + end, gap)
        self.headers = self.parts(0, layout.header) if layout.header else ()
        self.bodies = self.parts(layout.header, layout.body)

    def parts(self, start: int, size: int) -> "list[memoryview]":
        """The same bytes of each frame, counted from the first that goes on the wire."""
        data = memoryview(self.data)
        return [data[at : at + size] for at in range(_COUNT + start, len(data), self._stride)]


def repeat(pattern: bytes, to: memoryview) -> None:
    """Fill a buffer, by doubling: a second one of its size might not fit in RAM."""
    end = len(pattern)
    to[:end] = pattern
    while end < len(to):
        to[end : 2 * end] = to[: min(end, len(to) - end)]
        end *= 2
