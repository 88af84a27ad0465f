"""`hdr` and `dither`: gamma first, then shares of light, and one rounding at the end.

It is all done in integers, so every firmware gets the same bytes, and once it is set up in small
ones, which take no heap.

A loop of k frames shows light in k-ths of a level. A frame adds up each channel's k-ths along the
strip, and gives a whole level to the pixel at which they fill one. The frames start that sum at
0 to k - 1. So over the loop each pixel gets just its own light, neighbours take turns, and for any
picture the total of a channel differs by at most one level from frame to frame.
"""

from array import array

from micropython import const

from .._runtime import load
from .dimmer import Dimmer
from .levels import DRAW_OF_A_MA, LINEAR, STEPS, in_steps, limit, once_each

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Sequence

    from interfaces import Table, Writable

    from .._frame import Layout
    from .._settings import Settings

_loops = load("hdr")
_FULL_Q8 = const(255 << 8)
_ONE_Q16 = const(1 << 16)
_NEAREST_Q8 = const(128)  # what is added before a shift, to round
_DOWN_Q8 = const(0)
_TOTAL_BITS = const(21)  # the most that `_share_of` takes
_AMPLE = const(1 << 29)  # a budget that no draw reaches
_SPREAD = (0, 4, 2, 6, 1, 5, 3, 7)  # the frames by their starting sums: a pixel's turns lie apart


