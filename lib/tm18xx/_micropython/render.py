"""Brightness, gamma, correction, the power limit and strands. The first four are one table.

The loops take one channel at a time: every `step`th byte from `at` up to `end`. A test costs
viper as much as a byte does, so the two busiest take four bytes to a test.
"""

import micropython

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
from .._pixels import ALL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from interfaces import Bytes, Writable
    from viper import ptr8, ptr32

    from .._frame import Layout
    from .._settings import Settings

_UNCHANGED = curve(LINEAR)


@micropython.viper
def _tabulate(level: int, table: ptr8, curve: ptr8, dim: int, scale: int):
    while level < 256:
        table[level] = curve[level * dim >> 8] * scale >> 8
        level += 1


@micropython.viper
def _total(at: int, source: ptr8, table: ptr8, end: int, step: int) -> int:
    total, bulk = 0, end - 3 * step
    while at < bulk:
        total += table[source[at]]
        at += step
        total += table[source[at]]
        at += step
        total += table[source[at]]
        at += step
        total += table[source[at]]
        at += step
    while at < end:
        total += table[source[at]]
        at += step
    return total


@micropython.viper
def translate(at: int, levels: ptr8, table: ptr8, end: int, step: int):
    # In place, so that all three of the busiest are in registers.
    bulk = end - 3 * step
    while at < bulk:
        levels[at] = table[levels[at]]
        at += step
        levels[at] = table[levels[at]]
        at += step
        levels[at] = table[levels[at]]
        at += step
        levels[at] = table[levels[at]]
        at += step
    while at < end:
        levels[at] = table[levels[at]]
        at += step


@micropython.viper
def _interleave(at: int, index: int, table: ptr8, to: ptr8, source: ptr8, end: int, step: int):
    stride = step << 3
    while at < end:
        to[at] = table[source[index]]
        index += step
        at += stride


@micropython.viper
def _transpose(low: int, high: int, moved: int, words: ptr32, end: int):
    # Eight bytes are a square of bits, which is flipped about a diagonal by swapping quarters of
    # it, then of each quarter, and so on. The first three are arguments only to get registers.
    at = 0
    while at < end:
        low = words[at + 0]
        high = words[at + 1]
        moved = (low ^ high >> 4) & 0x0F0F0F0F
        low ^= moved
        high ^= moved << 4
        moved = (low ^ low >> 18) & 0x3333
        low ^= moved << 18 | moved
        moved = (high ^ high >> 18) & 0x3333
        high ^= moved << 18 | moved
        moved = (low ^ low >> 9) & 0x550055
        words[at + 0] = low ^ (moved << 9 | moved)
        moved = (high ^ high >> 9) & 0x550055
        words[at + 1] = high ^ (moved << 9 | moved)
        at += 2


def lay_out(
    body: "Writable", levels: bytearray, strands: int, tables: "Sequence[Bytes]" = (_UNCHANGED,)
) -> None:
    # A byte of each strand side by side, the first strand's last. What is left in the places of
    # strands that are not there reaches no pin.
    step, end = len(tables), len(body)
    for strand in range(strands):
        first = strand * end >> 3
        for at in range(step):
            _interleave(8 * at + 7 - strand, first + at, tables[at], body, levels, end, step)
    _transpose(0, 0, 0, body, end >> 2)


class Renderer:
    """Allocates only when it is configured."""

    def __init__(self, layout: "Layout") -> None:
        self._layout = layout
        self._curves: "dict[int, bytes]" = {}

    def configure(self, settings: "Settings") -> "list[int]":
        keys = shapes(settings)
        gammas = [gamma for _, gamma, _ in keys if gamma != LINEAR]
        self._curves = once_each(gammas, curve, self._curves)
        shaped = once_each(keys, self._table, {})
        self._tables = [shaped[key] for key in keys]
        self._weights, self._max_ma = weights(settings.currents), settings.max_ma
        if settings.max_ma is not None:  # a second set of tables, for when the limit bites
            limited = once_each(keys, lambda _: bytearray(256), {})
            self._pairs = [(limited[key], shaped[key]) for key in shaped]
            self._limited, self._scale = [limited[key] for key in keys], -1
        return settings.codes

    def _table(self, shape: "tuple[int, int, int]") -> "Bytes":
        dim, gamma, scale = shape
        if dim == scale == 256:
            return self._curves.get(gamma, _UNCHANGED)
        table = bytearray(256)
        _tabulate(0, table, self._curves.get(gamma, _UNCHANGED), dim, scale)
        return table

    def _load(self, pixels: bytearray) -> int:
        tables, end, load = self._tables, self._layout.size, 0
        step = len(tables)
        for at in range(step):
            load += self._weights[at] * _total(at, pixels, tables[at], end, step)
        return load

    def estimate_ma(self, pixels: bytearray) -> float:
        return limited_ma(self._load(pixels), self._max_ma)

    def _within(self, max_ma: int, pixels: bytearray) -> "Sequence[Bytes]":
        scale = limit(self._load(pixels), max_ma * LOAD_OF_A_MA)
        if scale == 256:
            return self._tables
        if scale != self._scale:
            self._scale = -1
            for limited, shaped in self._pairs:
                _tabulate(0, limited, shaped, 256, scale)
            self._scale = scale
        return self._limited

    def render(self, pixels: bytearray, bodies: "Sequence[Writable]") -> None:
        tables = self._tables if self._max_ma is None else self._within(self._max_ma, pixels)
        body, layout = bodies[0], self._layout
        if layout.strands > 1:
            lay_out(body, pixels, layout.strands, tables)
            return
        body[ALL] = pixels
        step = len(tables)
        for at in range(step):
            translate(at, body, tables[at], layout.size, step)
