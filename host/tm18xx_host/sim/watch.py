"""Follows a board's console and its pins.

A pin cannot say what is soldered to it. So spy.py runs on the board before the script, and prints
a line for each thing that happens to a strip. Colours and times come only from the edges.
"""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from tm18xx_host.sim.seen import SeenStrip
from tm18xx_host.twin.trace import Trace

SPY = Path(__file__).with_name("spy.py")
SPY_MODULE = "tm18xx_sim_spy"
_MARK = "\x1etm18xx "


def start_spy(pause_seconds: float) -> str:
    """Code for a board that has SPY as SPY_MODULE. It leaves no names behind."""
    return f"__import__({SPY_MODULE!r}).start({_MARK!r}, {pause_seconds})"


class Watcher:
    """`take` and `now` are those of the board's `Silicon`."""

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
        elif facts["event"] == "set":
            self._open[pin]._eye.follow(facts["settings"], self._now())
            self._open[pin]._meter.follow(facts["settings"]["max_ma"], self._now())
        elif facts["event"] == "view":
            self._open[pin]._layout.add_view(facts)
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
        strip._eye.close(self._now())

    def finish(self) -> None:
        """The time is up. Whatever the board does from here on does not count."""
        self.update()
        for pin in list(self._open):
            self._close(pin)
        if self._console and not self._finished and _MARK[0] not in self._console:
            self._echo(self._console + "\n")
        self._finished = True
