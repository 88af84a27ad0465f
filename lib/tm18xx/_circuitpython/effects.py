"""The loops behind tm18xx.effects, in ulab. They give the same bytes as the viper ones."""

from micropython import const
from ulab import numpy as np

from .pixels import assign
from .render import scale_down

_RUN = const(1024)  # pixels at a time, to keep the temporary buffers small
_ONE_Q14 = const(1 << 14)


def ramp(at: int, level_q14: int, to: bytearray, end: int, step: int, slope_q14: int) -> None:
    levels = np.frombuffer(to, dtype=np.uint8)
    for first in range(at, end, _RUN * step):
        run = levels[first : min(first + _RUN * step, end) : step]
        if slope_q14:
            # The floats are exact but for the last, so a few more are made than are used.
            stop_q14 = level_q14 + (len(run) + 4) * slope_q14
            made = np.arange(
                level_q14 / _ONE_Q14, stop_q14 / _ONE_Q14, slope_q14 / _ONE_Q14, dtype=np.uint8
            )
            assign(run, made[: len(run)])
            level_q14 += _RUN * slope_q14
        else:
            assign(run, level_q14 // _ONE_Q14)


def scale(end: int, to: bytearray, factor_q8: int) -> None:
    scale_down(to, to, factor_q8)
