"""A lamp's effects, and the blend from one to the next. It loads for a lamp that has some."""

from micropython import const

from .._pixels import Pixels
from .._runtime import pixels
from .._transport import ms_since
from ._eye import FULL_Q14
from ._painter import tile

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Target

    from ._lamp import Draw
    from ._painter import Painter


class Stage:
    """Keeps three pictures, none of them dimmed: what the effect has `_drawn`, the `_old` one that
    it takes over from, and the `_mixed` one that shows.

    An effect always finds its own last picture in the pixels, so it can scroll it or leave a trail.
    """

    def __init__(self, target: "Target", painter: "Painter") -> None:
        self._target, self._painter, surface = target, painter, painter.surface
        self._drawn, self._old, self._mixed = [bytearray(surface.n * surface.bpp) for _ in range(3)]
        self._draw: "Draw | None" = None
        self._begun_at = 0

    def note(self, levels: "list[int]") -> None:
        """The lamp shows this plain colour."""
        self._fill(self._mixed, levels)

    def begin(self, draw: "Draw | None", tick: int) -> None:
        """None stands for the lamp's plain colour."""
        self._old[:] = self._mixed
        self._fill(self._drawn, [0])
        self._draw, self._begun_at = draw, tick

    def paint(self, levels: "list[int]", mix_q14: int, share_q28: int, tick: int) -> bool:
        drawn, old, mixed = self._drawn, self._old, self._mixed
        if self._draw:
            self._play(self._draw, ms_since(self._begun_at, tick))
        else:
            self._fill(drawn, levels)
        if mix_q14 < FULL_Q14:
            for at in range(len(mixed)):
                mixed[at] = old[at] + (((drawn[at] - old[at]) * mix_q14) >> 14)
        else:
            pixels.copy(0, 0, mixed, drawn, len(mixed), 1, 1)
        return self._painter.blit(mixed, share_q28)

    def _fill(self, picture: bytearray, levels: "list[int]") -> None:
        for at in range(len(levels)):
            picture[at] = levels[at]
        tile(picture, len(levels))

    def _play(self, draw: "Draw", ms: int) -> None:
        target, surface = self._target, self._painter.surface
        auto_write = target.auto_write  # type: ignore[attr-defined]
        try:
            target.auto_write = False  # type: ignore[attr-defined]
            surface.blit(self._drawn, 0, surface.n)
            draw(target, ms)
            self._read()
        except BaseException:
            self._painter.restore()  # or another lamp would show it undimmed
            raise
        finally:
            target.auto_write = auto_write  # type: ignore[attr-defined]

    def _read(self) -> None:
        target, surface, drawn = self._target, self._painter.surface, self._drawn
        bpp = surface.bpp
        if isinstance(surface, Pixels):
            for at in range(bpp):
                pixels.copy(at, surface.places[at], drawn, surface.checked(), len(drawn), bpp, bpp)
            return
        width = getattr(target, "width", 0)  # of a Matrix
        for index in range(surface.n):
            colour = target[(index % width, index // width) if width else index]  # type: ignore[index]
            for at in range(bpp):
                drawn[index * bpp + at] = colour[at]
