"""Brightness, gamma, correction, the power limit and strands, in ulab."""

import bitops
from micropython import const
from ulab import numpy as np

from .._light.levels import (
    DRAW_OF_A_MA,
    LINEAR,
    curve,
    limit,
    limited_ma,
    once_each,
    shapes,
    weights,
)
from .pixels import assign

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence

    from interfaces import Writable

    from .._frame import Layout
    from .._settings import Settings

# Work goes by blocks to keep ulab's temporary arrays small. A block is whole pixels of either size.
_BLOCK = const(3072)
_SUM_BLOCK = const(768)  # few enough that 16 bits hold the sum of a channel


def to_q28(share: float) -> int:
    return int(share * (1 << 28))


def scale_down(source: "Writable", to: "Writable", factor_q8: int) -> None:
    """Copy bytes, times a factor."""
    factor = np.array([factor_q8], dtype=np.uint16)
    levels, scaled = np.frombuffer(source, dtype=np.uint8), np.frombuffer(to, dtype=np.uint8)
    for at in range(0, len(source), _BLOCK):
        products = np.frombuffer(levels[at : at + _BLOCK] * factor, dtype=np.uint8)
        assign(scaled[at : at + _BLOCK], products[1::2])  # the high bytes


def look_up(source: bytearray, to: "Writable", tables: "Sequence[dict[int, int]]") -> None:
    """Copy bytes through a table for each channel.

    ulab has no `take`. A dict's `get` is the only look-up that it can call without running Python.
    """
    step = 1 if all(table is tables[0] for table in tables) else len(tables)
    levels, found = np.frombuffer(source, dtype=np.uint8), np.frombuffer(to, dtype=np.uint8)
    for channel in range(step):
        get = np.vectorize(tables[channel].get, otypes=np.uint8)
        for at in range(channel, len(source), _BLOCK):
            block = get(levels[at : at + _BLOCK : step])
            if step == 1:
                to[at : at + len(block)] = block.tobytes()
            else:
                assign(found[at : at + _BLOCK : step], block)


def lay_out(body: "Writable", levels: "Writable", strands: int) -> None:
    bitops.bit_transpose(levels, body, strands)


def _draw(source: "Writable", by_channel: "list[int]") -> int:
    bpp, draw = len(by_channel), 0
    levels, widen = np.frombuffer(source, dtype=np.uint8), np.array([1], dtype=np.uint16)
    for at in range(0, len(source), _SUM_BLOCK):
        block = levels[at : at + _SUM_BLOCK] * widen
        sums = np.sum(block.reshape((len(block) // bpp, bpp)), axis=0)
        for channel in range(bpp):
            draw += by_channel[channel] * int(sums[channel])
    return draw


class _Table:
    """For the channels that have one gamma and one correction."""

    def __init__(self, levels: bytes, correction_q8: int) -> None:
        self.curve, self._correction_q8 = levels, correction_q8
        self.levels = dict.fromkeys(range(256), 0)
        self._filled_for: "int | None" = None

    def fill(self, brightness_q8: int) -> "dict[int, int]":
        levels, curve, correction_q8 = self.levels, self.curve, self._correction_q8
        if brightness_q8 != self._filled_for:
            self._filled_for = None  # in case of a Ctrl-C
            for level in range(256):
                levels[level] = (curve[(level * brightness_q8) >> 8] * correction_q8) >> 8
            self._filled_for = brightness_q8
        return levels


class Renderer:
    def __init__(self, layout: "Layout", settings: "Settings", before: "Renderer | None") -> None:
        self._size, self._strands = layout.size, layout.strands
        self._codes, self._max_ma = settings.codes, settings.max_ma
        self._weights = weights(settings.currents)
        keys = shapes(settings)
        if set(keys) == {(LINEAR, 256)}:
            keys = []  # to multiply is five times as fast as to look up
        self._known: "dict[tuple[int, int], _Table]" = before._known if before else {}
        curves = {key[0]: table.curve for key, table in self._known.items()}
        curves = once_each([gamma for gamma, _ in keys], curve, curves)
        self._known = once_each(keys, lambda key: _Table(curves[key[0]], key[1]), self._known)
        self._tables = [self._known[key] for key in keys]
        # Levels on their way to several strands.
        self._staged: "bytearray | None" = before._staged if before else None

    def dim(self, brightness_q28: int) -> "list[int]":
        self._brightness_q8 = brightness_q28 >> 20
        self._alters_levels = bool(self._tables) or self._brightness_q8 < 256
        if self._strands > 1 and (self._alters_levels or self._max_ma is not None):
            self._staged = self._staged or bytearray(self._size)
        return self._codes

    def _shape(self, pixels: bytearray, to: "Writable") -> "Writable":
        if self._tables:
            look_up(pixels, to, [table.fill(self._brightness_q8) for table in self._tables])
        else:
            scale_down(pixels, to, self._brightness_q8)
        return to

    def estimate_ma(self, pixels: bytearray) -> float:
        levels: "Writable" = pixels
        if self._alters_levels:
            levels = self._shape(pixels, self._staged or bytearray(self._size))
        return limited_ma(_draw(levels, self._weights), self._max_ma)

    def render(self, pixels: bytearray, bodies: "Sequence[Writable]") -> None:
        body = bodies[0]
        work = self._staged or body
        levels = self._shape(pixels, work) if self._alters_levels else pixels
        if self._max_ma is not None:
            limit_q8 = limit(_draw(levels, self._weights), self._max_ma * DRAW_OF_A_MA)
            if limit_q8 < 256:
                scale_down(levels, work, limit_q8)
                levels = work
        if self._strands > 1:
            bitops.bit_transpose(levels, body, self._strands)
        elif levels is pixels:
            body[:] = pixels
