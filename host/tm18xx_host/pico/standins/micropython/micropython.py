"""Viper as plain Python: pointers that wrap what they store, and an `int` that takes no float."""

import operator
from collections.abc import Callable
from functools import wraps
from types import FunctionType
from typing import Any, TypeVar

from tm18xx_host.pico.arguments import as_int
from tm18xx_host.pico.standins import current

_T = TypeVar("_T")
_pico = current()


class _Address:
    """`uint(pointer)`. It keeps to its buffer, so that a stray access is still an IndexError."""

    def __init__(self, whole: Any, offset: int) -> None:
        self.whole, self.offset = whole, offset

    def __add__(self, count: int) -> "_Address":
        return _Address(self.whole, self.offset + count)

    def __and__(self, mask: int) -> int:
        """For alignment. A buffer counts as starting at a word."""
        return self.offset & mask


class _Pointer:
    code: Any = "B"
    mask = 0xFF

    def __init__(self, target: Any) -> None:
        if isinstance(target, _Pointer):
            target = target.address
        elif not isinstance(target, _Address):
            target = _Address(memoryview(target).cast("B"), 0)
        self.address: _Address = target
        octets = target.whole[_unsigned(target.offset) :]
        width = self.mask.bit_length() // 8
        # An RP2040 faults at an item that is not aligned, so such a pointer reaches none.
        size = 0 if target.offset % width else len(octets) - len(octets) % width
        self._items = octets[:size].cast(self.code)

    def __getitem__(self, index: int) -> int:
        return int(self._items[_unsigned(index)])  # a stray access is an IndexError here

    def __setitem__(self, index: int, value: int) -> None:
        self._items[_unsigned(index)] = value & self.mask


class _HalfPointer(_Pointer):
    code, mask = "H", 0xFFFF


class _WordPointer(_Pointer):
    code, mask = "I", 0xFFFF_FFFF


def _unsigned(value: int) -> int:
    return value & 0xFFFF_FFFF


def _uint(value: int | _Pointer) -> int | _Address:
    return value.address if isinstance(value, _Pointer) else _unsigned(value)


_POINTERS = {"ptr8": _Pointer, "ptr16": _HalfPointer, "ptr32": _WordPointer}
_pico.importer.builtins.update(_POINTERS, uint=_uint)


def viper(function: Any) -> Callable[..., Any]:
    code = function.__code__
    kinds = [function.__annotations__.get(name) for name in code.co_varnames[: code.co_argcount]]
    kinds = [_POINTERS.get(kind, kind) for kind in kinds]  # a script's annotations are text
    casts = [kind if kind in _POINTERS.values() else const for kind in kinds]

    @wraps(function)
    def call(*args: Any) -> Any:
        body = FunctionType(code, {**function.__globals__, "int": operator.index})
        return body(*(cast(arg) for cast, arg in zip(casts, args, strict=True)))

    return call


def const(value: _T) -> _T:
    return value


native = const


def kbd_intr(character: int, /) -> None:
    as_int(character)


def alloc_emergency_exception_buf(size: int, /) -> None:
    as_int(size)


def schedule(function: Callable[[Any], object], argument: object, /) -> None:
    def call() -> None:
        _pico.call_back(function, argument)

    _pico.timers[call] = _pico.seconds
