"""What the LEDs of one strip showed, read from its pins."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from tm18xx_host.sim.eye import Eye, Pixel
from tm18xx_host.sim.frames import read_frames
from tm18xx_host.sim.layout import Layout
from tm18xx_host.sim.meter import Meter
from tm18xx_host.twin.chain import Chain, Latch, to_pixels
from tm18xx_host.twin.chips import US, Chip, Window, find_chip
from tm18xx_host.twin.decoder import Span, merge_times
from tm18xx_host.twin.faults import data_faults, timing_faults
from tm18xx_host.twin.trace import Trace

_ROUNDING_SECONDS = 1e-9


@dataclass(frozen=True)
class Picture:
    """What a strip's LEDs show from `seconds` on, after brightness, gamma and the power limit.

    Under `hdr` a level is the mean light, where 255 is full at the strip's `current_ma`.
    """

    seconds: float
    pixels: list[Pixel]  # (r, g, b) or (r, g, b, w)
    current_ma: tuple[float, ...] = ()  # where they can be set: the chips' own, as (r, g, b[, w])
    own_pattern: bool = False  # chips that got no data for too long


class SeenStrip:
    """One strip, as a chain of chips on each of its pins saw it."""

    def __init__(self, facts: dict[str, Any], now: float) -> None:
        self.pin: int = facts["pin"]
        self.n: int = facts["n"]
        self.pictures: list[Picture] = []  # each differs from the one before
        self.frames = 0  # repeats included
        self._chip = _chip(facts)
        self._order: str = facts["order"]
        self._lengths: list[int] = facts["lengths"]
        self._pins = range(self.pin, self.pin + len(self._lengths))
        self._layout = Layout(self._lengths, self._order)
        self._until = inf  # the end of the simulated time, once that is known
        chips = -(-max(self._lengths) * len(self._order) // self._chip.keeps)
        self._chains = [
            Chain(self._chip, chips, now, channel_ma=facts["channel_ma"]) for _ in self._pins
        ]
        frame_time = 8 * chips * self._chip.keeps * self._chip.aim[2] + self._chip.reset.low
        self._meter = Meter(self._chains, facts["frames"], frame_time)
        self._meter.follow(facts["settings"]["max_ma"], now)
        self._times: dict[str, Span] = {}
        self._faults: dict[str, None] = {}
        self._shown: object = None
        self._eye = Eye(self._chip, facts["hdr"], facts["frames"], facts["settings"], now)
        self._loop: list[tuple[Latch, ...]] = []  # the frames of a picture, each on every strand

    def __str__(self) -> str:
        pins = f"GP{self.pin}" + (f"-GP{self._pins[-1]}" if len(self._pins) > 1 else "")
        return f"{self._chip} on {pins}, {self.n} pixels"

    def at(self, seconds: float) -> list[Pixel]:
        """The pixels at that time. They are black before the first frame."""
        if not seconds <= self._until + _ROUNDING_SECONDS:
            raise ValueError(
                f"at({seconds}) is beyond the {self._until:g} s that were simulated. A run "
                "ends after its `seconds`, or when the script fails"
            )
        index = bisect_right(self.pictures, seconds, key=lambda picture: picture.seconds)
        return self.pictures[index - 1].pixels if index else [(0,) * len(self._order)] * self.n

    @property
    def pixels(self) -> list[Pixel]:
        """The pixels when the time was up."""
        return self.at(self._until)

    @property
    def peak_ma(self) -> float:
        """The most that the LEDs drew at any instant, leaving out the chips' own pattern."""
        return self._meter.peak_ma

    @property
    def violations(self) -> list[str]:
        """Where the waveform broke the datasheet's rules."""
        return timing_faults(self._times, self._chip) + list(self._faults)

    def _read(self, lines: dict[int, Trace], *, to_end: bool) -> None:
        """Take the frames off `lines`. The last one stays there while it may still go on."""
        for pin, chain in zip(self._pins, self._chains, strict=True):
            if pin not in lines:
                continue
            done = list(read_frames(lines[pin], self._chip, to_end=to_end))
            for frame in done:
                chain.hear(frame)
                self._faults.update(dict.fromkeys(data_faults(frame, self._chip)))
            self._times = merge_times([self._times, *(frame.times for frame in done)])
            if done:
                lines[pin] = lines[pin].since(lines[pin].end if to_end else done[-1].end)
            if pin == self.pin:
                self.frames += sum(not frame.cut_end for frame in done)

    def _collect(self, origin: float) -> None:
        for latches in zip(*(chain.latches for chain in self._chains), strict=False):
            if latches[0].own_pattern:
                self._loop.clear()
            self._loop.append(latches)
            if latches[0].own_pattern or len(self._loop) == self._eye.frames:
                self._add_picture(origin)
                self._loop.clear()
        for chain in self._chains:
            chain.latches.clear()
        self._meter.read()

    def _add_picture(self, origin: float) -> None:
        first = self._loop[0][0]
        outputs = [[latch.outputs for latch in latches] for latches in self._loop]
        if (shown := (outputs, first.currents_ma, first.own_pattern)) == self._shown:
            return
        self._shown = shown
        frames = [
            [
                pixel
                for data, length in zip(frame, self._lengths, strict=True)
                for pixel in to_pixels(data, self._order)[:length]
            ]
            for frame in outputs
        ]
        # RGBW pixels that lie across RGB chips have one current for all.
        by_colour = dict(zip(self._order, first.currents_ma * 2, strict=False))
        currents = tuple(by_colour[letter] for letter in "RGBW" if letter in by_colour)
        pixels = self._eye.see(frames, currents, first.time)
        self.pictures.append(
            Picture((first.time - origin) / 1e9, pixels, currents, first.own_pattern)
        )


def _chip(facts: dict[str, Any]) -> Chip:
    chip = find_chip(facts["chip"], facts["khz"])
    if facts["timing"]:
        zero, one, bit, reset_us = facts["timing"]
        chip = replace(
            chip,
            zero=Window(*zero),
            one=Window(*one),
            bit=Window.around(bit),
            reset=Window(reset_us * US, chip.reset.high),
            pause=Window(0, max(min(chip.pause.high, reset_us * US / 2), bit)),
        )
    return chip.inverted() if facts["inverted"] else chip
