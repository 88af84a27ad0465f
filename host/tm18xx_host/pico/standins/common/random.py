"""Seeded, so that a script shows the same lights on every run."""

import random
from typing import Any

_generator = random.Random(0)


def __getattr__(name: str) -> Any:
    return getattr(_generator, name)
