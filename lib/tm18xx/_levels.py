"""The arithmetic of gamma and of the power limit. It gives the same bytes on any firmware."""

from ._checks import per_channel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence


def _curve(hundredths: int) -> bytearray:
    """round(255 * (level / 255) ** gamma), for every level."""
    curve = bytearray(256)
    gamma = hundredths / 100
    for level in range(1, 256):
        exact = 255 * (level / 255) ** gamma
        below = int(exact)
        if abs(exact - below - 0.5) > 0.002:
            round_up = exact - below > 0.5
        else:  # too close for a board's short floats: raise both sides to the 100th power
            round_up = (2 * below + 1) ** 100 * 255**hundredths <= 510**100 * level**hundredths
        curve[level] = below + round_up
    return curve


def curves(gamma: "float | Sequence[float]", order: str) -> "list[bytearray | None]":
    """A curve for each channel in the order of the wire, or None where gamma is 1."""
    steps = [round(100 * each) for each in per_channel("gamma", gamma, 0.1, 5, order)]
    made = {step: _curve(step) for step in set(steps) if step != 100}
    return [made.get(step) for step in steps]


def limit(load: int, max_ma: "int | None") -> int:
    """The factor, in 1/256, that brings a load within `max_ma`.

    A load is the sum of every level times its channel's weight, which is the channel's current
    in half milliamps. So 510 of it make a milliamp.
    """
    if max_ma is None or load <= max_ma * 510:
        return 256
    # 256 * budget // load, by long division: the product would be a big integer, on the heap.
    scale, rest = 0, max_ma * 510
    for _ in range(8):
        scale *= 2
        if rest >= load - rest:
            scale += 1
            rest -= load - rest
        else:
            rest *= 2
    return scale
