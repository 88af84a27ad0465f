"""Writing many of a view's pixels at once, with the firmware's loops."""

from micropython import const

from .._runtime import load

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable, TypeAlias

    from interfaces import Bytes

    from .line import Line

    Plan: TypeAlias = Callable[[int, int], list["Block"]]

_loops = load("lines")


class Axis:
    """`count` pixels, which lie `step` bytes apart in the strip, and `stride` in a picture."""

    def __init__(self, count: int, *, step: int, stride: int) -> None:
        self.count, self.step, self.stride = count, step, stride


_ONE_LINE = Axis(1, step=1, stride=0)


class Block:
    """Pixels on two axes, from byte `at` of the strip and pixel `index` of a picture."""

    def __init__(self, at: int, index: int, one: Axis, other: Axis = _ONE_LINE) -> None:
        self.at, self.index = at, index
        # Few lines, and long ones, are quickest.
        self.along, self.across = (one, other) if one.count >= other.count else (other, one)


class Map:
    """`n` of a Line's pixels, in the order of a picture.

    `plan(start, count)` gives the Blocks of those pixels, for a picture that begins with them.
    With no plan, the picture's order is the Line's, and it goes by the list of its lights.
    """

    def __init__(self, line: "Line", n: int, plan: "Plan | None") -> None:
        self.line, self.n, self.bpp = line, n, line.bpp
        self._plan, self._whole = plan, plan(0, n) if plan else []

    def blit(self, source: "Bytes", start: int, count: int) -> None:
        if count:
            self._write(source, self.bpp, start, count)

    def fill(self, levels: "list[int]") -> None:
        self._write(bytes(levels), 0, 0, self.n)

    def _write(self, source: "Bytes", size: int, start: int, count: int) -> None:
        """`size` is the bytes from one pixel of `source` to the next."""
        line = self.line
        buf = line.pixels.checked()
        if not self._plan:
            _loops.scatter(buf, source, size, line, start, count)
            return
        for block in self._whole if count == self.n else self._plan(start, count):
            for channel in range(self.bpp):
                at, index = block.at + line.places[channel], block.index * size + channel
                _loops.copy_block(at, index, buf, source, size, block)
