"""What a Segment and a Remap have in common: they serve wherever a strip's pixels do."""

from micropython import const

from .._checks import refuse
from .._colour import parse
from .._indexing import positions
from .._pixels import Pixels
from .._runtime import load, pixels
from .._strip import Strip, parts_of
from .line import Line
from .map import Axis, Block, Map
from .view import NumberedView, View, map_of, new_pen, way_to

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence

    from .._colour import Colour

_gather = load("lines").gather


def line_of(strip: object) -> Line:
    if isinstance(strip, Row):
        return map_of(strip).line
    if not isinstance(strip, Strip):
        allowed = "a strip, such as a TM1804, or a Segment or a Remap"
        refuse("strip", allowed, type(strip), TypeError)
    store = parts_of(strip)[0]
    return Line(strip, range(store.n), group=1, unit=store.bpp, places=store.places)


def copy_of(row: object) -> Pixels:
    """For an effect to work on. The Row's `blit` puts it back."""
    line = line_of(row)
    buf, bpp = line.checked(), line.bpp
    copy = Pixels(bytearray(line.n * bpp), "RGBW"[:bpp], pixels.copy)
    if not line.step:
        _gather(copy.buf, buf, line)
        return copy
    first, stride = min(line.starts(0)), line.group * line.step
    for channel, place in enumerate(line.places):
        pixels.copy(channel, first + place, copy.buf, buf, copy.size, bpp, stride)
    return copy


def _as_levels(colours: "Sequence[Colour]", bpp: int) -> bytearray:
    (pen, levels), at = new_pen(len(colours), "RGBW"[:bpp]), 0
    for colour in colours:  # enumerate() would allocate for each
        try:
            pen[at] = colour
        except TypeError:  # the native PixelBuf takes no bytes for a colour
            pen[at] = parse(colour, bpp)
        at += 1  # noqa: SIM113
    return levels


class Row(NumberedView):
    """A view whose pixels are those of a Line."""

    def __init__(self, line: Line) -> None:
        def plan(start: int, count: int) -> "list[Block]":
            along = Axis(count, step=line.group * line.step, stride=1)
            members = Axis(line.group, step=line.step, stride=0)
            return [Block(line.unit * line.lights[start * line.group], 0, along, members)]

        super().__init__(Map(line, line.n, plan if line.step else None), way_to(line))

    def _set_slowly(self, index: object, value: object) -> None:
        """A slice with no gaps, and a colour for each pixel, is drawn aside and copied in."""
        where = positions(index, self._map.n)
        colours: "Sequence[Colour]" = value  # type: ignore[assignment]
        if isinstance(index, slice) and where.step == 1 and 0 < len(where) == len(colours):
            View.blit(self, _as_levels(colours, self._map.bpp), where.start)
        else:
            super()._set_slowly(index, value)
