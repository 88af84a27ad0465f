"""Where a view's pixels lie in a strip's bytes, in a form that can be copied with no loop here."""

from .._runtime import load
from .._strip import parts_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, TypeAlias

    from interfaces import Bytes

    from .._strip import Strip

    # How many there are, and from one to the next: bytes of the strip, and pixels of the view.
    Axis: TypeAlias = tuple[int, int, int]

_copy_lines = load("lines").copy_lines


class Block:
    """Pixels on two axes, from byte `at` of the strip and pixel `index` of a picture."""

    def __init__(self, at: int, index: int, one: "Axis", other: "Axis" = (1, 1, 0)) -> None:
        self.at, self.index = at, index
        self.across, self.along = sorted((one, other))  # few lines, and long ones, are quickest


class Map:
    """`n` pixels. Their channels lie at `places`, counted from the start of each.

    `plan(start, count)` gives the Blocks of those pixels, for a picture that begins with them.
    """

    def __init__(
        self, root: "Strip", n: int, places: bytes, plan: "Callable[[int, int], list[Block]]"
    ) -> None:
        self.root, self.pixels = root, parts_of(root)[0]
        self.n, self.places, self.bpp = n, places, len(places)
        self._plan, self._whole = plan, plan(0, n)

    def blit(self, source: "Bytes", start: int, count: int) -> None:
        if count:
            blocks = self._whole if count == self.n else self._plan(start, count)
            self._write(blocks, source, self.bpp)

    def fill(self, levels: "list[int]") -> None:
        self._write(self._whole, bytes(levels), 0)

    def _write(self, blocks: "list[Block]", source: "Bytes", size: int) -> None:
        """`size` is the bytes from one pixel of `source` to the next."""
        buf, places = self.pixels.checked(), self.places
        for block in blocks:
            (count, step, stride), (lines, line_step, line_stride) = block.along, block.across
            for channel in range(self.bpp):
                at, index = block.at + places[channel], block.index * size + channel
                _copy_lines(
                    at, index, buf, source, step, stride * size, count,
                    line_step, line_stride * size, lines,
                )  # fmt: skip
