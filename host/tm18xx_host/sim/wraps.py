"""Notices colour values that wrap round. The board, like adafruit_pixelbuf, says nothing."""

import sys
from collections.abc import Callable
from typing import Any

from tm18xx_host.paths import is_ours


def _wrapped(colour: object) -> str | None:
    if isinstance(colour, int | float):
        return None if 0 <= colour < 1 << 24 else f"colour {int(colour):#x} is outside 0xRRGGBB"
    for index, level in enumerate(colour if isinstance(colour, tuple | list) else ()):
        if isinstance(level, float) and index == 3:
            level *= 255  # a float white counts from 0 to 1
        if isinstance(level, int | float) and not -1 < level < 256:
            return f"level {level:g} in {colour} wraps round to {int(level) & 255}"
    return None


def watch_for_wraps(pixelbuf: Any, warn: Callable[[str], object]) -> None:
    """Make a PixelBuf class call `warn`, once for each line of the user's code."""
    fill, set_item = pixelbuf.fill, pixelbuf.__setitem__
    places: set[str] = set()

    def look_at(colour: object) -> None:
        if problem := _wrapped(colour):
            frame = sys._getframe(1)
            while frame.f_back and is_ours(frame.f_code.co_filename):
                frame = frame.f_back
            place = f"{frame.f_code.co_filename}, line {frame.f_lineno}"
            if place not in places:
                places.add(place)
                warn(f"{place}: {problem}; levels go from 0 to 255")

    def checked_fill(self: Any, colour: object) -> None:
        look_at(colour)
        fill(self, colour)

    def checked_set_item(self: Any, index: object, value: Any) -> None:
        if not isinstance(index, slice):
            look_at(value)
        elif isinstance(value, tuple | list):
            flat = len(value) != len(range(len(self))[index])
            for colour in value:
                look_at((colour,) if flat else colour)
        set_item(self, index, value)

    pixelbuf.fill, pixelbuf.__setitem__ = checked_fill, checked_set_item
