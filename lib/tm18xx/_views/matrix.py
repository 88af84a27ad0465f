"""A strip laid out as a grid."""

from micropython import const

from .._checks import BYTES, refuse, whole
from .._options import Fixed
from .._pixels import as_bytes
from .._runtime import load
from .line import pick
from .map import Axis, Block, Map
from .row import Row, line_of
from .view import View, way_to

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import ByPlace, Bytes, Canvas, FrameBuffer, Way

    from .._colour import Colour
    from .._strip import Strip
    from .line import Line
else:
    ByPlace = load("indexers").ByPlace

_CORNERS = ("top-left", "top-right", "bottom-left", "bottom-right")


class _Grid:
    """The wiring of a picture. `runs` has the Line's pixels in each of the strip's straight runs.

    Those are the picture's rows, or its `columns`. They count from the top and from the left.
    """

    def __init__(
        self, line: "Line", width: int, height: int, serpentine: bool, columns: bool, origin: str
    ) -> None:
        self.line, self.width, self.height, self.columns = line, width, height, columns
        from_right, from_bottom = origin.endswith("right"), origin.startswith("bottom")
        count, length = (width, height) if columns else (height, width)
        last_first, backwards = (from_right, from_bottom) if columns else (from_bottom, from_right)
        self.runs = []
        for first in range(0, count * length, length):
            self.runs.append(
                range(first + length - 1, first - 1, -1)
                if backwards
                else range(first, first + length)
            )
            if serpentine:
                backwards = not backwards
        if last_first:
            self.runs.reverse()

    def position(self, index: int) -> int:
        """The Line's pixel, for one of the picture's."""
        y, x = index // self.width, index % self.width
        return self.runs[x][y] if self.columns else self.runs[y][x]

    def map(self) -> Map:
        n = self.width * self.height
        if self.line.step:
            return Map(self.line, n, self._plan)
        return Map(self.line.rearranged([self.position(index) for index in range(n)]), n, None)

    def _plan(self, start: int, count: int) -> "list[Block]":
        """Always the whole picture: the even runs, and the odd ones."""
        runs, step = self.runs, self.line.group * self.line.step
        to_next_run, to_next_pixel = (1, self.width) if self.columns else (self.width, 1)
        two_runs_on = runs[2][0] - runs[0][0] if len(runs) > 2 else 1
        blocks = []
        for parity, run in enumerate(runs[:2]):
            along = Axis(len(run), step=run.step * step, stride=to_next_pixel)
            alike = (len(runs) - parity + 1) // 2
            across = Axis(alike, step=two_runs_on * step, stride=2 * to_next_run)
            for at in self.line.starts(run[0]):
                blocks.append(Block(at, parity * to_next_run, along, across))
        return blocks


def _way_through(strip: "Strip | Row", line: "Line") -> "Way":
    """A view is passed over, unless it is a subclass with indexing of its own."""
    kind = type(strip)
    is_usual = isinstance(strip, Row) and (
        kind.__getitem__ is Row.__getitem__ and kind.__setitem__ is Row.__setitem__
    )
    return way_to(line) if is_usual else (strip, range(line.n))


class Matrix(ByPlace, View):
    """The first `width * height` pixels of a strip, a Segment or a Remap, as `matrix[x, y]`.

    [0, 0] is the top left, however it is wired.

    :param serpentine: the strip turns round at the end of each line; else all lines run one way
    :param columns: the strip runs along columns, not rows
    :param origin: the corner where the strip starts
    """

    width: int = Fixed("width")  # type: ignore[assignment]
    height: int = Fixed("height")  # type: ignore[assignment]
    serpentine, columns, origin = Fixed("serpentine"), Fixed("columns"), Fixed("origin")

    def __init__(
        self,
        strip: "Strip | Row",
        width: int,
        height: int,
        *,
        serpentine: bool = True,
        columns: bool = False,
        origin: str = "top-left",
    ) -> None:
        line = line_of(strip)
        why = " on a strip of %d pixels" % line.n
        whole("width", width, 1, line.n, why)
        whole("height", height, 1, line.n // width, why)
        if origin not in _CORNERS:
            refuse("origin", "one of " + ", ".join(_CORNERS), origin)
        serpentine, columns = bool(serpentine), bool(columns)
        self._fix(strip=strip, width=width, height=height)
        self._default(serpentine=serpentine, columns=columns, origin=origin)
        self._pixel_grid = grid = _Grid(line, width, height, serpentine, columns, origin)
        target, keys = _way_through(strip, line)
        self._lead_to(target, [pick(keys, run) for run in grid.runs], columns)
        self._canvas: "Canvas | None" = None
        View.__init__(self, grid.map(), width)

    def _starts(self, index: int) -> "list[int]":
        return self._pixel_grid.line.starts(self._pixel_grid.position(index))

    def _refuse_place(self, place: object) -> None:
        is_pair = isinstance(place, (tuple, list)) and len(place) == 2
        if not (is_pair and isinstance(place[0], int) and isinstance(place[1], int)):  # type: ignore[index]
            refuse("an index", "[x, y], in whole numbers", place, TypeError)
        last = (self._pixel_grid.width - 1, self._pixel_grid.height - 1)
        refuse("[x, y]", "from [0, 0] to [%d, %d]" % last, place, IndexError)

    def blit(self, source: "Bytes | FrameBuffer", colour: "Colour" = 0xFFFFFF) -> None:
        """Copy a whole picture: bytes r, g, b[, w], row by row from the top, or a FrameBuffer.

        `colour` is for the lit pixels of a FrameBuffer that is monochrome or grey.
        """
        width, height, bpp = self._pixel_grid.width, self._pixel_grid.height, self._map.bpp
        if not isinstance(source, BYTES):
            if not hasattr(source, "pixel"):
                refuse("source", "bytes or a FrameBuffer", type(source), TypeError)
            self._canvas = self._canvas or load("canvas").Canvas(width, height, bpp)
            source = self._canvas.read(source, self._levels(colour))
        levels = as_bytes(source)
        if len(levels) != (width * height * bpp):
            refuse("len(source)", "%d x %d x %d" % (width, height, bpp), len(levels))
        super().blit(levels)
