"""One digital line over time."""

from array import array
from dataclasses import dataclass, field


@dataclass
class Trace:
    """A line that is at `initial` at time `start` and toggles at each edge, until `end` (ns)."""

    initial: int
    edges: "array[float]" = field(default_factory=lambda: array("d"))
    start: float = 0.0
    end: float = 0.0

    @property
    def final(self) -> int:
        """The level after the last edge."""
        return self.initial ^ (len(self.edges) & 1)
