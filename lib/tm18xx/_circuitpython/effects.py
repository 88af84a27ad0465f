"""The loops behind tm18xx.effects, in ulab. They give the same bytes as the viper ones."""

from micropython import const
from ulab import numpy as np

from .pixels import blit, dimmed_bytes
from .render import scale_down

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Sequence

_RUN = const(256)  # pixels at a time, so that a position times a byte fits 16 bits


def _word(value: int) -> "Any":
    return np.array([value & 0xFFFF], dtype=np.uint16)


def _high_bytes(words: "Any") -> "Any":
    return np.frombuffer(words, dtype=np.uint8)[1::2]


def ramp(
    strip: "Any", start: int, end: int, levels: "Sequence[int]", slopes: "Sequence[int]"
) -> None:
    """From pixel `start` to `end`, run r, g, b[, w] from `levels` by `slopes`, both in 1/65536."""
    bpp = strip.bpp
    for first in range(start, end, _RUN):
        count = min(_RUN, end - first)
        run = bytearray(count * bpp)
        channels = np.frombuffer(run, dtype=np.uint8)
        positions = np.arange(count, dtype=np.uint16)
        for channel, slope in enumerate(slopes):
            level = levels[channel] + (first - start) * slope
            if slope:
                # ulab has no 32-bit integers: the low bytes first, then the rest with their carry.
                carry = _high_bytes(positions * _word(slope & 255) + _word(level & 255))
                rest = positions * _word(slope >> 8) + _word(level >> 8) + carry
                channels[channel::bpp] = _high_bytes(rest)
            elif level >> 16:
                channels[channel::bpp] = level >> 16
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
