"""What the LEDs of a script's strips showed, read from the pins alone.

A pin cannot say what is soldered to it. So `SPY` runs on the board before the script, and prints
a line for each strip that is made or deinitialised. Colours and times come only from the edges.
"""

import json
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from tm18xx_host.twin.chain import Chain, to_pixels
from tm18xx_host.twin.chips import US, Chip, Window, find_chip
from tm18xx_host.twin.decoder import Span, decode, merge_times
from tm18xx_host.twin.faults import data_faults, timing_faults
from tm18xx_host.twin.trace import Trace

_MARK = "\x1etm18xx "

SPY = f"""
def spy(delay):
    import json, time, tm18xx
    from tm18xx._strip import Strip
    made, ended, laid_out = Strip._open, Strip.deinit, tm18xx.Matrix.__init__
    def tell(event, pin, **facts):
        print({_MARK!r} + json.dumps(dict(facts, event=event, pin=pin)))
    def _open(self, init, pin, n, options):
        made(self, init, pin, n, options)
        chip = [name for name in tm18xx.__all__ if isinstance(self, getattr(tm18xx, name))][0]
        t = options.get("timing")
        tell("made", self._link.pins[0], chip=chip, n=n, order=self.byteorder,
             strands=self._strands, khz=options.get("khz", 800),
             inverted=bool(options.get("inverted")),
             timing=t and [t.zero_ns, t.one_ns, t.bit_ns, t.reset_us])
    def deinit(self):
        link = self._link
        ended(self)
        if link:
            tell("ended", link.pins[0])
            time.sleep(delay)
    def lay_out(self, strip, *args, **options):
        laid_out(self, strip, *args, **options)
        if getattr(strip, "_link", None):
            rows = [[self._index((x, y)) for x in range(self.width)] for y in range(self.height)]
            tell("matrix", strip._link.pins[0], rows=rows)
    Strip._open, Strip.deinit, tm18xx.Matrix.__init__ = _open, deinit, lay_out
"""

Pixel = tuple[int, ...]


@dataclass(frozen=True)
class Picture:
    """What a strip's LEDs show from `seconds` on, after brightness, gamma and the power limit."""

    seconds: float
    pixels: list[Pixel]  # (r, g, b) or (r, g, b, w)
    current_ma: tuple[float, ...] = ()  # TM1814: (r, g, b, w)
    own_pattern: bool = False  # a TM1814 that got no data for half a second


class SeenStrip:
    """One strip, as a chain of chips on each of its pins saw it."""

    def __init__(self, facts: dict[str, Any], now: float) -> None:
        self.pin: int = facts["pin"]
        self.n: int = facts["n"]
        self.pictures: list[Picture] = []  # each differs from the one before
        self.frames = 0  # repeats included
        self._chip = _chip(facts)
        self._order: str = facts["order"]
        self._pins = range(self.pin, self.pin + facts["strands"])
        self._length = self.n // len(self._pins)
        self._rows = [list(range(at, at + self._length)) for at in range(0, self.n, self._length)]
        self._is_matrix = False
        chips = -(-self._length * len(self._order) // self._chip.keeps)
        self._chains = [Chain(self._chip, chips, now) for _ in self._pins]
        self._times: dict[str, Span] = {}
        self._faults: dict[str, None] = {}
        self._shown: object = None

    def __str__(self) -> str:
        pins = f"GP{self.pin}" + (f"-GP{self._pins[-1]}" if len(self._pins) > 1 else "")
        return f"{self._chip} on {pins}, {self.n} pixels"

    def at(self, seconds: float) -> list[Pixel]:
        """The pixels at that time. They are black before the first frame."""
        index = bisect_right(self.pictures, seconds, key=lambda picture: picture.seconds)
        return self.pictures[index - 1].pixels if index else [(0,) * len(self._order)] * self.n

    @property
    def pixels(self) -> list[Pixel]:
        """The pixels when the time was up."""
        return self.at(inf)

    @property
    def violations(self) -> list[str]:
        """Where the waveform broke the datasheet's rules."""
        return timing_faults(self._times, self._chip) + list(self._faults)

    def _read(self, lines: dict[int, Trace], *, to_end: bool) -> None:
        """Take the frames off `lines`. The last one stays there while it may still go on."""
        for pin, chain in zip(self._pins, self._chains, strict=True):
            if pin not in lines:
                continue
            frames = list(decode(lines[pin], self._chip))
            done = frames if to_end else frames[:-1]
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
            first = latches[0]
            shown = ([latch.outputs for latch in latches], first.currents_ma, first.own_pattern)
            if shown != self._shown:
                self._shown = shown
                strands = (to_pixels(latch.outputs, self._order) for latch in latches)
                pixels = [pixel for strand in strands for pixel in strand[: self._length]]
                by_colour = dict(zip(self._order, first.currents_ma, strict=False))
                currents = tuple(by_colour[letter] for letter in "RGBW" if letter in by_colour)
                seconds = (first.time - origin) / 1e9
                self.pictures.append(Picture(seconds, pixels, currents, first.own_pattern))
        for chain in self._chains:
            chain.latches.clear()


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


class Watcher:
    """Follows a board's console and its pins. `take` and `now` are those of its `Silicon`."""

    def __init__(
        self,
        take: Callable[[], dict[int, Trace]],
        now: Callable[[], float],
        echo: Callable[[str], object],
        keep_traces: bool,
    ) -> None:
        self.strips: list[SeenStrip] = []
        self.traces: dict[int, Trace] = {}
        self._take, self._now, self._echo, self._keep = take, now, echo, keep_traces
        self._origin = now()
        self._open: dict[int, SeenStrip] = {}
        self._lines: dict[int, Trace] = {}
        self._console = ""
        self._finished = False

    def write(self, text: str) -> None:
        """Take what the board printed, and pass on all that is not the spy's."""
        *lines, self._console = (self._console + text).split("\n")
        for line in lines if not self._finished else ():
            before, mark, report = line.partition(_MARK)
            if mark:
                self._console = before + self._console
                self._hear(json.loads(report))
            else:
                self._echo(line.rstrip("\r") + "\n")

    def _hear(self, facts: dict[str, Any]) -> None:
        pin = facts["pin"]
        if facts["event"] == "made":
            self._open[pin] = SeenStrip(facts, self._now())
            self.strips.append(self._open[pin])
        elif facts["event"] == "matrix":
            self._open[pin]._rows, self._open[pin]._is_matrix = facts["rows"], True
        else:
            self.update()
            self._close(pin)

    def update(self) -> None:
        """Catch up with the pins."""
        if self._finished:
            return
        for pin, piece in self._take().items():
            for store in (self._lines, self.traces) if self._keep else (self._lines,):
                if pin in store:
                    store[pin].extend(piece)
                else:
                    store[pin] = replace(piece, edges=piece.edges[:])
        for strip in self._open.values():
            strip._read(self._lines, to_end=False)
            strip._collect(self._origin)

    def _close(self, pin: int) -> None:
        strip = self._open.pop(pin)
        strip._read(self._lines, to_end=True)
        for chain in strip._chains:
            chain.idle_until(self._now())
        strip._collect(self._origin)

    def finish(self) -> None:
        """The time is up. Whatever the board does from here on does not count."""
        self.update()
        for pin in list(self._open):
            self._close(pin)
        if self._console and not self._finished and _MARK[0] not in self._console:
            self._echo(self._console + "\n")
        self._finished = True
