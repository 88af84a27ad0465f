"""One kind of fault in a capture: what it is, how often it comes, and where."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass

import numpy as np

from tm18xx_host.check.judge import Measurement


@dataclass(frozen=True)
class Place:
    """A stretch of the line, in ns."""

    start: float
    end: float
    frame: int  # from 1, as frames are listed
    pixel: int | None  # from 0; None in a header, between frames, or if bits before it are missing
    part: str  # in words, to follow the frame

    def __str__(self) -> str:
        return f"frame {self.frame}{self.part}, at {self.start / 1e6:.3f} ms"


@dataclass(frozen=True)
class Fault:
    cause: str
    place: Place | None = None  # None for a fault of the whole line
    count: int = 1
    among: str = ""  # what was counted, such as "80 such pulses"
    chosen: str = "worst"  # which of them `place` is

    def __str__(self) -> str:
        if not self.place:
            return self.cause
        if self.among:
            how_many = f"{self.count} of {self.among}"
        else:
            how_many = "Once" if self.count == 1 else f"{self.count} times"
        which = f" the {self.chosen}" if self.count > 1 else ""
        return f"{self.cause}. {how_many},{which} in {self.place}"


class Locator:
    """Finds places. `paused` are the frames, by index, that go on in the next after a pause."""

    def __init__(self, measured: Measurement, paused: set[int]) -> None:
        self._measured, self._paused = measured, paused

    def _pulse(self, time: float) -> int:
        return int(np.searchsorted(self._measured.pulses[0], time))

    def _pixel(self, index: int, bit: int) -> tuple[int | None, str]:
        frames, chip = self._measured.frames, self._measured.chip
        if not self._measured.sees_every_pulse:
            return None, ""
        while index - 1 in self._paused:
            index -= 1
            bit += frames[index].bits
        if not self._measured.shows_start(frames[index]):
            return None, ", whose start is cut off"
        if bit < 8 * chip.header:
            return None, ", the header"
        pixel = (bit - 8 * chip.header) // (8 * len(chip.order))
        return pixel, f", pixel {pixel}"

    def bits(self, index: int, bits: range) -> Place:
        """Some of a frame's bits."""
        starts, widths = self._measured.pulses
        first = self._pulse(self._measured.frames[index].start)
        last = first + bits[-1]
        span = float(starts[first + bits[0]]), float(starts[last] + widths[last])
        return Place(*span, index + 1, *self._pixel(index, bits[0]))

    def pulse(self, number: int) -> Place:
        """One of `Measurement.pulses`."""
        frames, time = self._measured.frames, self._measured.pulses[0][number]
        index = bisect_right(frames, time, key=lambda frame: frame.start) - 1
        bit = number - self._pulse(frames[index].start)
        return self.bits(index, range(bit, bit + 1))

    def stretch(self, start: float, end: float) -> Place | None:
        """Any part of the line, in the frame that it belongs to. None if there is no frame."""
        frames, pause = self._measured.frames, self._measured.chip.pause.high
        if not frames:
            return None
        index = min(bisect_left(frames, start - pause, key=lambda f: f.end), len(frames) - 1)
        bit = max(self._pulse(start) - self._pulse(frames[index].start), 0)
        return Place(float(start), float(end), index + 1, *self._pixel(index, bit))

    def idle_before(self, index: int, bit: int) -> Place:
        """The idle time before one of a frame's bits, or, past its last, before the next frame."""
        starts, widths = self._measured.pulses
        frame = self._measured.frames[index]
        after = self._pulse(frame.start) + bit
        span = float(starts[after - 1] + widths[after - 1]), float(starts[after])
        if bit == frame.bits and index not in self._paused:
            return Place(*span, index + 1, None, "'s reset")
        return Place(*span, index + 1, *self._pixel(index, bit))
