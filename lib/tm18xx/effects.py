"""Colours, and drawing with no Python loop over the pixels. Call `show()` afterwards."""

from binascii import unhexlify

from ._checks import number, whole
from ._colour import parse
from ._runtime import load
from ._strip import Strip, parts_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from ._colour import Colour
    from ._pixels import Pixels
    from ._views.segment import Segment

__all__ = ("fade", "gradient", "hsv", "kelvin", "rainbow", "scroll")

_loops = load("effects")
# Levels count in 1/16384 here. That makes 22 bits, as many as CircuitPython's floats hold.
_ONE = 1 << 14
_HALF, _FULL = _ONE // 2, 255 * _ONE
_ANY = 1 << 29
# A black body's colour in sRGB at 40000 K divided by 1, 2, ... 40, from the CIE 1931 locus.
_GLOWS = unhexlify(
    "9fb8ffabc1ffbacdffcdd9ffe3e7fffcf7fffff0e8ffe6d0ffdcbaffd3a5ffcb93ffc282ffba72ffb363"
    "ffab56ffa449ff9e3dff9731ff9124ff8b16ff8502ff7f00ff7900ff7400ff6f00ff6900ff6400ff5f00"
    "ff5a00ff5500ff5000ff4b00ff4600ff4000ff3b00ff3500ff2f00ff2800ff2100ff1700"
)


def _pixels(strip: object) -> "Pixels":
    """A strip's own, or a copy of a Segment's."""
    if isinstance(strip, Strip):
        return parts_of(strip)[0]
    from ._views.segment import copy_of

    return copy_of(strip)


def _drawn(strip: "Strip | Segment", pixels: "Pixels") -> None:
    """Under auto_write, an effect is one change."""
    if not isinstance(strip, Strip):
        strip.blit(pixels.buf)
    elif strip.auto_write:
        strip.show()


def _ramp(
    pixels: "Pixels", start: int, end: int, levels: "Sequence[int]", slopes: "Sequence[int]"
) -> None:
    """From pixel `start` to `end`, run r, g, b[, w] from `levels` by `slopes`."""
    bpp = pixels.bpp
    for channel, place in enumerate(pixels.places):
        at = start * bpp + place
        _loops.ramp(at, levels[channel], pixels.buf, end * bpp, bpp, slopes[channel])


def _place(hue: float) -> int:
    """Where a hue lies on the wheel, which is three ramps long."""
    return int(number("hue", hue, -_ANY, _ANY) % 256 * 64) * 765


def _wheel(place: int, bpp: int) -> "tuple[list[int], int, int]":
    """The levels at a place, the channel that falls there, and the one that rises."""
    falling, risen = divmod(place % (3 * _FULL), _FULL)
    levels, rising = [0] * bpp, (falling + 1) % 3
    levels[falling], levels[rising] = _FULL - risen + _HALF, risen + _HALF
    return levels, falling, rising


def hsv(hue: float, saturation: float = 255, value: float = 255) -> "tuple[int, ...]":
    """The colour that `rainbow` gives a hue, made paler by `saturation` and darker by `value`."""
    saturation = int(number("saturation", saturation, 0, 255))
    value = int(number("value", value, 0, 255))
    grey = 255 * (255 - saturation)
    levels = [level // _ONE * saturation + grey for level in _wheel(_place(hue), 3)[0]]
    return tuple([(level * value + 255 * 255 // 2) // (255 * 255) for level in levels])


def kelvin(k: float) -> "tuple[int, ...]":
    """The colour of a body that glows at `k` kelvin, from 1000 to 40000. 6500 is nearly white."""
    place = 256 * 40_000 // int(number("k", k, 1000, 40_000)) - 256  # in 1/256 of an entry
    at = min(place >> 8, len(_GLOWS) // 3 - 2)
    first, second, share = _GLOWS[3 * at :], _GLOWS[3 * at + 3 :], place - 256 * at
    levels = [256 * first[c] + (second[c] - first[c]) * share for c in range(3)]
    return tuple([(510 * level // max(levels) + 1) // 2 for level in levels])  # the highest is full


def rainbow(strip: "Strip | Segment", hue: float = 0, cycles: float = 1) -> None:
    """Spread the colour wheel over the strip, `cycles` times.

    The first pixel gets `hue`: 0 is red, 85 green, 171 blue, and 256 red again.
    """
    pixels = _pixels(strip)
    start, n, place = 0, pixels.n, _place(hue)
    step = int(number("cycles", cycles, 0, n) * 256) * 765 * 64 // n
    while start < n:
        levels, falling, rising = _wheel(place, pixels.bpp)
        count = min((levels[falling] - _HALF) // step + 1, n - start) if step else n
        slopes = [0] * pixels.bpp
        slopes[falling], slopes[rising] = -step, step
        _ramp(pixels, start, start + count, levels, slopes)
        start += count
        place += count * step
    _drawn(strip, pixels)


def gradient(strip: "Strip | Segment", first: "Colour", last: "Colour") -> None:
    """Blend from the colour `first` on the first pixel to `last` on the last."""
    pixels = _pixels(strip)
    steps = max(pixels.n - 1, 1)
    starts, ends = parse(first, pixels.bpp), parse(last, pixels.bpp)
    # Rounded towards zero, so that no ramp runs past its end and wraps round.
    slopes = [abs(b - a) * _ONE // steps * (1 if a < b else -1) for a, b in zip(starts, ends)]
    _ramp(pixels, 0, pixels.n, [a * _ONE + _HALF for a in starts], slopes)
    _drawn(strip, pixels)


def scroll(strip: "Strip | Segment", by: int = 1) -> None:
    """Move every pixel `by` places up the strip, or down if negative. The ends wrap round."""
    pixels = _pixels(strip)
    view, split = memoryview(pixels.buf), whole("by", by, -_ANY, _ANY) % pixels.n * pixels.bpp
    if not split:
        return
    rest = len(view) - split
    if split <= rest:  # only the shorter part is set aside
        aside = bytes(view[rest:])
        view[split:] = view[:rest]
        view[:split] = aside
    else:
        aside = bytes(view[:rest])
        view[:split] = view[rest:]
        view[split:] = aside
    _drawn(strip, pixels)


def fade(strip: "Strip | Segment", factor: float) -> None:
    """Multiply every level by `factor`, from 0 to 1, rounding down so that a trail ends black."""
    pixels = _pixels(strip)
    _loops.scale(len(pixels.buf), pixels.buf, int(number("factor", factor, 0, 1) * 256))
    _drawn(strip, pixels)
