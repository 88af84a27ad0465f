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


class _Pointer:
    code: Any = "B"
    mask = 0xFF

    def __init__(self, target: Any) -> None:
        octets = target.octets if isinstance(target, _Pointer) else memoryview(target).cast("B")
        self.octets: Any = octets
        whole = len(octets) - len(octets) % (self.mask.bit_length() // 8)
        self._items = self.octets[:whole].cast(self.code)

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


_POINTERS = {"ptr8": _Pointer, "ptr16": _HalfPointer, "ptr32": _WordPointer}
_pico.importer.builtins.update(_POINTERS, uint=_unsigned)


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
