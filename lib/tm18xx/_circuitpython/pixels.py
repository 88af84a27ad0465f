"""The firmware's own pixel buffer, which the animation libraries need a strip to be."""

from adafruit_pixelbuf import PixelBuf as PixelBuf
from micropython import const
from ulab import numpy as np

from .._pixels import Pixels

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable

    from interfaces import Bytes, Writable


class Indexing:
    """For a subclass's `super().__setitem__` and the like, which the native class has only as
    operators. `strip[i]` itself never comes here.
    """

    _pixel_store: Pixels
    auto_write: bool
    _transmit: "Callable[[bytearray], None]"

    def __len__(self) -> int:
        return self._pixel_store.n

    def __getitem__(self, index: "int | slice") -> "tuple[object, ...]":
        from .._indexing import read

        return read(self._pixel_store, index)

    def __setitem__(self, index: "int | slice", value: object) -> None:
        from .._colour import parse
        from .._indexing import assignments

        store = self._pixel_store
        for position, colour in assignments(index, value, store.n, store.bpp):
            for place, level in zip(store.places, parse(colour, store.bpp)):
                store.buf[position * store.bpp + place] = level
        if self.auto_write:
            self._transmit(store.buf)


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


def shut(pixelbuf: PixelBuf) -> None:
    # This leads every change to `_transmit`, which refuses. Native reads cannot be caught.
    pixelbuf.auto_write = True
