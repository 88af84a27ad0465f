"""A strip laid out as a grid."""

from ._checks import BYTES, refuse, whole
from ._colour import parse
from ._gather import gather
from ._runtime import load
from ._strip import tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import Bytes, Canvas, FrameBuffer

    from ._colour import Colour
    from ._strip import Strip

_CORNERS = ("top-left", "top-right", "bottom-left", "bottom-right")


class Matrix:
    """The first `width * height` pixels of a strip, as `matrix[x, y]` with (0, 0) at top left.

    :param serpentine: the strip turns round at the end of each line; else all lines run one way
    :param columns: the strip runs along columns, not rows
    :param origin: the corner where the strip starts
    """

    def __init__(
        self,
        strip: "Strip",
        width: int,
        height: int,
        *,
        serpentine: bool = True,
        columns: bool = False,
        origin: str = "top-left",
    ) -> None:
        self.strip = strip
        why = " on a strip of %d pixels" % len(strip)
        self.width: int = whole("width", width, 1, len(strip), why)
        self.height: int = whole("height", height, 1, len(strip) // width, why)
        if origin not in _CORNERS:
            refuse("origin", "one of " + ", ".join(_CORNERS), origin)
        self._serpentine, self._columns = serpentine, columns
        self._from_right, self._from_bottom = origin.endswith("right"), origin.startswith("bottom")
        self._staged: "bytearray | None" = None
        self._canvas: "Canvas | None" = None
        tell("matrix", strip, width, height, self._index)

    def _index(self, place: "tuple[int, int]") -> int:
        if not (isinstance(place, tuple) and len(place) == 2):
            refuse("an index", "[x, y]", place, TypeError)
        x, y = place
        width, height = self.width, self.height
        if not (0 <= x < width and 0 <= y < height):
            refuse("[x, y]", "from [0, 0] to [%d, %d]" % (width - 1, height - 1), place, IndexError)
        if self._from_right:
            x = width - 1 - x
        if self._from_bottom:
            y = height - 1 - y
        if self._columns:
            x, y, width = y, x, height
        return y * width + (width - 1 - x if self._serpentine and y & 1 else x)

    def __getitem__(self, place: "tuple[int, int]") -> "tuple[object, ...]":
        return self.strip[self._index(place)]

    def __setitem__(self, place: "tuple[int, int]", colour: "Colour") -> None:
        self.strip[self._index(place)] = colour

    def fill(self, colour: "Colour") -> None:
        """Set every pixel of the matrix, and no other."""
        count = self.width * self.height
        if count == len(self.strip):
            self.strip.fill(colour)
        else:
            self.strip.blit(bytes(parse(colour, self.strip.bpp)) * count)

    def show(self) -> None:
        self.strip.show()

    def blit(self, source: "Bytes | FrameBuffer", colour: "Colour" = 0xFFFFFF) -> None:
        """Copy a whole picture: bytes r, g, b[, w], row by row from the top, or a FrameBuffer.

        `colour` is for the lit pixels of a FrameBuffer that is monochrome or grey.
        """
        width, height, bpp = self.width, self.height, self.strip.bpp
        if not isinstance(source, BYTES):
            if not hasattr(source, "pixel"):
                refuse("source", "bytes or a FrameBuffer", type(source), TypeError)
            self._canvas = self._canvas or load("canvas").Canvas(width, height, bpp)
            source = self._canvas.read(source, parse(colour, bpp))
        elif len(source) != width * height * bpp:
            refuse("len(source)", "%d x %d x %d" % (width, height, bpp), len(source))
        staged = self._staged = self._staged or bytearray(len(source))
        length, stride = (height, width) if self._columns else (width, 1)
        for line in range(width if self._columns else height):
            x, y = (line, 0) if self._columns else (0, line)
            first, index = y * width + x, self._index((x, y))
            if index % length:  # this line runs backwards
                last = first + (length - 1) * stride
                gather(staged, bpp, index - length + 1, source, bpp, last, -stride, length)
            else:
                gather(staged, bpp, index, source, bpp, first, stride, length)
        self.strip.blit(staged)
