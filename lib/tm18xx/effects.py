"""Whole-strip drawing with no Python loop over the pixels. Call `show()` afterwards."""

from ._checks import number, refuse
from ._colour import parse
from ._runtime import load
from ._strip import Strip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

    from ._colour import Colour

__all__ = ("fade", "gradient", "rainbow", "scroll")

_loops = load("effects")
# Levels count in 1/16384 here. That makes 22 bits, as many as CircuitPython's floats hold.
_ONE = 1 << 14
_HALF, _FULL = _ONE // 2, 255 * _ONE
_ANY = 1 << 29


def _length(strip: "Any") -> int:
    if not isinstance(strip, Strip):
        refuse("strip", "a TM1804, TM1809, TM1812 or TM1814", type(strip), TypeError)
    strip._transport()
    return len(strip)


def _draw(strip: "Any", draw: "Callable[..., None]", *args: object) -> None:
    """Under auto_write, an effect is one change."""
    try:
        strip._held = True
        draw(strip, *args)
    finally:
        strip._held = False
    strip._changed()


def rainbow(strip: "Any", hue: float = 0, cycles: float = 1) -> None:
    """Spread the colour wheel over the strip, `cycles` times.

    The first pixel gets `hue`: 0 is red, 85 green, 171 blue, and 256 red again.
    """
    n = _length(strip)
    start = int(number("hue", hue, -_ANY, _ANY) % 256 * 64) * 765
    span = int(number("cycles", cycles, 0, n) * 256) * 765 * 64
    _draw(strip, _wheel, start, span // n)


def _wheel(strip: "Any", place: int, step: int) -> None:
    # The wheel is three ramps. In each, one channel falls while the next one rises.
    start, n, bpp = 0, len(strip), strip.bpp
    while start < n:
        third, risen = divmod(place % (3 * _FULL), _FULL)
        count = min((_FULL - risen) // step + 1, n - start) if step else n
        levels, slopes = [0] * bpp, [0] * bpp
        levels[third], slopes[third] = _FULL - risen + _HALF, -step
        levels[(third + 1) % 3], slopes[(third + 1) % 3] = risen + _HALF, step
        _loops.ramp(strip, start, start + count, levels, slopes)
        start += count
        place += count * step


def gradient(strip: "Any", first: "Colour", last: "Colour") -> None:
    """Blend from the colour `first` on the first pixel to `last` on the last."""
    steps = max(_length(strip) - 1, 1)
    starts, ends = parse(first, strip.bpp), parse(last, strip.bpp)
    # Rounded towards zero, so that no ramp runs past its end and wraps round.
    slopes = [abs(b - a) * _ONE // steps * (1 if a < b else -1) for a, b in zip(starts, ends)]
    _draw(strip, _loops.ramp, 0, len(strip), [a * _ONE + _HALF for a in starts], slopes)


def scroll(strip: "Any", by: int = 1) -> None:
    """Move every pixel `by` places up the strip, or down if negative. The ends wrap round."""
    by = number("by", by, -_ANY, _ANY, True) % _length(strip)
    if by:
        _draw(strip, _loops.rotate, by)


def fade(strip: "Any", factor: float) -> None:
    """Multiply every level by `factor`, from 0 to 1, rounding down so that a trail ends black."""
    _length(strip)
    _draw(strip, _loops.scale, int(number("factor", factor, 0, 1) * 256))
