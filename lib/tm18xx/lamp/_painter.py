"""From a picture and a share of its light to the pixels and the brightness of a strip."""

from micropython import const

from .._runtime import pixels

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Surface

    from .._light.fader import Fader


def tile(picture: bytearray, bpp: int) -> None:
    """Make every pixel the same as the first."""
    done, size = bpp, len(picture)
    while done < size:
        pixels.copy(done, 0, picture, picture, min(2 * done, size), 1, 1)
        done *= 2


class Painter:
    """A whole strip is dimmed by its `fader`. A view has none, and is dimmed `by_pixels`.

    `top_q28` is the share of a lamp that is fully on. `fill` and `blit` show nothing, allocate
    nothing on MicroPython, and say whether the light may have changed.
    """

    def __init__(self, surface: "Surface", fader: "Fader | None") -> None:
        self.surface, self._fader, self.by_pixels = surface, fader, not fader
        self.top_q28 = fader.top_q28 if fader else 1 << 28
        self._picture = bytearray(surface.n * surface.bpp)  # as it was last put on the surface
        self._is_even = False  # whether the surface is known to have one colour all over

    def fill(self, levels: "list[int]", share_q28: int) -> bool:
        picture, changed = self._picture, not self._is_even
        share_q16 = (share_q28 >> 12) if self.by_pixels else (1 << 16)
        self._is_even = False  # in case of a Ctrl-C
        for at in range(len(levels)):
            level = (levels[at] * share_q16 + (1 << 15)) >> 16
            if level != picture[at]:
                picture[at], changed = level, True
        if changed:
            tile(picture, len(levels))
            self.restore()
        self._is_even = True
        return self._dim(share_q28, changed)

    def blit(self, levels: bytearray, share_q28: int) -> bool:
        picture, self._is_even = self._picture, False
        if self.by_pixels and share_q28 < self.top_q28:
            changed, share_q16 = False, share_q28 >> 12
            for at in range(len(levels)):
                level = (levels[at] * share_q16 + (1 << 15)) >> 16
                if level != picture[at]:
                    picture[at], changed = level, True
        else:
            changed = picture != levels
            pixels.copy(0, 0, picture, levels, len(levels), 1, 1)
        self.restore()  # in any case: an effect has drawn there
        return self._dim(share_q28, changed)

    def restore(self) -> None:
        """Put the picture on the surface."""
        self.surface.blit(self._picture, 0, self.surface.n)

    def take_back(self, strips_pixels: bytearray) -> bool:
        """Restore the picture. True if something else had drawn over it."""
        before = bytearray(strips_pixels)
        self.restore()
        return before != bytearray(strips_pixels)

    def _dim(self, share_q28: int, pixels_changed: bool) -> bool:
        if not self._fader:
            return pixels_changed
        return self._fader.dim(share_q28) or (pixels_changed and share_q28 > 0)
