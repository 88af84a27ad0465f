"""The loops behind tm18xx.effects, in viper."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr8


@micropython.viper
def ramp(at: int, level: int, to: ptr8, end: int, step: int, slope: int):
    while at < end:
        to[at] = level >> 14
        level += slope
        at += step


@micropython.viper
def scale(end: int, to: ptr8, factor: int):
    while end:
        end -= 1
        to[end] = to[end] * factor >> 8