def fine_curve(hundredths: int) -> "array[int]":
    """255 * (level / 255) ** gamma in 1/256, for every level.

    A board's floats are too short for that. So each value comes from the one above it, times
    (1 - 1 / level) ** gamma as a binomial series, with 14 bits to spare.
    """
    curve_q8, value_q22 = array("H", bytes(512)), _FULL_Q8 << 14
    for level in range(255, 0, -1):
        curve_q8[level] = (value_q22 + (1 << 13)) >> 14
        term_q22, power = value_q22 if level > 1 else 0, 0
        while term_q22:
            below = LINEAR * (power + 1) * level
            term_q22 = (term_q22 * (LINEAR * power - hundredths) + below // 2) // below
            value_q22 += term_q22
            power += 1
        value_q22 = max(value_q22, 0)
    return curve_q8


def _share_of(value: int, share_q16: int) -> int:
    """`(value * share_q16) >> 16`, without a big integer on the way."""
    return (value * (share_q16 >> 8) + ((value * (share_q16 & 255)) >> 8)) >> 8


class _Shade:
    """The table of the channels that are set alike. It is filled again only when it has to be."""

    def __init__(self, curve_q8: "array[int]", frames: int) -> None:
        self.curve_q8 = curve_q8
        self.table: "Table" = _loops.Table(frames)
        self._filled_for: "int | None" = None

    def aim(self, share_q16: int, rounding_q8: int) -> None:
        both = (share_q16 << 8) | rounding_q8
        if both != self._filled_for:
            self._filled_for = None  # in case of a Ctrl-C
            self.table.fill(self.curve_q8, share_q16, rounding_q8)
            self._filled_for = both


class HdrRenderer:
    """To keep every sum small, a draw counts in coarser units here than in levels.py: one is
    `(max(weights) << _shift) / 256` of those. So do `_budget`, which is `max_ma`, and `_with_room`,
    the draw up to which levels may be rounded to the nearest.
    """

    def __init__(
        self, layout: "Layout", frames: int, settings: "Settings", before: "HdrRenderer | None"
    ) -> None:
        self._layout, self._frames, self._max_ma = layout, frames, settings.max_ma
        self._frame_order = [frame for frame in _SPREAD if frame < frames]
        self._dimmer = Dimmer(settings)
        order = settings.order
        gammas = in_steps(settings.gamma, LINEAR, order)
        self._curves: "dict[int, array[int]]" = before._curves if before else {}
        self._curves = curves = once_each(gammas, fine_curve, self._curves)
        corrections = in_steps(settings.correction, STEPS, order)
        keys = list(zip(gammas, corrections, settings.codes or [0] * len(order)))
        self._known: "dict[tuple[int, int, int], _Shade]" = before._known if before else {}
        self._known = once_each(keys, lambda key: _Shade(curves[key[0]], frames), self._known)
        self._shades = [self._known[key] for key in keys]
        self._tables = [shade.table for shade in self._shades]
        # Levels on their way to several strands. One strand's go straight into the frame.
        self._staged: "list[bytearray]" = before._staged if before else []
        if layout.strands > 1 and not before:
            self._staged = [bytearray(layout.size) for _ in range(frames)]
        self._n, self._shift = layout.size // len(order), 0
        while (self._n * _FULL_Q8) >> (self._shift + _TOTAL_BITS):
            self._shift += 1
        self._gains_q16 = [0] * len(order)  # from a channel's total to its draw
        self._budget = self._with_room = _AMPLE

    def dim(self, brightness_q28: int) -> "list[int]":
        dimmer = self._dimmer
        self._aimed_at: "int | None" = None  # the limit and the rounding of the tables
        dimmer.dim(brightness_q28)
        weights, shares_q16, gains_q16 = dimmer.weights, dimmer.shares_q16, self._gains_q16
        most = total = 0
        for weight in weights:  # max() and sum() would allocate
            total += weight
            if weight > most:
                most = weight
        for at in range(len(weights)):
            gains_q16[at] = -(-weights[at] * shares_q16[at] // most)
        if self._max_ma is not None:
            # A frame's total may lie up to a level above the loop's mean, and rounding to the
            # nearest may add half a step to every pixel.
            frames, level_q8 = self._frames, total << 8
            above_q8 = level_q8 * (frames - 1) // frames + (1 if frames > 1 else 0)
            rounded_q8 = self._n * level_q8 // (2 * frames) + 1
            self._budget = max(self._units_left(self._max_ma, above_q8, most), 0)
            self._with_room = self._units_left(self._max_ma, above_q8 + rounded_q8, most)
        return dimmer.codes

    def _units_left(self, max_ma: int, draw_q8: int, most: int) -> int:
        """What a limit leaves beside a draw. It divides first, to stay in small integers."""
        ma_q8 = DRAW_OF_A_MA << 8
        units = (max_ma // most) * ma_q8 + ((max_ma % most) * ma_q8 - draw_q8) // most
        return min(units >> self._shift, _AMPLE)

    def _draw(self, pixels: bytearray) -> int:
        """Of the exact light, rounded up."""
        draw, step, size = 0, len(self._shades), self._layout.size
        for at in range(step):
            total = _loops.total(at, pixels, self._shades[at].curve_q8, size, step, self._shift)
            draw -= _share_of(-total, self._gains_q16[at])
        return draw

    def estimate_ma(self, pixels: bytearray) -> float:
        unit_q8 = max(self._dimmer.weights) << self._shift
        return min(self._draw(pixels), self._budget) * (unit_q8 / (DRAW_OF_A_MA << 8))

    def render(self, pixels: bytearray, bodies: "Sequence[Writable]") -> None:
        limit_q16, rounding_q8 = _ONE_Q16, _NEAREST_Q8
        if self._max_ma is not None and (draw := self._draw(pixels)) > self._with_room:
            limit_q16, rounding_q8 = limit(draw, self._budget, 16), _DOWN_Q8
        if self._aimed_at != ((limit_q16 << 8) | rounding_q8):
            self._aim(limit_q16, rounding_q8)
        _loops.shade(self._staged or bodies, self._frame_order, pixels, self._tables)
        if self._staged:
            self._lay_out(bodies)

    def _aim(self, limit_q16: int, rounding_q8: int) -> None:
        self._aimed_at = None  # in case of a Ctrl-C
        for at in range(len(self._shades)):
            self._shades[at].aim(_share_of(self._dimmer.shares_q16[at], limit_q16), rounding_q8)
        self._aimed_at = (limit_q16 << 8) | rounding_q8

    def _lay_out(self, bodies: "Sequence[Writable]") -> None:
        for frame in range(len(bodies)):
            _loops.lay_out(bodies[frame], self._staged[frame], self._layout.strands)
