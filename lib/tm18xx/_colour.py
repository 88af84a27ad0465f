"""Colours, read as CircuitPython's native adafruit_pixelbuf reads them."""

from micropython import const

from ._checks import BYTES, refuse

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence, TypeAlias

    Colour: TypeAlias = int | float | Sequence[int | float]

_SEQUENCES = (tuple, list) + BYTES


def parse(colour: "Colour", bpp: int) -> "list[int]":
    """A colour as `bpp` levels: r, g, b[, w]."""
    if isinstance(colour, (int, float, bool)):
        levels = [(int(colour) >> shift) & 255 for shift in (16, 8, 0)]
    elif not isinstance(colour, _SEQUENCES):
        refuse("a colour", "0xRRGGBB or (r, g, b[, w])", colour, TypeError)
    elif not 3 <= len(colour) <= 4:
        refuse("a colour", "3 or 4 numbers long", colour)
    else:
        levels = [_byte(value, scale) for value, scale in zip(colour, (1, 1, 1, 255))]
    if len(levels) < bpp:
        grey = levels[0] == levels[1] == levels[2]  # goes to the white LED
        levels = [0, 0, 0, levels[0]] if grey else levels + [0]
    return levels[:bpp]


def _byte(value: object, float_scale: int) -> int:
    if isinstance(value, float):
        value = int(value * float_scale)
    if not isinstance(value, (int, bool)):  # on a board, a bool is no int
        refuse("a colour's channel", "a number", value, TypeError)
    return value & 255
