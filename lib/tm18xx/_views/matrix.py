"""A strip laid out as a grid."""

from .._checks import BYTES, refuse, whole
from .._fixed import Fixed
from .._pixels import as_bytes
from .._runtime import load
from .map import Block
from .segment import line_of
from .view import View

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes, Canvas, FrameBuffer

    from .._colour import Colour
    from .._strip import Strip
    from .segment import Segment

_CORNERS = ("top-left", "top-right", "bottom-left", "bottom-right")


class Matrix(View):
    """The first `width * height` pixels of a strip or a Segment, as `matrix[x, y]`.

    [0, 0] is the top left, however it is wired.

    :param serpentine: the strip turns round at the end of each line; else all lines run one way
    :param columns: the strip runs along columns, not rows
    :param origin: the corner where the strip starts
    """

    width: int = Fixed("width")  # type: ignore[assignment]
    height: int = Fixed("height")  # type: ignore[assignment]
    origin = Fixed("origin")
    serpentine, columns = Fixed("serpentine"), Fixed("columns")

    def __init__(
        self,
        strip: "Strip | Segment",
        width: int,
        height: int,
        *,
        serpentine: bool = True,
        columns: bool = False,
        origin: str = "top-left",
    ) -> None:
        self._strip, self._line = strip, line_of(strip)
        why = " on a strip of %d pixels" % self._line.n
        self._width = whole("width", width, 1, self._line.n, why)
        self._height = whole("height", height, 1, self._line.n // width, why)
        if origin not in _CORNERS:
            refuse("origin", "one of " + ", ".join(_CORNERS), origin)
        self._serpentine, self._columns = serpentine, columns
        self._from_right, self._from_bottom = origin.endswith("right"), origin.startswith("bottom")
        self._canvas: "Canvas | None" = None
        self._fix(strip=strip, width=width, height=height, origin=origin)
        self._fix(serpentine=bool(serpentine), columns=bool(columns))
        super().__init__(self._line.root, width * height, self._line.places, width)

    def _index(self, place: object) -> int:
        """The pixel of the strip."""
        if not (isinstance(place, tuple) and len(place) == 2):
            refuse("an index", "[x, y]", place, TypeError)
        x, y = place
        width, height = self._width, self._height
        if not (0 <= x < width and 0 <= y < height):
            refuse("[x, y]", "from [0, 0] to [%d, %d]" % (width - 1, height - 1), place, IndexError)
        if self._from_right:
            x = width - 1 - x
        if self._from_bottom:
            y = height - 1 - y
        if self._columns:
            x, y, width = y, x, height
        return y * width + (width - 1 - x if self._serpentine and y & 1 else x)

    def _starts(self, index: int) -> range:
        return self._line.starts(self._index((index % self._width, index // self._width)))

    def _plan(self, start: int, count: int) -> "list[Block]":
        # Always the whole picture: the even lines of the wiring, and the odd ones.
        width, height, step = self._width, self._height, self._line.step
        lines, length = (width, height) if self._columns else (height, width)
        to_next_line, to_next_pixel = (1, width) if self._columns else (width, 1)
        backwards = self._from_right if self._columns else self._from_bottom
        across = 2 * length * (-step if backwards else step)
        blocks = []
        for line in range(min(lines, 2)):
            index = line * to_next_line
            starts = self._starts(index)
            ahead = self._starts(index + to_next_pixel)[0] - starts[0] if length > 1 else step
            one = (length, ahead, to_next_pixel)
            other = ((lines - line + 1) // 2, across, 2 * to_next_line)
            blocks += [Block(at, index, one, other) for at in starts]
        return blocks

    def __getitem__(self, place: object) -> "tuple[object, ...]":
        return self._strip[self._index(place)]

    def __setitem__(self, place: object, colour: "Colour") -> None:  # type: ignore[override]
        self._strip[self._index(place)] = colour

    def blit(self, source: "Bytes | FrameBuffer", colour: "Colour" = 0xFFFFFF) -> None:
        """Copy a whole picture: bytes r, g, b[, w], row by row from the top, or a FrameBuffer.

        `colour` is for the lit pixels of a FrameBuffer that is monochrome or grey.
        """
        width, height, bpp = self._width, self._height, self._map.bpp
        if not isinstance(source, BYTES):
            if not hasattr(source, "pixel"):
                refuse("source", "bytes or a FrameBuffer", type(source), TypeError)
            self._canvas = self._canvas or load("canvas").Canvas(width, height, bpp)
            source = self._canvas.read(source, self._levels(colour))
        source = as_bytes(source)
        if len(source) != (width * height * bpp):
            refuse("len(source)", "%d x %d x %d" % (width, height, bpp), len(source))
        super().blit(source)
