"""A strip's `[]` for slices, rare kinds of colour, and mistakes. It loads with the first."""

from micropython import const

from .._checks import DEINITIALISED
from .._colour import parse
from .._indexing import assignments, read

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable

    from .._colour import Colour
    from .._pixels import Pixels


class SlowPath:
    """For one access. `set_quietly` is the quick path, with no auto_write."""

    def __init__(
        self, pixels: "Pixels", is_running: int, set_quietly: "Callable[[int, Colour], None]"
    ) -> None:
        if not is_running:
            raise ValueError(DEINITIALISED)
        pixels.checked()
        self._pixels, self._set_quietly = pixels, set_quietly

    def get(self, index: object) -> "tuple[object, ...]":
        return read(self._pixels, index)

    def set(self, index: object, value: object) -> None:
        bpp, single = self._pixels.bpp, not isinstance(index, slice)
        for position, colour in assignments(index, value, self._pixels.n, bpp):
            self._set_quietly(position, parse(colour, bpp) if single else colour)
