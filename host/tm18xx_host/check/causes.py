"""From what is wrong with a line to what is likely to be behind it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tm18xx_host.check.fault import Fault, Locator
from tm18xx_host.check.judge import Measurement, excess, is_wrong
from tm18xx_host.check.levels import lost_bits
from tm18xx_host.console import counted
from tm18xx_host.twin.chips import CHIPS, US, Chip, find_chip
from tm18xx_host.twin.decoder import MEAN_OF, Frame, Span, windows
from tm18xx_host.twin.faults import data_faults, placed_faults, show_rate, show_times, valid_header

_PULSES = ("0 pulse", "1 pulse")
_EDGES_TO_COMPARE = 20_000
_LONG, _SHORT, _PAUSE = "long reset", "short reset", "pause inside a frame"
_EITHER = "short reset or long pause"  # where bits are missed, frames cannot be told from halves


def find_faults(measured: Measurement) -> list[Fault]:
    """Each kind of fault that the capture proves, the likeliest cause first."""
    if lost := list(lost_bits(measured)):
        return lost  # all else would be what follows from the missing bits
    if _is_inverted(measured):
        idle = ("low", "high")[measured.chip.idle]
        cause = (
            f"inverted line: it should idle {idle}, and does not. Look for an inverting level "
            "shifter or a wrong inverted=; if the probe is before the shifter, use --inverted"
        )
        return [Fault(cause), *_other_chips(measured, flipped=True)]
    if not measured.frames:
        return [Fault("there is not one whole pulse")]
    gaps = _wrong_gaps(measured)
    locator = Locator(measured, set(gaps.get(_PAUSE, ())))
    rate, pulses = list(_rate(measured, locator)), _pulses(measured, locator)
    if rate:  # at another rate, the gaps mean something else
        return [*rate, *pulses, *_other_chips(measured)]
    idles = [_gap_fault(measured, locator, kind, frames) for kind, frames in gaps.items()]
    if pulses:  # the data would be guesswork
        return [*pulses, *idles, *_other_chips(measured)]
    if not measured.readable:
        return idles
    return [*idles, *_run_together(measured, locator), *_data(measured, locator)]


def _is_inverted(measured: Measurement) -> bool:
    """Whether the line rests at the wrong level: more often than at the right one."""
    trace, chip, error = measured.capture.trace, measured.chip, measured.capture.resolution
    spans = np.diff(np.frombuffer(trace.edges), prepend=trace.start, append=trace.end)
    rests = spans > 4 * max(min(chip.bit.high, 2 * chip.aim[2]), error)
    # A scope's screen may hold little more than the frame.
    rests[[0, -1]] |= spans[[0, -1]] > 2 * max(chip.aim[2], error)
    rests &= spans > measured.longest_one + error
    wrong = int(trace.initial == chip.idle)
    return bool(rests[wrong::2].sum() > rests[1 - wrong :: 2].sum())


def _outside(name: str, span: Span, chip: Chip) -> str:
    return f"{name} of {show_times(span)} is outside {show_times(windows(chip)[name])}"


def _rate(measured: Measurement, locator: Locator) -> Iterator[Fault]:
    chip = measured.chip
    means = {at: f.times["bit"] for at, f in enumerate(measured.frames) if "bit" in f.times}
    wrong = {at: mean.low for at, mean in means.items() if measured.is_wrong_bit(mean)}
    if not (span := Span.of(list(wrong.values()))):
        return
    bit = span.total / span.count
    cause = f"wrong rate: the bits come at {show_rate(1e9 / bit, 3)}"
    for other in CHIPS:
        if other.name == chip.name and other.khz != chip.khz and 0.8 < bit / other.aim[2] < 1.2:
            cause += f". Check khz= and the chips' SET pin; for that rate use --khz {other.khz}"
    worst = max(wrong, key=lambda at: excess(wrong[at], chip.bit))
    place = replace(locator.bits(worst, range(MEAN_OF)), pixel=None, part="")
    yield Fault(cause)
    yield Fault(_outside("bit", span, chip), place, len(wrong), counted(len(means), "frame"))


def _pulses(measured: Measurement, locator: Locator) -> list[Fault]:
    """The kind of pulse that is further off comes first."""
    chip, widths, found = measured.chip, measured.pulses[1], []
    for name in _PULSES:
        numbers = np.flatnonzero(measured.of_kind(name, widths))
        outside = excess(widths[numbers], windows(chip)[name])
        wrong = widths[numbers][measured.wrong_pulses(widths[numbers])]
        if len(wrong):
            span = Span(wrong.min(), wrong.max(), len(wrong), wrong.sum())
            place = locator.pulse(int(numbers[outside.round(2).argmax()]))
            among = counted(len(numbers), "such pulse")
            found.append(
                (outside.max(), Fault(_outside(name, span, chip), place, len(wrong), among))
            )
    return [fault for _, fault in sorted(found, key=lambda pair: -pair[0])]


def _other_chips(measured: Measurement, *, flipped: bool = False) -> Iterator[Fault]:
    """The chips that this line could be meant for: with the same idle level, or the other."""
    if not measured.sees_every_pulse:
        return
    asked, trace = measured.chip, measured.capture.trace
    start = replace(measured.capture, trace=replace(trace, edges=trace.edges[:_EDGES_TO_COMPARE]))
    own = find_chip(asked.name, asked.khz)
    fitting = [
        chip
        for chip in CHIPS
        if chip != own
        and chip.idle == own.idle ^ flipped
        and _fits(Measurement(start, replace(chip, idle=asked.idle ^ flipped)))
    ]
    # The first edges tell quickly, but the fault may be in the later ones.
    if len(trace.edges) > _EDGES_TO_COMPARE and not flipped:
        fitting = [chip for chip in fitting if _pulses_fit(measured, chip)]
    if fitting:
        yield Fault("the timing fits another chip: " + ", ".join(map(str, fitting)))


def _pulses_fit(measured: Measurement, chip: Chip) -> bool:
    widths = measured.pulses[1]
    outside = np.minimum(excess(widths, chip.zero), excess(widths, chip.one))
    return not is_wrong(outside, measured.capture.resolution).any()


def _fits(measured: Measurement) -> bool:
    verdicts, chip = measured.verdicts(), measured.chip
    started = [frame for frame in measured.frames if measured.shows_start(frame)]
    if chip.header and started and not any(valid_header(frame, chip) for frame in started):
        return False
    if "bit" not in verdicts or not measured.sees_every_pulse:
        return False
    return all(verdicts.get(name) != "fail" for name in (*_PULSES, "bit"))


def _wrong_gaps(measured: Measurement) -> dict[str, list[int]]:
    """The frames, by index, after which the line idles wrongly, by the kind of fault."""
    chip, found = measured.chip, defaultdict(list)
    sizes = Counter(frame.bits for frame in measured.frames)
    for index, (frame, following) in enumerate(pairwise(measured.frames)):
        if not measured.is_wrong_reset(frame):
            continue
        if frame.gap > chip.reset.low:
            found[_LONG].append(index)
        elif not measured.sees_every_pulse:
            found[_EITHER].append(index)
        else:
            whole = not (data_faults(frame, chip) or data_faults(following, chip))
            found[_SHORT if whole and _alike(frame, following, sizes) else _PAUSE].append(index)
    return found


def _alike(frame: Frame, following: Frame, sizes: Counter[int]) -> bool:
    """Whether two runs of bits look like two frames, rather than two halves of one."""
    if frame.cut_start or following.cut_end:
        return True
    return frame.bits == following.bits and frame.bits + following.bits not in sizes


def _gap_fault(measured: Measurement, locator: Locator, kind: str, after: list[int]) -> Fault:
    chip, frames = measured.chip, measured.frames
    gaps = [frames[index].gap for index in after]
    idle = f"the line idles for {show_times(Span(min(gaps), max(gaps), len(gaps), sum(gaps)))}"
    between = f"{idle}, over the {show_times(chip.pause)[3:]} allowed and too short for a reset"
    cause = {
        _LONG: f"{idle}, and a {chip.name} wants {show_times(chip.reset)}",
        _SHORT: f"{idle} between frames, and needs {show_times(chip.reset)}",
        _PAUSE: f"{between}. An interrupt in a bit-banging driver does this",
        _EITHER: between,
    }[kind]
    worst = (min if kind == _SHORT else max)(after, key=lambda index: round(frames[index].gap))
    return Fault(f"{kind}: {cause}", locator.idle_before(worst, frames[worst].bits), len(after))


def _run_together(measured: Measurement, locator: Locator) -> Iterator[Fault]:
    """Where a chip allows long pauses, a short reset looks like one. The next header tells."""
    chip, places = measured.chip, []
    for index, frame in enumerate(measured.frames):
        if (header := valid_header(frame, chip)) and frame.times["pause"].high > 5 * US:
            again = range(chip.header + chip.keeps, len(frame.data), chip.keeps)
            headers = (at for at in again if frame.data.startswith(header, at))
            places += [locator.idle_before(index, 8 * at) for at in headers]
    places = [place for place in places if place.end - place.start > 5 * US]
    if span := Span.of([place.end - place.start for place in places]):
        cause = (
            f"{_SHORT}: {chip.opening} come again inside a frame, after an idle time of "
            f"{show_times(span)}; a reset needs {show_times(chip.reset)}"
        )
        yield Fault(cause, min(places, key=lambda p: round(p.end - p.start)), len(places))


def _data(measured: Measurement, locator: Locator) -> list[Fault]:
    chip, resolution = measured.chip, measured.capture.resolution
    first: dict[str, Fault] = {}  # both by the words of a fault, without its numbers
    counts: Counter[str] = Counter()
    broken_off = False
    for index, frame in enumerate(measured.frames):
        # The pieces on either side of a pause have been blamed already.
        paused = frame.gap + resolution < chip.reset.low and not frame.cut_end
        for bits, cause in (
            () if paused or broken_off or frame.cut_start else placed_faults(frame, chip)
        ):
            kind = re.sub(r"\(\w+\)|\d+ bits?", "", cause)
            counts[kind] += 1
            if kind not in first:
                cause = re.sub(r"^C\d", r"bad \g<0>: \g<0>", cause)
                first[kind] = Fault(cause, locator.bits(index, bits), chosen="first")
        broken_off = paused
    return [replace(fault, count=counts[kind]) for kind, fault in first.items()]
