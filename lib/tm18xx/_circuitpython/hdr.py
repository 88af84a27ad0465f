"""The loops behind _hdr.py. They give the same bytes as the viper ones."""

from array import array

from ulab import numpy as np

from .render import lay_out as lay_out
from .render import look_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from interfaces import Writable


def total(at: int, pixels: bytearray, curve: "array[int]", end: int, step: int, shift: int) -> int:
    light = 0
    for index in range(at, end, step):
        light += curve[pixels[index]]
    return -(-light >> shift)


class Table:
    """For each level, its light in steps."""

    def __init__(self, frames: int) -> None:
        self.frames = frames
        self.steps: "dict[int, int]" = {}

    def fill(self, curve: "array[int]", share: int, rounding: int) -> None:
        # The share comes in two parts, as one product would be a big integer, which is slow.
        high, low, frames, steps = share >> 8, share & 255, self.frames, self.steps
        for level in range(256):
            light = curve[level]
            steps[level] = (light * high + (light * low >> 8) >> 8) * frames + rounding >> 8


def shade(
    outs: "Sequence[Writable]", turns: "list[int]", pixels: bytearray, tables: "list[Table]"
) -> None:
    step, frames, end = len(tables), len(turns), len(pixels)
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
    for frame in turns:
        wholes = np.frombuffer(carried // divisor, dtype=np.uint8)[::2]
        outs[frame][:] = (wholes[step:] - wholes[:end]).tobytes()
        carried += 1
