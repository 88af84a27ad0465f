"""Setting one pixel of a view whose pixels are not simply the strip's, in viper."""

from array import array

import micropython
from micropython import const

from .pixels import state_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Pen
    from viper import ptr8, ptr32

    from .._views.line import Line

# Indices into the strip's state, as in pixels.py.
_COUNT = const(4)  # 0 after deinit()
_AUTO_WRITE = const(5)


class Painter:
    def __init__(self, line: "Line", pen: "Pen", ink: bytearray) -> None:
        lights = array("I", line.lights) if line.step else line.lights
        sizes = array("i", (line.group, line.unit, line.bpp, line.pixels.size))
        self._line = line
        # One look-up for them all, and for `len`, whose own would take longest.
        self._fast = (pen, ink, lights, sizes, line.pixels, state_of(line.root), len)  # type: ignore[arg-type]

    def __getitem__(self, index: int) -> "tuple[int, ...]":
        return self._line.read(index)

    @micropython.viper
    def __setitem__(self, index: int, colour: object):
        pen, ink, light_words, size_words, pixels, state_words, len = self._fast
        sizes, state, buf = ptr32(size_words), ptr32(state_words), pixels.buf
        group, unit = sizes[0], sizes[1]
        bpp, buf_size = sizes[2], sizes[3]
        pen[0] = colour  # type: ignore[assignment]
        if not state[_COUNT] or int(len(buf)) != buf_size:
            self._line.checked()  # which refuses
            return
        to, levels, lights = ptr8(buf), ptr8(ink), ptr32(light_words)
        for entry in range(index * group, (index + 1) * group):
            at = lights[entry + 0] * unit
            for channel in range(bpp):
                to[at + channel] = levels[channel]
        if state[_AUTO_WRITE]:
            self._line.root.show()
