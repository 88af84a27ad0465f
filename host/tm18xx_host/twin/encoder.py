"""Pixels to wire bytes, and wire bytes to timed edges."""

from collections.abc import Iterable, Sequence
from math import ceil

from tm18xx_host.twin.chips import Chip
from tm18xx_host.twin.trace import Trace

Pixel = Sequence[int]  # (r, g, b) or (r, g, b, w)
PerChannel = float | Sequence[float]  # one number, or one for each of r, g, b and w


def _each(value: PerChannel) -> Sequence[float]:
    return value if isinstance(value, Sequence) else (value,) * 4


def levels(
    pixels: Iterable[Pixel],
    *,
    brightness: float = 1.0,
    gamma: PerChannel = 1.0,
    max_ma: float | None = None,
    channel_ma: PerChannel = 20,
) -> list[tuple[int, ...]]:
    """The PWM levels of the pixels: brightness, then gamma, then the power limit."""
    dim = int(brightness * 256)
    shaped = [
        tuple(
            round(255 * (value * dim // 256 / 255) ** round(exponent, 2))
            for value, exponent in zip(pixel, _each(gamma), strict=False)
        )
        for pixel in pixels
    ]
    if max_ma is None:
        return shaped
    half_ma = [ceil(2 * ma) for ma in _each(channel_ma)]
    load = sum(v * weight for pixel in shaped for v, weight in zip(pixel, half_ma, strict=False))
    budget = int(max_ma) * 2 * 255
    if load <= budget:
        return shaped
    scale = 256 * budget // load
    return [tuple(value * scale // 256 for value in pixel) for pixel in shaped]


def wire_bytes(
    chip: Chip, pixels: Iterable[Pixel], *, order: str | None = None, current_ma: PerChannel = 6.5
) -> bytes:
    """One frame: C1 and C2 where the chip wants them, the pixels, and zeros to a whole chip."""
    channels = ["RGBW".index(letter) for letter in (order or chip.order).upper()]
    body = bytes(pixel[channel] for pixel in pixels for channel in channels)
    body += bytes(-len(body) % chip.keeps)
    if not chip.header:
        return body
    c1 = bytes(int((_each(current_ma)[channel] - 6.5) / 0.5 + 0.5) for channel in channels)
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
