"""The twin's `decode` in numpy, for a line that carries a million edges a second."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from tm18xx_host.twin.chips import Chip, Window
from tm18xx_host.twin.decoder import MEAN_OF, Frame, Span
from tm18xx_host.twin.trace import Trace


def _span(times: Any) -> Span | None:
    if not len(times):
        return None
    return Span(float(times.min()), float(times.max()), len(times), float(times.sum()))


def _only(time: float) -> Span:
    return Span(float(time), float(time), 1, float(time))


def _times(widths: Any, ones: Any, periods: Any, spread: Span | None) -> dict[str, Span]:
    spans = {"0 pulse": _span(widths.compress(~ones)), "1 pulse": _span(widths.compress(ones))}
    if spread and spread.count >= MEAN_OF:
        if spread.high > 1.25 * spread.low:  # there are pauses among them
            periods = periods[periods <= 1.25 * np.median(periods)]
        spans["bit"] = _only(periods.sum() / len(periods))
    return {name: span for name, span in spans.items() if span}


def read_frames(trace: Trace, chip: Chip, *, to_end: bool) -> Iterator[Frame]:
    """The frames on a line. The last one, which may still go on, only with `to_end`."""
    edges = np.array(trace.edges)
    skipped = int(trace.initial != chip.idle)
    starts, ends = edges[skipped::2], edges[skipped + 1 :: 2]
    if not len(ends):
        return
    gaps = np.append(starts[1:], trace.end)[: len(ends)] - ends
    lead = starts[0] - (edges[0] if skipped else trace.start)
    breaks = (np.flatnonzero(gaps[:-1] > chip.pause.high) + 1).tolist()
    for first, last in pairwise([0, *breaks, *[len(ends)] * to_end]):
        widths = ends[first:last] - starts[first:last]
        periods = starts[first + 1 : last] - starts[first : last - 1]
        ones, spread, gap = widths > chip.threshold, _span(periods), float(gaps[last - 1])
        times = _times(widths, ones, periods, spread)
        if spread:
            times["pause"] = _only(gaps[first : last - 1].max())
        if last < len(ends):
            times["reset"] = _only(gap)
        yield Frame(
            start=float(starts[first]),
            end=float(ends[last - 1]),
            bits=len(ones),
            data=np.packbits(ones).tobytes()[: len(ones) // 8],
            gap=gap,
            cut_start=bool(first == 0 and lead <= chip.pause.high),
            cut_end=last == len(ends) and gap not in Window(chip.reset.low),
            periods=spread,
            times=times,
        )
