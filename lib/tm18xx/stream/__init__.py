"""A strip as an output of show software: xLights, FPP, LedFx, Hyperion.

None of these protocols has authentication: whoever can reach the board controls the lights.
"""

from ._adalight import Adalight
from ._ddp import DDP
from ._dmx import E131, ArtNet

__all__ = ("DDP", "E131", "Adalight", "ArtNet")
