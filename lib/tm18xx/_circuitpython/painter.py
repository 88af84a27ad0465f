"""Setting one pixel of a view whose pixels are not simply the strip's."""

from micropython import const

from .._colour import parse

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from interfaces import Pen

    from .._colour import Colour
    from .._views.line import Line


class Painter:
    def __init__(self, line: "Line", pen: "Pen", ink: bytearray) -> None:
        self._line, stretches = line, None
        if line.step:  # a group's pixels lie side by side, and are set as one stretch
            first, step = min(line.starts(0)), line.group * line.step
            stretches = range(first, first + line.n * step, step)
        # One look-up for them all.
        self._fast = (pen, ink, line.pixels.buf, stretches, line.group, line.bpp, line.root)

    def __getitem__(self, index: int) -> "tuple[int, ...]":
        return self._line.read(index)

    def __setitem__(self, index: int, colour: "Colour") -> None:
        pen, ink, buf, stretches, group, bpp, root = self._fast
        try:
            pen[0] = colour
        except TypeError:  # the native PixelBuf takes no bytes for a colour
            if bpp > 4:  # an RGBCCT's pen has already said what is wrong
                raise
            pen[0] = parse(colour, bpp)
        if stretches:
            at = stretches[index]
            buf[at : at + group * bpp] = ink * group
        else:
            line = self._line
            for entry in range(index * group, (index + 1) * group):
                at = line.lights[entry] * line.unit
                buf[at : at + bpp] = ink
        if root.auto_write:  # as it is after deinit(), and show() then refuses
            root.show()
