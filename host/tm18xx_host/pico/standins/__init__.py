"""The firmwares' modules, as far as light programs use them.

Each file here is run afresh for every virtual Pico, and gets it from `current()`.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from tm18xx_host.pico.platform import Platform

_serving: list[Platform] = []


def current() -> Platform:
    return _serving[-1]


@contextmanager
def serving(pico: Platform) -> Iterator[None]:
    _serving.append(pico)
    try:
        yield
    finally:
        _serving.pop()
