"""The native half of adafruit_pixelmap: each index stands for one or more of a strip's pixels."""

from collections.abc import Iterable, Sequence
from typing import Any

from tm18xx_host.pico.standins import current

_PixelBuf = current().importer.load("adafruit_pixelbuf").PixelBuf


class PixelMap:
    def __init__(self, pixelbuf: Any, indices: Iterable[int | Sequence[int]]) -> None:
        if not (isinstance(pixelbuf, _PixelBuf) and isinstance(indices, tuple)):
            raise TypeError("PixelMap takes a PixelBuf and a tuple")
        self._strip = pixelbuf
        self._groups = [(group,) if isinstance(group, int) else tuple(group) for group in indices]
        if not all(0 <= pixel < len(pixelbuf) for group in self._groups for pixel in group):
            raise IndexError("index out of range")
        self.auto_write = False

    def __len__(self) -> int:
        return len(self._groups)

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return tuple(self._strip[group[0]] for group in self._groups[index])
        return self._strip[self._groups[index][0]]

    def __setitem__(self, index: int | slice, value: Any) -> None:
        if isinstance(index, slice):
            pairs = zip(self._groups[index], value, strict=True)
        else:
            pairs = zip([self._groups[index]], [value], strict=True)
        for group, colour in pairs:
            for pixel in group:
                self._strip._set_item(pixel, *self._strip._parse_color(colour))
        if self.auto_write:
            self._strip._auto_show()

    def fill(self, colour: Any) -> None:
        self[:] = [colour] * len(self)

    def show(self) -> None:
        self._strip.show()
