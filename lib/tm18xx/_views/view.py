"""What all views have in common."""

from micropython import const

from .._checks import refuse, whole
from .._colour import parse
from .._indexing import assignments, positions
from .._pixels import as_bytes, whole_pixels
from .._runtime import load, pixels
from .._strip import PixelBuf, tell
from .front import Forwarded, Front, order_at

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import ByIndex, Bytes, Way

    from .._colour import Colour
    from .line import Line
    from .map import Map
else:
    ByIndex = load("indexers").ByIndex


def map_of(view: object) -> "Map":
    if not isinstance(view, View):
        refuse("strip", "a strip, such as a TM1804, or a view of one", type(view), TypeError)
    view._map.line.checked()
    return view._map


class _Pen(PixelBuf):
    """The firmware reads a colour for a view as it does for a strip."""


def new_pen(n: int, order: str) -> "tuple[PixelBuf, bytearray]":
    """A pixel buffer that sends nothing, and its bytes."""
    pen = _Pen(n, byteorder=order, auto_write=False)  # type: ignore[call-arg]
    return pen, pixels.store_of(pen, pen.show).buf


def way_to(line: "Line") -> "Way":
    """A target and its keys, such that `target[keys[i]]` is the Line's pixel i."""
    if line.group == 1 and line.places == line.pixels.places:
        return line.root, line.lights
    return load("painter").Painter(line, *new_pen(1, order_at(line.places))), range(line.n)


class View(Front):
    """Some of a strip's outputs, seen as `n` pixels of `bpp` levels. It keeps none of its own.

    Work on many pixels goes by the Map. They are drawn in rows of `width`.
    """

    brightness = Forwarded("brightness")

    def __init__(self, map: "Map", width: int) -> None:
        root, places = map.line.root, map.line.places
        order, order_tuple = order_at(places), tuple(places) + ((3,) if map.bpp == 3 else ())
        self._fix(n=map.n, bpp=map.bpp)
        self._default(pixel_order=order, byteorder=order, ORDER=order_tuple)
        self._stand_before(root)
        self._map = map
        tell("view", root, self, width, self._offsets)

    def _starts(self, index: int) -> "list[int]":
        return self._map.line.starts(index)

    def _offsets(self, index: int) -> "list[list[int]]":
        return [[start + place for place in self._map.line.places] for start in self._starts(index)]

    def _levels(self, colour: "Colour") -> "list[int]":
        return parse(colour, self._map.bpp)

    def _changed(self) -> None:
        if self._root.auto_write:
            self._root.show()

    def __len__(self) -> int:
        return self._map.n

    def fill(self, colour: "Colour") -> None:
        """Set every pixel of the view, and no other."""
        map_of(self).fill(self._levels(colour))
        self._changed()

    def blit(self, buffer: "Bytes", start: int = 0) -> None:
        """Set pixels, from `start` on, to bytes: `bpp` for each, with r, g, b first."""
        map, levels = map_of(self), as_bytes(buffer)
        count = whole_pixels(levels, map.bpp, map.n)
        map.blit(levels, whole("start", start, 0, map.n - count), count)
        self._changed()

    def show(self) -> None:
        """Show the whole strip."""
        self._root.show()


class NumberedView(ByIndex, View):
    """A view whose pixel i is that of its Map's Line. One at a time, they go by `way`."""

    def __init__(self, map: "Map", way: "Way") -> None:
        self._lead_to(*way)
        View.__init__(self, map, map.n)

    def _get_slowly(self, index: object) -> "tuple[object, ...]":
        """Slices, and mistakes."""
        line = map_of(self).line
        colours = [line.read(position) for position in positions(index, line.n)]
        return tuple(colours) if isinstance(index, slice) else colours[0]

    def _set_slowly(self, index: object, value: object) -> None:
        """Slices, and mistakes."""
        line = map_of(self).line
        buf, places, bpp = line.pixels.buf, line.places, line.bpp
        for position, colour in assignments(index, value, line.n, bpp):
            levels = self._levels(colour)
            for start in line.starts(position):
                for channel in range(bpp):
                    buf[start + places[channel]] = levels[channel]
        self._changed()
