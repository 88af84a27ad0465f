"""The views' `[]`. `_micropython/indexers.py` is the same in viper."""
# mypy: disable-error-code="attr-defined, call-overload, misc, has-type, operator"
# mypy: disable-error-code="assignment, index"

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence

    from interfaces import Indexed


class ByIndex:
    def _lead_to(self, target: "Indexed", keys: "Sequence[int]") -> None:
        # One look-up for them all, and for `int`, whose own would take longest.
        self._pixel_way = (target, keys, -len(keys), len(keys), int)

    def __getitem__(self, index: object) -> object:
        target, keys, lowest, n, integer = self._pixel_way
        if index.__class__ is integer and lowest <= index < n:
            return target[keys[index]]
        return self._get_slowly(index)

    def __setitem__(self, index: object, colour: object) -> None:
        target, keys, lowest, n, integer = self._pixel_way
        if index.__class__ is integer and lowest <= index < n:
            target[keys[index]] = colour
        else:
            self._set_slowly(index, colour)


def _key_at(place: object, runs: object, columns: object, refuse: object) -> object:
    try:
        x, y = place
        if x >= 0 and y >= 0:
            return runs[x][y] if columns else runs[y][x]
    except (IndexError, OverflowError, TypeError, ValueError):
        pass
    return refuse(place)


class ByPlace:
    def _lead_to(self, target: "Indexed", runs: "list[Sequence[int]]", columns: bool) -> None:
        self._pixel_way = (target, runs, columns, self._refuse_place)

    def __getitem__(self, place: object) -> object:
        target, runs, columns, refuse = self._pixel_way
        return target[_key_at(place, runs, columns, refuse)]

    def __setitem__(self, place: object, colour: object) -> None:
        target, runs, columns, refuse = self._pixel_way
        target[_key_at(place, runs, columns, refuse)] = colour
