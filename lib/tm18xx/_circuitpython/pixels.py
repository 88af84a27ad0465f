"""The firmware's own pixel buffer, which the animation libraries need a strip to be."""

from adafruit_pixelbuf import PixelBuf as PixelBuf
from ulab import numpy as np

from .._pixels import Pixels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

    from interfaces import Bytes, Writable


def assign(view: np.ndarray, levels: "np.ndarray | int") -> None:
    """`view[:] = levels`, for which ulab makes a copy and then calls memcpy for each byte."""
    view *= 0
    view += levels


def copy(
    at: int, index: int, to: "Writable", source: "Bytes", end: int, step: int, stride: int
) -> None:
    count = (end - at + step - 1) // step
    if step == stride == 1:
        memoryview(to)[at:end] = memoryview(source)[index : index + count]
    elif count > 0:
        levels = np.frombuffer(source, dtype=np.uint8)[index::stride][:count]
        assign(np.frombuffer(to, dtype=np.uint8)[at:end:step], levels)


def store_of(pixelbuf: PixelBuf, show: "Callable[[], None]") -> Pixels:
    # At full brightness PixelBuf has one buffer, and hands it out only to `_transmit`.
    taken: "list[bytearray]" = []
    pixelbuf._transmit = taken.append
    show()
    del pixelbuf._transmit
    return Pixels(taken[0], pixelbuf.byteorder, copy)


def as_bytes(source: "Bytes") -> "Bytes":
    # PixelBuf takes an array of wider numbers too.
    if isinstance(source, (bytes, bytearray)) or len(bytes(source[:1])) < 2:
        return source
    return bytes([int(level) & 255 for level in source])


def shut(pixelbuf: PixelBuf) -> None:
    # This leads every change to `_transmit`, which refuses. Native reads cannot be caught.
    pixelbuf.auto_write = True
