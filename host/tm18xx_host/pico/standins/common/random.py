"""Seeded, so that a script shows the same lights on every run."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

from tm18xx_host.pico.arguments import as_any_int, as_float, as_int, as_int_within
from tm18xx_host.pico.standins import current

_T = TypeVar("_T")
_runtime = current().runtime
_generator = Random(0)
random = _generator.random


def seed(value: int | None = None, /) -> None:
    if value is not None or _runtime == "circuitpython":  # a seed by chance would spoil a rerun
        _generator.seed(as_any_int(value))


def getrandbits(count: int, /) -> int:
    return _generator.getrandbits(as_int_within("bits", count, 0, 32))


def randint(low: int, high: int, /) -> int:
    return _generator.randint(as_int(low), as_int(high))


def randrange(*bounds: int) -> int:
    return _generator.randrange(*map(as_int, bounds))


def choice(items: Sequence[_T], /) -> _T:
    return _generator.choice(items)


def uniform(low: float, high: float, /) -> float:
    return _generator.uniform(as_float(low), as_float(high))
