"""What a strip is made to show."""

from dataclasses import dataclass
from typing import NamedTuple

from tm18xx_host.twin.chips import Chip

DIM = 40
# A chip of the other polarity reads each bit as its opposite, perhaps one bit late. To a TM1829,
# black is then the command for its highest current and its test mode. A packet that starts with
# this level, or with DIM, is no command either way.
GLOW = 2
# The line rests this long after each step. A TM1814 starts its own pattern after 0.45 s.
DARK_SECONDS = 0.2


class Signal(NamedTuple):
    """What one class sends. `chip` is its record."""

    chip: Chip
    inverted: bool = False

    @property
    def idle(self) -> int:
        return self.chip.idle ^ self.inverted


class Step(NamedTuple):
    """A frame of `size` bytes, dark but for those at `lit`. It shows, and then a dark one does."""

    size: int
    lit: tuple[int, ...]
    seconds: float
    level: int = DIM


@dataclass(frozen=True)
class Scene:
    """Steps that repeat until the question is answered.

    A chip of the other polarity sees no reset between frames, and would pass them further and
    further along the strip. `both_resets` gives it one before each step.
    """

    signal: Signal
    steps: tuple[Step, ...]
    keep_alive: bool = False
    both_resets: bool = False
    lead_seconds: float = 0.001  # before each step, the line rests or `keep_alive` repeats black
    glow: int = 0  # what every third byte has in the place of black
    order: str = ""  # with this pixel_order, the bytes are r, g, b[, w]; else they are the wire's
