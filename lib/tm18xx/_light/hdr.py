"""`hdr` and `dither`: gamma first, then shares of light, and one rounding at the end.

A level counts in 1/256 here, and a share in 1/65536. It is all done in integers, so every firmware
gets the same bytes, and at show() in small ones, which take no heap.

A loop of k frames shows light in k-ths of a level. A frame adds up each channel's k-ths along the
strip, and gives a whole level to the pixel at which they fill one. The frames start that sum at
0 to k - 1. So over the loop each pixel gets just its own light, neighbours take turns, and for any
picture the total of a channel differs by at most one level from frame to frame.
"""

from array import array

from micropython import const

from .._runtime import load
from .levels import LINEAR, LOAD_OF_A_MA, in_steps, limit, once_each, weights

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from interfaces import Table, Writable

    from .._frame import Layout
    from .._record import Current
    from .._settings import Settings
    from .._waveform import Waveform

_loops = load("hdr")
_FULL = const(255 << 8)
_WHOLE = const(1 << 16)
_STEPS = const(100_000)  # of brightness and of correction
_NEAREST = const(128)
_DOWN = const(0)
_TOTAL_BITS = const(21)  # the most that `_share_of` takes
_LOOP_US = const(20_000)  # 50 Hz
_SPREAD = (0, 4, 2, 6, 1, 5, 3, 7)  # the frames by their starting sums: a pixel's turns lie apart


def plan_loop(waveform: "Waveform", bits: int, pwm_us: int) -> int:
    """How many frames a loop gets. This lengthens the gap until a frame outlasts the chip's PWM."""
    short_us = pwm_us + pwm_us // 50 - waveform.frame_us(bits)  # with the divider's 2%
    if short_us > 0:
        waveform.gap += waveform.turns(1000 * short_us) + 1
    return max(1, min(len(_SPREAD), _LOOP_US // waveform.frame_us(bits)))


def fine_curve(hundredths: int) -> "array[int]":
    """256 * 255 * (level / 255) ** gamma, for every level.

    A board's floats are too short for that. So each value comes from the one above it, times
    (1 - 1 / level) ** gamma as a binomial series, with 14 bits to spare.
    """
    curve, value = array("H", bytes(512)), _FULL << 14
    for level in range(255, 0, -1):
        curve[level] = value + (1 << 13) >> 14
        term, power = value if level > 1 else 0, 0
        while term:
            below = LINEAR * (power + 1) * level
            term = (term * (LINEAR * power - hundredths) + below // 2) // below
            value += term
            power += 1
        value = max(value, 0)
    return curve


def _share_of(value: int, share: int) -> int:
    """`value * share >> 16`, without a big integer on the way."""
    return value * (share >> 8) + (value * (share & 255) >> 8) >> 8


def _lower(current: "Current", code: int, share: int) -> "tuple[int, int]":
    """The lowest code that can give this share of the light, and the share that is left."""
    # Currents count in 1 / (2 * top) mA, in which every step is whole.
    low, step = int(2 * current.low_ma) * current.top, int(2 * (current.high_ma - current.low_ma))
    light = (low + code * step) * share
    code = max(0, -((low * _STEPS**2 - light) // (step * _STEPS**2)))
    return code, light // (low + code * step)


class HdrRenderer:
    def __init__(self, layout: "Layout", frames: int) -> None:
        self._layout, self._frames = layout, frames
        self._turns = [frame for frame in _SPREAD if frame < frames]
        self._curves: "dict[int, array[int]]" = {}
        self._tables: "dict[tuple[int, int], Table]" = {}
        self._made_for = -1
        # Levels on their way to several strands. One strand's go straight into the frame.
        self._staged = [bytearray(layout.size) for _ in range(frames * (layout.strands > 1))]

    def configure(self, settings: "Settings") -> "list[int]":
        chip, order = settings.chip, settings.order
        brightness = int(settings.brightness * _STEPS + 0.5)
        shares = [brightness * each for each in in_steps(settings.correction, _STEPS, order)]
        codes, currents = settings.codes[:], settings.currents[:]
        if chip.header and chip.current:
            # Where RGBW pixels lie across RGB chips, every output gets every colour in turn.
            most = max(shares) if len(order) != len(chip.order) else 0
            for at, share in enumerate(shares):
                codes[at], left = _lower(chip.current, codes[at], most or share)
                shares[at] = left * share // most if most else left
                currents[at] = chip.current.ma(codes[at])
        shares = [share * _WHOLE // _STEPS**2 for share in shares]

        gammas = in_steps(settings.gamma, LINEAR, order)
        self._curves = once_each(gammas, fine_curve, self._curves)
        keys = list(zip(gammas, shares))
        self._tables = once_each(keys, lambda _: _loops.Table(self._frames), self._tables)
        self._recipes = [(table, self._curves[g], s) for (g, s), table in self._tables.items()]
        self._channels = [self._tables[key] for key in keys]
        self._channel_curves = [self._curves[gamma] for gamma in gammas]
        self._made_for = -1
        self._set_budget(settings.max_ma, weights(currents), shares)
        return codes

    def _set_budget(self, max_ma: "int | None", loads: "list[int]", shares: "list[int]") -> None:
        """Choose a unit of load that keeps every sum small, and work out the limits in it."""
        n, frames = self._layout.size // len(loads), self._frames
        self._shift = 0
        while n * _FULL >> self._shift >> _TOTAL_BITS:
            self._shift += 1
        most = max(loads)
        self._gains = [-(-full * share // most) for full, share in zip(loads, shares)]
        unit = most << self._shift
        self._ma_of_a_unit = unit / (256 * LOAD_OF_A_MA)
        self._budget = None
        if max_ma is not None:
            budget, level = 256 * LOAD_OF_A_MA * max_ma, 256 * sum(loads)
            # A frame's total may lie up to a level above the loop's mean, and rounding to the
            # nearest may add half a step to every pixel.
            above = level * (frames - 1) // frames + (frames > 1)
            self._budget = min(max(budget - above, 0) // unit, 1 << 29)
            self._with_room = min((budget - above - n * level // (2 * frames) - 1) // unit, 1 << 29)

    def _load(self, pixels: bytearray) -> int:
        """Of the exact light, rounded up."""
        load, step = 0, len(self._gains)
        for at in range(step):
            curve = self._channel_curves[at]
            total = _loops.total(at, pixels, curve, self._layout.size, step, self._shift)
            load -= _share_of(-total, self._gains[at])
        return load

    def estimate_ma(self, pixels: bytearray) -> float:
        load = self._load(pixels)
        return (load if self._budget is None else min(load, self._budget)) * self._ma_of_a_unit

    def render(self, pixels: bytearray, bodies: "Sequence[Writable]") -> None:
        scale, rounding = _WHOLE, _NEAREST
        if self._budget is not None and (load := self._load(pixels)) > self._with_room:
            scale, rounding = limit(load, self._budget, 16), _DOWN
        if self._made_for != scale << 8 | rounding:
            self._made_for = -1
            for table, curve, share in self._recipes:
                table.fill(curve, _share_of(share, scale), rounding)
            self._made_for = scale << 8 | rounding
        _loops.shade(self._staged or bodies, self._turns, pixels, self._channels)
        for frame in range(len(self._staged)):
            _loops.lay_out(bodies[frame], self._staged[frame], self._layout.strands)
