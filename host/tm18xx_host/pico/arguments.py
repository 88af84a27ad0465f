"""How the firmwares' C functions read their arguments."""

import operator
import struct
from typing import Any

_WORD = 1 << 31
_INTEGER_CODES = "bBhHiIlLqQ"


def as_any_int(value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"can't convert {type(value).__name__} to int") from None


def as_int(value: object) -> int:
    """An integer that fits a signed word."""
    number = as_any_int(value)
    if not -_WORD <= number < _WORD:
        raise OverflowError("overflow converting long int to machine word")
    return number


def as_float(value: object) -> float:
    if not isinstance(value, int | float):
        raise TypeError(f"can't convert {type(value).__name__} to float")
    return float(value)


def as_int_within(name: str, value: object, low: int, high: int = _WORD - 1) -> int:
    number = as_int(value)
    if not low <= number <= high:
        allowed = f">= {low}" if high == _WORD - 1 else f"{low}-{high}"
        raise ValueError(f"{name} must be {allowed}")
    return number


def as_item(value: Any, code: str, runtime: str) -> Any:
    """For an array or a struct. What does not fit wraps round on MicroPython alone."""
    if code not in _INTEGER_CODES:
        return value
    number, size = as_any_int(value), struct.calcsize(f"<{code}")
    span = 1 << (8 * size)
    lowest = -(span // 2) if code.islower() else 0
    wrapped = ((number - lowest) % span) + lowest
    if wrapped != number and runtime == "circuitpython":
        raise OverflowError(f"value must fit in {size} byte(s)")
    return wrapped
