"""What one strip draws over time, held against its `max_ma`."""

from bisect import bisect_left, bisect_right
from math import inf

from tm18xx_host.twin.chain import Chain, Draw, Supply
from tm18xx_host.twin.chips import MS

_LAG = 50 * MS  # two loops of `dither`, or a setting's way through the console
_QUEUED_FRAMES = 4  # the most that can be ahead of a picture, commands included


class Meter:
    """A picture is a loop of `frames` frames, of `frame_time` each. Times are in ns."""

    def __init__(self, chains: list[Chain], frames: int, frame_time: float) -> None:
        self._supply, self._frames = Supply(chains), frames
        self._lag = _LAG + _QUEUED_FRAMES * frame_time
        self._draws: list[Draw] = []
        self._set_at: list[float] = []
        self._limits: list[float] = []

    @property
    def peak_ma(self) -> float:
        return max((draw.ma for draw in self._draws), default=0.0)

    def follow(self, max_ma: float | None, now: float) -> None:
        self._set_at.append(now)
        self._limits.append(inf if max_ma is None else max_ma)

    def read(self) -> None:
        self._draws += [draw for draw in self._supply.take() if not draw.own_pattern]

    def warning(self) -> str | None:
        """Only a rise counts, since a lower limit leaves the LEDs alone until `show()`."""
        for index, draw in enumerate(self._draws):
            before = self._draws[max(index - self._frames, 0) : index]
            limit = self._limit(draw.time)
            if draw.ma > max([limit, *(earlier.ma for earlier in before)]) + 1e-6:
                return f"the LEDs drew {draw.ma:.0f} mA, though max_ma is {limit:g}"
        return None

    def _limit(self, time: float) -> float:
        """The highest that a frame which is latched then can have been made under."""
        first = max(bisect_left(self._set_at, time - self._lag) - 1, 0)
        end = bisect_right(self._set_at, time + self._lag)
        return max(self._limits[first:end], default=inf)  # it may be from before the strip's time
