"""ulab's numpy is a small part of the real one."""

from collections.abc import Callable
from typing import Any

import numpy


def arange(*bounds: float, dtype: Any = None) -> Any:
    # ulab counts in floats and converts each, where numpy would convert the step.
    counted = numpy.arange(*bounds)
    return counted if dtype is None else counted.astype(int).astype(dtype)


def vectorize(function: Callable[[int], int], *, otypes: Any) -> Callable[[Any], Any]:
    return lambda values: numpy.array(list(map(function, values.tolist())), otypes)


def __getattr__(name: str) -> Any:
    return getattr(numpy, name)
