"""Pixels of five channels, on chips that have three or twelve outputs."""

from array import array

from micropython import const

from .._checks import BYTES, order_of, refuse
from .._colour import parse
from .._runtime import load
from .._strip import parts_of
from .line import Line
from .map import Axis, Block, Map
from .view import NumberedView

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._colour import Colour
    from .._strip import Strip

_LETTERS = "RGBCW"
_SIZE = len(_LETTERS)
_SEQUENCES = (tuple, list) + BYTES


def _five_levels(colour: "Colour") -> "list[int]":
    if not isinstance(colour, _SEQUENCES):
        return parse(colour, 3) + [0, 0]
    levels = list(colour)
    if len(levels) == 3:
        levels += [0, 0]
    if len(levels) != _SIZE:
        refuse("a colour", "0xRRGGBB, (r, g, b) or (r, g, b, cool, warm)", colour)
    return parse(levels[:3], 3) + parse(levels[2:], 3)[1:]


class _Pen:
    """As a PixelBuf of one pixel, whose bytes are `ink`."""

    def __init__(self, places: bytes) -> None:
        self.ink, self._places = bytearray(_SIZE), places

    def __setitem__(self, index: int, colour: "Colour") -> None:
        ink, places = self.ink, self._places
        if isinstance(colour, tuple) and len(colour) == _SIZE:
            try:
                for channel in range(_SIZE):
                    ink[places[channel]] = colour[channel] & 255
                return
            except TypeError:  # something is not an integer
                pass
        for place, level in zip(places, _five_levels(colour)):
            ink[place] = level


class RGBCCT(NumberedView):
    """Pixels (r, g, b, cool, warm), as many as the strip's outputs hold.

    No pixel starts in the middle of a chip that it does not fit in. `pixel_order` is that of a
    pixel's five outputs, whatever the strip's own is.
    """

    def __init__(self, strip: "Strip", pixel_order: str = "RGBCW") -> None:
        output = parts_of(strip)[1]
        places = bytes(map(order_of(pixel_order, _LETTERS).find, _LETTERS))
        # A cell is the fewest chips that hold a pixel.
        keeps = output.settings.chip.keeps
        cell = -(-_SIZE // keeps) * keeps
        per_cell = cell // _SIZE
        starts, strands, at = array("I"), [], 0  # `strands` has the range of each one's pixels
        for size in output.layout.sizes:
            count = (size // cell) * per_cell + (size % cell) // _SIZE
            strands.append(range(len(starts), len(starts) + count))
            for index in range(count):
                starts.append(at + (index // per_cell) * cell + (index % per_cell) * _SIZE)
            at += size
        if not starts:
            refuse("the outputs of a strand", "5 or more", max(output.layout.sizes))

        def plan(start: int, count: int) -> "list[Block]":
            blocks = []
            for strand in strands:
                low, high = max(strand.start, start), min(strand.stop, start + count)
                for index in range(low, min(low + per_cell, high)):  # the same slot of every cell
                    along = Axis(len(range(index, high, per_cell)), step=cell, stride=per_cell)
                    blocks.append(Block(starts[index], index - start, along))
            return blocks

        line, pen = Line(strip, starts, group=1, unit=1, places=places), _Pen(places)
        painter = load("painter").Painter(line, pen, pen.ink)
        self._fix(strip=strip)
        super().__init__(Map(line, line.n, plan), (painter, range(line.n)))

    def _levels(self, colour: "Colour") -> "list[int]":
        return _five_levels(colour)
