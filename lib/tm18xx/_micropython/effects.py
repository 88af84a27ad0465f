"""The loops behind tm18xx.effects, in viper."""

import micropython
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from viper import ptr8


@micropython.viper
def ramp(at: int, level_q14: int, to: ptr8, end: int, step: int, slope_q14: int):
    while at < end:
        to[at] = level_q14 >> 14
        level_q14 += slope_q14
        at += step


@micropython.viper
def scale(end: int, to: ptr8, factor_q8: int):
    while end:
        end -= 1
        to[end] = (to[end] * factor_q8) >> 8
