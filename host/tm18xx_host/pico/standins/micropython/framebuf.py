"""FrameBuffer, on the buffer that it is given. `text` has another font."""

from functools import cache
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from tm18xx_host.pico.arguments import as_int

MONO_VLSB, RGB565, GS4_HMSB, MONO_HLSB, MONO_HMSB, GS2_HMSB, GS8 = range(7)
MVLSB = MONO_VLSB
_BITS = {MONO_VLSB: 1, MONO_HLSB: 1, MONO_HMSB: 1, GS2_HMSB: 2, GS4_HMSB: 4, GS8: 8, RGB565: 16}
_LETTER = 8  # its width and its height


class _Pixels:
    """Each pixel is some bits of a cell, which is a byte or, for RGB565, two."""

    def __init__(self, buffer: Any, *sizes: int) -> None:
        width, height, format, stride = map(as_int, (*sizes, sizes[0])[:4])
        if format not in _BITS:
            raise ValueError("invalid format")
        if not (0 < width <= stride <= 0xFFFF and 0 < height <= 0xFFFF):
            raise ValueError("invalid width, height or stride")
        bits, octets = _BITS[format], memoryview(buffer).cast("B")
        cell_size, in_cell = max(bits // 8, 1), max(8 // bits, 1)
        self._cells = np.frombuffer(octets, f"<u{cell_size}", len(octets) // cell_size)
        self._mask = (1 << bits) - 1
        self.width, self.height = width, height
        if width * height * bits > 8 * len(octets):
            raise ValueError("the buffer is too small")
        y, x = np.indices((height, width))
        if format == MONO_VLSB:
            self._index, self._shift = ((y // 8) * stride) + x, y % 8
        else:
            first_is_highest = format in (MONO_HLSB, GS4_HMSB)
            slot = (in_cell - 1) - (x % in_cell) if first_is_highest else x % in_cell
            self._index, self._shift = (y * -(-stride // in_cell)) + (x // in_cell), slot * bits
        if self._index.max() >= len(self._cells):
            raise ValueError("the buffer is too small")

    def get(self, where: Any = ...) -> Any:
        """`where` is an index as numpy has them, with y first."""
        return (self._cells[self._index[where]] >> self._shift[where]) & self._mask

    def put(self, where: Any, colours: Any) -> None:
        values = np.not_equal(colours, 0) if self._mask == 1 else colours & self._mask
        index, shift, kind = self._index[where], self._shift[where], self._cells.dtype
        np.bitwise_and.at(self._cells, index, np.invert(self._mask << shift).astype(kind))
        np.bitwise_or.at(self._cells, index, np.left_shift(values, shift).astype(kind))

    def plot(self, x: Any, y: Any, colours: Any) -> None:
        """Those of the points that are inside."""
        inside = (x >= 0) & (x < self.width) & (y >= 0) & (y < self.height)
        self.put((y[inside], x[inside]), np.broadcast_to(colours, x.shape)[inside])


@cache
def _dots_of(letter: str) -> Any:
    image = Image.new("1", (_LETTER, _LETTER))
    ImageDraw.Draw(image).text((0, -2), letter, 1, ImageFont.load_default(9))
    return np.nonzero(np.array(image))


class FrameBuffer:
    def __init__(self, buffer: Any, width: int, height: int, format: int, /, *stride: int) -> None:
        if memoryview(buffer).readonly:
            raise TypeError("object with buffer protocol required")
        self.__pixels = _Pixels(buffer, width, height, format, *stride)

    def pixel(self, x: int, y: int, colour: int | None = None, /) -> int | None:
        pixels, x, y = self.__pixels, as_int(x), as_int(y)
        if not (0 <= x < pixels.width and 0 <= y < pixels.height):
            return None
        if colour is None:
            return int(pixels.get((y, x)))
        pixels.put((y, x), as_int(colour))
        return None

    def __box(self, *numbers: int) -> None:
        x, y, width, height, colour = map(as_int, numbers)
        rows, columns = slice(max(y, 0), max(y + height, 0)), slice(max(x, 0), max(x + width, 0))
        self.__pixels.put((rows, columns), colour)

    def fill(self, colour: int, /) -> None:
        self.__pixels.put(..., as_int(colour))

    def fill_rect(self, x: int, y: int, width: int, height: int, colour: int, /) -> None:
        self.__box(x, y, width, height, colour)

    def rect(
        self, x: int, y: int, width: int, height: int, colour: int, filled: bool = False, /
    ) -> None:
        if filled:
            self.__box(x, y, width, height, colour)
            return
        for row, column in ((y, x), (y + height - 1, x + width - 1)):
            self.__box(x, row, width, 1, colour)
            self.__box(column, y, 1, height, colour)

    def hline(self, x: int, y: int, width: int, colour: int, /) -> None:
        self.__box(x, y, width, 1, colour)

    def vline(self, x: int, y: int, height: int, colour: int, /) -> None:
        self.__box(x, y, 1, height, colour)

    def line(self, x1: int, y1: int, x2: int, y2: int, colour: int, /) -> None:
        dx, dy = as_int(x2) - as_int(x1), as_int(y2) - as_int(y1)
        steps = max(abs(dx), abs(dy), 1)
        along = np.arange(steps + 1)
        x, y = (np.sign(d) * (((2 * abs(d) * along) + steps) // (2 * steps)) for d in (dx, dy))
        self.__pixels.plot(x1 + x, y1 + y, as_int(colour))

    def text(self, text: str, x: int, y: int, colour: int = 1, /) -> None:
        for index, letter in enumerate(text.decode() if isinstance(text, bytes) else text):
            rows, columns = _dots_of(letter)
            left = as_int(x) + (_LETTER * index)
            self.__pixels.plot(left + columns, as_int(y) + rows, as_int(colour))

    def scroll(self, dx: int, dy: int, /) -> None:
        FrameBuffer.blit(self, self, dx, dy)

    def blit(self, source: Any, x: int, y: int, key: int = -1, palette: Any = None, /) -> None:
        colours = FrameBuffer.__values(source)
        if palette is not None:
            colours = FrameBuffer.__values(palette)[0][colours]
        rows, columns = np.nonzero(colours != as_int(key))
        self.__pixels.plot(as_int(x) + columns, as_int(y) + rows, colours[rows, columns])

    @staticmethod
    def __values(source: Any) -> Any:
        if isinstance(source, tuple | list):
            return _Pixels(*source).get()
        if not isinstance(source, FrameBuffer):
            raise TypeError(f"object '{type(source).__name__}' isn't a FrameBuffer or a tuple")
        return source.__pixels.get()
