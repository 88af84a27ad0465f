"""What deserves a word although it proves no fault."""

from collections.abc import Iterator
from dataclasses import replace

from tm18xx_host.check.judge import Measurement
from tm18xx_host.twin.chips import BIT_TOLERANCE
from tm18xx_host.twin.faults import placed_faults, show_rate


def about_coarse_times(measured: Measurement) -> Iterator[str]:
    """What a fail may come of."""
    if (rounding := measured.capture.rate_rounding) > BIT_TOLERANCE:
        yield (
            f"the file's time interval has so few digits that every time may be {rounding:.0%} "
            "off. Give the scope's own rate with --sample-rate"
        )
    if not measured.sees_every_pulse:
        yield (
            "samples this far apart miss pulses, and if they keep step with the bits or are "
            "averaged, a right line looks wrong. To be sure, sample at "
            f"{show_rate(measured.rate_needed())} or more"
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
