"""Edges to frames, with every time held against a chip's windows."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, count, pairwise
from operator import not_, sub
from statistics import fmean, median

from tm18xx_host.twin.chips import Chip, Window
from tm18xx_host.twin.trace import Trace

_DIGITS = bytes.maketrans(b"\0\1", b"01")
MEAN_OF = 16  # the fewest periods whose mean counts as a frame's bit time


@dataclass(frozen=True)
class Span:
    """The shortest and the longest of some measured times, their number and their sum."""

    low: float
    high: float
    count: int
    total: float

    @classmethod
    def of(cls, times: Sequence[float]) -> "Span | None":
        return cls(min(times), max(times), len(times), sum(times)) if times else None

    def __or__(self, other: "Span") -> "Span":
        low, high = min(self.low, other.low), max(self.high, other.high)
        return Span(low, high, self.count + other.count, self.total + other.total)

    def within(self, window: Window) -> bool:
        return self.low in window and self.high in window


@dataclass(frozen=True)
class Frame:
    """A run of pulses between two idle stretches that are too long to be pauses."""

    start: float  # the first pulse begins
    end: float  # the last pulse ends
    bits: int
    data: bytes  # the whole bytes among the bits
    gap: float  # idle time after the last pulse, as far as the trace goes
    cut_start: bool  # the trace begins too late to show that this is the frame's first bit
    cut_end: bool  # the trace ends before the reset does
    periods: Span | None  # every bit period, pauses included
    times: dict[str, Span]  # what is held against `windows`


def windows(chip: Chip) -> dict[str, Window]:
    """The window for each key of `Frame.times`. "bit" is a frame's mean period without pauses."""
    return {
        "0 pulse": chip.zero,
        "1 pulse": chip.one,
        "bit": chip.bit,
        "pause": chip.pause,
        "reset": chip.reset,
    }


def decode(trace: Trace, chip: Chip) -> Iterator[Frame]:
    """The frames on a line. A pulse that either end of the trace cuts is left out."""
    skipped = int(trace.initial != chip.idle)
    ends = trace.edges[skipped + 1 :: 2]
    starts = trace.edges[skipped::2]
    if not ends:
        return
    idle_from = trace.edges[0] if skipped else trace.start
    idle_until = starts.pop() if len(starts) > len(ends) else trace.end
    idles = array("d", map(sub, starts[1:], ends))
    breaks = compress(count(1), map(float(chip.pause.high).__lt__, idles))
    for first, last in pairwise([0, *breaks, len(ends)]):
        final = last == len(ends)
        gap = idle_until - ends[-1] if final else idles[last - 1]
        yield _measure(
            chip,
            starts[first:last],
            ends[first:last],
            idles[first : last - 1],
            gap,
            cut_start=first == 0 and starts[0] - idle_from <= chip.pause.high,
            final=final,
        )


def _measure(
    chip: Chip,
    starts: Sequence[float],
    ends: Sequence[float],
    idles: Sequence[float],
    gap: float,
    *,
    cut_start: bool,
    final: bool,
) -> Frame:
    widths = list(map(sub, ends, starts))
    ones = bytes(map(chip.threshold.__lt__, widths))
    whole = len(ones) // 8
    data = int(b"0" + ones[: 8 * whole].translate(_DIGITS), 2).to_bytes(whole, "big")
    periods = list(map(sub, starts[1:], starts))
    spread = Span.of(periods)
    times = {
        "0 pulse": Span.of(list(compress(widths, map(not_, ones)))),
        "1 pulse": Span.of(list(compress(widths, ones))),
        "bit": Span.of(
            [_mean_period(periods, spread)] if spread and len(periods) >= MEAN_OF else []
        ),
        "pause": Span.of([max(idles)] if idles else []),
        # Only a following frame shows how long a reset was.
        "reset": Span.of([] if final else [gap]),
    }
    return Frame(
        start=starts[0],
        end=ends[-1],
        bits=len(ones),
        data=data,
        gap=gap,
        cut_start=cut_start,
        cut_end=final and gap not in Window(chip.reset.low),
        periods=spread,
        times={name: span for name, span in times.items() if span},
    )


def _mean_period(periods: list[float], spread: Span) -> float:
    if spread.high > 1.25 * spread.low:
        longest = 1.25 * median(periods)
        periods = [period for period in periods if period <= longest]
    return fmean(periods)


def merge_times(measured: Iterable[dict[str, Span]]) -> dict[str, Span]:
    """The extremes of several frames' `times`."""
    merged: dict[str, Span] = {}
    for times in measured:
        for name, span in times.items():
            merged[name] = merged[name] | span if name in merged else span
    return merged
