"""A stretch of a strip."""

from .._checks import order_of, refuse, whole
from .._fixed import Fixed
from .._pixels import Pixels
from .._runtime import pixels
from .._strip import Strip, parts_of
from .map import Block
from .view import View, map_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from .._colour import Colour


class Line:
    """Evenly spaced pixels of a strip: the first at byte `at`, and each `step` bytes further on.

    Each lights `group` of the strip's pixels, whose channels lie at `places`.
    """

    def __init__(self, root: Strip, n: int, at: int, step: int, group: int, places: bytes) -> None:
        self.root, self.n, self.at, self.step = root, n, at, step
        self.group, self.places = group, places

    def starts(self, index: int) -> range:
        first, bpp = self.at + index * self.step, len(self.places)
        return range(first, first + self.group * bpp, bpp)


def line_of(strip: object) -> Line:
    if isinstance(strip, Segment):
        return strip._line
    if not isinstance(strip, Strip):
        refuse("strip", "a strip, such as a TM1804, or a Segment", type(strip), TypeError)
    whole_strip = parts_of(strip)[0]
    return Line(strip, whole_strip.n, 0, whole_strip.bpp, 1, whole_strip.places)


class Segment(View):
    """`n` pixels from `start` on, of a strip or of another Segment.

    :param reverse: pixel 0 is at the far end
    :param group: how many of the strip's pixels each one lights
    :param pixel_order: for a stretch that is wired differently from the rest
    """

    start, reverse, group = Fixed("start"), Fixed("reverse"), Fixed("group")

    def __init__(
        self,
        strip: "Strip | Segment",
        start: int,
        n: int,
        *,
        reverse: bool = False,
        group: int = 1,
        pixel_order: "str | None" = None,
    ) -> None:
        parent = line_of(strip)
        why = " on a strip of %d pixels" % parent.n
        whole("start", start, 0, parent.n - 1, why)
        whole("group", group, 1, parent.n - start, why + ", with start=%d" % start)
        why += ", with start=%d and group=%d" % (start, group)
        whole("n", n, 1, (parent.n - start) // group, why)
        places = parent.places
        if pixel_order is not None:
            letters = "RGBW"[: len(places)]
            places = bytes(map(order_of(pixel_order, letters).find, letters))
        # A group starts at its lowest byte, whichever way the parent runs.
        first = start + (n - 1) * group * bool(reverse) + (group - 1) * (parent.step < 0)
        at, step = parent.at + first * parent.step, parent.step * (-group if reverse else group)
        self._line = Line(parent.root, n, at, step, parent.group * group, places)
        self._is_plain = self._line.group == 1 and places == line_of(parent.root).places
        self._fix(strip=strip, start=start, reverse=bool(reverse), group=group)
        super().__init__(parent.root, n, places, n)

    def _starts(self, index: int) -> range:
        return self._line.starts(index)

    def _plan(self, start: int, count: int) -> "list[Block]":
        line = self._line
        along, across = (count, line.step, 1), (line.group, len(line.places), 0)
        return [Block(line.at + start * line.step, 0, along, across)]

    def __setitem__(self, index: "int | slice", value: "Colour | Sequence[Colour]") -> None:
        if self._is_plain and isinstance(index, int) and 0 <= index < self._line.n:
            line = self._line  # the strip itself is several times as quick
            line.root[(line.at + index * line.step) // self._map.bpp] = value  # type: ignore[assignment]
        else:
            super().__setitem__(index, value)


def copy_of(segment: object) -> Pixels:
    """For an effect to work on. `Segment.blit` puts it back."""
    line = line_of(segment)
    buf, bpp = map_of(segment).pixels.checked(), len(line.places)
    copy = Pixels(bytearray(line.n * bpp), "RGBW"[:bpp], pixels.copy)
    for channel, place in enumerate(line.places):
        pixels.copy(channel, line.at + place, copy.buf, buf, line.n * bpp, bpp, line.step)
    return copy
