"""The loops behind _commands.py, in ulab."""

from ulab import numpy as np

from .pixels import assign


def tile(pattern: "bytes | bytearray", to: memoryview) -> None:
    """By doubling: a second buffer of its size might not fit in RAM."""
    end = len(pattern)
    to[:end] = pattern
    while end < len(to):
        to[end : 2 * end] = to[: min(end, len(to) - end)]
        end *= 2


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
