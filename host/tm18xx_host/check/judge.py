"""Holds a capture against a chip, allowing for what its sample rate cannot show."""

from dataclasses import dataclass, field

from tm18xx_host.capture.model import Capture
from tm18xx_host.twin.chips import Chip, Window
from tm18xx_host.twin.decoder import MEAN_OF, Frame, Span, decode, merge_times, windows

_USUAL_MHZ = (10, 16, 24, 25, 50, 100, 125, 200, 250, 400, 500, 1000)


def judge_time(span: Span, window: Window, error: float) -> str:
    """One of ok, fail and unsure, for times that were each measured less than `error` off."""
    if span.low - error in window and span.high + error in window:
        return "ok"
    if not error or span.low + error <= window.low or span.high - error >= window.high:
        return "fail"
    return "unsure"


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

    def _error(self, name: str) -> float:
        return self.capture.resolution / (MEAN_OF if name == "bit" else 1)

    def verdicts(self) -> dict[str, str]:
        """One for each measured time."""
        allowed = windows(self.chip)
        # No pause is too short, however coarse the samples.
        allowed["pause"] = Window(float("-inf"), allowed["pause"].high)
        return {
            name: judge_time(span, allowed[name], self._error(name))
            for name, span in self.times.items()
        }

    @property
    def readable(self) -> bool:
        """Whether there are enough samples to tell any 0 from any 1."""
        return self.capture.resolution <= (self.chip.one.low - self.chip.zero.high) / 2

    def rate_needed(self) -> float:
        """A usual sample rate, in Hz, that would settle the times that are unsure."""
        period = (self.chip.zero.high - self.chip.zero.low) / 4
        for name, verdict in self.verdicts().items():
            if verdict == "unsure" and self.readable:
                span, window = self.times[name], windows(self.chip)[name]
                mean = span.total / span.count
                # A reading can be a sample off, and must then be a sample clear of the limit.
                period = min(period, abs(mean - window.low) / 2, abs(mean - window.high) / 2)
        fast = (
            mhz for mhz in _USUAL_MHZ if 1e3 / mhz <= period and 1e3 / mhz < self.capture.resolution
        )
        return 1e6 * next(fast, max(_USUAL_MHZ[-1], 2e3 / self.capture.resolution))
