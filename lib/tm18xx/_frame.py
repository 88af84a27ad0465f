"""Buffers for DMA, laid out as the programs in pio/ read them."""

from struct import pack_into

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._chips import Chip

_COUNT = const(4)  # bytes: the word that says how many bits follow
# Zero words after the gap's count. The FIFO and the shift register hold five words, so DMA can
# write the sixth only after the gap: when DMA is done with a frame, the chips have latched it.
_TAIL_WORDS = const(6)
TRAILER_BYTES = const(4 + 4 * _TAIL_WORDS)


class Layout:
    """The parts of a frame, in bytes: `header`, `body`, and `padding` up to a whole chip.

    With several strands, a byte holds one bit of each of them, so it takes eight for a byte.
    `sizes` has the bytes of each strand's pixels. `size` is those of all, were each as long as
    the longest, and `bits` counts the wire of one. `black` is the `struct` format of an empty
    frame up to its gap, and `stride` the bytes from one frame to the next.
    """

    def __init__(self, chip: "Chip", sizes: "list[int]") -> None:
        header, body, strands = chip.header_size, max(sizes), len(sizes)
        self.sizes, self.size, self.strands = sizes, body * strands, strands
        padding, spread = -body % chip.keeps, 8 if strands > 1 else 1
        self.bits = 8 * (header + body + padding)
        self.header, self.body, self.padding = header * spread, body * spread, padding * spread
        # Between a frame's two counts lies all that goes on the wire, and then 1 to 4 zero bytes.
        between = (self.header + self.body + self.padding) // 4 * 4 + 4
        self.black, self.stride = ">I%dxI" % between, _COUNT + between + TRAILER_BYTES

    def spread(self, data: bytearray) -> None:
        """Give every strand the bytes that `data` starts with, in place."""
        at = len(data) if self.strands > 1 else 0
        while at:  # from the end, so that each byte is read before it is written over
            at -= 1
            data[at] = 255 if (data[at >> 3] << (at & 7)) & 0x80 else 0


class Snapshot:
    """What one show() sends: a frame, or several of one picture, each with `gap` as its reset."""

    def __init__(self, layout: Layout, frames: int, gap: int) -> None:
        self._layout, self._gap = layout, gap
        self.data = bytearray(frames * layout.stride)
        self.headers = self.parts(0, layout.header) if layout.header else ()
        self.bodies = self.parts(layout.header, layout.body)
        self.clear()

    def another(self) -> "Snapshot":
        return Snapshot(self._layout, len(self.bodies), self._gap)

    def clear(self) -> None:
        """Make each frame its counts with only zeros between. It allocates nothing."""
        layout = self._layout
        for frame in range(len(self.bodies)):
            pack_into(layout.black, self.data, frame * layout.stride, layout.bits - 1, self._gap)

    def parts(self, start: int, size: int) -> "list[memoryview]":
        """The same bytes of each frame, counted from the first that goes on the wire."""
        data, stride = memoryview(self.data), self._layout.stride
        return [data[at : at + size] for at in range(_COUNT + start, len(data), stride)]
