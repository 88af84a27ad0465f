"""Volts to edges: a line's two levels, and the times at which it goes from one to the other."""

from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from tm18xx_host.capture.model import Channels, Floats, Stretches, Volts
from tm18xx_host.twin.trace import Trace

_BINS = 4096
_SPIKES = 20  # the most samples that may lie beyond either level without moving the middle
_LEAST_SWING = 0.25  # volts: 3.3 V still shows through a probe that is set ten times too low
_HYSTERESIS = 0.2  # of the swing, to either side of the middle
_FEWEST_SAMPLES = 3  # fewer may all lie on a pulse's edges
_SHORTEST_RUNT = 40  # ns
# Where in a stretch its volts are read: after any overshoot, and up to the top of a slow rise.
_LOOKS = np.array([0.5, 0.65, 0.8, 0.9, 0.96])


def _median(values: Floats, counts: Floats) -> float:
    order = np.argsort(values)
    return float(values[order][np.searchsorted(np.cumsum(counts[order]), counts.sum() / 2)])


class Slicer:
    """`blocks` gives a channel's times and volts, anew at each call. ±inf is over the range."""

    def __init__(self, blocks: Callable[[], Iterator[tuple[Floats, Floats]]]) -> None:
        self._blocks = blocks
        self._least, self._most, self._over = inf, -inf, 0
        for _, volts in blocks():
            finite = volts[np.isfinite(volts)]
            self._least = float(finite.min(initial=self._least))
            self._most = float(finite.max(initial=self._most))
            self._over += len(volts) - len(finite)
        self.low = self.high = self._noise = self._quantum = 0.0
        self._rarer = 0.0  # how many samples the rarer level has
        self.resolution = 0.0  # by how many ns a time from edge to edge may be off
        self._runts = [np.empty((3, 0))]  # the start, the end and the side that each came from
        if self._most - self._least >= _LEAST_SWING:
            self._find_levels()

    def _clipped(self) -> Iterator[tuple[Floats, Floats]]:
        return ((times, volts.clip(self._least, self._most)) for times, volts in self._blocks())

    def _find_levels(self) -> None:
        """Each level is the median of the samples on its side, so overshoot does not count."""
        counts, sums = np.zeros(_BINS), np.zeros(_BINS)
        for _, volts in self._clipped():
            bins = ((volts - self._least) * ((_BINS - 1) / (self._most - self._least))).astype(int)
            counts += np.bincount(bins, minlength=_BINS)
            sums += np.bincount(bins, volts, minlength=_BINS)
        values, counts = sums[counts > 0] / counts[counts > 0], counts[counts > 0]
        spikes = min(_SPIKES, counts.sum() // 200)
        ends = np.searchsorted(np.cumsum(counts), (spikes + 1, counts.sum() - spikes))
        low, high = values[ends]
        if low == high:
            low, high = values[0], values[-1]
        for _ in range(3):
            sides = (values < (low + high) / 2, values >= (low + high) / 2)
            low, high = (_median(values[side], counts[side]) for side in sides)
        self.low, self.high = float(low), float(high)
        self._quantum = float(np.diff(values).min())  # the scope's own step, or more
        self._rarer = min(counts[side].sum() for side in sides)
        # The standard deviation, from the median one, on the side that slow edges blur less.
        self._noise = 1.48 * min(
            _median(np.abs(values[side] - level), counts[side])
            for side, level in zip(sides, (low, high), strict=True)
        )

    @property
    def _is_over_range(self) -> bool:
        return self._over > self._rarer / 2

    def describe(self) -> str:
        """Why the channel may have no pulses."""
        if self._is_over_range:
            return "it is over the scope's range: choose a larger one"
        if self._least == inf:
            return "empty"
        is_unsteady = _LEAST_SWING <= self.high - self.low < 4 * self._noise
        why = ", with no two steady levels: noise, or edges that are too slow" * is_unsteady
        return f"{self._least:.2f} to {self._most:.2f} V{why}"

    def slice(self, channels: Channels, index: int) -> None:
        """Pass the edges on. A channel that has only noise, or no known levels, has none.

        An edge counts once the line is well past the middle, so ringing and noise make none. Its
        time is that of the last crossing of the middle before then, between two samples.
        """
        swing, middle = self.high - self.low, (self.low + self.high) / 2
        if swing < max(_LEAST_SWING, 4 * self._noise) or self._is_over_range:
            return
        side = 0  # -1 or 1: the level that the line was last at
        left_at = inf  # and when
        before = np.empty((2, 0))  # the last sample of the previous block
        pending = np.zeros((3, 1))  # the time, the span and the step of the latest crossing
        for block in self._clipped():
            times, volts = np.concatenate((before, block), axis=1)
            before, offset = np.array([times[-1:], volts[-1:]]), volts - middle
            at = np.flatnonzero((offset[1:] > 0) != (offset[:-1] > 0))
            spans, steps = times[at + 1] - times[at], offset[at + 1] - offset[at]
            found = (times[at] - spans * offset[at] / steps, spans, np.abs(steps))
            crossings = np.concatenate((pending, found), axis=1)
            pending = crossings[:, -1:]
            settled = np.flatnonzero(np.abs(offset) > _HYSTERESIS * swing)
            if not len(settled):
                continue
            sides = np.sign(offset[settled])
            if not side:
                side = sides[0]
                channels.note(index, float(times[settled[0]]), int(side > 0))
            changes = np.diff(sides, prepend=side)
            left = np.append(left_at, times[settled[:-1]])
            was_away = left < times[np.maximum(settled - 1, 0)]
            is_runt = was_away & (changes == 0) & (times[settled] - left >= _SHORTEST_RUNT)
            self._runts.append(np.stack((left, times[settled], sides))[:, is_runt])
            turns, side, left_at = np.flatnonzero(changes), sides[-1], times[settled[-1]]
            arrivals, departures = settled[turns], settled[np.maximum(turns - 1, 0)]
            edges, spans, steps = crossings[:, np.searchsorted(at, arrivals)]
            if len(edges):
                channels.add_edges(index, edges)
                # Noise makes single steps steep, so the slope is also taken across the hysteresis.
                across = times[arrivals] - times[departures] - spans
                ns_a_volt = np.maximum(spans / steps, across / (2 * _HYSTERESIS * swing))
                self.resolution = max(self.resolution, self._doubt(spans, steps, ns_a_volt))

    def volts(self, trace: Trace) -> Volts:
        """The levels of the line that `slice` has made this trace of."""
        edges = np.frombuffer(trace.edges)
        starts, ends, sides = np.concatenate(self._runts, axis=1)
        # Where noise alone reaches the hysteresis, nothing can be told from it.
        clear = 5 * self._noise < (0.5 - _HYSTERESIS) * (self.high - self.low)

        def stretches(level: int) -> Stretches:
            first = int(trace.initial == level)
            return self._reached(edges[first:-1:2], edges[first + 1 :: 2], level)

        def runts(level: int) -> Stretches:
            chosen = clear & ((sides < 0) == level)
            return self._reached(starts[chosen], ends[chosen], level)

        both = (stretches(0), stretches(1)), (runts(0), runts(1))
        return Volts(self.low, self.high, *both, self._between)

    def _reached(self, starts: Floats, ends: Floats, level: int) -> Stretches:
        """How near to a level the line got in each stretch that has enough samples to tell."""
        lengths, best = ends - starts, np.fmax if level else np.fmin
        reached = np.full(len(starts), np.nan)
        for times, volts in self._clipped() if len(starts) else ():
            step = (times[-1] - times[0]) / max(len(times) - 1, 1)
            part = slice(np.searchsorted(ends, times[0]), np.searchsorted(starts, times[-1]))
            looks = starts[part, None] + lengths[part, None] * _LOOKS
            seen = best.reduce(np.interp(looks, times, volts, np.nan, np.nan), axis=1)
            seen[lengths[part] < _FEWEST_SAMPLES * step] = np.nan
            reached[part] = best(reached[part], seen)
        return Stretches(starts, ends, reached).only(~np.isnan(reached))

    def _between(self, start: float, end: float) -> tuple[Floats, Floats]:
        parts = [np.stack((t, v))[:, (start <= t) & (t <= end)] for t, v in self._blocks()]
        times, volts = np.concatenate(parts, axis=1)
        return times, volts

    def _doubt(self, spans: Floats, steps: Floats, ns_a_volt: Floats) -> float:
        """An edge that fits between two samples may be anywhere there. A slower one is placed well,
        but for the noise on it and the steps in which volts are measured.
        """
        steepness = np.minimum(steps / (self.high - self.low), 1)
        placing = float((spans * np.maximum(steepness**2, 0.1)).max())
        noise = (6 * self._noise + self._quantum) * float(np.median(ns_a_volt))
        return min(placing + noise, max(float(spans.max()), noise))
