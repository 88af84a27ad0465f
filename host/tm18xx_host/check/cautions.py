"""What deserves a word although it proves no fault."""

from collections.abc import Iterator
from dataclasses import replace

from tm18xx_host.check.judge import Measurement
from tm18xx_host.twin.chips import find_chip
from tm18xx_host.twin.faults import placed_faults

_MOST_VOLTS = 7.0  # the sheets' absolute limit of the supply
_LEAST_VOLTS = -0.5


def about_levels(measured: Measurement) -> Iterator[str]:
    """For an oscilloscope's capture."""
    chip, volts = measured.chip, measured.capture.volts
    if not volts or chip.idle != find_chip(chip.name, chip.khz).idle:
        return  # the chips do not see what a probe before an inverting shifter does
    if volts.low < _LEAST_VOLTS:
        yield f"the low level is {volts.low:.2f} V: check the probe's ground, and use DC coupling"
    elif volts.high > _MOST_VOLTS:
        yield (
            f"the high level is {volts.high:.2f} V, more than a {chip.name} survives: check the "
            "scope's setting for the probe, 1x or 10x"
        )
    elif round(volts.high, 2) < chip.logic_high:
        cure = "Put a level shifter, such as a 74AHCT125, before the strip"
        if volts.high < 1:
            cure = "Check the scope's setting for the probe, 1x or 10x"
        yield (
            f"the high level is {volts.high:.2f} V, under the {chip.logic_high:g} V that a "
            f"{chip.name} needs. {cure}"
        )


def about_cut_frames(measured: Measurement) -> Iterator[str]:
    """What a pass does not cover."""
    frames = measured.frames
    if not frames or not all(frame.cut_start or frame.cut_end for frame in frames):
        return
    yield "no frame has a whole reset on each side, so the frames' length is not checked"
    first, chip = frames[0], measured.chip
    if first.cut_start and measured.shows_start(first) and measured.readable:
        seeming = replace(first, cut_end=first.gap <= 2 * chip.aim[2])
        for fault in dict.fromkeys(fault for _, fault in placed_faults(seeming, chip)):
            yield f"if frame 1 is all there, as it seems to be, then {fault}"
