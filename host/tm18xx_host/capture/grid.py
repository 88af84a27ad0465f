"""The sample rate of a file that does not state it, from the grid that its edges lie on."""

import numpy as np

from tm18xx_host.twin.trace import Trace

_EDGES = 2000
_RATES = sorted(
    {*range(100, 1000, 100), *range(1000, 500_001, 1000), 1250, 2500, 3125, 6250, 12_500}
)


def infer_rate(trace: Trace, unit: float) -> float | None:
    """The rate in Hz, or None for exact edges. Times in the file are rounded to `unit` ns."""
    times = np.array(trace.edges[:_EDGES])
    times -= times[0]
    slack = max(unit, 0.01) * 1.001
    # A waveform that was computed and not sampled may lie on a round grid too, such as 125 ns.
    # But its 0s and 1s never waver, which leaves it with at most four different short times.
    intervals = np.sort(np.diff(times))
    intervals = intervals[intervals < 3000]
    wavers = np.count_nonzero(np.diff(intervals) > 2 * slack) >= 4
    for khz in _RATES:
        period = 1e6 / khz
        if period < 4 * slack:
            break
        if np.abs(times - np.round(times / period) * period).max() <= slack:
            if wavers or period > 125 or not period.is_integer():
                return khz * 1e3
            break
    return 1e9 / unit if unit > 1 else None
