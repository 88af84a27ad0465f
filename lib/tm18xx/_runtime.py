"""The one place that asks which firmware this is."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def load(name: str) -> "Any":
    """A module from this firmware's folder. Both folders offer the same ones."""
    return __import__("tm18xx._%s.%s" % (sys.implementation.name, name), None, None, [name])


if sys.implementation.name not in ("micropython", "circuitpython"):
    raise ImportError("tm18xx runs on a board; on a PC, use `tm18xx sim`")

pixels = load("pixels")
transport = load("transport")
