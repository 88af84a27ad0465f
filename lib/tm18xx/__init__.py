"""TM1804, TM1809, TM1812 and TM1814 LED strips on the RP2040 and RP2350, by PIO and DMA."""

from ._chips import TM1804, TM1809, TM1812, TM1814

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__version__ = "1.0.0"
__all__ = ("TM1804", "TM1809", "TM1812", "TM1814")


def __getattr__(name: str) -> "Any":
    # These take no memory until they are asked for.
    if name == "Matrix":
        from ._matrix import Matrix

        return Matrix
    if name == "Timing":
        from ._timing import Timing

        return Timing
    if name in ("compat", "effects", "stream"):  # the firmwares ask here before they import
        return __import__("tm18xx." + name, None, None, [name])
    raise AttributeError(name)
