"""The loops behind _commands.py, in ulab."""

from ulab import numpy as np

from .._frame import repeat as repeat
from .pixels import assign


def avoid_commands(body: memoryview, keeps: int, strands: int) -> None:
    levels = np.frombuffer(body, dtype=np.uint8)
    if strands == 1:
        assign(levels[::keeps], np.minimum(levels[::keeps], np.array([254], dtype=np.uint8)))
        return
    step = 8 * keeps
    full = lowest = levels[7::step]
    for bit in range(7):
        full = np.bitwise_and(full, levels[bit::step])
    lowest -= full
