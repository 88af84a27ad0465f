"""Pixels in any order."""

from micropython import const

from .._checks import refuse, whole
from .._options import Fixed
from .row import Row, line_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Iterable

    from .._strip import Strip


class Remap(Row):
    """Its pixel `i` is pixel `indices[i]` of a strip, a Segment or another Remap.

    It keeps a copy of `indices`. One of them may come twice, and then the later pixel wins.
    """

    indices = Fixed("indices")
    # Said again, as a search through the bases would add a sixth to the time for each pixel.
    __getitem__, __setitem__ = Row.__getitem__, Row.__setitem__

    def __init__(self, strip: "Strip | Row", indices: "Iterable[int]") -> None:
        parent = line_of(strip)
        try:
            each = iter(indices)
        except TypeError:
            refuse("indices", "whole numbers, such as [2, 1, 0]", indices, TypeError)
        indices, n = tuple(each), parent.n
        if not indices:
            refuse("len(indices)", "1 or more", 0)
        for place, index in enumerate(indices):
            if not (type(index) is int and 0 <= index < n):
                whole("indices[%d]" % place, index, 0, n - 1, " on a strip of %d pixels" % n)
        self._fix(strip=strip, indices=indices)
        super().__init__(parent.rearranged(indices))
