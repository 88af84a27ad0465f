"""The firmwares' modules, as far as light programs use them.

Each file here is run afresh for every virtual Pico, and gets it from `current()`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tm18xx_host.pico.virtual import VirtualPico

_serving: list["VirtualPico"] = []


def current() -> "VirtualPico":
    return _serving[-1]


@contextmanager
def serving(pico: "VirtualPico") -> Iterator[None]:
    _serving.append(pico)
    try:
        yield
    finally:
        _serving.pop()
