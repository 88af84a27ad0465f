"""Pixels of five channels, on chips that have three or twelve outputs."""

from .._checks import BYTES, order_of, refuse
from .._colour import parse
from .._strip import parts_of
from .map import Block
from .view import View

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .._colour import Colour
    from .._strip import Strip

_LETTERS = "RGBCW"
_SIZE = len(_LETTERS)


class RGBCCT(View):
    """Pixels (r, g, b, cool, warm), as many as the strip's outputs hold.

    No pixel starts in the middle of a chip that it does not fit in. `pixel_order` is that of a
    pixel's five outputs, whatever the strip's own is.
    """

    def __init__(self, strip: "Strip", pixel_order: str = "RGBCW") -> None:
        output = parts_of(strip)[1]
        places = bytes(map(order_of(pixel_order, _LETTERS).find, _LETTERS))
        keeps = output.settings.chip.keeps
        # A unit is the fewest chips that hold a pixel.
        self._unit = -(-_SIZE // keeps) * keeps
        self._per_unit = self._unit // _SIZE
        self._strands = []  # of each: its first byte, its first pixel, and how many it has
        at = n = 0
        for size in output.layout.lengths:
            count = size // self._unit * self._per_unit + size % self._unit // _SIZE
            self._strands.append((at, n, count))
            at, n = at + size, n + count
        if not n:
            refuse("the outputs of a strand", "5 or more", max(output.layout.lengths))
        self._fix(strip=strip)
        super().__init__(strip, n, places, n)

    def _starts(self, index: int) -> "tuple[int]":
        at, first, _ = [strand for strand in self._strands if strand[1] <= index][-1]
        unit, slot = divmod(index - first, self._per_unit)
        return (at + unit * self._unit + slot * _SIZE,)

    def _plan(self, start: int, count: int) -> "list[Block]":
        blocks, per_unit = [], self._per_unit
        for _, first, length in self._strands:
            low, high = max(first, start), min(first + length, start + count)
            for index in range(low, min(low + per_unit, high)):  # the same slot of every unit
                along = (len(range(index, high, per_unit)), self._unit, per_unit)
                blocks.append(Block(self._starts(index)[0], index - start, along))
        return blocks

    def _levels(self, colour: "Colour") -> "list[int]":
        if not isinstance(colour, (tuple, list) + BYTES):
            return parse(colour, 3) + [0, 0]
        levels = list(colour)
        if len(levels) == 3:
            levels += [0, 0]
        if len(levels) != _SIZE:
            refuse("a colour", "0xRRGGBB, (r, g, b) or (r, g, b, cool, warm)", colour)
        return parse(levels[:3], 3) + parse(levels[2:], 3)[1:]
