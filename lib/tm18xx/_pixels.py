"""A strip's pixels as bytes, for work on many at once."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes, Copy


class _Slices:
    def __getitem__(self, index: slice) -> slice:
        return index


ALL = _Slices()[:]  # written out where it is used, it would be allocated each time
del _Slices


class Pixels:
    """`buf` has the levels as they were set, in the `order` of the wire.

    `places` says where r, g, b[, w] lie in a pixel, and `copy` is the firmware's strided copy.
    """

    def __init__(self, buf: bytearray, order: str, copy: "Copy") -> None:
        self.buf, self.bpp, self.n = buf, len(order), len(buf) // len(order)
        self.places = bytes([order.find(letter) for letter in "RGBW"[: len(order)]])
        self._in_order, self._copy = "RGBW".startswith(order), copy

    def blit(self, source: "Bytes", start: int, count: int) -> None:
        """Set `count` pixels from `start` on to r, g, b[, w]. The caller has checked the bounds."""
        buf, bpp = self.buf, self.bpp
        at, end = start * bpp, (start + count) * bpp
        if not self._in_order:
            for channel in range(bpp):
                self._copy(at + self.places[channel], channel, buf, source, end, bpp, bpp)
        elif count < self.n:
            self._copy(at, 0, buf, source, end, 1, 1)
        else:
            buf[ALL] = source
