"""Brightness, gamma, correction, the power limit and strands. The first four are one table.

The loops take one channel at a time: every `step`th byte from `at` up to `end`. A test costs
viper as much as a byte does, so the busiest take several bytes to a test. A sum or the like has its
plain variable last, or viper would put that aside while it works the rest out.

What calls them is native. As bytecode, a function with so many variables would keep them on the
heap, and to find room there takes longer the fuller it is.
"""

from array import array

import micropython
from micropython import const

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
from .._pixels import ALL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence

    from interfaces import Bytes, Writable
    from viper import ptr8, ptr32, uint

    from .._frame import Layout
    from .._settings import Settings

_UNCHANGED = curve(LINEAR)
_single = array("f", [0])


@micropython.viper
def _first_q28(singles: ptr32) -> int:
    bits = singles[0]
    shift = 128 - ((bits >> 23) & 255)  # 1 for 1.0
    return ((((bits & 0x7FFFFF) | 0x800000) << 6) >> shift) if shift < 30 else 0


def to_q28(share: float) -> int:
    """`int(share * 2 ** 28)`, for 0 to 1. It reads the float's bits: a product would take heap."""
    _single[0] = share
    return _first_q28(_single)


@micropython.viper
def _tabulate(level: int, table: ptr8, curve: ptr8, before_q8: int, after_q8: int):
    while level < 256:
        table[level] = (curve[(level * before_q8) >> 8] * after_q8) >> 8
        level += 1


@micropython.viper
def _total(source: ptr8, table: ptr8, total: int, at: int, end: int, step: int) -> int:
    # `total` is 0, and an argument only to get a register.
    source, bulk = ptr8(uint(source) + at), end - 3 * step
    while at < bulk:
        total = table[source[0]] + total
        source = ptr8(uint(source) + step)
        total = table[source[0]] + total
        source = ptr8(uint(source) + step)
        total = table[source[0]] + total
        source = ptr8(uint(source) + step)
        total = table[source[0]] + total
        source = ptr8(uint(source) + step)
        at += step << 2
    while at < end:
        total = table[source[0]] + total
        source = ptr8(uint(source) + step)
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
def _spread(to: ptr8, source: ptr8, count: int, at: int, start: int):
    # To every eighth byte. Viper is far quicker with a constant index.
    to, source = ptr8(uint(to) + at), ptr8(uint(source) + start)
    while count >= 4:
        to[0] = source[0]
        to[8] = source[1]
        to[16] = source[2]
        to[24] = source[3]
        to, source = ptr8(uint(to) + 32), ptr8(uint(source) + 4)
        count -= 4
    while count:
        count -= 1
        to[count << 3] = source[count]


@micropython.viper
def _translate_rows(row: ptr8, table: ptr8, at: int, end: int, step: int):
    # As `translate`, but for eight bytes at each step.
    row = ptr8(uint(row) + at)
    while at < end:
        row[0] = table[row[0]]
        row[1] = table[row[1]]
        row[2] = table[row[2]]
        row[3] = table[row[3]]
        row[4] = table[row[4]]
        row[5] = table[row[5]]
        row[6] = table[row[6]]
        row[7] = table[row[7]]
        row = ptr8(uint(row) + step)
        at += step


@micropython.viper
def _transpose(low: int, high: int, moved: int, words: ptr32, rows: int):
    # Eight bytes are a square of bits, which is flipped about a diagonal by swapping quarters of
    # it, then of each quarter, and so on. The first three are arguments only to get registers.
    quarter = 0x0F0F0F0F  # viper would build a constant anew at each use
    sixteenths = 0x3333
    single_bits = 0x550055
    while rows:
        low = words[0]
        high = words[1]
        moved = ((high >> 4) ^ low) & quarter
        low ^= moved
        high = (moved << 4) ^ high
        moved = ((low >> 18) ^ low) & sixteenths
        low = ((moved << 18) | moved) ^ low
        moved = ((high >> 18) ^ high) & sixteenths
        high = ((moved << 18) | moved) ^ high
        moved = ((low >> 9) ^ low) & single_bits
        words[0] = ((moved << 9) | moved) ^ low
        moved = ((high >> 9) ^ high) & single_bits
        words[1] = ((moved << 9) | moved) ^ high
        words = ptr32(uint(words) + 8)
        rows -= 1


@micropython.native
def lay_out(
    body: "Writable", levels: bytearray, strands: int, tables: "Sequence[Bytes]" = ()
) -> None:
    # A byte of each strand side by side, the first strand's last. What is left in the places of
    # strands that are not there reaches no pin.
    step, end = len(tables), len(body)
    for strand in range(strands):
        _spread(body, levels, end >> 3, 7 - strand, strand * (end >> 3))
    for at in range(step):
        _translate_rows(body, tables[at], 8 * at, end, 8 * step)
    _transpose(0, 0, 0, body, end >> 3)


class Renderer:
    """Once it is made, it allocates nothing."""

    def __init__(self, layout: "Layout", settings: "Settings", before: "Renderer | None") -> None:
        self._layout, self._codes, self._max_ma = layout, settings.codes, settings.max_ma
        self._weights = weights(settings.currents)
        keys = shapes(settings)
        self._curves: "dict[int, bytes]" = before._curves if before else {LINEAR: _UNCHANGED}
        self._curves = once_each([gamma for gamma, _ in keys], curve, self._curves)
        tables = once_each(keys, lambda _: bytearray(256), {})
        self._recipes = [(table, self._curves[key[0]], key[1]) for key, table in tables.items()]
        self._tables = [tables[key] for key in keys]
        if self._max_ma is not None:  # a second set of tables, for when the limit bites
            limited = once_each(keys, lambda _: bytearray(256), {})
            self._pairs = [(limited[key], tables[key]) for key in tables]
            self._limited = [limited[key] for key in keys]

    def dim(self, brightness_q28: int) -> "list[int]":
        self._limit_q8: "int | None" = None  # what the second set is made for
        for table, levels, correction_q8 in self._recipes:
            _tabulate(0, table, levels, brightness_q28 >> 20, correction_q8)
        return self._codes

    @micropython.native
    def _draw(self, pixels: bytearray) -> int:
        tables, end, draw = self._tables, self._layout.size, 0
        step = len(tables)
        for at in range(step):
            draw += self._weights[at] * _total(pixels, tables[at], 0, at, end, step)
        return draw

    def estimate_ma(self, pixels: bytearray) -> float:
        return limited_ma(self._draw(pixels), self._max_ma)

    @micropython.native
    def _within(self, max_ma: int, pixels: bytearray) -> "Sequence[Bytes]":
        limit_q8 = limit(self._draw(pixels), max_ma * DRAW_OF_A_MA)
        if limit_q8 == 256:
            return self._tables
        if limit_q8 != self._limit_q8:
            self._limit_q8 = None  # in case of a Ctrl-C
            for limited, table in self._pairs:
                _tabulate(0, limited, table, 256, limit_q8)
            self._limit_q8 = limit_q8
        return self._limited

    @micropython.native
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
