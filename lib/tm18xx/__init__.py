"""Titan Micro LED strips on the RP2040 and RP2350, by PIO and DMA."""

from ._chips import TM1804, TM1809, TM1812, TM1814

__version__ = "1.2.0"
__all__ = ("TM1804", "TM1809", "TM1812", "TM1814")

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._family import *  # noqa: F403
    from ._timing import Timing as Timing
    from ._views.matrix import Matrix as Matrix
    from ._views.remap import Remap as Remap
    from ._views.rgbcct import RGBCCT as RGBCCT
    from ._views.segment import Segment as Segment


def __getattr__(name: str) -> object:
    # These take no memory until they are asked for.
    if name in ("compat", "effects", "lamp", "stream"):  # the firmwares ask here before they import
        return __import__("tm18xx." + name, None, None, [name])
    if name.startswith("TM"):
        home = "_family"
    elif name == "Timing":
        home = "_timing"
    elif name in ("Matrix", "RGBCCT", "Remap", "Segment"):
        home = "_views." + name.lower()
    else:
        raise AttributeError(name)
    return getattr(__import__("tm18xx." + home, None, None, [name]), name)
