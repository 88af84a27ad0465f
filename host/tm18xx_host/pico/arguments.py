"""How the firmwares' C functions read their arguments."""

import operator
import struct
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn, TypeVar

_Class = TypeVar("_Class", bound=type)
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


def as_index(index: Any) -> Any:
    """For a bytearray or an array."""
    if isinstance(index, slice) and index.step not in (None, 1):
        raise NotImplementedError("only slices with step=1 (aka None) are supported")
    return index


def lacking(*names: str) -> Callable[[_Class], _Class]:
    """For a subclass of one of the host's types, whose members of these names a board lacks."""

    def hide(kind: _Class) -> _Class:
        for name in names:
            setattr(kind, name, property(partial(_lack, name)))
        return kind

    return hide


def _lack(name: str, thing: object) -> NoReturn:
    raise AttributeError(f"'{type(thing).__name__}' object has no attribute '{name}'")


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
