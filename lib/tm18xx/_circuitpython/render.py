"""Brightness, gamma, correction, the power limit and strands, in ulab."""

import bitops
from micropython import const
from ulab import numpy as np

from .._light.levels import (
    LINEAR,
    LOAD_OF_A_MA,
    curve,
    limit,
    limited_ma,
    once_each,
    shapes,
    weights,
)
from .pixels import assign

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from interfaces import Writable

    from .._frame import Layout
    from .._settings import Settings

# Work goes by blocks to keep ulab's temporary arrays small. A block is whole pixels of either size.
_BLOCK = const(3072)
_SUM_BLOCK = const(768)  # few enough that 16 bits hold the sum of a channel


def scale_down(source: "Writable", to: "Writable", scale: int) -> None:
    """Copy bytes, times `scale` / 256."""
    factor = np.array([scale], dtype=np.uint16)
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
            assign(found[at : at + _BLOCK : step], get(levels[at : at + _BLOCK : step]))


def lay_out(body: "Writable", levels: "Writable", strands: int) -> None:
    bitops.bit_transpose(levels, body, strands)


def _load(source: "Writable", by_channel: "list[int]") -> int:
    bpp, load = len(by_channel), 0
    levels, widen = np.frombuffer(source, dtype=np.uint8), np.array([1], dtype=np.uint16)
    for at in range(0, len(source), _SUM_BLOCK):
        block = levels[at : at + _SUM_BLOCK] * widen
        sums = np.sum(block.reshape((len(block) // bpp, bpp)), axis=0)
        for channel in range(bpp):
            load += by_channel[channel] * int(sums[channel])
    return load


class Renderer:
    def __init__(self, layout: "Layout") -> None:
        self._size, self._strands = layout.size, layout.strands
        self._curves: "dict[int, bytes]" = {}
        self._known: "dict[tuple[int, int, int], dict[int, int]]" = {}
        self._staged: "bytearray | None" = None  # levels on their way to several strands

    def configure(self, settings: "Settings") -> "list[int]":
        keys = shapes(settings)
        self._dim = keys[0][0]
        if set(keys) == {(self._dim, LINEAR, 256)}:
            keys = []  # to multiply is five times as fast as to look up
        self._curves = once_each([gamma for _, gamma, _ in keys], curve, self._curves)
        self._known = once_each(keys, self._table, self._known)
        self._tables = [self._known[key] for key in keys]
        self._weights, self._max_ma = weights(settings.currents), settings.max_ma
        self._shapes = bool(keys) or self._dim < 256
        if self._strands > 1 and (self._shapes or self._max_ma is not None):
            self._staged = self._staged or bytearray(self._size)
        return settings.codes

    def _table(self, shape: "tuple[int, int, int]") -> "dict[int, int]":
        dim, gamma, scale = shape
        levels = self._curves[gamma]
        return {level: levels[level * dim >> 8] * scale >> 8 for level in range(256)}

    def _shape(self, pixels: bytearray, to: "Writable") -> "Writable":
        if self._tables:
            look_up(pixels, to, self._tables)
        else:
            scale_down(pixels, to, self._dim)
        return to

    def estimate_ma(self, pixels: bytearray) -> float:
        levels: "Writable" = pixels
        if self._shapes:
            levels = self._shape(pixels, self._staged or bytearray(self._size))
        return limited_ma(_load(levels, self._weights), self._max_ma)

    def render(self, pixels: bytearray, bodies: "Sequence[Writable]") -> None:
        body = bodies[0]
        work = self._staged or body
        levels = self._shape(pixels, work) if self._shapes else pixels
        if self._max_ma is not None:
            scale = limit(_load(levels, self._weights), self._max_ma * LOAD_OF_A_MA)
            if scale < 256:
                scale_down(levels, work, scale)
                levels = work
        if self._strands > 1:
            bitops.bit_transpose(levels, body, self._strands)
        elif levels is pixels:
            body[:] = pixels
