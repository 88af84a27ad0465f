"""What PixelBuf's fast paths leave over: slices, floats and mistakes."""

from .._checks import refuse
from .._colour import parse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _positions(strip: "Any", index: object) -> range:
    strip._transport()
    n = len(strip)
    if isinstance(index, slice):
        return range(*index.indices(n))
    if not isinstance(index, int):
        refuse("an index", "an integer or a slice", index, TypeError)
    if not -n <= index < n:
        refuse("an index", "from %d to %d" % (-n, n - 1), index, IndexError)
    return range(index, index + 1)


def get(strip: "Any", index: object) -> "tuple[tuple[int, ...], ...]":
    return tuple([strip[position] for position in _positions(strip, index)])


def put(strip: "Any", index: object, value: "Any") -> None:
    positions, bpp = _positions(strip, index), strip.bpp
    count = len(positions)
    if not isinstance(index, slice):
        value = [parse(value, bpp)]
    elif len(value) != count:
        if len(value) != count * bpp:
            allowed = "%d colours or %d numbers" % (count, count * bpp)
            refuse("the length for this slice", allowed, len(value))
        value = zip(*[iter(value)] * bpp)
    held = strip._held
    try:
        strip._held = True
        for position, colour in zip(positions, value):
            strip[position] = colour
    finally:
        strip._held = held
    strip._changed()
