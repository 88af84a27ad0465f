"""What the readers have in common: channels that collect edges, and the choice among them."""

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field

from tm18xx_host.console import plain
from tm18xx_host.errors import UserError
from tm18xx_host.twin.trace import Trace

MOST_EDGES = 50_000_000
NS_IN = {"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1.0, "ps": 1e-3, "fs": 1e-6}


@dataclass
class Capture:
    """One channel of a file."""

    channel: str
    trace: Trace
    sample_rate: float | None = None  # in Hz; None where the edges are exact
    facts: dict[str, str] = field(default_factory=dict)  # what a VCD of this project says

    @property
    def resolution(self) -> float:
        """By how many ns a measured time may be off."""
        return 1e9 / self.sample_rate if self.sample_rate else 0.0


def parse_rate(text: str) -> float | None:
    """A sample rate such as "24 MHz", "24M" or "2,5 MS/s", in Hz."""
    match = re.fullmatch(
        r"\s*(\d{1,12}(?:[.,]\d*)?(?:e\d)?)\s*([kmg]?)(?:hz|sa?/s)?\s*", text.lower()
    )
    if not match:
        return None
    return float(match[1].replace(",", ".")) * 1000 ** " kmg".index(match[2] or " ") or None


class Channels:
    """Collects the edges of the `wanted` channel, or, if that is None, of all."""

    def __init__(self, names: Sequence[str], wanted: str | None) -> None:
        if not names:
            raise UserError("it has no digital channel")
        self._names = names
        self.indices = list(range(len(names)))
        if wanted is not None:
            same = [i for i in self.indices if names[i] == wanted]
            alike = [i for i in self.indices if names[i].casefold() == wanted.strip().casefold()]
            self.indices = same or alike
            if not self.indices:
                listed = self._list(range(len(names)))
                raise UserError(f"it has no channel '{plain(wanted)}', only {listed}")
        self.traces: dict[int, Trace] = {}
        self._room = MOST_EDGES

    def _list(self, indices: Sequence[int]) -> str:
        return ", ".join(f"'{plain(self._names[index])}'" for index in indices)

    def note(self, index: int, time: float, level: int) -> None:
        """The channel is at `level` at `time`."""
        trace = self.traces.get(index)
        if trace is None:
            self.traces[index] = Trace(level, start=time)
        elif level != trace.final:
            if trace.edges and trace.edges[-1] == time:
                trace.edges.pop()  # there and back in no time
            else:
                self._count(1)
                trace.edges.append(time)

    def add_edges(self, index: int, edges: "array[float]") -> None:
        self._count(len(edges))
        self.traces[index].edges += edges

    def _count(self, edges: int) -> None:
        self._room -= edges
        if self._room < 0:
            raise UserError(
                f"it has over {MOST_EDGES:,} edges: name one channel with --channel, "
                "or record for a shorter time"
            )

    def choose(self, end: float) -> Capture:
        """The one channel that carries pulses."""
        if not self.traces:
            raise UserError("it has no samples: it may be truncated")
        active = [index for index, trace in sorted(self.traces.items()) if len(trace.edges) > 1]
        if not active:
            raise UserError(f"there is no pulse on {self._list(self.indices)}")
        if len(active) > 1:
            raise UserError(
                f"choose one of its active channels with --channel: {self._list(active)}"
            )
        trace = self.traces[active[0]]
        trace.end = end
        return Capture(self._names[active[0]], trace)
