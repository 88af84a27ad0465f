"""The verdict on a capture, for people and as JSON."""

from collections.abc import Iterator
from itertools import groupby
from math import inf
from typing import Any

from tm18xx_host.capture.model import Capture
from tm18xx_host.check.causes import find_faults
from tm18xx_host.check.cautions import about_coarse_times, about_cut_frames
from tm18xx_host.check.fault import Fault
from tm18xx_host.check.judge import Measurement
from tm18xx_host.check.levels import about_levels
from tm18xx_host.console import counted, named_channel, paint, times_table
from tm18xx_host.twin.chain import currents_ma, to_pixels
from tm18xx_host.twin.decoder import Frame, windows
from tm18xx_host.twin.encoder import command_bytes, is_command, wire_bytes
from tm18xx_host.twin.faults import show_rate, show_time, valid_header

EXIT_STATUS = {"pass": 0, "fail": 1, "unsure": 3}
_FRAMES_SHOWN = 12
_PIXELS_SHOWN = 32


def _sampling(capture: Capture) -> str:
    """How fine the times are, with no more certainty than the file gives."""
    rate, step = show_rate(capture.sample_rate or 0), show_time(capture.resolution)
    return {
        "file": f"sampled at {rate}",
        "rows": f"sampled at {rate}, by the times of its rows",
        "option": f"sampled at {rate}, by --sample-rate",
        "grid": f"sample rate not stated; the edges lie on a grid of {step}",
        "unknown": "sample rate not stated; times taken as written",
        "exact": "exact edges",
    }[capture.rate_source]


def _fault_json(fault: Fault) -> dict[str, Any]:
    place = fault.place
    return {
        "cause": fault.cause,
        "count": place and fault.count,
        "frame": place and place.frame,
        "pixel": place and place.pixel,
        "time_ns": place and round(place.start, 3),
    }


