"""What only an oscilloscope shows: how high and how low the line gets."""

from collections.abc import Iterator
from math import inf

import numpy as np

from tm18xx_host.capture.model import Stretches, Volts
from tm18xx_host.check.fault import Fault, Locator
from tm18xx_host.check.judge import Measurement
from tm18xx_host.console import counted
from tm18xx_host.twin.chips import Chip, find_chip

_MOST_VOLTS = 7.0  # the sheets' absolute limit of the supply
_LEAST_VOLTS = -0.5
_CLIPPED = 0.1  # of the swing: a short pulse that ends so far from a long one is no matter of noise
_OUTLIER = 8  # median deviations, or over 5 standard ones
_SLOW = (
    "A slow level shifter, such as one with pull-up resistors, clips the shortest first: "
    "use a 74AHCT125, and keep the cable short"
)


def _noun(chip: Chip, level: int) -> str:
    return "gap" if level == chip.idle else "pulse"


def _runts(measured: Measurement, volts: Volts, level: int) -> tuple[Stretches, Stretches]:
    """Where the line turns back before it makes an edge: in the place of a bit, and elsewhere.

    What is much shorter than a pulse is noise, and what is much longer is a floating pin.
    """
    chip, found, trace = measured.chip, volts.runts[level], measured.capture.trace
    lengths = found.ends - found.starts
    fits = (chip.zero.low / 3 <= lengths) & (lengths <= 2 * chip.aim[2])
    found = found.only(fits & measured.sees_every_pulse)  # a scope may average what it skips
    edges = np.concatenate(([trace.start] * 2, np.frombuffer(trace.edges), [trace.end]))
    after = np.searchsorted(edges, found.starts, "right")
    if level == chip.idle:  # a lost gap joins two pulses
        is_lost = edges[after] - edges[after - 1] > chip.bit.low
    else:  # a lost pulse comes a bit or more after the last one, and never alone
        has_room = found.ends - edges[after - 2] > chip.bit.low + chip.zero.low / 2
        before = np.maximum(edges[after - 1], np.append(-inf, found.ends[:-1]))
        following = np.minimum(edges[after], np.append(found.starts[1:], inf))
        nearest = np.minimum(found.starts - before, following - found.ends)
        is_lost = has_room & (nearest < 2 * chip.aim[2])
    return found.only(is_lost), found.only(~is_lost)


def _first(measured: Measurement, cause: str, found: Stretches) -> Fault:
    place = Locator(measured, set()).stretch(found.starts[0], found.ends[0])
    return Fault(cause, place, len(found.starts), chosen="first")


def lost_bits(measured: Measurement) -> Iterator[Fault]:
    """Pulses and gaps that make no edge."""
    if not (volts := measured.capture.volts):
        return
    for level, usual in enumerate((volts.low, volts.high)):
        lost, _ = _runts(measured, volts, level)
        if len(lost.starts):
            cause = (
                f"{_noun(measured.chip, level)}s fall short of the threshold, and bits are lost: "
                f"they turn back at {np.median(lost.volts):.2f} V, where the others reach "
                f"{usual:.2f} V. {_SLOW}"
            )
            yield _first(measured, cause, lost)


def about_levels(measured: Measurement) -> Iterator[Fault]:
    """Warnings: a chip may well take a level that its sheet does not promise to."""
    chip, volts = measured.chip, measured.capture.volts
    if not volts or chip.idle != find_chip(chip.name, chip.khz).idle:
        return  # the chips do not see what a probe before an inverting shifter does
    if volts.high > _MOST_VOLTS:
        cure = "check the scope's setting for the probe, 1x or 10x"
        if volts.high > 20 * _MOST_VOLTS:
            cure = "if these are millivolts, end the column's title with (mV)"
        yield Fault(
            f"the high level is {volts.high:.2f} V, more than a {chip.name} survives: {cure}"
        )
    elif volts.low < _LEAST_VOLTS:
        cure = "check the probe's ground, and use DC coupling"
        yield Fault(f"the low level is {volts.low:.2f} V: {cure}")
    else:
        yield from _weakest(measured, volts, 1) or _high_level(chip, volts.high)
        yield from _weakest(measured, volts, 0) or _low_level(chip, volts.low)
        yield from _ringing(measured, volts)


def _ringing(measured: Measurement, volts: Volts) -> Iterator[Fault]:
    """Runts that cost no bit, but take a sound level past the chip's limit."""
    chip = measured.chip
    dips, bumps = (_runts(measured, volts, level)[1] for level in (0, 1))
    for level, found in (
        ("high", dips.only((dips.volts < chip.logic_high) & (chip.logic_high <= volts.high))),
        ("low", bumps.only((bumps.volts > chip.logic_low) & (chip.logic_low >= volts.low))),
    ):
        if len(found.starts):
            cause = (
                f"the line strays from its {level} level to {np.median(found.volts):.2f} V and "
                "back, which a chip may take for an edge. A long cable rings and picks up its "
                "neighbours: shorten it, or put a resistor of about 100 ohms at the shifter's end"
            )
            yield _first(measured, cause, found)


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
    if not ((margins < 0).any() and measured.sees_every_pulse) or any(lost_bits(measured)):
        return []
    lengths, step = found.ends - found.starts, _CLIPPED * (volts.high - volts.low)
    shortest = margins[lengths <= 1.5 * lengths.min()]
    of_shortest = float(np.median(shortest))
    if sign * (round((volts.low, volts.high)[level], 2) - limit) < 0:
        is_weak = np.median(margins[lengths >= 0.8 * lengths.max()]) >= max(of_shortest + step, 0)
    else:  # among thousands, noise alone takes a few over the limit
        noise = float(np.median(np.abs(shortest - of_shortest)))
        is_weak = of_shortest < 0 or margins.min() < of_shortest - max(step, _OUTLIER * noise)
    if not is_weak:
        return []
    worst, noun = margins.argmin(), _noun(chip, level)
    cause = (
        f"the weakest {noun}s reach only {found.volts[worst]:.2f} V, where a {chip.name} needs "
        f"{limit:g} V or {'more' if level else 'less'}. {_SLOW}"
    )
    place = Locator(measured, set()).stretch(found.starts[worst], found.ends[worst])
    return [Fault(cause, place, int((margins < 0).sum()), counted(len(margins), noun))]
