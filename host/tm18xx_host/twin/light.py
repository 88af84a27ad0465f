"""From pixels and settings to the light of each LED, by the formulas in the manual."""

from collections.abc import Iterable, Sequence
from math import ceil

Pixel = Sequence[int]  # (r, g, b) or (r, g, b, w)
PerChannel = float | Sequence[float]  # one number, or one for each of r, g, b and w


def each(value: PerChannel) -> Sequence[float]:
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
            for value, exponent in zip(pixel, each(gamma), strict=False)
        )
        for pixel in pixels
    ]
    if max_ma is None:
        return shaped
    half_ma = [ceil(2 * ma) for ma in each(channel_ma)]
    load = sum(v * weight for pixel in shaped for v, weight in zip(pixel, half_ma, strict=False))
    budget = int(max_ma) * 2 * 255
    if load <= budget:
        return shaped
    scale = 256 * budget // load
    return [tuple(value * scale // 256 for value in pixel) for pixel in shaped]
