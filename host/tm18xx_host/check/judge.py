"""Holds a capture against a chip, allowing for what its sample rate cannot show."""

from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tm18xx_host.capture.model import Capture, Floats
from tm18xx_host.twin.chips import Chip, Window
from tm18xx_host.twin.decoder import MEAN_OF, Frame, Span, decode, merge_times, windows
from tm18xx_host.twin.faults import valid_header

_SLACK = 1e-3  # ns, for the rounding of floats
_USUAL_MHZ = (10, 16, 24, 25, 50, 100, 125, 200, 250, 400, 500, 1000)
_IN_STEP = 64  # samples: if so many in a row can miss the same part of a bit, any number can


def excess(times: Any, window: Window) -> Any:
    """By how much a time, or each of an array, lies outside a window. Negative if inside."""
    return np.maximum(window.low - times, times - window.high)


def is_wrong(outside: Any, error: float) -> Any:
    """Whether an `excess` proves a fault, if times were measured less than `error` off."""
    return outside >= error - _SLACK if error > _SLACK else outside > _SLACK


def judge_time(span: Span, window: Window, error: float) -> str:
    """One of ok, fail and unsure, for times that were each measured less than `error` off."""
    outside = max(window.low - span.low, span.high - window.high)
    if outside + error <= _SLACK:
        return "ok"
    return "fail" if is_wrong(outside, error) else "unsure"


def longest_blur(part: float, bit: float, step: float) -> float:
    """For how long samples `step` apart can all fall in the first `part` of successive bits."""
    phases = np.linspace(0, part, 200, endpoint=False)[:, None] + step * np.arange(_IN_STEP)
    run = int((phases % bit < part - _SLACK).cumprod(axis=1).sum(axis=1).max())
    return inf if run == _IN_STEP else run * step


@dataclass
class Measurement:
    """A capture, decoded as one chip would."""

    capture: Capture
    chip: Chip
    frames: list[Frame] = field(init=False)
    times: dict[str, Span] = field(init=False)

    def __post_init__(self) -> None:
        self.frames = list(decode(self.capture.trace, self.chip))
        self.times = merge_times(frame.times for frame in self.frames)

    @cached_property
    def pulses(self) -> tuple[Floats, Floats]:
        """When each whole pulse starts, and how long it is."""
        trace = self.capture.trace
        edges = np.frombuffer(trace.edges)[int(trace.initial != self.chip.idle) :]
        ends = edges[1::2]
        starts = edges[::2][: len(ends)]
        return starts, ends - starts

    def of_kind(self, name: str, widths: Floats) -> NDArray[np.bool_]:
        """Which of these pulses the chip reads as a "0 pulse", or as a "1 pulse"."""
        ones = widths > self.chip.threshold
        return ones if name == "1 pulse" else ~ones

    def shows_start(self, frame: Frame) -> bool:
        """Whether a frame's first bit seems to be in the capture, even if its reset is not."""
        trace, chip = self.capture.trace, self.chip
        if not frame.cut_start:
            return True
        idle_from = trace.start if trace.initial == chip.idle else trace.edges[0]
        if frame.start - idle_from > 2 * chip.aim[2]:
            return True
        if chip.header:
            return bool(valid_header(frame, chip))
        return frame.gap > 2 * chip.aim[2] and frame.bits % (8 * chip.keeps) == 0

    def error(self, name: str) -> float:
        """By how many ns one of `times` may be off."""
        return self.capture.resolution / (MEAN_OF if name == "bit" else 1)

    @cached_property
    def longest_one(self) -> float:
        """How long a 1 pulse may seem, where the samples miss the gaps between several."""
        chip = self.chip
        if self.sees_every_pulse:
            return chip.one.high
        blur = longest_blur(chip.one.high, chip.aim[2], self.capture.resolution)
        return max(chip.one.high, blur) if blur < inf else chip.one.high

    def wrong_pulses(self, widths: Floats) -> NDArray[np.bool_]:
        """Which of these pulses are neither a 0 nor a 1, nor some 1s whose gaps were missed."""
        chip, one = self.chip, Window(self.chip.one.low, self.longest_one)
        outside = np.minimum(excess(widths, chip.zero), excess(widths, one))
        return np.asarray(is_wrong(outside, self.capture.resolution))

    def is_wrong_bit(self, means: Span) -> bool:
        """Missed pulses make the bits seem longer, but never shorter."""
        if self.sees_every_pulse:
            return judge_time(means, self.chip.bit, self.error("bit")) == "fail"
        return judge_time(means, Window(self.chip.bit.low), self.capture.resolution) == "fail"

    def is_wrong_reset(self, frame: Frame) -> bool:
        """Whether the line idles after this frame for a time that no pause and no reset has."""
        if "reset" not in frame.times:
            return False
        if self._unseen and frame.gap - self._unseen <= self.chip.pause.high:
            return False
        allowed = Window(self.chip.reset.low, self.chip.reset.high + self._unseen)
        return judge_time(frame.times["reset"], allowed, self.capture.resolution) == "fail"

    @cached_property
    def _unseen(self) -> float:
        """How much longer an idle time may seem, for the 0s that were missed on both sides."""
        if self.sees_every_pulse:
            return 0.0
        bit, step = self.chip.aim[2], self.capture.resolution
        return 2 * (longest_blur(bit - self.chip.zero.low, bit, step) + step)

    def verdicts(self) -> dict[str, str]:
        """One for each measured time."""
        if not self.readable:
            return {name: "fail" if self._is_wrong(name) else "unsure" for name in self.times}
        allowed = windows(self.chip)
        # No pause is too short, however coarse the samples.
        allowed["pause"] = Window(-inf, allowed["pause"].high)
        return {
            name: judge_time(span, allowed[name], self.error(name))
            for name, span in self.times.items()
        }

    def _is_wrong(self, name: str) -> bool:
        if name == "bit":
            return self.is_wrong_bit(self.times[name])
        if name == "reset":
            return any(map(self.is_wrong_reset, self.frames))
        widths = self.pulses[1]
        return name != "pause" and bool(self.wrong_pulses(widths[self.of_kind(name, widths)]).any())

    @property
    def readable(self) -> bool:
        """Whether there are enough samples to tell any 0 from any 1."""
        return self.capture.resolution <= (self.chip.one.low - self.chip.zero.high) / 2

    @property
    def sees_every_pulse(self) -> bool:
        """Whether no right pulse, and no gap after one, can fall between two samples."""
        chip, bit = self.chip, self.chip.aim[2]
        shortest_gap = chip.bit.low - chip.one.high
        # With fewer than five samples to a bit, its longer periods would be taken for pauses.
        return self.capture.resolution <= min(chip.zero.low, shortest_gap, bit / 5)

    def rate_needed(self) -> float:
        """A usual sample rate, in Hz, that would settle the times that are unsure."""
        period = (self.chip.zero.high - self.chip.zero.low) / 4
        for name, verdict in self.verdicts().items():
            if verdict == "unsure" and self.readable:
                span, window = self.times[name], windows(self.chip)[name]
                mean = span.total / span.count
                # A reading can be a sample off, and must then be a sample clear of the limit.
                period = min(period, abs(mean - window.low) / 2, abs(mean - window.high) / 2)
        now = max((self.capture.sample_rate or 0) / 1e6, 1e3 / self.capture.resolution)
        fast = (mhz for mhz in _USUAL_MHZ if 1e3 / mhz <= period and mhz > 1.001 * now)
        return 1e6 * next(fast, max(_USUAL_MHZ[-1], 2 * now))
