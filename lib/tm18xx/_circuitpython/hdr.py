"""The loops behind _light/hdr.py. They give the same bytes as the viper ones."""

from array import array

from micropython import const
from ulab import numpy as np

from .render import lay_out as lay_out
from .render import look_up

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence

    from interfaces import Writable


def total(at: int, pixels: bytearray, curve: "array[int]", end: int, step: int, shift: int) -> int:
    light_q8 = 0
    for index in range(at, end, step):
        light_q8 += curve[pixels[index]]
    return -(-light_q8 >> shift)


class Table:
    """For each level, its light in `steps`, once it has been asked to `cover` that level."""

    def __init__(self, frames: int) -> None:
        self.frames = frames
        self.steps = dict.fromkeys(range(256), 0)

    def fill(self, curve_q8: "array[int]", share_q16: int, rounding_q8: int) -> None:
        self._recipe, self._asked = (curve_q8, share_q16, rounding_q8), 0

    def cover(self, levels: np.ndarray) -> None:
        """In a fade a table serves one frame, and a short strip uses little of it. So it is worked
        out whole only when it has been asked for as many levels as it has.
        """
        if self._asked >= 256:
            return
        asked = self._asked + len(levels)
        curve_q8, share_q16, rounding_q8 = self._recipe
        # The share comes in two parts, as one product would be a big integer, which is slow.
        high, low, frames, steps = share_q16 >> 8, share_q16 & 255, self.frames, self.steps
        for level in set(levels.tolist()) if asked < 256 else range(256):
            light_q8 = (curve_q8[level] * high + ((curve_q8[level] * low) >> 8)) >> 8
            steps[level] = (light_q8 * frames + rounding_q8) >> 8
        self._asked = asked


def shade(
    outs: "Sequence[Writable]", order: "list[int]", pixels: bytearray, tables: "list[Table]"
) -> None:
    step, frames, end = len(tables), len(order), len(pixels)
    levels = np.frombuffer(pixels, dtype=np.uint8)
    for channel in range(step):
        tables[channel].cover(levels[channel::step])
    if frames == 1:
        look_up(pixels, outs[0], [table.steps for table in tables])
        return
    # Each channel's sum of steps up to each pixel, once for all frames. A pixel's level is the
    # whole levels in its sum less those in the sum before, so only 256 of them need be kept.
    sums, modulus = array("H", bytes(2 * (step + end))), 256 * frames
    for channel in range(step):
        steps, so_far = tables[channel].steps, 0
        for at in range(channel, end, step):
            sums[at + step] = so_far = (so_far + steps[pixels[at]]) % modulus
    carried, divisor = np.frombuffer(sums, dtype=np.uint16), np.array([frames], dtype=np.uint16)
    for frame in order:
        wholes = np.frombuffer(carried // divisor, dtype=np.uint8)[::2]
        outs[frame][:] = (wholes[step:] - wholes[:end]).tobytes()
        carried += 1
