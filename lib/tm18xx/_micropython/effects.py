"""The loops behind tm18xx.effects, in viper."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Sequence

    from viper import ptr8


@micropython.viper
def _ramp(at: int, level: int, to: ptr8, end: int, step: int, slope: int):
    while at < end:
        to[at] = level >> 14
        level += slope
        at += step


@micropython.viper
def _scale(at: int, to: ptr8, factor: int):
    while at:
        at -= 1
        to[at] = to[at] * factor >> 8


def ramp(
    strip: "Any", start: int, end: int, levels: "Sequence[int]", slopes: "Sequence[int]"
) -> None:
    """From pixel `start` to `end`, run r, g, b[, w] from `levels` by `slopes`, both in 1/16384."""
    bpp = strip.bpp
    for channel in range(bpp):
        at = start * bpp + strip._state[channel]
        _ramp(at, levels[channel], strip.buf, end * bpp, bpp, slopes[channel])


def rotate(strip: "Any", by: int) -> None:
    """Move the pixels up by `by`, from 1 to n - 1. Only the shorter part is set aside."""
    view, split = memoryview(strip.buf), by * strip.bpp
    rest = len(view) - split
    if split <= rest:
        aside = bytes(view[rest:])
        view[split:] = view[:rest]
        view[:split] = aside
    else:
        aside = bytes(view[:rest])
        view[:split] = view[rest:]
        view[split:] = aside


def scale(strip: "Any", factor: int) -> None:
    """Multiply every level by `factor` / 256."""
    _scale(len(strip.buf), strip.buf, factor)
