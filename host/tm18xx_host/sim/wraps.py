"""Notices colour values that wrap round. The board, like adafruit_pixelbuf, says nothing.

It goes by public names alone: whatever has `fill` and `show` is a strip, a view or a Neopixel.
"""

import sys
from collections.abc import Callable, Iterable
from functools import wraps
from types import ModuleType
from typing import Any

from tm18xx_host.paths import is_ours

# The parameters of the methods that take colours. Only a Neopixel has `how_bright`.
_METHODS = {
    "__setitem__": ("index", "value"),
    "fill": ("rgb_w", "how_bright"),
    "set_pixel": ("pixel_num", "rgb_w", "how_bright"),
    "set_pixel_line": ("pixel1", "pixel2", "rgb_w", "how_bright"),
    "set_pixel_line_gradient": ("pixel1", "pixel2", "left_rgb_w", "right_rgb_w", "how_bright"),
}
_COLOURS = ("colour", "rgb_w", "left_rgb_w", "right_rgb_w", "value")


def _of_slice(target: Any, where: slice, value: Any) -> Iterable[Any]:
    if not isinstance(value, tuple | list):
        return ()
    if hasattr(target, "set_pixel"):  # a Neopixel takes a tuple for one colour
        return [value] if isinstance(value, tuple) else value
    is_flat = len(value) != len(range(len(target))[where])
    return [(level,) for level in value] if is_flat else value


def _colours(target: Any, given: dict[str, Any]) -> Iterable[Any]:
    if isinstance(given.get("index"), slice):
        return _of_slice(target, given["index"], given["value"])
    return [given[name] for name in _COLOURS if name in given]


def _levels(colour: object, share: float | None) -> list[float]:
    """What is cut to a byte. `share` is a Neopixel's brightness, which acts first."""
    parts = colour if isinstance(colour, tuple | list) else ()
    levels = [level for level in parts if isinstance(level, int | float)]
    if share is not None:
        return [round(level * share) for level in levels]
    if len(levels) == 4 and isinstance(levels[3], float):
        levels[3] *= 255  # a float white counts from 0 to 1
    return levels


def _wrapped(colour: object, levels: list[float]) -> str | None:
    if isinstance(colour, int | float) and not 0 <= colour < (1 << 24):
        return f"colour {int(colour):#x} is outside 0xRRGGBB"
    for level in levels:
        if not -1 < level < 256:
            return f"level {level:g} in {colour} wraps round to {int(level) & 255}"
    return None


class Wraps:
    """Calls `warn` once for each line of the user's code."""

    def __init__(self, warn: Callable[[str], object]) -> None:
        self.has_colour = False  # whether any pixel was set to more than black
        self._warn = warn
        self._places: set[str] = set()
        self._hooks: set[object] = set()
        self._is_inside = False

    def hook(self, module: ModuleType) -> None:
        """For each module that the board has run."""
        if not module.__name__.startswith("tm18xx."):
            return
        for kind in [each for each in vars(module).values() if isinstance(each, type)]:
            if not (hasattr(kind, "fill") and hasattr(kind, "show")):
                continue
            for name, parameters in _METHODS.items():
                owner = next((base for base in kind.__mro__ if name in vars(base)), None)
                if owner and vars(owner)[name] not in self._hooks:
                    setattr(owner, name, self._checked(vars(owner)[name], parameters))

    def _checked(self, method: Callable[..., Any], parameters: tuple[str, ...]) -> object:
        @wraps(method)
        def checked(target: Any, /, *args: Any, **options: Any) -> Any:
            if self._is_inside:  # one method works through another
                return method(target, *args, **options)
            self._is_inside = True
            try:
                result = method(target, *args, **options)
            finally:
                self._is_inside = False
            self._look_at(target, dict(zip(parameters, args, strict=False), **options))
            return result

        self._hooks.add(checked)
        return checked

    def _look_at(self, target: Any, given: dict[str, Any]) -> None:
        share = None
        if hasattr(target, "set_pixel") and callable(target.brightness):
            how_bright = given.get("how_bright")
            share = (target.brightness() if how_bright is None else how_bright) / 255
        for colour in _colours(target, given):
            levels = _levels(colour, share)
            if not self.has_colour:
                self.has_colour = bool(colour) if isinstance(colour, int) else any(levels)
            if problem := _wrapped(colour, levels):
                self._say(problem)

    def _say(self, problem: str) -> None:
        frame = sys._getframe(1)
        while frame.f_back and is_ours(frame.f_code.co_filename):
            frame = frame.f_back
        place = f"{frame.f_code.co_filename}, line {frame.f_lineno}"
        if place not in self._places:
            self._places.add(place)
            self._warn(f"{place}: {problem}; levels go from 0 to 255")
