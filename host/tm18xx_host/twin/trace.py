"""One digital line over time."""

from array import array
from bisect import bisect_right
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

    def since(self, time: float) -> "Trace":
        """The part from `time` on. An edge at that very time counts as past."""
        time = max(time, self.start)
        past = bisect_right(self.edges, time)
        return Trace(self.initial ^ (past & 1), self.edges[past:], time, self.end)

    def extend(self, sequel: "Trace") -> None:
        """Append what the same line did next."""
        self.edges += sequel.edges
        self.end = sequel.end
