"""Checks of what users pass in. Each error names the argument and what it may be."""

from array import array

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import NoReturn

BYTES = (bytes, bytearray, memoryview, array)
DEINITIALISED = "this strip is deinitialised: make a new one"


def refuse(name: str, allowed: str, value: object, error: type = ValueError) -> "NoReturn":
    raise error("%s must be %s, not %r" % (name, allowed, value))


def number(name: str, value: object, low: float, high: float) -> float:
    """`value`, if it is a number from `low` to `high`."""
    typed = type(value) is int or isinstance(value, float)
    if typed and low <= value <= high:  # type: ignore[operator]
        return value  # type: ignore[return-value]
    refuse(name, "a number from %s to %s" % (low, high), value, ValueError if typed else TypeError)


def whole(name: str, value: object, low: int, high: int, why: str = "") -> int:
    """`value`, if it is an integer from `low` to `high`."""
    if type(value) is int and low <= value <= high:
        return value
    allowed = "a whole number from %d to %d%s" % (low, high, why)
    refuse(name, allowed, value, ValueError if type(value) is int else TypeError)


def order_of(value: object, *choices: str) -> str:
    """A pixel_order that has the letters of one of the choices, in capitals."""
    order = value.upper() if isinstance(value, str) else ""
    if sorted(order) not in map(sorted, choices):
        allowed = "the letters %s in any order" % " or ".join(choices)
        refuse("pixel_order", allowed, value, ValueError if isinstance(value, str) else TypeError)
    return order


def per_channel(name: str, value: object, low: float, high: float, order: str) -> "list[float]":
    """One number, or (r, g, b[, w]), as a number for each letter of `order`."""
    if not isinstance(value, (tuple, list)):
        value = (value,) * len(order)
    elif len(value) != len(order):
        refuse(name, "one number or (%s)" % ", ".join("rgbw"[: len(order)]), value)
    return [number(name, value["RGBW".find(letter)], low, high) for letter in order]
