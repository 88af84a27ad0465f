"""Gamma, the power limit and strands. PixelBuf has applied the brightness already."""

import bitops
from micropython import const
from ulab import numpy as np

from .._levels import limit
from .pixels import dimmed_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Work goes by blocks to keep ulab's temporary arrays small. A block is whole pixels of either
# size, and few enough that 16 bits hold the sum of a channel.
BLOCK = const(768)


def scale_down(source: "Any", to: "Any", scale: int) -> None:
    """Copy bytes, times `scale` / 256."""
    factor = np.array([scale], dtype=np.uint16)
    levels, scaled = np.frombuffer(source, dtype=np.uint8), np.frombuffer(to, dtype=np.uint8)
    for at in range(0, len(source), BLOCK):
        products = levels[at : at + BLOCK] * factor
        scaled[at : at + BLOCK] = np.frombuffer(products, dtype=np.uint8)[1::2]  # the high bytes


def _load(source: "Any", weights: "list[int]") -> int:
    bpp, load = len(weights), 0
    levels, widen = np.frombuffer(source, dtype=np.uint8), np.array([1], dtype=np.uint16)
    for at in range(0, len(source), BLOCK):
        block = levels[at : at + BLOCK] * widen
        sums = np.sum(block.reshape((len(block) // bpp, bpp)), axis=0)
        for channel in range(bpp):
            load += weights[channel] * int(sums[channel])
    return load


class Renderer:
    def __init__(self, strip: "Any") -> None:
        self._strip = strip
        self._curves: "list[bytearray | None]" = []
        self._scratch: "bytearray | None" = None

    def set_curves(self, curves: "list[bytearray | None]") -> None:
        """Take a gamma curve, or None, for each channel in the order of the wire."""
        self._curves = curves if any(curves) else []

    def _shape(self, pixels: bytearray, to: "Any") -> None:
        # The one Python loop over the pixels: no native module here looks bytes up in a table.
        to[:] = pixels
        for channel, curve in enumerate(self._curves):
            if curve:
                for at in range(channel, len(to), len(self._curves)):
                    to[at] = curve[to[at]]

    def load(self) -> int:
        """The load of the pixels before the power limit: see `limit`."""
        levels = pixels = dimmed_bytes(self._strip)
        if self._curves:
            levels = self._scratch or bytearray(len(pixels))
            self._shape(pixels, levels)
        return _load(levels, self._strip._weights)

    def render(self, pixels: bytearray, body: memoryview) -> None:
        strip = self._strip
        strands, max_ma = strip._strands, strip._max_ma
        levels: "Any" = pixels
        if self._curves or max_ma is not None:
            if strands > 1 and not self._scratch:
                self._scratch = bytearray(len(pixels))
            work = self._scratch or body
            if self._curves:
                self._shape(pixels, work)
                levels = work
            if max_ma is not None:
                scale = limit(_load(levels, strip._weights), max_ma)
                if scale < 256:
                    scale_down(levels, work, scale)
                    levels = work
        if strands > 1:
            bitops.bit_transpose(levels, body, strands)
        elif levels is pixels:
            body[:] = pixels
