"""Adafruit's pure-Python PixelBuf, brought into line with the native one where the two differ."""

from collections.abc import Sequence
from typing import Any

import adafruit_pixelbuf

from tm18xx_host.pico.arguments import as_any_int, as_float, as_int
from tm18xx_host.pico.standins import current

_pico = current()
# About what emulated firmware takes. Were these free, a loop of them would turn far too often.
_FILL_SECONDS_A_PIXEL = 1e-6
_AUTO_WRITE_SECONDS = 250e-6


class PixelBuf(adafruit_pixelbuf.PixelBuf):
    _auto_write = False

    def __init__(self, size: int, *, auto_write: bool = False, **options: Any) -> None:
        plain = PixelBuf.__new__(PixelBuf)  # the native one sets no property of a subclass
        adafruit_pixelbuf.PixelBuf.__init__(plain, as_int(size), **options)
        self.__dict__.update(plain.__dict__)
        self._auto_write = auto_write

    # The native class keeps this flag to itself, and never goes through an overridden `show`.

    @property
    def auto_write(self) -> bool:
        return self._auto_write

    @auto_write.setter
    def auto_write(self, on: object) -> None:
        self._auto_write = bool(on)

    def _auto_show(self) -> None:
        if self._auto_write:
            _pico.spend(_AUTO_WRITE_SECONDS)
            self._transmit(self._post_brightness_buffer)

    def _transmit(self, buffer: bytearray) -> None:
        # Left to whichever class comes next, as the native class has no such method.
        super(adafruit_pixelbuf.PixelBuf, self)._transmit(buffer)

    @property
    def brightness(self) -> float:
        return self._asked_brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._asked_brightness = min(max(as_float(value), 0.0), 1.0)
        stepped = int(self._asked_brightness * 256) / 256
        if stepped != self._brightness:
            self._brightness: float = stepped
            levels = self._pre_brightness_buffer or bytearray(self._post_brightness_buffer)
            self._pre_brightness_buffer: bytearray = levels
            self._post_brightness_buffer[:] = bytes(int(level * stepped) for level in levels)
            self._auto_show()

    def _parse_color(self, value: Any) -> Any:
        if isinstance(value, int | float):
            return super()._parse_color(int(value) & 0xFFFFFF)
        if not isinstance(value, tuple | list):
            raise TypeError(f"object '{type(value).__name__}' isn't a tuple or list")
        if not 3 <= len(value) <= 4:
            raise ValueError("color length must be 3-4")
        levels = [
            (int(level * scale) if isinstance(level, float) else as_any_int(level)) & 255
            for level, scale in zip(value, (1, 1, 1, 255), strict=False)
        ]
        return super()._parse_color(levels[: self.bpp])

    def fill(self, color: Any, /) -> None:
        levels, start = self._parse_color(color), self._offset
        if len(self):
            self._set_item(0, *levels)
        for buffer in filter(None, (self._pre_brightness_buffer, self._post_brightness_buffer)):
            pixels = buffer[start : start + self.bpp] * len(self)
            buffer[start : start + len(pixels)] = pixels
        _pico.spend(len(self) * _FILL_SECONDS_A_PIXEL)
        self._auto_show()

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return tuple(tuple(self._getitem(each)) for each in chosen)
        return tuple(self._getitem(chosen))

    def __setitem__(self, index: Any, value: Any) -> None:
        chosen: int | Sequence[int] = range(len(self))[index]
        if isinstance(chosen, int):
            chosen, value = [chosen], [value]
        elif len(value) != len(chosen):
            if len(value) != len(chosen) * self.bpp:
                raise ValueError(
                    f"Unmatched number of items on RHS (expected {len(chosen)}, got {len(value)})."
                )
            value = zip(*[iter(value)] * self.bpp, strict=True)
        for each, colour in zip(chosen, value, strict=True):
            self._set_item(each, *self._parse_color(colour))
        self._auto_show()
