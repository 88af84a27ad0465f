"""What the readers have in common: channels that collect edges, and the choice among them."""

import re
from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from tm18xx_host.console import plain
from tm18xx_host.errors import UserError
from tm18xx_host.twin.trace import Trace

MOST_EDGES = 50_000_000
MOST_BYTES = 2 << 30  # of samples, unpacked
NS_IN = {"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1.0, "ps": 1e-3, "fs": 1e-6}

Floats = NDArray[np.float64]
# Where a sample rate comes from. "rows" is a file with a timed row for every sample, and "grid" a
# guess from the edges. Edges that this project recorded are "exact", and have no rate.
RateSource = Literal["file", "rows", "option", "grid", "unknown", "exact"]


@dataclass(frozen=True)
class Request:
    """What the user says of a file, and where to tell how much of it has been read."""

    channel: str | None = None
    sample_rate: float | None = None
    progress: Callable[[float], None] = lambda done: None


@dataclass(frozen=True)
class Stretches:
    """Parts of a line, in ns, and the volts that it got to in each."""

    starts: Floats
    ends: Floats
    volts: Floats

    def only(self, chosen: NDArray[np.bool_]) -> "Stretches":
        return Stretches(self.starts[chosen], self.ends[chosen], self.volts[chosen])


@dataclass(frozen=True)
class Volts:
    """What only an oscilloscope sees. Each pair has the low level's first, then the high one's."""

    low: float
    high: float
    stretches: tuple[Stretches, Stretches]  # from edge to edge
    runts: tuple[Stretches, Stretches]  # the line set off for that level, and turned back
    between: Callable[[float, float], tuple[Floats, Floats]]  # the times and volts of a stretch


@dataclass
class Capture:
    """One channel of a file."""

    channel: str
    trace: Trace
    sample_rate: float | None = None  # in Hz
    rate_source: RateSource = "exact"
    resolution: float = 0.0  # by how many ns a measured time may be off
    rate_rounding: float = 0.0  # by what share the file may have rounded its sample interval
    volts: Volts | None = None
    facts: dict[str, str] = field(default_factory=dict)  # what a VCD of this project says

    def set_rate(self, rate: float | None, source: RateSource) -> None:
        self.sample_rate, self.rate_source = rate, source if rate else "unknown"
        self.resolution = 1e9 / rate if rate else 0.0


def parse_rate(text: str) -> float | None:
    """A sample rate such as "24 MHz", "24M", "1e+08Hz" or "2,5 MS/s", in Hz."""
    match = re.fullmatch(
        r"\s*(\d{1,12}(?:[.,]\d*)?(?:e\+?\d\d?)?)\s*([kmg]?)(?:hz|sa?/s|sps)?\s*", text.lower()
    )
    if not match:
        return None
    rate = float(match[1].replace(",", ".")) * 1000.0 ** " kmg".index(match[2] or " ")
    return rate if 1e-3 < rate < 1e15 else None


def needed_rate(stated: float | None, request: Request) -> tuple[float, RateSource]:
    """The rate of a file whose samples have no times."""
    if stated:
        return stated, "file"
    if request.sample_rate:
        return request.sample_rate, "option"
    raise UserError("it does not state its sample rate: give it with --sample-rate")


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise UserError(
            f"its samples take {size / 2**30:.1f} GiB or more, and the limit is "
            f"{MOST_BYTES >> 30} GiB: record for a shorter time"
        )


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f"'{plain(name)}'" for name in names)


def matching(names: Sequence[str], wanted: str | None) -> list[int]:
    """The channels that the user may mean."""
    indices = list(range(len(names)))
    if wanted is None:
        return indices
    same = [i for i in indices if names[i] == wanted]
    alike = [i for i in indices if names[i].casefold() == wanted.strip().casefold()]
    if not alike + same:
        raise UserError(f"it has no channel '{plain(wanted)}', only {quoted(names)}")
    return same or alike


class Channels:
    """Collects the edges of the `wanted` channel, or, if that is None, of all."""

    def __init__(self, names: Sequence[str], wanted: str | None) -> None:
        if not names:
            raise UserError("it has no digital channel")
        self._names = names
        self.indices = matching(names, wanted)
        self.traces: dict[int, Trace] = {}
        self._gaps: dict[int, float] = {}
        self._room = MOST_EDGES

    def _list(self, indices: Sequence[int]) -> str:
        return quoted(self._names[index] for index in indices)

    def note(self, index: int, time: float, level: int | None) -> None:
        """The channel is at `level` at `time`. None starts a stretch that was not recorded."""
        trace = self.traces.get(index)
        if level is None:
            if trace:
                self._gaps.setdefault(index, time)
        elif trace is None:
            self.traces[index] = Trace(level, start=time)
        elif level != trace.final:
            if trace.edges and trace.edges[-1] == time:
                trace.edges.pop()  # there and back in no time
            else:
                self._count(1)
                trace.edges.append(time)

    def add_edges(self, index: int, times: Floats) -> None:
        self._count(len(times))
        self.traces[index].edges += array("d", times.tobytes())

    def add_samples(self, index: int, levels: NDArray[Any], first: int, period: float) -> None:
        """The levels of consecutive samples, from the one numbered `first` on."""
        if len(levels):
            self.note(index, first * period, int(levels[0]))
            self.add_edges(
                index, (np.flatnonzero(levels[1:] != levels[:-1]) + first + 1.0) * period
            )

    def _count(self, edges: int) -> None:
        self._room -= edges
        if self._room < 0:
            raise UserError(
                f"it has over {MOST_EDGES:,} edges: name one channel with --channel, "
                "or record for a shorter time"
            )

    def active(self) -> int:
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
        return active[0]

    def choose(self, end: float) -> Capture:
        """The active channel, in a recording that stops at `end`."""
        index = self.active()
        trace = self.traces[index]
        trace.end = self._gaps.get(index, end)
        if index in self._gaps and trace.edges[-1] > trace.end:
            raise UserError(
                f"the recording of {self._list([index])} has a gap, which would look like a fault: "
                "export a stretch without one"
            )
        return Capture(self._names[index], trace)
