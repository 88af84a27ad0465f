"""CSV as logic analysers write it, and as spreadsheets save it.

A row is a change with its time, or a sample with or without one.
"""

import re
import sys
from array import array
from collections.abc import Iterable
from itertools import chain
from operator import sub

from tm18xx_host.capture.cells import COMMENT, LEVELS, Clock, split_row
from tm18xx_host.capture.grid import MOMENTS, settle_rate
from tm18xx_host.capture.heading import SAMPLES
from tm18xx_host.capture.layout import NO_UNIT, SLOWEST, Layout
from tm18xx_host.capture.model import NS_IN, Capture, Channels, Request, needed_rate
from tm18xx_host.capture.scope import read_scope
from tm18xx_host.capture.spaces import tabbed
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError

_REMEMBERED = 10_000
_Levels = list[tuple[int, int | None]]


def _runs(layout: Layout) -> re.Pattern[str]:
    """Matches a row and all after it that differ only in time. Such rows cost no Python.

    Its groups are what comes before the time, the time, and what comes after.
    """
    many = "*+" if sys.version_info >= (3, 11) else "*"  # twice as fast without backtracking
    if layout.time_column is None:
        return re.compile(rf"()()(.*\n)(?:\3){many}")
    mark = re.escape(layout.delimiter)
    bare = rf"[^{mark}\n]{many}"
    field = rf'(?:"[^"\n]*"{bare}|{bare})'
    before = f"{field}{mark}" * layout.time_column
    again = rf"\1{bare}\3" if layout.time_column else rf"{bare}\3"
    return re.compile(rf"({before})({field})(.*\n)(?:{again}){many}|()()(.*\n)")


class _Rows:
    """Passes the rows to the channels, with their times in the file's own unit."""

    def __init__(self, layout: Layout, channels: Channels) -> None:
        self._layout, self._channels, self._line = layout, channels, layout.line
        self._runs = _runs(layout)
        self._levels: dict[str, _Levels] = {}  # by a row's text without its time
        self._steps: dict[tuple[str, str], _Levels] = {}  # from one to another
        self._last = ""
        self._count = 0
        self.clock = Clock(layout.spelled)
        self.moments: dict[int, float] = {}  # the times of the first rows that change, by number

    @property
    def end(self) -> float:
        return self._count if self._layout.time_column is None else self.clock.now

    def read(self, block: str) -> None:
        last_run = None
        if len(self._steps) > _REMEMBERED:  # as with an analogue column
            self._levels = {self._last: self._levels[self._last]}
            self._steps.clear()
        for run in self._runs.finditer(block):
            start, end = run.span()
            rows = block.count("\n", start, end)
            key = f"{run[1]}\n{run[3]}" if run[3] else run[6]
            # A comment may look like a known row but for its time.
            known = key in self._levels and not COMMENT.match(run[2] or "")
            if known or self._learn(key, block[start : block.index("\n", start)]):
                self._note(key, self._time(run[2]))
                self._count += rows
                last_run = run
            self._line += rows
        if last_run and self._layout.time_column is not None:
            line = last_run[0][:-1].rpartition("\n")[2]
            fields = split_row(line, self._layout.delimiter)
            self.clock.read(fields[self._layout.time_column] if fields else line, self._line - 1)

    def _learn(self, key: str, line: str) -> bool:
        """Work out a row's levels. False if the line is blank, or a comment."""
        fields = self._layout.cells(line, self._line)
        if not fields:
            return False
        levels = []
        for index, column in enumerate(self._layout.channels):
            text = fields[column.at]
            if text not in LEVELS:
                raise UserError(
                    f"line {self._line}: '{plain(text[:40])}' in '{plain(column.name)}' is not 0 "
                    "or 1; it is truncated, or needs --channel. For volts, end the title with (V)"
                )
            levels.append((index, LEVELS[text]))
        self._levels[key] = levels
        return True

    def _note(self, key: str, time: float) -> None:
        step = self._steps.get((self._last, key))
        if step is None:
            before = self._levels.get(self._last, [])
            step = [level for level in self._levels[key] if level not in before]
            self._steps[self._last, key] = step
        for index, level in step:
            self._channels.note(index, time, level)
        if key != self._last and len(self.moments) < MOMENTS:
            self.moments[self._count] = time
        self._last = key

    def _time(self, text: str | None) -> float:
        if self._layout.time_column is None:
            return self._count
        return self.clock.read(text or "", self._line)

    def even_step(self, edges: int) -> float | None:
        """The time from row to row, if there is a row for every sample and not just for changes."""
        if self._layout.time_column is None or self._count < 1.5 * edges:
            return None
        start = self.moments[0]
        step = (self.end - start) / (self._count - 1)
        slack = step / 4 + min(self.clock.digit, step / 2)
        even = all(abs(start + row * step - time) <= slack for row, time in self.moments.items())
        return step if even else None


def read_table(blocks: Iterable[str], request: Request) -> Capture:
    blocks = tabbed(iter(blocks))
    head = next(blocks)
    layout = Layout(head, request)
    body = chain([head[layout.offset :]], blocks)
    if layout.analogue:
        return read_scope(body, layout, request)
    channels = Channels([column.name for column in layout.channels], None)
    rows = _Rows(layout, channels)
    for block in body:
        rows.read(block)

    capture = channels.choose(rows.end)
    trace = capture.trace
    scale = _nanoseconds(layout, request, trace.edges)
    trace.edges = array("d", map(scale.__mul__, trace.edges))
    trace.start, trace.end = trace.start * scale, trace.end * scale
    if layout.unit == SAMPLES:
        capture.set_rate(*needed_rate(layout.rate, request))
        return capture
    step = rows.even_step(len(trace.edges))
    settle_rate(
        capture,
        request,
        stated=layout.rate,
        of_rows=step and 1e9 / (step * scale),
        digit=rows.clock.digit * scale,
        moments=[time * scale for time in rows.moments.values()],
    )
    return capture


def _nanoseconds(layout: Layout, request: Request, times: "array[float]") -> float:
    """How many of them one step of the time column is."""
    if layout.unit == SAMPLES:
        return 1e9 / needed_rate(layout.rate, request)[0]
    whole = all(map(float.is_integer, times))
    if layout.rate and layout.sigrok and whole:
        # sigrok counts in the largest of s, ms, us and ns that is no longer than a sample. Version
        # 0.5 adds up periods that it has rounded down: 41 ns at 24 MHz, which is 1.6% short.
        per_second = next((1000**n for n in range(5) if 1000**n >= layout.rate), 1e15)
        step = per_second // layout.rate
        if step and not any(time % step for time in times):
            return 1e9 / layout.rate / step
        if not layout.unit:
            return 1e9 / per_second
    if not layout.unit and min(map(sub, times[1:], times)) > SLOWEST:
        raise UserError(f"{NO_UNIT}, or 'Sample' if they count samples")
    return NS_IN[layout.unit or "s"]
