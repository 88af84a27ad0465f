"""Looks whether any strip's pixels are set. It runs on either firmware, beside spy.py."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_running: "dict[int, Any]" = {}
_ended_with_colour = False


def _has_colour(strip: "Any") -> bool:
    try:
        return any(strip.buf)
    except AttributeError:  # CircuitPython has none, but reads pixels quickly, and after deinit()
        return any(map(any, strip))


def observe(event: str, strip: object, *details: object) -> None:
    global _ended_with_colour
    if event == "made":
        _running[id(strip)] = strip
    elif event == "ended" and _running.pop(id(strip), None) is not None:
        _ended_with_colour = _ended_with_colour or _has_colour(strip)


def has_colour() -> bool:
    return _ended_with_colour or any(map(_has_colour, _running.values()))
