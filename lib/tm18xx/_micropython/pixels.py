"""A pixel buffer that behaves as CircuitPython's native adafruit_pixelbuf.PixelBuf does."""

from array import array

import micropython
from micropython import const

from .._checks import clamp_brightness

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from viper import ptr8, ptr32, uint

    from .._colour import Colour

# Indices into PixelBuf._state. One array costs __setitem__ a single attribute look-up.
# The first four say where r, g, b and w lie in a pixel.
_COUNT = const(4)  # 0 after deinit(), which sends every access down the slow path
_BPP = const(5)
_AUTO_WRITE = const(6)


# Viper code trusts its arguments, as C would, and has no way to spell `-> None`. It keeps a
# function's first three variables in registers, so the busiest come first.


@micropython.viper
def copy(at: int, to: ptr8, source: ptr8, end: int, step: int, shift: int):
    """Set every `step`th byte from `at` to `end`. In `source` it lies `shift` further on."""
    while at < end:
        to[at] = source[at + shift]
        at += step


@micropython.viper
def _repeat_words(at: int, to: ptr32, end: int):
    while at < end:
        to[at] = to[at - 3]
        at += 1


class PixelBuf:
    """`buf` holds the pixels in the order of the wire. Brightness is left to the Renderer."""

    if TYPE_CHECKING:  # Strip's part

        def _transmit(self, pixels: bytearray) -> None: ...
        def _changed(self) -> None: ...
        def _pipeline(self) -> Any: ...

    def __init__(self, size: int, *, byteorder: str, brightness: float, auto_write: bool) -> None:
        self.byteorder = byteorder
        self.bpp = len(byteorder)
        self.buf = bytearray(size * self.bpp)
        offsets = [byteorder.find(letter) for letter in "RGBW"]
        self._state = array("i", offsets + [size, self.bpp, auto_write])
        self._fast = (self._state, self.buf, len, tuple, list)
        self._set_brightness(brightness)

    @property
    def auto_write(self) -> bool:
        return bool(self._state[_AUTO_WRITE])

    @auto_write.setter
    def auto_write(self, on: bool) -> None:
        self._state[_AUTO_WRITE] = bool(on)

    @property
    def brightness(self) -> float:
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        was = self._dim
        self._set_brightness(clamp_brightness(value))
        if was != self._dim or not self._state[_COUNT]:
            self._changed()

    def _set_brightness(self, value: float) -> None:
        if value < 1:
            self._pipeline()
        self._brightness, self._dim = value, int(value * 256)

    def show(self) -> None:
        self._transmit(self.buf)

    def fill(self, colour: "Colour") -> None:
        state, buf, bpp = self._state, self.buf, self.bpp
        auto_write = state[_AUTO_WRITE]
        try:
            state[_AUTO_WRITE] = 0
            self[0] = colour
        finally:
            state[_AUTO_WRITE] = auto_write
        # Three words hold whole pixels of either size. Only they and the odd end go by bytes.
        end = len(buf)
        copy(bpp, buf, buf, min(end, 12), 1, -bpp)
        if end > 12:
            _repeat_words(3, buf, end >> 2)
            copy(end & ~3, buf, buf, end, 1, -bpp)
        if auto_write:
            self.show()

    def __len__(self) -> int:
        return len(self.buf) // self.bpp

    def __getitem__(self, index: "int | slice") -> "Any":
        state, buf, bpp = self._state, self.buf, self.bpp
        if not (isinstance(index, int) and -state[_COUNT] <= index < state[_COUNT]):
            from .indexing import get

            return get(self, index)
        at = index * bpp
        colour = (buf[at + state[0]], buf[at + state[1]], buf[at + state[2]])
        return colour if bpp == 3 else colour + (buf[at + state[3]],)

    @micropython.viper
    def __setitem__(self, index: object, colour: object):
        # Built-in names come from `_fast`: each look-up of one would add a tenth to the time.
        words, buf, len, tuple, list = self._fast
        state = ptr32(words)
        try:
            at = int(index)  # type: ignore[call-overload]
            if colour.__class__ is tuple or colour.__class__ is list:
                size = int(len(colour))
                if size == 3:
                    r, g, b = colour
                    red, green, blue = int(r), int(g), int(b)
                elif size == 4:
                    r, g, b, w = colour
                    red, green, blue = int(r), int(g), int(b)
                    white = int(w)
                else:
                    size = 0
            else:
                blue = int(colour)  # type: ignore[call-overload]
                red, green, size = blue >> 16, blue >> 8, 3
            if at < 0:
                at += state[_COUNT]
        except TypeError:  # something is not an integer
            at = size = 0
        if size == 0 or uint(at) >= uint(state[_COUNT]):
            self._set_slowly(index, colour)
            return
        to = ptr8(buf)
        at *= state[_BPP]
        if state[_BPP] == 4:
            if size == 3:
                white = 0
                if (red ^ green | red ^ blue) & 255 == 0:  # grey goes to the white LED
                    white = red
                    red = green = blue = 0
            to[at + state[3]] = white
        to[at + state[0]] = red
        to[at + state[1]] = green
        to[at + state[2]] = blue
        if state[_AUTO_WRITE]:
            self.show()

    def _set_slowly(self, index: object, value: object) -> None:
        from .indexing import put

        put(self, index, value)


def shut(strip: "Any") -> None:
    """Make every later use of the pixels an error."""
    strip._state[_COUNT] = 0


def blit(strip: "Any", source: "bytes | bytearray | memoryview", start: int, count: int) -> None:
    """Set `count` pixels from `start` on. The caller has checked the bounds."""
    bpp = strip.bpp
    start *= bpp
    for channel in range(bpp):
        at = start + strip._state[channel]
        copy(at, strip.buf, source, start + count * bpp, bpp, channel - at)
    strip._changed()
