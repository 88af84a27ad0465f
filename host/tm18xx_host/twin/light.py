"""From pixels and settings to the light of each LED, by the formulas in the manual."""

from collections.abc import Iterable, Sequence
from math import ceil

from tm18xx_host.twin.commands import Current

Pixel = Sequence[int]  # (r, g, b) or (r, g, b, w)
PerChannel = float | Sequence[float]  # one number, or one for each of r, g, b and w


def each(value: PerChannel) -> Sequence[float]:
    return value if isinstance(value, Sequence) else (value,) * 4


def levels(
    pixels: Iterable[Pixel],
    *,
    brightness: float = 1.0,
    gamma: PerChannel = 1.0,
    correction: PerChannel = 1.0,
    max_ma: float | None = None,
    channel_ma: PerChannel = 20,
) -> list[tuple[int, ...]]:
    """The PWM levels of the pixels: brightness, gamma, correction, then the power limit."""
    dim, scales = int(brightness * 256), [int(round(share, 5) * 256) for share in each(correction)]
    shaped = [
        tuple(
            round(255 * (value * dim // 256 / 255) ** round(exponent, 2)) * scale // 256
            for value, exponent, scale in zip(pixel, each(gamma), scales, strict=False)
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


def exact_light(
    pixels: Iterable[Pixel],
    *,
    brightness: float = 1.0,
    gamma: PerChannel = 1.0,
    correction: PerChannel = 1.0,
    max_ma: float | None = None,
    channel_ma: PerChannel = 20,
) -> list[tuple[float, ...]]:
    """What `hdr` and `dither` aim at, unrounded. 255 is a channel fully on at `channel_ma`."""
    light = [
        tuple(
            255 * (value / 255) ** round(exponent, 2) * brightness * share
            for value, exponent, share in zip(pixel, each(gamma), each(correction), strict=False)
        )
        for pixel in pixels
    ]
    draw = draw_ma(light, channel_ma)
    limit = 1 if max_ma is None or draw <= max_ma else max_ma / draw
    return [tuple(value * limit for value in pixel) for pixel in light]


def draw_ma(pixels: Iterable[Sequence[float]], channel_ma: PerChannel) -> float:
    currents = each(channel_ma)
    return sum(v * ma for pixel in pixels for v, ma in zip(pixel, currents, strict=False)) / 255


def lowest_ma(current: Current, set_ma: float, share: float) -> float:
    """The lowest current of a chip that still gives this share of the light at `set_ma`."""
    currents = map(current.ma, range(current.top + 1))
    return next(ma for ma in currents if ma >= set_ma * share - 1e-9)


def whiten(pixels: Iterable[Pixel]) -> list[tuple[int, ...]]:
    """`auto_white`: white takes over what r, g and b have in common, until it is full."""
    whitened: list[tuple[int, ...]] = []
    for red, green, blue, white in pixels:
        common = min(red, green, blue, 255 - white)
        whitened.append((red - common, green - common, blue - common, white + common))
    return whitened
