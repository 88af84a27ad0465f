"""FrameBuffer, drawn by Pillow. `text` has another font, and only `blit` writes to the buffer."""

from typing import Any

from PIL import Image, ImageDraw, ImageFont

MONO_VLSB, RGB565, GS4_HMSB, MONO_HLSB, MONO_HMSB, GS2_HMSB, GS8 = range(7)
_BITS = {RGB565: 16, GS8: 8, GS4_HMSB: 4, GS2_HMSB: 2}


class FrameBuffer:
    def __init__(self, buffer: Any, width: int, height: int, format: int, stride: int = 0) -> None:
        self._bytes = buffer if format == RGB565 else None
        self._mask = (1 << _BITS.get(format, 1)) - 1
        self._image = Image.new("I", (width, height))
        self._draw = ImageDraw.Draw(self._image)
        self._draw.fontmode = "1"

    def _ink(self, colour: int) -> int:
        return int(colour != 0) if self._mask == 1 else colour & self._mask

    def pixel(self, x: int, y: int, colour: int | None = None) -> Any:
        if colour is not None:
            return self._draw.point((x, y), self._ink(colour))
        inside = 0 <= x < self._image.width and 0 <= y < self._image.height
        return self._image.getpixel((x, y)) if inside else None

    def fill(self, colour: int) -> None:
        self.fill_rect(0, 0, *self._image.size, colour)

    def fill_rect(self, x: int, y: int, width: int, height: int, colour: int) -> None:
        self.rect(x, y, width, height, colour, True)

    def rect(self, x: int, y: int, width: int, height: int, colour: int, f: bool = False) -> None:
        if width > 0 and height > 0:
            ink = self._ink(colour)
            self._draw.rectangle((x, y, x + width - 1, y + height - 1), ink if f else None, ink)

    def hline(self, x: int, y: int, width: int, colour: int) -> None:
        self.fill_rect(x, y, width, 1, colour)

    def vline(self, x: int, y: int, height: int, colour: int) -> None:
        self.fill_rect(x, y, 1, height, colour)

    def line(self, x1: int, y1: int, x2: int, y2: int, colour: int) -> None:
        self._draw.line((x1, y1, x2, y2), self._ink(colour))

    def text(self, text: str, x: int, y: int, colour: int = 1) -> None:
        font = ImageFont.load_default(9)
        for index, letter in enumerate(text):
            self._draw.text((x + 8 * index, y - 2), letter, self._ink(colour), font)

    def scroll(self, dx: int, dy: int) -> None:
        self._image.paste(self._image.copy(), (dx, dy))

    def blit(self, source: "FrameBuffer", x: int, y: int) -> None:
        self._image.paste(source._image, (x, y))
        if self._bytes is not None:  # the one layout that Matrix reads
            values = memoryview(self._image.tobytes()).cast("i")
            self._bytes[:] = b"".join(value.to_bytes(2, "little") for value in values)
