"""Colours, and drawing with no Python loop over the pixels. Call `show()` afterwards."""

from binascii import unhexlify

from micropython import const

from ._checks import number, whole
from ._colour import parse
from ._runtime import load
from ._strip import Strip, parts_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence

    from ._colour import Colour
    from ._pixels import Pixels
    from ._views.row import Row

__all__ = ("fade", "gradient", "hsv", "kelvin", "rainbow", "scroll")

_loops = load("effects")
# Levels count in 1/16384 here. That makes 22 bits, as many as CircuitPython's floats hold.
_ONE_Q14 = const(1 << 14)
_HALF_Q14 = const(_ONE_Q14 // 2)
_FULL_Q14 = const(255 * _ONE_Q14)
_WHEEL = const(3 * 255)  # in levels: it is three ramps long, over 256 hues
_FULL_SQUARED = const(255 * 255)
_ANY = const(1 << 29)
_INT = int  # a name of this module is found several times as fast as a built-in one
# A black body's colour in sRGB at 40000 K divided by 1, 2, ... 40, from the CIE 1931 locus.
_GLOWS = unhexlify(
    "9fb8ffabc1ffbacdffcdd9ffe3e7fffcf7fffff0e8ffe6d0ffdcbaffd3a5ffcb93ffc282ffba72ffb363"
    "ffab56ffa449ff9e3dff9731ff9124ff8b16ff8502ff7f00ff7900ff7400ff6f00ff6900ff6400ff5f00"
    "ff5a00ff5500ff5000ff4b00ff4600ff4000ff3b00ff3500ff2f00ff2800ff2100ff1700"
)


def _pixels(strip: object) -> "Pixels":
    """A strip's own, or a copy of a view's."""
    if isinstance(strip, Strip):
        return parts_of(strip)[0]
    from ._views.row import copy_of

    return copy_of(strip)


def _drawn(strip: "Strip | Row", pixels: "Pixels") -> None:
    """Under auto_write, an effect is one change."""
    if not isinstance(strip, Strip):
        strip.blit(pixels.buf)
    elif strip.auto_write:
        strip.show()


def _ramp(
    pixels: "Pixels", span: range, levels_q14: "Sequence[int]", slopes_q14: "Sequence[int]"
) -> None:
    """Over these pixels, run r, g, b[, w] from their levels by their slopes."""
    bpp = pixels.bpp
    for channel, place in enumerate(pixels.places):
        at, end = span.start * bpp + place, span.stop * bpp
        _loops.ramp(at, levels_q14[channel], pixels.buf, end, bpp, slopes_q14[channel])


def _place_q14(hue: float) -> int:
    """Where a hue lies on the wheel."""
    return (int((number("hue", hue, -_ANY, _ANY) % 256) * 64) * _WHEEL) % (3 * _FULL_Q14)


def _on_wheel(place_q14: int, gain: int, floor: int) -> "tuple[int, ...]":
    """The colour at a place, with each level made `(level * gain + floor) // 255 ** 2`."""
    risen_q14 = place_q14 % _FULL_Q14
    up = (((_HALF_Q14 + risen_q14) >> 14) * gain + floor) // _FULL_SQUARED
    down = (((_HALF_Q14 + _FULL_Q14 - risen_q14) >> 14) * gain + floor) // _FULL_SQUARED
    off = floor // _FULL_SQUARED
    if place_q14 < _FULL_Q14:
        return down, up, off
    return (off, down, up) if place_q14 < (2 * _FULL_Q14) else (up, off, down)


def hsv(hue: float, saturation: float = 255, value: float = 255) -> "tuple[int, ...]":
    """The colour that `rainbow` gives a hue, made paler by `saturation` and darker by `value`."""
    # Whole numbers in their ranges are the usual case, and the full checks take long.
    if hue.__class__ is saturation.__class__ is value.__class__ is _INT and not (
        (saturation | value) >> 8
    ):
        place_q14 = (hue & 255) * (64 * _WHEEL)
    else:
        saturation = int(number("saturation", saturation, 0, 255))
        value = int(number("value", value, 0, 255))
        place_q14 = _place_q14(hue)
    floor = (255 - saturation) * 255 * value + (_FULL_SQUARED // 2)  # which also does the rounding
    return _on_wheel(place_q14, saturation * value, floor)


def kelvin(k: float) -> "tuple[int, ...]":
    """The colour of a body that glows at `k` kelvin, from 1000 to 40000. 6500 is nearly white."""
    entry_q8 = (256 * 40_000) // int(number("k", k, 1000, 40_000)) - 256
    at = min(entry_q8 >> 8, len(_GLOWS) // 3 - 2)
    first, second, share_q8 = _GLOWS[3 * at :], _GLOWS[3 * at + 3 :], entry_q8 - 256 * at
    levels_q8 = [256 * first[c] + (second[c] - first[c]) * share_q8 for c in range(3)]
    highest_q8 = max(levels_q8)  # which becomes full
    return tuple([((510 * level_q8) // highest_q8 + 1) // 2 for level_q8 in levels_q8])


def rainbow(strip: "Strip | Row", hue: float = 0, cycles: float = 1) -> None:
    """Spread the colour wheel over the strip, `cycles` times.

    The first pixel gets `hue`: 0 is red, 85 green, 171 blue, and 256 red again.
    """
    pixels = _pixels(strip)
    start, n, place_q14 = 0, pixels.n, _place_q14(hue)
    step_q14 = (int(number("cycles", cycles, 0, n) * 256) * _WHEEL * 64) // n
    while start < n:  # once for each of the wheel's ramps, where one channel falls and one rises
        falling, risen_q14 = divmod(place_q14 % (3 * _FULL_Q14), _FULL_Q14)
        rising, left_q14 = (falling + 1) % 3, _FULL_Q14 - risen_q14
        count = min(left_q14 // step_q14 + 1, n - start) if step_q14 else n
        levels_q14, slopes_q14 = [0] * pixels.bpp, [0] * pixels.bpp
        levels_q14[falling], levels_q14[rising] = left_q14 + _HALF_Q14, risen_q14 + _HALF_Q14
        slopes_q14[falling], slopes_q14[rising] = -step_q14, step_q14
        _ramp(pixels, range(start, start + count), levels_q14, slopes_q14)
        start += count
        place_q14 += count * step_q14
    _drawn(strip, pixels)


def gradient(strip: "Strip | Row", first: "Colour", last: "Colour") -> None:
    """Blend from the colour `first` on the first pixel to `last` on the last."""
    pixels = _pixels(strip)
    steps = max(pixels.n - 1, 1)
    starts, ends = parse(first, pixels.bpp), parse(last, pixels.bpp)
    # Rounded towards zero, so that no ramp runs past its end and wraps round.
    slopes_q14 = [
        ((abs(end - start) * _ONE_Q14) // steps) * (1 if start < end else -1)
        for start, end in zip(starts, ends)
    ]
    _ramp(pixels, range(pixels.n), [start * _ONE_Q14 + _HALF_Q14 for start in starts], slopes_q14)
    _drawn(strip, pixels)


def scroll(strip: "Strip | Row", by: int = 1) -> None:
    """Move every pixel `by` places up the strip, or down if negative. The ends wrap round."""
    pixels = _pixels(strip)
    view, split = memoryview(pixels.buf), (whole("by", by, -_ANY, _ANY) % pixels.n) * pixels.bpp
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


def fade(strip: "Strip | Row", factor: float) -> None:
    """Multiply every level by `factor`, from 0 to 1, rounding down so that a trail ends black."""
    pixels = _pixels(strip)
    factor_q8 = int(number("factor", factor, 0, 1) * 256)
    _loops.scale(len(pixels.buf), pixels.buf, factor_q8)
    _drawn(strip, pixels)
