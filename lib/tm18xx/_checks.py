"""Checks of what users pass in. Each error names the argument and what it may be."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, NoReturn


def refuse(name: str, allowed: str, value: object, error: type = ValueError) -> "NoReturn":
    raise error("%s must be %s, not %r" % (name, allowed, value))


def number(
    name: str, value: "Any", low: float, high: float, whole: bool = False, why: str = ""
) -> "Any":
    """`value`, if it is a number from `low` to `high`."""
    typed = type(value) is int or (isinstance(value, float) and not whole)
    if not (typed and low <= value <= high):
        allowed = "a %snumber from %s to %s%s" % ("whole " if whole else "", low, high, why)
        refuse(name, allowed, value, ValueError if typed else TypeError)
    return value


def clamp_brightness(value: "Any") -> float:
    if isinstance(value, (int, float)):
        value = float(min(max(value, 0), 1))
    return number("brightness", value, 0, 1)


def per_channel(name: str, value: "Any", low: float, high: float, order: str) -> "list[float]":
    """One number, or (r, g, b[, w]), as a number for each letter of `order`."""
    if not isinstance(value, (tuple, list)):
        value = (value,) * len(order)
    elif len(value) != len(order):
        refuse(name, "one number or (%s)" % ", ".join("rgbw"[: len(order)]), value)
    return [number(name, value["RGBW".find(letter)], low, high) for letter in order]