class Report:
    def __init__(self, measured: Measurement) -> None:
        self.measured = measured
        self.faults = find_faults(measured)
        levels = list(about_levels(measured))
        self.warnings = [
            *map(str, levels),
            *(about_coarse_times if self.faults else about_cut_frames)(measured),
        ]
        # Where to look: at the likeliest cause, or else at the weakest pulse.
        self.place = next((each.place for each in self.faults or levels if each.place), None)
        self.verdicts = measured.verdicts()
        unsure = "unsure" in self.verdicts.values()
        self.rate_needed = measured.rate_needed() if unsure else None

    @property
    def causes(self) -> list[str]:
        return [str(fault) for fault in self.faults]

    @property
    def verdict(self) -> str:
        return "fail" if self.causes else "unsure" if self.rate_needed else "pass"

    def expect(self, pixels: list[tuple[int, ...]]) -> None:
        """Fail too unless the whole frames, of which there must be one, hold these pixels."""
        chip = self.measured.chip
        seen = {f.data for f in self.measured.frames if not (f.cut_start or f.cut_end)}
        sent = wire_bytes(chip, pixels)
        if chip.command:
            seen.discard(command_bytes(chip, len(chip.packets(sent))))
        if seen != {sent}:
            cause = f"the pin does not carry the bytes that were sent, {sent.hex()}"
            self.faults.append(Fault(cause))

    def _contents(self, frame: Frame) -> tuple[list[tuple[int, ...]], dict[str, float]]:
        """Its pixels, and the currents that it sets, unless the start of the frame is missing."""
        chip = self.measured.chip
        if not self.measured.shows_start(frame):
            return [], {}
        if chip.command and is_command(frame.data, chip):
            codes = chip.command.codes(frame.data[: chip.keeps])
            return [], dict(zip(chip.order, currents_ma(chip, codes), strict=False))
        in_header = currents_ma(chip, chip.opening.codes(valid_header(frame, chip)))
        currents = dict(zip(chip.order, in_header, strict=False))
        return to_pixels(frame.data[chip.header :], chip.order), currents

    def as_json(self) -> dict[str, Any]:
        measured, volts = self.measured, self.measured.capture.volts
        allowed = windows(measured.chip)
        frames = []
        for frame in measured.frames:
            pixels, currents = self._contents(frame)
            frames.append(
                {
                    "data": frame.data.hex(),
                    "bits": frame.bits,
                    "start_ns": round(frame.start, 3),
                    "cut": frame.cut_start or frame.cut_end,
                    "pixels": [bytes(pixel).hex() for pixel in pixels],
                    "current_ma": {c.lower(): round(ma, 2) for c, ma in currents.items()} or None,
                }
            )
        return {
            "verdict": self.verdict,
            "causes": self.causes,
            "faults": [_fault_json(fault) for fault in self.faults],
            "warnings": self.warnings,
            "chip": measured.chip.name,
            "khz": measured.chip.khz,
            "channel": measured.capture.channel,
            "sample_rate_hz": measured.capture.sample_rate and round(measured.capture.sample_rate),
            "sample_rate_needed_hz": self.rate_needed and round(self.rate_needed),
            "sample_rate_from": measured.capture.rate_source,
            "resolution_ns": round(measured.capture.resolution, 3),
            "low_v": volts and round(volts.low, 3),
            "high_v": volts and round(volts.high, 3),
            "times": {
                name: {
                    "measured_ns": [round(span.low, 3), round(span.high, 3)],
                    "window_ns": [
                        allowed[name].low,
                        None if allowed[name].high == inf else allowed[name].high,
                    ],
                    "verdict": self.verdicts[name],
                }
                for name, span in measured.times.items()
            },
            "frames": frames,
        }

    def _frame_lines(self) -> Iterator[str]:
        frames = self.measured.frames
        runs = groupby(enumerate(frames, 1), lambda f: (f[1].data, f[1].cut_start, f[1].cut_end))
        for shown, (_, alike) in enumerate(runs):
            (number, frame), *repeats = alike
            if shown == _FRAMES_SHOWN:
                more = counted(len(frames) - number + 1, "more frame")
                yield f"  ... and {more}; --json lists them all"
                return
            pixels, currents = self._contents(frame)
            notes = [counted(frame.bits, "bit")]
            notes += ["commands"] * bool(currents and is_command(frame.data, self.measured.chip))
            if currents:
                notes.append(" ".join(f"{c} {ma:.3g}" for c, ma in currents.items()) + " mA")
            notes += ["cut by the capture's start"] * frame.cut_start
            notes += ["cut by the capture's end"] * frame.cut_end
            which = f"frames {number}-{repeats[-1][0]}" if repeats else f"frame {number}"
            yield f"  {which} at {frame.start / 1e6:.3f} ms: {', '.join(notes)}"
            colours = [bytes(pixel).hex() for pixel in pixels[:_PIXELS_SHOWN]]
            colours += [f"... ({len(pixels)} pixels)"] * (len(pixels) > _PIXELS_SHOWN)
            for at in range(0, len(colours), 11):
                yield "    " + " ".join(colours[at : at + 11])

    def _summary(self) -> str:
        capture = self.measured.capture
        if self.faults:
            return "see above"
        if not self.rate_needed:
            return "every time is inside its window" + ", but see above" * bool(self.warnings)
        cure = f"Sample at {show_rate(self.rate_needed)} or more"
        if capture.rate_source == "grid":
            cure += "; if you did, say so with --sample-rate"
        elif capture.resolution * (capture.sample_rate or inf) > 1.01e9:
            cure += ", with less noise" if capture.volts else ", and save every digit of the times"
        return (
            f"each time may be {show_time(round(capture.resolution, 1))} off, which is too much to "
            f"prove the windows. {cure}"
        )

    def as_text(self) -> str:
        measured, capture, chip = self.measured, self.measured.capture, self.measured.chip
        lines = [f"{chip}, {named_channel(capture.channel)}, {_sampling(capture)}"]
        if volts := capture.volts:
            lines.append(f"low at {volts.low:.2f} V, high at {volts.high:.2f} V")
        digits = "RRGGBBWW"[: 2 * len(chip.order)]
        lines += [
            f"{counted(len(measured.frames), 'frame')}, with pixels as {digits}:",
            *self._frame_lines(),
            "",
            times_table(measured.times, windows(chip), self.verdicts),
            "",
            *(f"- {cause}" for cause in self.causes),
            *(f"- {paint('warning', 'unsure')}: {warning}" for warning in self.warnings),
            f"{paint(self.verdict, self.verdict)}: {self._summary()}",
        ]
        return "\n".join(lines)
