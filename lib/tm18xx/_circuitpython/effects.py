"""The loops behind tm18xx.effects, in ulab. They give the same bytes as the viper ones."""

from micropython import const
from ulab import numpy as np

from .pixels import blit, dimmed_bytes
from .render import scale_down

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Sequence

_RUN = const(1024)  # pixels at a time, to keep the temporary buffers small
_ONE = const(1 << 14)


def ramp(
    strip: "Any", start: int, end: int, levels: "Sequence[int]", slopes: "Sequence[int]"
) -> None:
    """From pixel `start` to `end`, run r, g, b[, w] from `levels` by `slopes`, both in 1/16384."""
    bpp = len(levels)
    for first in range(start, end, _RUN):
        count = min(_RUN, end - first)
        run = bytearray(count * bpp)
        channels = np.frombuffer(run, dtype=np.uint8)
        for channel in range(bpp):
            slope = slopes[channel]
            level = levels[channel] + (first - start) * slope
            if slope:
                # The floats are exact but for the last, so a few more are made than are used.
                stop = level + (count + 4) * slope
                made = np.arange(level / _ONE, stop / _ONE, slope / _ONE, dtype=np.uint8)
                channels[channel::bpp] = made[:count]
            elif level >= _ONE:
                channels[channel::bpp] = level // _ONE
        blit(strip, run, first, count)


def _read(strip: "Any") -> bytearray:
    """The pixels as `blit` takes them. PixelBuf shows them undimmed only at full brightness."""
    brightness, bpp = strip.brightness, strip.bpp
    levels = bytearray(len(strip) * bpp)
    channels = np.frombuffer(levels, dtype=np.uint8)
    try:
        strip.brightness = 1
        wire = np.frombuffer(dimmed_bytes(strip), dtype=np.uint8)
        for at, letter in enumerate(strip.byteorder):
            channels["RGBW".find(letter) :: bpp] = wire[at::bpp]
    finally:
        strip.brightness = brightness
    return levels


def rotate(strip: "Any", by: int) -> None:
    """Move the pixels up by `by`, from 1 to n - 1."""
    levels, rest = memoryview(_read(strip)), len(strip) - by
    blit(strip, levels[: rest * strip.bpp], by, rest)
    blit(strip, levels[rest * strip.bpp :], 0, by)


def scale(strip: "Any", factor: int) -> None:
    """Multiply every level by `factor` / 256."""
    levels = _read(strip)
    scale_down(levels, levels, factor)
    blit(strip, levels, 0, len(strip))
