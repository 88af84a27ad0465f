"""A stretch of a strip."""

from micropython import const

from .._checks import order_of, whole
from .._options import Fixed
from .line import Line, pick
from .row import Row, line_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._strip import Strip


class Segment(Row):
    """`n` pixels from `start` on, of a strip, a Remap or another Segment.

    :param reverse: pixel 0 is at the far end
    :param group: how many of the strip's pixels each one lights
    :param pixel_order: for a stretch that is wired differently from the rest
    """

    start, reverse, group = Fixed("start"), Fixed("reverse"), Fixed("group")
    # Said again, as a search through the bases would add a sixth to the time for each pixel.
    __getitem__, __setitem__ = Row.__getitem__, Row.__setitem__

    def __init__(
        self,
        strip: "Strip | Row",
        start: int,
        n: int,
        *,
        reverse: bool = False,
        group: int = 1,
        pixel_order: "str | None" = None,
    ) -> None:
        parent = line_of(strip)
        why = " on a strip of %d pixels" % parent.n
        whole("start", start, 0, parent.n - 1, why)
        whole("group", group, 1, parent.n - start, why + ", with start=%d" % start)
        why += ", with start=%d and group=%d" % (start, group)
        whole("n", n, 1, (parent.n - start) // group, why)
        places = parent.places
        if pixel_order is not None:
            letters = "RGBW"[: parent.bpp]
            places = bytes(map(order_of(pixel_order, letters).find, letters))
        first, end = start * parent.group, (start + n * group) * parent.group
        lights = pick(
            parent.lights, range(end - 1, first - 1, -1) if reverse else range(first, end)
        )
        self._fix(strip=strip)
        self._default(start=start, reverse=bool(reverse), group=group)
        super().__init__(
            Line(parent.root, lights, group=parent.group * group, unit=parent.unit, places=places)
        )
