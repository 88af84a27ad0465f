"""`auto_white`, in ulab."""

from ulab import numpy as np


class Whitener:
    def __init__(self, order: str, size: int) -> None:
        self._levels = bytearray(size)
        levels = np.frombuffer(self._levels, dtype=np.uint8)
        self._channels = [levels[order.find(letter) :: 4] for letter in "RGBW"]
        self._full = np.array([255], dtype=np.uint8)

    def whiten(self, pixels: bytearray) -> bytearray:
        self._levels[:] = pixels
        red, green, blue, white = self._channels
        common = np.minimum(np.minimum(red, green), np.minimum(blue, self._full - white))
        red -= common
        green -= common
        blue -= common
        white += common
        return self._levels
