"""What Matrix, Segment and RGBCCT have in common."""

from .._checks import refuse, whole
from .._colour import parse
from .._indexing import assignments, positions
from .._pixels import as_bytes, whole_pixels
from .._strip import parts_of, tell
from .front import Forwarded, Front
from .map import Map

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from interfaces import Bytes

    from .._colour import Colour
    from .._strip import Strip
    from .map import Block


def map_of(view: object) -> Map:
    if not isinstance(view, View):
        refuse("strip", "a strip, such as a TM1804, or a view of one", type(view), TypeError)
    parts_of(view._map.root)
    return view._map


class View(Front):
    """Some of a strip's outputs, seen as `n` pixels of `bpp` levels. It keeps none of its own.

    A subclass says where they lie: one by one in `_starts`, and in bulk in `_plan`.
    """

    brightness = Forwarded("brightness")

    def __init__(self, root: "Strip", n: int, places: bytes, width: int) -> None:
        letters = "RGBCW" if len(places) == 5 else "RGBW"
        order = "".join([letter for _, letter in sorted(zip(places, letters))])
        self._fix(
            pixel_order=order, byteorder=order, ORDER=tuple(places) + (3,) * (len(places) == 3)
        )
        self._stand_before(root, n=n, bpp=len(places))
        self._map = Map(root, n, places, self._plan)
        tell("view", root, self, width, self._offsets)

    def _starts(self, index: int) -> "Sequence[int]":
        """The first byte of each of the strip's pixels that this one lights."""
        raise NotImplementedError

    def _plan(self, start: int, count: int) -> "list[Block]":
        raise NotImplementedError

    def _offsets(self, index: int) -> "list[list[int]]":
        return [[start + place for place in self._map.places] for start in self._starts(index)]

    def _levels(self, colour: "Colour") -> "list[int]":
        return parse(colour, self._map.bpp)

    def _changed(self) -> None:
        if self._root.auto_write:
            self._root.show()

    def __len__(self) -> int:
        return self._map.n

    def __getitem__(self, index: "int | slice") -> "tuple[object, ...]":
        buf, places = map_of(self).pixels.buf, self._map.places
        starts = [self._starts(at)[0] for at in positions(index, self._map.n)]
        colours = tuple([tuple([buf[start + place] for place in places]) for start in starts])
        return colours if isinstance(index, slice) else colours[0]

    def __setitem__(self, index: "int | slice", value: "Colour | Sequence[Colour]") -> None:
        buf, places = map_of(self).pixels.buf, self._map.places
        for position, colour in assignments(index, value, self._map.n, self._map.bpp):
            levels = self._levels(colour)
            for start in self._starts(position):
                for channel in range(self._map.bpp):
                    buf[start + places[channel]] = levels[channel]
        self._changed()

    def fill(self, colour: "Colour") -> None:
        """Set every pixel of the view, and no other."""
        map_of(self).fill(self._levels(colour))
        self._changed()

    def blit(self, buffer: "Bytes", start: int = 0) -> None:
        """Set pixels, from `start` on, to bytes: `bpp` for each, with r, g, b first."""
        levels = as_bytes(buffer)
        count = whole_pixels(levels, self._map.bpp, self._map.n)
        map_of(self).blit(levels, whole("start", start, 0, self._map.n - count), count)
        self._changed()

    def show(self) -> None:
        """Show the whole strip."""
        self._root.show()
