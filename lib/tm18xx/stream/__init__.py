"""A strip as an output of show software: xLights, FPP, LedFx, Hyperion, QLC+.

None of these protocols has authentication: whoever can reach the board controls the lights.
"""

import gc

from micropython import const

from ._adalight import Adalight
from ._artnet import ArtNet
from ._ddp import DDP
from ._e131 import E131

__all__ = ("DDP", "E131", "Adalight", "ArtNet")

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._node import Node as Node


def __getattr__(name: str) -> object:
    # It takes no memory, and needs no network, until it is asked for.
    if name != "Node":
        raise AttributeError(name)
    gc.collect()  # see `Node.__init__`
    node = __import__("tm18xx.stream._node", None, None, [name]).Node
    gc.collect()
    return node
