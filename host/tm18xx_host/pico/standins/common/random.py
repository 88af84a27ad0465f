"""Seeded, so that a script shows the same lights on every run."""

from random import Random
from typing import Any

_generator = Random(0)


def __getattr__(name: str) -> Any:
    return getattr(_generator, name)
