"""A framebuf.FrameBuffer, of any format, as bytes r, g, b[, w]."""

import framebuf
import micropython
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import FrameBuffer
    from viper import ptr8


@micropython.viper
def _from_rgb565(at: int, to: ptr8, source: ptr8, end: int, bpp: int):
    index = 0
    while at < end:
        word = source[index] | (source[index + 1] << 8)
        # The high bits come again as the low ones, so that full stays full.
        to[at] = ((word >> 8) & 0xF8) | (word >> 13)
        to[at + 1] = ((word >> 3) & 0xFC) | ((word >> 9) & 3)
        to[at + 2] = (word << 3) | ((word >> 2) & 7)
        if bpp == 4:
            to[at + 3] = 0
        index += 2
        at += bpp


@micropython.viper
def _from_grey(at: int, to: ptr8, source: ptr8, end: int, bpp: int, gain_q16: int):
    index = 0
    while at < end:
        to[at] = (source[index] * gain_q16 + 0x8000) >> 16
        index += 2
        at += bpp


class Canvas:
    def __init__(self, width: int, height: int, bpp: int) -> None:
        self._bpp = bpp
        self._values = bytearray(2 * width * height)
        self._copy = framebuf.FrameBuffer(self._values, width, height, framebuf.RGB565)
        self._levels = bytearray(bpp * width * height)

    def read(self, source: "FrameBuffer", colour: "list[int]") -> bytearray:
        """RGB565 keeps its colours. Any other format gives shades of `colour`."""
        # A FrameBuffer does not tell its format, but a pixel shows how many bits it holds.
        corner = source.pixel(0, 0)
        source.pixel(0, 0, 0xFFFF)
        full = source.pixel(0, 0)
        source.pixel(0, 0, corner)
        self._copy.fill(0)
        self._copy.blit(source, 0, 0)  # the values as they are, whatever their layout
        levels, bpp = self._levels, self._bpp
        if full == 0xFFFF:
            _from_rgb565(0, levels, self._values, len(levels), bpp)
        else:
            for at in range(bpp):
                gain_q16 = (colour[at] << 16) // full
                _from_grey(at, levels, self._values, len(levels), bpp, gain_q16)
        return levels
