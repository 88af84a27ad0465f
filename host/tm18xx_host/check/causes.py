"""From what is wrong with a line to what is likely to be behind it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise

from tm18xx_host.check.judge import Measurement, judge_time
from tm18xx_host.twin.chips import CHIPS, US, Chip, find_chip
from tm18xx_host.twin.decoder import Frame, Span
from tm18xx_host.twin.faults import data_faults, show_times, timing_faults, valid_header

_BIT_TIMES = ("0 pulse", "1 pulse", "bit")
_EDGES_TO_COMPARE = 20_000


def causes(measured: Measurement) -> list[str]:
    """Each fault that the capture proves, the likeliest cause first. Empty if there is none."""
    if _is_inverted(measured):
        idle = ("low", "high")[measured.chip.idle]
        return [
            f"inverted line: it should idle {idle}, and does not. Look for an inverting level "
            "shifter or a wrong inverted=; if the probe is before the shifter, use --inverted",
            *_other_chips(measured, flipped=True),
        ]
    if not measured.readable:
        return []
    if wrong_bits := list(_bit_timing(measured)):
        return wrong_bits + list(_other_chips(measured))  # the data would be guesswork
    found = Counter(chain(_gaps(measured), _data(measured)))
    return [text if count == 1 else f"{text} ({count} times)" for text, count in found.items()]


def _is_inverted(measured: Measurement) -> bool:
    """Whether the line rests at the wrong level: more often than at the right one."""
    trace, chip = measured.capture.trace, measured.chip
    rests = [0, 0]
    times = chain([trace.start], trace.edges, [trace.end])
    for index, (start, end) in enumerate(pairwise(times)):
        if end - start > 4 * max(min(chip.bit.high, 2 * chip.aim[2]), measured.capture.resolution):
            rests[trace.initial ^ (index & 1)] += 1
    return rests[1 - chip.idle] > rests[chip.idle]


def _bit_timing(measured: Measurement) -> Iterator[str]:
    chip, verdicts = measured.chip, measured.verdicts()
    failed = {name: measured.times[name] for name in _BIT_TIMES if verdicts.get(name) == "fail"}
    if "bit" in failed:
        khz = 1e6 * failed["bit"].count / failed["bit"].total
        hint = ""
        if 1.6 < max(khz / chip.khz, chip.khz / khz) < 2.4:
            hint = ". Check khz= and the chips' SET pin; for chips set to low speed use --khz 400"
        yield f"wrong rate: the bits come at {khz:.0f} kHz{hint}"
    yield from timing_faults(failed, chip)


def _other_chips(measured: Measurement, *, flipped: bool = False) -> Iterator[str]:
    """The chips that this line could be meant for: with the same idle level, or the other."""
    asked, trace = measured.chip, measured.capture.trace
    start = replace(measured.capture, trace=replace(trace, edges=trace.edges[:_EDGES_TO_COMPARE]))
    own = find_chip(asked.name, asked.khz)
    fitting = []
    for chip in CHIPS:
        if chip != own and chip.idle == own.idle ^ flipped:
            verdicts = Measurement(start, replace(chip, idle=asked.idle ^ flipped)).verdicts()
            if "bit" in verdicts and all(verdicts.get(name) != "fail" for name in _BIT_TIMES):
                fitting.append(str(chip))
    if fitting:
        yield "the timing fits another chip: " + ", ".join(fitting)


def _gaps(measured: Measurement) -> Iterator[str]:
    chip = measured.chip
    sizes = Counter(frame.bits for frame in measured.frames)
    for frame, following in pairwise(measured.frames):
        gap = frame.times["reset"]
        if judge_time(gap, chip.reset, measured.capture.resolution) != "fail":
            continue
        idle = f"the line idles for {_about(gap)}"
        if gap.low > chip.reset.low:
            yield f"long reset: {idle}, and a {chip.name} wants {show_times(chip.reset)}"
        elif (
            _is_whole(frame, chip)
            and _is_whole(following, chip)
            and _alike(frame, following, sizes)
        ):
            yield f"short reset: {idle} between frames, and needs {show_times(chip.reset)}"
        else:
            yield (
                f"pause inside a frame: {idle}, over the {show_times(chip.pause)[3:]} allowed and "
                "too short for a reset. An interrupt in a bit-banging driver does this"
            )


def _about(span: Span) -> str:
    """Rounded to two digits, so that faults of one kind are counted together."""
    time = float(f"{span.low:.2g}")
    return show_times(Span(time, time, 1, time))


def _is_whole(frame: Frame, chip: Chip) -> bool:
    return not data_faults(frame, chip)


def _alike(frame: Frame, following: Frame, sizes: Counter[int]) -> bool:
    """Whether two runs of bits look like two frames, rather than two halves of one."""
    if frame.cut_start or following.cut_end:
        return True
    return frame.bits == following.bits and frame.bits + following.bits not in sizes


def _data(measured: Measurement) -> Iterator[str]:
    chip, resolution = measured.chip, measured.capture.resolution
    broken_off = False
    for frame in measured.frames:
        # The pieces on either side of a pause have been blamed already.
        paused = frame.gap + resolution < chip.reset.low and not frame.cut_end
        if not (paused or broken_off):
            for fault in data_faults(frame, chip):
                yield f"bad {fault[:2]}: {fault}" if fault[:2] in ("C1", "C2", "C3") else fault
            if _runs_together(frame, chip):
                yield (
                    f"short reset: C1 and C2 come again inside a frame, after an idle time of "
                    f"{_about(frame.times['pause'])}; a reset needs {show_times(chip.reset)}"
                )
        broken_off = paused


def _runs_together(frame: Frame, chip: Chip) -> bool:
    """A TM1814 allows long pauses, so a short reset looks like one. The next header tells."""
    header = valid_header(frame, chip)
    if not header:
        return False
    again = range(chip.header + chip.keeps, len(frame.data), chip.keeps)
    paused = frame.times["pause"].high > 5 * US
    return paused and any(frame.data.startswith(header, at) for at in again)
