"""What an eye makes of a strip: one picture of a loop of frames, and the steps that it can tell."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from tm18xx_host.twin.chips import Chip
from tm18xx_host.twin.light import each, exact_light, levels, lowest_ma

Pixel = tuple[float, ...]
_FEWEST_STEPS = 16


class Eye:
    """`settings` are as the spy reports them. A loop has `frames` frames. Times are in ns."""

    def __init__(
        self, chip: Chip, hdr: bool, frames: int, settings: dict[str, Any], now: float
    ) -> None:
        self.frames = frames
        self._chip, self._hdr = chip, hdr
        self._times, self._settings = [now], [settings]

    def follow(self, settings: dict[str, Any], now: float) -> None:
        self._times.append(now)
        self._settings.append(settings)

    def close(self, now: float) -> None:
        self.follow(self._settings[-1], now)

    @property
    def dims(self) -> bool:
        """Whether the last settings could make a low level black."""
        return bool(self._settings[-1]["brightness"] < 1 or self._settings[-1]["gamma"] != 1)

    def see(
        self, frames: Sequence[Sequence[Pixel]], currents_ma: Sequence[float], time: float
    ) -> list[Pixel]:
        if not self._hdr:
            return list(frames[0])
        light = np.mean(frames, axis=0)
        if currents_ma:
            settings = self._settings[max(bisect_right(self._times, time) - 1, 0)]
            light *= np.divide(currents_ma, each(settings["current_ma"])[: len(currents_ma)])
        return [tuple(pixel) for pixel in light.round(4).tolist()]

    def warning(self) -> str | None:
        """If the settings that held longest are too coarse. A fade may pass through any."""
        held: Counter[int] = Counter()
        first: dict[str, int] = {}
        for index, (start, end) in enumerate(pairwise(self._times)):
            if self._settings[index]["brightness"]:
                held[first.setdefault(repr(self._settings[index]), index)] += int(end - start)
        if not held:
            return None
        settings = self._settings[held.most_common(1)[0][0]]
        steps = self._steps(settings)
        if steps >= _FEWEST_STEPS:
            return None
        remedy = "dither=True, which goes beyond hdr" if self._hdr else "hdr=True, or dither=True"
        return (
            f"brightness {settings['brightness']:g} with gamma {settings['gamma']} leaves {steps} "
            f"of the 256 steps of light. Try {remedy if self.frames == 1 else 'more brightness'}"
        )

    def _steps(self, settings: dict[str, Any]) -> int:
        """In the channel that has most: one that `correction` turns off is off on purpose."""
        shape = {name: settings[name] for name in ("brightness", "gamma", "correction")}
        ramp = [(level,) * 3 for level in range(256)]
        if not self._hdr:
            return max(len(set(channel)) for channel in zip(*levels(ramp, **shape), strict=True))
        gains, current = [1.0] * 3, self._chip.current
        if current and self._chip.header:
            pairs = zip(each(settings["current_ma"]), each(shape["correction"]), strict=False)
            gains = [ma / lowest_ma(current, ma, shape["brightness"] * c) for ma, c in pairs][:3]
        steps = (np.array(exact_light(ramp, **shape)) * gains * self.frames).round()
        return max(len(set(channel)) for channel in steps.T)
