"""A pixel buffer that behaves as CircuitPython's native adafruit_pixelbuf.PixelBuf does."""

from array import array

import micropython
from micropython import const
from uctypes import addressof

from .._pixels import Pixels

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable

    from viper import ptr8, ptr32, uint

    from .._colour import Colour
    from .slow_path import SlowPath

# Indices into PixelBuf._state. One array costs __setitem__ a single attribute look-up.
# The first four say where r, g, b and w lie in a pixel.
_COUNT = const(4)  # 0 after deinit(), which sends every access down the slow path
_AUTO_WRITE = const(5)
_BPP = const(6)
_SIZE = const(7)  # of the buffer, unless the user has resized it
_BYTEWISE = const(8)  # how much of the buffer fill() does by bytes before it goes on by words
_INT = int  # a name of this module is found several times as fast as a built-in one


# Viper code trusts its arguments, as C would, and has no way to spell `-> None`. It keeps a
# function's first three variables in registers, so the busiest come first.
#
# MicroPython 1.26 and 1.27 spoil a variable that is the whole index of a ptr16 or a ptr32. So such
# an index is always an expression here, if only `at + 0`.


@micropython.viper
def copy(at: int, index: int, to: ptr8, source: ptr8, end: int, step: int, stride: int):
    while at < end:
        to[at] = source[index]
        index += stride
        at += step


@micropython.viper
def _repeat_words(at: int, to: ptr32, end: int):
    while at < end:
        to[at + 0] = to[0]
        to[at + 1] = to[1]
        to[at + 2] = to[2]
        at += 3


class PixelBuf:
    """A subclass gives it `_transmit(buf)`, as it does the native one."""

    if TYPE_CHECKING:

        def _transmit(self, buf: bytearray) -> None: ...

    def __init__(self, size: int, *, byteorder: str, auto_write: bool) -> None:
        bpp = len(byteorder)
        self._pixel_bytes = pixels = Pixels(bytearray(size * bpp), byteorder, copy)
        places = list(map(byteorder.find, "RGBW"))
        # Three words hold whole pixels of either size.
        self._state = array(
            "i", places + [size, auto_write, bpp, pixels.size, min(pixels.size, 12)]
        )
        self._fast = (self._state, pixels.buf, len, tuple, list, float, int, 255)

    @property
    def buf(self) -> bytearray:
        return self._pixel_bytes.buf

    @buf.setter
    def buf(self, value: bytearray) -> None:
        from .lent import as_buffer

        state, pixels = self._state, self._pixel_bytes
        buf = as_buffer(value, pixels.size)
        bytewise = len(buf) if addressof(buf) & 3 else min(len(buf), 12)
        fast = (state, buf) + self._fast[2:]
        # No Ctrl-C comes between these stores: the firmware looks for one only at a jump.
        self._fast, pixels.buf, state[_BYTEWISE] = fast, buf, bytewise

    @property
    def auto_write(self) -> bool:
        return bool(self._state[_AUTO_WRITE])

    @auto_write.setter
    def auto_write(self, on: bool) -> None:
        self._state[_AUTO_WRITE] = bool(on)

    def show(self) -> None:
        self._transmit(self._pixel_bytes.buf)

    def fill(self, colour: "Colour") -> None:
        state, buf = self._state, self._pixel_bytes.buf
        set_one = PixelBuf._set_quietly if state[_AUTO_WRITE] else PixelBuf.__setitem__
        set_one(self, 0, colour)  # which also checks the buffer
        bpp, head = state[_BPP], state[_BYTEWISE]
        end = bpp * state[_COUNT]
        copy(bpp, 0, buf, buf, head, 1, 1)
        if end > head:
            _repeat_words(3, buf, (end // 12) * 3)
            copy(end - (end % 12), 0, buf, buf, end, 1, 1)
        if state[_AUTO_WRITE]:
            self.show()

    def __len__(self) -> int:
        return self._pixel_bytes.n

    def __getitem__(self, index: "int | slice") -> "tuple[object, ...]":
        state = self._state
        if not (index.__class__ is _INT and -state[_COUNT] <= index < state[_COUNT]):
            return self._slow_path().get(index)
        buf = self._pixel_bytes.buf
        index *= state[_BPP]  # with one more variable, the call's frame would go on the heap
        if state[_BPP] == 3:
            return buf[index + state[0]], buf[index + state[1]], buf[index + state[2]]
        return (
            buf[index + state[0]],
            buf[index + state[1]],
            buf[index + state[2]],
            buf[index + state[3]],
        )

    @micropython.viper
    def __setitem__(self, index: object, colour: object):
        # Built-in names come from `_fast`: each look-up of one would add a tenth to the time.
        words, buf, len, tuple, list, float, truncate, full = self._fast
        state = ptr32(words)
        count = state[_COUNT]
        try:
            at = int(index)  # type: ignore[call-overload]
            if colour.__class__ is tuple or colour.__class__ is list:
                size = int(len(colour))
                if size == 3:
                    r, g, b = colour
                elif size == 4:
                    r, g, b, w = colour
                    white = int(truncate(w * full) if w.__class__ is float else w)
                else:
                    raise TypeError
                red = int(truncate(r) if r.__class__ is float else r)
                green = int(truncate(g) if g.__class__ is float else g)
                blue = int(truncate(b) if b.__class__ is float else b)
            else:
                blue = int(colour)  # type: ignore[call-overload]
                red, green, size = blue >> 16, blue >> 8, 3
            if at < 0:
                at += count
        except TypeError:  # a slice, a rare kind of colour, or a mistake
            at = -1
        if uint(at) >= uint(count) or int(len(buf)) != state[_SIZE]:
            self._slow_path().set(index, colour)
        else:
            to = ptr8(buf)
            bpp = state[_BPP]
            at *= bpp
            if bpp == 4:
                if size == 3:
                    white = 0
                    if (((red ^ green) | (red ^ blue)) & 255) == 0:  # grey goes to the white LED
                        white = red
                        red = green = blue = 0
                to[at + state[3]] = white
            to[at + state[0]] = red
            to[at + state[1]] = green
            to[at + state[2]] = blue
        if state[_AUTO_WRITE]:
            self.show()

    def _slow_path(self) -> "SlowPath":
        from .slow_path import SlowPath

        return SlowPath(self._pixel_bytes, self._state[_COUNT], self._set_quietly)

    def _set_quietly(self, index: int, colour: "Colour") -> None:
        """For work on many pixels, which under auto_write is one change.

        As in the native class, it does not go through a subclass's own `__setitem__`.
        """
        state = self._state
        auto_write = state[_AUTO_WRITE]
        try:
            state[_AUTO_WRITE] = 0
            PixelBuf.__setitem__(self, index, colour)
        finally:
            state[_AUTO_WRITE] = auto_write


Indexing = object  # this PixelBuf's methods can be called by name


def store_of(pixelbuf: PixelBuf, show: "Callable[[], None]") -> Pixels:
    return pixelbuf._pixel_bytes


def state_of(pixelbuf: PixelBuf) -> "array[int]":
    """For a view's viper, which watches _COUNT and _AUTO_WRITE."""
    return pixelbuf._state


def shut(pixelbuf: PixelBuf) -> None:
    pixelbuf._state[_COUNT] = 0
