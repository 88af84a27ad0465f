"""A buffer for DMA, laid out as the programs in pio/ read it."""

import struct

from micropython import const

# Zero words after the gap's count. The FIFO and the shift register hold five words, so DMA can
# write the sixth only after the gap: when DMA is done with a frame, the chips have latched it.
_TAIL_WORDS = const(6)
TRAILER_BYTES = const(4 + 4 * _TAIL_WORDS)


class Frame:
    """`body` and `padding` count the bytes of one strand, and `gap` counts the reset.

    With several strands, a byte holds one bit of each of them, so it takes eight for a byte.
    `header` comes in that form already.
    """

    def __init__(self, header: bytes, body: int, padding: int, strands: int, gap: int) -> None:
        spread = 8 if strands > 1 else 1
        size = len(header) + (body + padding) * spread
        self.bits = 8 * size // spread
        end = 4 + size // 4 * 4 + 4
        self.data = bytearray(end + TRAILER_BYTES)
        struct.pack_into(">I", self.data, 0, self.bits - 1)
        struct.pack_into(">I", self.data, end, gap)
        self.header = memoryview(self.data)[4 : 4 + len(header)]
        self.body = memoryview(self.data)[4 + len(header) :][: body * spread]
        self.header[:] = header

    def blank(self, header: bytes) -> None:
        self.header[:] = header
        body, end = self.body, 1
        body[0] = 0
        while end < len(body):  # by doubling: a buffer of zeros might not fit in RAM
            body[end : 2 * end] = body[: min(end, len(body) - end)]
            end *= 2
