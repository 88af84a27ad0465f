"""Brightness, gamma, the power limit and strands. The first three fold into one table.

The loops take one channel at a time: every `step`th byte from `at` up to `end`. A test costs
viper as much as a byte does, so the two busiest take four bytes to a test.
"""

import micropython

from .._levels import limit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from viper import ptr8, ptr32

_LINEAR = bytes(range(256))
# A word for each nibble, with its four bits in four bytes, the highest first.
_SPREAD = bytearray([nibble >> bit & 1 for nibble in range(16) for bit in (3, 2, 1, 0)])


@micropython.viper
def _tabulate(table: ptr8, curve: ptr8, dim: int, scale: int):
    for level in range(256):
        table[level] = curve[level * dim >> 8] * scale >> 8


@micropython.viper
def _total(at: int, total: int, source: ptr8, end: int, step: int, table: ptr8) -> int:
    bulk = end - 3 * step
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
def _translate(at: int, to: ptr8, source: ptr8, end: int, step: int, table: ptr8):
    bulk = end - 3 * step
    while at < bulk:
        to[at] = table[source[at]]
        at += step
        to[at] = table[source[at]]
        at += step
        to[at] = table[source[at]]
        at += step
        to[at] = table[source[at]]
        at += step
    while at < end:
        to[at] = table[source[at]]
        at += step


@micropython.viper
def _transpose(at: int, to: ptr32, source: ptr8, end: int, step: int, table: ptr8, last: int):
    # Strands are `end` bytes long, and the last starts at `last`. A byte of each becomes a bit in
    # each of eight bytes.
    spread = ptr32(_SPREAD)
    while at < end:
        high = low = 0
        index = last + at
        while index >= 0:
            level = table[source[index]]
            high = high << 1 | spread[level >> 4]
            low = low << 1 | spread[level & 15]
            index -= end
        to[at << 1] = high
        to[at << 1 | 1] = low
        at += step


class Renderer:
    """Allocates only when the curves are set."""

    def __init__(self, strip: "Any") -> None:
        self._strip = strip
        self.set_curves([None] * strip.bpp)

    def set_curves(self, curves: "list[bytearray | None]") -> None:
        """Take a gamma curve, or None, for each channel in the order of the wire."""
        pairs = {id(curve): (bytearray(256), curve or _LINEAR) for curve in curves}
        self._made_for = -1  # the dim and the scale that the tables hold
        self._pairs = list(pairs.values())
        self._tables = [pairs[id(curve)][0] for curve in curves]

    def _prepare(self, scale: int) -> None:
        dim = self._strip._dim
        if self._made_for != dim << 9 | scale:
            self._made_for = -1
            for table, curve in self._pairs:
                _tabulate(table, curve, dim, scale)
            self._made_for = dim << 9 | scale

    def load(self) -> int:
        """The load of the pixels before the power limit: see `limit`."""
        self._prepare(256)
        pixels, weights, tables = self._strip.buf, self._strip._weights, self._tables
        step, end, load = len(tables), len(pixels), 0
        for at in range(step):
            load += weights[at] * _total(at, 0, pixels, end, step, tables[at])
        return load

    def render(self, pixels: bytearray, body: memoryview) -> None:
        strip, tables = self._strip, self._tables
        self._prepare(256 if strip._max_ma is None else limit(self.load(), strip._max_ma))
        step, end = len(tables), len(pixels) // strip._strands
        last = len(pixels) - end
        for at in range(step):
            if last:
                _transpose(at, body, pixels, end, step, tables[at], last)
            else:
                _translate(at, body, pixels, end, step, tables[at])
