"""Waveforms for chips of other revisions."""

from ._checks import number, refuse
from ._waveform import Rate, dividers_q8, refusal


class Timing:
    """The waveform for a chip of another revision.

    :param zero_ns: the pulse of a 0 bit, as (shortest, longest), or one number for +-25 ns
    :param one_ns: the pulse of a 1 bit, likewise
    :param bit_ns: the time from one pulse to the next, which is met within 2%
    :param reset_us: the shortest idle time that makes the chips latch
    """

    TM1809_REV01_800: "Timing"
    TM1809_REV01_400: "Timing"

    def __init__(
        self,
        zero_ns: "float | tuple[float, float]",
        one_ns: "float | tuple[float, float]",
        bit_ns: float = 1250,
        reset_us: float = 200,
    ) -> None:
        self.bit_ns = round(number("bit_ns", bit_ns, 200, 20_000))
        self.zero_ns = _window("zero_ns", zero_ns, 1, self.bit_ns)
        self.one_ns = _window("one_ns", one_ns, self.zero_ns[1] + 1, self.bit_ns)
        # With the driver's margin, the longest reset stays inside the TM1814's 20 ms.
        self.reset_us = round(number("reset_us", reset_us, 10, 17_000))


def _splits(timing: Timing) -> "list[tuple[int, int, int]]":
    """The ways that PIO's delays can divide a bit, as `Rate.cycles`. The best is first."""
    aims, bit_ns = (sum(timing.zero_ns) // 2, sum(timing.one_ns) // 2), timing.bit_ns
    ways = []
    for bit in range(5, 99):
        zero, one = ((aim * bit + bit_ns // 2) // bit_ns for aim in aims)
        if 1 <= zero <= 32 and 1 <= (one - zero) <= 32 and 3 <= (bit - one) <= 34:
            miss = max(abs(n * bit_ns // bit - aim) for n, aim in zip((zero, one), aims))
            # Within 8 ns, fewer cycles are better: they still fit if the clock is lowered.
            ways.append((miss // 8, bit, zero, one))
    return [(zero, one, bit) for _, bit, zero, one in sorted(ways)]


def rate_for(timing: object, hz: int) -> Rate:
    """The record that a strip with this timing uses in the place of its chip's."""
    if not isinstance(timing, Timing):
        refuse("timing", "a Timing or None", timing, TypeError)
    rate = Rate(
        zero_ns=timing.zero_ns, one_ns=timing.one_ns, bit_ns=timing.bit_ns, reset_us=timing.reset_us
    )
    for rate.cycles in _splits(timing):
        for _ in dividers_q8(rate, hz):
            return rate
    raise refusal(rate, hz)


def _window(name: str, pulse: object, low: int, high: int) -> "tuple[int, int]":
    if not isinstance(pulse, (tuple, list)):
        middle = round(number(name, pulse, low + 25, high - 25))
        return middle - 25, middle + 25
    if len(pulse) != 2:
        refuse(name, "one number or (shortest, longest)", pulse)
    shortest = round(number(name, pulse[0], low, high))
    return shortest, round(number(name, pulse[1], shortest, high))


# TM1809 Rev.01 (2011) gives each bit's low time the window of the other bit's high time. So a
# bit lasts as long as a 0 pulse and a 1 pulse together, whatever the name of the rate.
Timing.TM1809_REV01_800 = Timing((250, 390), (530, 670), 920, 24)
Timing.TM1809_REV01_400 = Timing((450, 750), (1050, 1350), 1800, 24)
