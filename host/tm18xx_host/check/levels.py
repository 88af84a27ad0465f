"""What only an oscilloscope shows: how high and how low the line gets."""

from collections.abc import Iterator

import numpy as np

from tm18xx_host.capture.model import Volts
from tm18xx_host.check.fault import Fault, Locator
from tm18xx_host.check.judge import Measurement
from tm18xx_host.console import counted
from tm18xx_host.twin.chips import Chip, find_chip

_MOST_VOLTS = 7.0  # the sheets' absolute limit of the supply
_LEAST_VOLTS = -0.5
_CLIPPED = 0.1  # of the swing: a short pulse that ends so far from a long one is no matter of noise
_SLOW = (
    "A slow level shifter, such as one with pull-up resistors, clips the shortest first: "
    "use a 74AHCT125, and keep the cable short"
)


def _noun(chip: Chip, level: int) -> str:
    return "gap" if level == chip.idle else "pulse"


def runts(measured: Measurement) -> Iterator[Fault]:
    """Pulses that turn back before they make an edge. Ringing is shorter, a floating pin longer."""
    chip, volts = measured.chip, measured.capture.volts
    for level, found in enumerate(volts.runts if volts else ()):
        lengths = found.ends - found.starts
        found = found.only((chip.zero.low / 3 <= lengths) & (lengths <= 2 * chip.aim[2]))
        if volts and len(found.starts):
            cause = (
                f"{_noun(chip, level)}s fall short of the threshold, and bits are lost: they "
                f"turn back at {np.median(found.volts):.2f} V, where the others reach "
                f"{(volts.low, volts.high)[level]:.2f} V. {_SLOW}"
            )
            place = Locator(measured, set()).stretch(found.starts[0], found.ends[0])
            yield Fault(cause, place, len(found.starts), chosen="first")


def about_levels(measured: Measurement) -> Iterator[Fault]:
    """Warnings: a chip may well take a level that its sheet does not promise to."""
    chip, volts = measured.chip, measured.capture.volts
    if not volts or chip.idle != find_chip(chip.name, chip.khz).idle:
        return  # the chips do not see what a probe before an inverting shifter does
    if volts.low < _LEAST_VOLTS:
        cure = "check the probe's ground, and use DC coupling"
        yield Fault(f"the low level is {volts.low:.2f} V: {cure}")
    elif volts.high > _MOST_VOLTS:
        yield Fault(
            f"the high level is {volts.high:.2f} V, more than a {chip.name} survives: check the "
            "scope's setting for the probe, 1x or 10x"
        )
    else:
        yield from _weakest(measured, volts, 1) or _high_level(chip, volts.high)
        yield from _weakest(measured, volts, 0) or _low_level(chip, volts.low)


def _high_level(chip: Chip, high: float) -> Iterator[Fault]:
    if round(high, 2) < chip.logic_high:
        cure = "Put a level shifter, such as a 74AHCT125, before the strip"
        if high < 1:
            cure = "Check the scope's setting for the probe, 1x or 10x"
        yield Fault(
            f"the high level is {high:.2f} V, under the {chip.logic_high:g} V that a "
            f"{chip.name} needs. {cure}"
        )


def _low_level(chip: Chip, low: float) -> Iterator[Fault]:
    if round(low, 2) > chip.logic_low:
        yield Fault(
            f"the low level is {low:.2f} V, over the {chip.logic_low:g} V that a {chip.name} "
            "allows. Join the controller's ground to the strip's, with a short, thick wire"
        )


def _weakest(measured: Measurement, volts: Volts, level: int) -> list[Fault]:
    """The stretches at a level that miss the chip's limit, unless the level as a whole does."""
    chip, found = measured.chip, volts.stretches[level]
    limit, sign = (chip.logic_high, 1) if level else (chip.logic_low, -1)
    margins = sign * (found.volts.round(2) - limit)
    if not (margins < 0).any() or any(runts(measured)):
        return []
    lengths = found.ends - found.starts
    of_longest = np.median(margins[lengths >= 0.8 * lengths.max()])
    clipped = of_longest >= max(margins.min() + _CLIPPED * (volts.high - volts.low), 0)
    if sign * (round((volts.low, volts.high)[level], 2) - limit) < 0 and not clipped:
        return []
    worst, noun = margins.argmin(), _noun(chip, level)
    cause = (
        f"the weakest {noun}s reach only {found.volts[worst]:.2f} V, where a {chip.name} needs "
        f"{limit:g} V or {'more' if level else 'less'}. {_SLOW}"
    )
    place = Locator(measured, set()).stretch(found.starts[worst], found.ends[worst])
    return [Fault(cause, place, int((margins < 0).sum()), counted(len(margins), noun))]
