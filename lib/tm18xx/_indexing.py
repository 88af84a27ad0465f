"""Indices and slices, read as CircuitPython's native PixelBuf reads them."""

from micropython import const

from ._checks import refuse

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Iterable, Sequence

    from ._colour import Colour
    from ._pixels import Pixels


def positions(index: object, n: int) -> range:
    if isinstance(index, slice):
        return range(*index.indices(n))
    if not isinstance(index, (int, bool)):  # on a board, a bool is no int
        refuse("an index", "an integer or a slice", index, TypeError)
    if not -n <= index < n:
        refuse("an index", "from %d to %d" % (-n, n - 1), index, IndexError)
    return range(index % n, (index % n) + 1)


def read(pixels: "Pixels", index: object) -> "tuple[object, ...]":
    """A colour, or a tuple of them for a slice."""
    buf, (red, green, blue), white = pixels.buf, pixels.places[:3], pixels.places[3:]
    colours = []
    for position in positions(index, pixels.n):
        at = position * pixels.bpp
        colour = (buf[at + red], buf[at + green], buf[at + blue])
        colours.append(colour + (buf[at + white[0]],) if white else colour)
    return tuple(colours) if isinstance(index, slice) else colours[0]


def assignments(index: object, value: object, n: int, bpp: int) -> "Iterable[tuple[int, Colour]]":
    """Each position with its colour."""
    places = positions(index, n)
    if not isinstance(index, slice):
        return ((places[0], value),)  # type: ignore[return-value]
    items: "Sequence[int]" = value  # type: ignore[assignment]
    if len(items) == len(places):
        return zip(places, items)
    if len(items) != (len(places) * bpp):
        allowed = "%d colours or %d numbers" % (len(places), len(places) * bpp)
        refuse("the length for this slice", allowed, len(items))
    return zip(places, zip(*[iter(items)] * bpp))
