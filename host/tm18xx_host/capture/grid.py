"""The sample rate of a file that lists times: stated, given, or guessed from the edges' grid."""

from collections.abc import Sequence

import numpy as np

from tm18xx_host.capture.model import Capture, Request
from tm18xx_host.twin.trace import Trace

MOMENTS = 2000  # as many times are enough to see a grid
_RATES = sorted(
    {*range(100, 1000, 100), *range(1000, 500_001, 1000), 1250, 2500, 3125, 6250, 12_500}
)


def settle_rate(
    capture: Capture,
    request: Request,
    *,
    stated: float | None,
    of_rows: float | None = None,
    digit: float = 0.0,
    moments: Sequence[float] = (),
) -> None:
    """Give a capture its rate and its resolution.

    The file's times are rounded to `digit` ns. `moments` are times at which any channel changes.
    """
    if stated and not (of_rows and of_rows < 0.9 * stated):  # an export may skip samples
        capture.set_rate(stated, "file")
    elif of_rows:
        capture.set_rate(of_rows, "rows")
    elif request.sample_rate:
        capture.set_rate(request.sample_rate, "option")
    else:
        capture.set_rate(_grid_rate(capture.trace, digit, moments), "grid")
    if digit > 1.01 * max(capture.resolution, 1):
        capture.resolution = digit


def _grid_rate(trace: Trace, digit: float, moments: Sequence[float]) -> float | None:
    """The lowest usual rate, in Hz, that could have given these edges. None if they look exact."""
    edges = np.array(trace.edges[:MOMENTS])
    others = [time for time in moments if edges[0] < time < edges[-1]]
    times = np.concatenate((edges, others)) - edges[0]
    slack = max(digit, 0.01) * 1.001
    # A waveform that was computed and not sampled may lie on a round grid too, such as 125 ns.
    # But its 0s and 1s never waver, which leaves it with at most four different short times.
    intervals = np.sort(np.diff(edges))
    intervals = intervals[intervals < 3000]
    wavers = np.count_nonzero(np.diff(intervals) > 2 * slack) >= 4
    for khz in _RATES:
        period = 1e6 / khz
        if period < 4 * slack:
            break
        if np.abs(times - np.round(times / period) * period).max() <= slack:
            odd = period > 16 and not period.is_integer()  # so few times fit finer ones by chance
            return khz * 1e3 if wavers or period > 125 or odd else None
    return None
