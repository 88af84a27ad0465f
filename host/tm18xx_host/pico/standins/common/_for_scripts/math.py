"""CircuitPython's arcs give nan where MicroPython's and the host's raise."""

import math
from typing import Any

from tm18xx_host.pico.standins import current

if current().runtime == "circuitpython":

    def acos(x: float, /) -> float:
        return math.acos(x) if abs(x) <= 1 else math.nan

    def asin(x: float, /) -> float:
        return math.asin(x) if abs(x) <= 1 else math.nan


def __getattr__(name: str) -> Any:
    return getattr(math, name)
