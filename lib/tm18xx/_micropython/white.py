"""`auto_white`, in viper."""

import micropython
from micropython import const

from .._pixels import ALL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from viper import ptr8


@micropython.viper
def _whiten(at: int, common: int, levels: ptr8, end: int, r: int, g: int, b: int, w: int):
    while at < end:
        common = 255 - levels[at + w]
        if levels[at + r] < common:
            common = levels[at + r]
        if levels[at + g] < common:
            common = levels[at + g]
        if levels[at + b] < common:
            common = levels[at + b]
        if common:
            levels[at + r] = levels[at + r] - common
            levels[at + g] = levels[at + g] - common
            levels[at + b] = levels[at + b] - common
            levels[at + w] = levels[at + w] + common
        at += 4


class Whitener:
    def __init__(self, order: str, size: int) -> None:
        self._places = [order.find(letter) for letter in "RGBW"]
        self._levels = bytearray(size)

    def whiten(self, pixels: bytearray) -> bytearray:
        levels, (r, g, b, w) = self._levels, self._places
        levels[ALL] = pixels
        _whiten(0, 0, levels, len(levels), r, g, b, w)
        return levels
