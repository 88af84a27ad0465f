"""Pixels to wire bytes, and wire bytes to timed edges."""

from collections.abc import Iterable

from tm18xx_host.twin.chips import Chip
from tm18xx_host.twin.light import PerChannel, Pixel, each
from tm18xx_host.twin.trace import Trace


def wire_bytes(
    chip: Chip, pixels: Iterable[Pixel], *, order: str | None = None, current_ma: PerChannel = 6.5
) -> bytes:
    """One frame: C1 and C2 where the chip wants them, the pixels, and zeros to a whole chip."""
    channels = ["RGBW".index(letter) for letter in (order or chip.order).upper()]
    body = bytes(pixel[channel] for pixel in pixels for channel in channels)
    body += bytes(-len(body) % chip.keeps)
    if not chip.header:
        return body
    c1 = bytes(int((each(current_ma)[channel] - 6.5) / 0.5 + 0.5) for channel in channels)
    return c1 + bytes(code ^ 0xFF for code in c1) + body


def waveform(chip: Chip, frames: Iterable[bytes], *, reset: float | None = None) -> Trace:
    """The line that carries the frames, with a reset before each of them and after the last."""
    gap = chip.reset.low if reset is None else reset
    trace = Trace(chip.idle)
    now = gap
    for data in frames:
        for byte in data:
            for shift in range(7, -1, -1):
                trace.edges.extend((now, now + chip.aim[byte >> shift & 1]))
                now += chip.bit.middle
        now += gap
    trace.end = now
    return trace
