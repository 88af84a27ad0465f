"""A strip's pixels as bytes, for work on many at once."""

from micropython import const

from ._checks import BYTES, refuse

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Bytes, Copy


class _Slices:
    def __getitem__(self, index: slice) -> slice:
        return index


ALL, _NONE = _Slices()[:], _Slices()[:0]  # written out, they would be allocated at each use
del _Slices


def as_bytes(source: "Bytes") -> "Bytes":
    """A user's buffer with a byte to each item, so that its `len` can be trusted.

    Wider items become levels, as in a colour.
    """
    kind = type(source)
    if kind is bytes or kind is bytearray:
        return source
    if not isinstance(source, BYTES):
        refuse("buffer", "bytes, a bytearray or a memoryview", kind, TypeError)
    view = source if kind is memoryview else memoryview(source)
    return view if _is_writable_bytes(view) else _narrowed(view)


def _is_writable_bytes(view: "Bytes") -> bool:
    try:
        view[_NONE] = b""  # type: ignore[index]  # there is no itemsize, but this needs bytes
    except (TypeError, ValueError):
        return False
    return True


def _narrowed(view: "Bytes") -> "Bytes":
    is_wide = len(bytes(view[:1])) > 1  # or else it was only read-only
    return bytes([int(level) & 255 for level in view]) if is_wide else view


def whole_pixels(levels: "Bytes", bpp: int, n: int) -> int:
    """How many pixels a buffer from `as_bytes` holds."""
    if len(levels) % bpp or len(levels) > (bpp * n):
        refuse("len(buffer)", "a multiple of %d up to %d" % (bpp, bpp * n), len(levels))
    return len(levels) // bpp


class Pixels:
    """`buf` has the levels as they were set, in the `order` of the wire.

    `places` says where r, g, b[, w] lie in a pixel, and `copy` is the firmware's strided copy.
    On MicroPython the user has `buf` too, and may resize it. So viper gets it from `checked`.
    """

    def __init__(self, buf: bytearray, order: str, copy: "Copy") -> None:
        self.buf, self.size, self.bpp, self.n = buf, len(buf), len(order), len(buf) // len(order)
        self.places = bytes([order.find(letter) for letter in "RGBW"[: len(order)]])
        self._in_order, self._copy = "RGBW".startswith(order), copy

    def checked(self) -> bytearray:
        if len(self.buf) != self.size:
            refuse("len(buf)", "%d, as it was made (assign a new one)" % self.size, len(self.buf))
        return self.buf

    def blit(self, source: "Bytes", start: int, count: int) -> None:
        """Set `count` pixels from `start` on to r, g, b[, w]. The caller has checked the bounds."""
        buf = self.checked()
        if (
            count == self.n
            and len(source) == self.size
            and self._in_order
            and type(buf) is bytearray
        ):
            buf[ALL] = source
        else:  # apart, as MicroPython would keep so many variables on the heap, which takes time
            self._blit_by_bytes(source, start, count)

    def _blit_by_bytes(self, source: "Bytes", start: int, count: int) -> None:
        buf, bpp = self.buf, self.bpp
        at, end = start * bpp, (start + count) * bpp
        if self._in_order:
            self._copy(at, 0, buf, source, end, 1, 1)
        else:
            for channel in range(bpp):
                self._copy(at + self.places[channel], channel, buf, source, end, bpp, bpp)
