"""The verdict on a capture, for people and as JSON."""

from collections.abc import Iterator
from itertools import groupby
from math import inf
from typing import Any

from tm18xx_host.check.causes import causes
from tm18xx_host.check.judge import Measurement
from tm18xx_host.console import paint, plain, times_table
from tm18xx_host.twin.chain import currents_ma, to_pixels
from tm18xx_host.twin.decoder import Frame, windows
from tm18xx_host.twin.encoder import command_bytes, is_command, wire_bytes
from tm18xx_host.twin.faults import valid_header

EXIT_STATUS = {"pass": 0, "fail": 1, "unsure": 3}
_FRAMES_SHOWN = 12
_PIXELS_SHOWN = 32


def _mhz(hz: float) -> str:
    return f"{hz / 1e6:.4g} MHz"


class Report:
    def __init__(self, measured: Measurement) -> None:
        self.measured = measured
        self.causes = causes(measured)
        self.verdicts = measured.verdicts()
        if not measured.readable:
            self.verdicts = dict.fromkeys(self.verdicts, "unsure")
        unsure = "unsure" in self.verdicts.values()
        self.rate_needed = measured.rate_needed() if unsure else None
        if not self.causes and not measured.frames:
            self.causes = ["there is not one whole pulse"]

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
            self.causes.append(f"the pin does not carry the bytes that were sent, {sent.hex()}")

    def _contents(self, frame: Frame) -> tuple[list[tuple[int, ...]], dict[str, float]]:
        """Its pixels, and a TM1814's currents, unless the start of the frame is missing."""
        chip = self.measured.chip
        if frame.cut_start:
            return [], {}
        if chip.command and is_command(frame.data, chip):
            codes = chip.command.codes(frame.data[: chip.keeps])
            return [], dict(zip(chip.order, currents_ma(chip, codes), strict=False))
        in_header = currents_ma(chip, chip.opening.codes(valid_header(frame, chip)))
        currents = dict(zip(chip.order, in_header, strict=False))
        return to_pixels(frame.data[chip.header :], chip.order), currents

    def as_json(self) -> dict[str, Any]:
        measured = self.measured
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
                    "current_ma": {letter.lower(): ma for letter, ma in currents.items()} or None,
                }
            )
        return {
            "verdict": self.verdict,
            "causes": self.causes,
            "chip": measured.chip.name,
            "khz": measured.chip.khz,
            "channel": measured.capture.channel,
            "sample_rate_hz": measured.capture.sample_rate and round(measured.capture.sample_rate),
            "sample_rate_needed_hz": self.rate_needed and round(self.rate_needed),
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
                yield f"  ... and {len(frames) - number + 1} more frames; --json lists them all"
                return
            pixels, currents = self._contents(frame)
            notes = [f"{frame.bits} bits"]
            if currents:
                notes.append(" ".join(f"{c} {ma:g}" for c, ma in currents.items()) + " mA")
            notes += ["cut by the capture's start"] * frame.cut_start
            notes += ["cut by the capture's end"] * frame.cut_end
            which = f"frames {number}-{repeats[-1][0]}" if repeats else f"frame {number}"
            yield f"  {which} at {frame.start / 1e6:.3f} ms: {', '.join(notes)}"
            colours = [bytes(pixel).hex() for pixel in pixels[:_PIXELS_SHOWN]]
            colours += [f"... ({len(pixels)} pixels)"] * (len(pixels) > _PIXELS_SHOWN)
            for at in range(0, len(colours), 11):
                yield "    " + " ".join(colours[at : at + 11])

    def as_text(self) -> str:
        measured, rate = self.measured, self.measured.capture.sample_rate
        sampled = f"sampled at {_mhz(rate)}" if rate else "exact edges"
        digits = "RRGGBBWW"[: 2 * len(measured.chip.order)]
        lines = [
            f"{measured.chip}, channel '{plain(measured.capture.channel)}', {sampled}",
            f"{len(measured.frames)} frames, with pixels as {digits}:",
            *self._frame_lines(),
            "",
            times_table(measured.times, windows(measured.chip), self.verdicts),
            "",
            *(f"- {cause}" for cause in self.causes),
        ]
        if self.causes:
            summary = "see above"
        elif self.rate_needed:
            summary = (
                f"each time may be {measured.capture.resolution:.0f} ns off, which is too much to "
                f"prove the windows. Sample at {_mhz(self.rate_needed)} or more"
            )
        else:
            summary = "every time is inside its window"
        lines.append(f"{paint(self.verdict, self.verdict)}: {summary}")
        return "\n".join(lines)
