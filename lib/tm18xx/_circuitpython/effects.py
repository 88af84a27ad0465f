"""The loops behind tm18xx.effects, in ulab. They give the same bytes as the viper ones."""

from micropython import const
from ulab import numpy as np

from .pixels import assign
from .render import scale_down

_RUN = const(1024)  # pixels at a time, to keep the temporary buffers small
_ONE = const(1 << 14)


def ramp(at: int, level: int, to: bytearray, end: int, step: int, slope: int) -> None:
    levels = np.frombuffer(to, dtype=np.uint8)
    for first in range(at, end, _RUN * step):
        run = levels[first : min(first + _RUN * step, end) : step]
        if slope:
            # The floats are exact but for the last, so a few more are made than are used.
            stop = level + (len(run) + 4) * slope
            made = np.arange(level / _ONE, stop / _ONE, slope / _ONE, dtype=np.uint8)
            assign(run, made[: len(run)])
            level += _RUN * slope
        else:
            assign(run, level // _ONE)


def scale(end: int, to: bytearray, factor: int) -> None:
    scale_down(to, to, factor)
