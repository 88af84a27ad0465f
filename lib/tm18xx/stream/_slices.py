"""Slices of the few views that a Node's sockets hand out again and again.

To assign a slice is much faster than viper's copy, but to make one allocates.
"""

from micropython import const

_MOST_KEPT = const(16)


class Slices:
    def __init__(self) -> None:
        self._kept: "dict[int, tuple[memoryview, int, memoryview]]" = {}  # by their length

    def of(self, view: memoryview, start: int, count: int) -> memoryview:
        kept = self._kept.get(count)
        if not (kept and kept[0] is view and kept[1] == start):
            if len(self._kept) == _MOST_KEPT:
                self._kept.clear()
            self._kept[count] = kept = view, start, view[start : start + count]
        return kept[2]
