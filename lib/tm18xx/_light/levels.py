"""The arithmetic of gamma and of the power limit. It gives the same bytes on any firmware."""

from micropython import const

from .._checks import per_channel

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Callable, Sequence, TypeVar

    from .._settings import Settings

    _Key = TypeVar("_Key")
    _Made = TypeVar("_Made")

LINEAR = 100  # a gamma of 1, in hundredths
STEPS = 100_000  # of a correction, and under hdr of a brightness
# A draw is the sum of every level times its channel's weight, which is the channel's current in
# half milliamps, rounded up.
DRAW_OF_A_MA = 2 * 255


def once_each(
    keys: "Sequence[_Key]", make: "Callable[[_Key], _Made]", known: "dict[_Key, _Made]"
) -> "dict[_Key, _Made]":
    """Channels that are set alike share a table, and one that is `known` is not made again."""
    return {key: known[key] if key in known else make(key) for key in set(keys)}


def in_steps(value: object, steps: int, order: str) -> "list[int]":
    """A setting that has been checked, as whole steps for each channel on the wire.

    The firmwares' floats differ in their last bits. Decimal steps hide that.
    """
    return [round(steps * each) for each in per_channel("", value, 0, 5, order)]


def weights(currents: "Sequence[float]") -> "list[int]":
    """In half milliamps, rounded up."""
    return [-int(-2 * ma // 1) for ma in currents]


def shapes(settings: "Settings") -> "list[tuple[int, int]]":
    """For each channel: its gamma in hundredths, and its correction in 1/256."""
    gammas = in_steps(settings.gamma, LINEAR, settings.order)
    corrections = in_steps(settings.correction, STEPS, settings.order)
    return [(gamma, (steps << 8) // STEPS) for gamma, steps in zip(gammas, corrections)]


def curve(hundredths: int) -> bytes:
    """round(255 * (level / 255) ** gamma), for every level."""
    if hundredths == LINEAR:
        return bytes(range(256))
    levels, gamma = bytearray(256), hundredths / 100
    for level in range(1, 256):
        exact = 255 * (level / 255) ** gamma
        below = int(exact)
        if abs(exact - below - 0.5) > 0.002:
            round_up = (exact - below) > 0.5
        else:  # too close for a board's short floats: raise both sides to the 100th power
            round_up = ((2 * below + 1) ** 100 * 255**hundredths) <= (510**100 * level**hundredths)
        levels[level] = below + round_up
    return bytes(levels)


def limit(draw: int, budget: int, bits: int = 8) -> int:
    """The factor that brings a draw within a budget, where `1 << bits` stands for 1."""
    if draw <= budget:
        return 1 << bits
    # By long division: `budget << bits` would be a big integer, on the heap.
    factor = 0
    for _ in range(bits):
        factor *= 2
        if budget >= (draw - budget):
            factor += 1
            budget -= draw - budget
        else:
            budget *= 2
    return factor


def limited_ma(draw: int, max_ma: "int | None") -> float:
    limit_q8 = 256 if max_ma is None else limit(draw, max_ma * DRAW_OF_A_MA)
    return draw * limit_q8 / (256 * DRAW_OF_A_MA)
