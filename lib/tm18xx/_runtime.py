"""The one place that asks which firmware this is."""

import sys

if sys.implementation.name not in ("micropython", "circuitpython"):
    raise ImportError("tm18xx runs on a board; on a PC, use `tm18xx sim`")

TYPE_CHECKING = False
if TYPE_CHECKING:
    from interfaces import load as load
else:

    def load(name: str) -> object:
        """A module from this firmware's folder. stubs/interfaces.pyi says what each one offers."""
        return __import__("tm18xx._%s.%s" % (sys.implementation.name, name), None, None, [name])


pixels = load("pixels")
transport = load("transport")
