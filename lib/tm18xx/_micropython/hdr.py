"""The loops behind _light/hdr.py, in viper."""

import micropython
from micropython import const

from .._pixels import ALL
from .render import lay_out as lay_out
from .render import translate

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import Sequence

    from interfaces import Writable
    from viper import ptr8, ptr16, uint

_RESTS = const(256)  # where a Table's second half starts


@micropython.viper
def _round(level: int, table: ptr8, curve: ptr16, share_q16: int, rounding_q8: int):
    while level < 256:
        table[level] = (((curve[level + 0] * share_q16) >> 16) + rounding_q8) >> 8
        level += 1


@micropython.viper
def _tabulate(level: int, table: ptr8, curve: ptr16, share_q16: int, frames: int, rounding_q8: int):
    reciprocal_q16 = 0x10000 // frames + 1  # exact enough for the 2040 steps that there can be
    while level < 256:
        light_q8 = ((curve[level + 0] * share_q16) >> 16) & 0xFFFF
        steps = (light_q8 * frames + rounding_q8) >> 8
        whole = (steps * reciprocal_q16) >> 16
        table[level] = whole
        table[level + _RESTS] = steps - whole * frames
        level += 1


@micropython.viper
def total(at: int, pixels: ptr8, curve: ptr16, end: int, step: int, shift: int) -> uint:
    light_q8 = (1 << shift) - 1
    while at < end:
        light_q8 += curve[pixels[at]]
        at += step
    return uint(light_q8) >> uint(shift)  # type: ignore[return-value]


@micropython.viper
def _dither(at: int, carried: int, table: ptr8, levels: ptr8, end: int, step: int, frames: int):
    while at < end:
        level = levels[at]
        carried += table[level + _RESTS]
        level = table[level]
        if carried >= frames:
            carried -= frames
            level += 1
        levels[at] = level
        at += step


class Table:
    """For each level, the whole levels of its light. Then for each, the steps that are left."""

    def __init__(self, frames: int) -> None:
        self.frames, self.data = frames, bytearray(2 * _RESTS)

    def fill(self, curve_q8: "array[int]", share_q16: int, rounding_q8: int) -> None:
        if self.frames == 1:  # no steps are left, which halves the work of each frame of a fade
            _round(0, self.data, curve_q8, share_q16, rounding_q8)
        else:
            _tabulate(0, self.data, curve_q8, share_q16, self.frames, rounding_q8)


def shade(
    outs: "Sequence[Writable]", order: "list[int]", pixels: bytearray, tables: "list[Table]"
) -> None:
    step, frames = len(tables), len(order)
    for carried in range(frames):
        levels = outs[order[carried]]
        levels[ALL] = pixels
        end = len(levels)
        for at in range(step):
            if frames == 1:
                translate(at, levels, tables[at].data, end, step)
            else:
                _dither(at, carried, tables[at].data, levels, end, step, frames)
