"""Colours, and drawing with no Python loop over the pixels. Call `show()` afterwards."""

from . import _Colour, _Line

def hsv(hue: float, saturation: float = 255, value: float = 255) -> tuple[int, ...]:
    """The colour that `rainbow` gives a hue, made paler by `saturation` and darker by `value`."""

def kelvin(k: float) -> tuple[int, ...]:
    """The colour of a body that glows at `k` kelvin, from 1000 to 40000. 6500 is nearly white."""

def rainbow(strip: _Line, hue: float = 0, cycles: float = 1) -> None:
    """Spread the colour wheel over the strip, `cycles` times.

    The first pixel gets `hue`: 0 is red, 85 green, 171 blue, and 256 red again.
    """

def gradient(strip: _Line, first: _Colour, last: _Colour) -> None:
    """Blend from the colour `first` on the first pixel to `last` on the last."""

def scroll(strip: _Line, by: int = 1) -> None:
    """Move every pixel `by` places up the strip, or down if negative. The ends wrap round."""

def fade(strip: _Line, factor: float) -> None:
    """Multiply every level by `factor`, from 0 to 1, rounding down so that a trail ends black."""
