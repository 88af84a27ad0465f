"""CSV as Saleae Logic 1 and 2, PulseView and sigrok-cli write it, and as spreadsheets save it.

A row is a change with its time, or a sample with or without one.
"""

from array import array
from collections.abc import Iterable
from decimal import Decimal
from itertools import chain

from tm18xx_host.capture.grid import infer_rate
from tm18xx_host.capture.layout import COMMENT, LEVELS, NUMBER, SAMPLES, Layout, split_row
from tm18xx_host.capture.model import NS_IN, Capture, Channels
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError

_REMEMBERED = 10_000
_PRECISE_ROWS = 1000  # as many rows are enough to see how many digits the times have


class _Rows:
    """Passes the rows to the channels, with their times in the file's own unit."""

    def __init__(self, layout: Layout, channels: Channels, line: int) -> None:
        self._layout, self._channels, self._line = layout, channels, line
        self._runs = layout.runs()
        self._levels: dict[str, list[tuple[int, int]]] = {}  # by a row's text without its time
        self._steps: dict[tuple[str, str], list[tuple[int, int]]] = {}  # from one to another
        self._last = ""
        self.count = self.changes = 0
        self.end = float("-inf")
        self.exponent = 0  # of the last digit of the times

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
                self.count += rows
                last_run = run
            self._line += rows
        if last_run and self._layout.time_column is not None:
            line = last_run[0][:-1].rpartition("\n")[2]
            fields = split_row(line, self._layout.delimiter)
            self._time(fields[self._layout.time_column] if fields else line)
        elif last_run:
            self.end = self.count

    def _learn(self, key: str, line: str) -> bool:
        """Work out a row's levels. False if the line is blank, or a comment."""
        layout, where = self._layout, f"line {self._line}"
        fields = split_row(line, layout.delimiter)
        if not any(fields) or COMMENT.match(line):
            return False
        if len(fields) < layout.width:
            raise UserError(f"{where} is truncated, or not a row: '{plain(line[:60])}'")
        levels = []
        for index in self._channels.indices:
            text = fields[layout.columns[index]]
            if text not in LEVELS:
                raise UserError(
                    f"{where}: '{plain(text[:40])}' in '{plain(layout.names[index])}' "
                    "is not 0 or 1; it is truncated, or needs --channel"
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
        self._last = key
        self.changes += bool(step)

    def _time(self, text: str | None) -> float:
        if self._layout.time_column is None:
            return self.count
        text = (text or "").strip(' \t"').replace(",", ".").replace("−", "-")
        time = float(text) if NUMBER.fullmatch(text) else float("nan")
        if not abs(time) < 1e20:
            raise UserError(f"line {self._line}: '{plain(text[:40])}' is not a time")
        if time < self.end:
            raise UserError(f"line {self._line}: time runs backwards, to {text}")
        if self.changes < _PRECISE_ROWS:
            self.exponent = min(self.exponent, int(Decimal(text).as_tuple().exponent))
        self.end = time
        return time


def read_table(blocks: Iterable[str], wanted: str | None, rate: float | None) -> Capture:
    blocks = iter(blocks)
    head = next(blocks)
    layout = Layout(head, rate)
    channels = Channels(layout.names, wanted)
    rows = _Rows(layout, channels, head.count("\n", 0, layout.offset) + 1)
    for block in chain([head[layout.offset :]], blocks):
        rows.read(block)

    capture = channels.choose(rows.end)
    trace = capture.trace
    scale = _nanoseconds(layout, trace.edges)
    trace.edges = array("d", map(scale.__mul__, trace.edges))
    trace.start, trace.end = trace.start * scale, trace.end * scale
    capture.sample_rate = layout.rate
    if not layout.rate and rows.count > 2 * rows.changes:  # a row for every sample
        capture.sample_rate = (rows.count - 1) * 1e9 / (trace.end - trace.start)
    elif not layout.rate:
        capture.sample_rate = infer_rate(trace, scale * 10.0**rows.exponent)
    return capture


def _nanoseconds(layout: Layout, times: "array[float]") -> float:
    """How many of them one step of the time column is."""
    if layout.rate and layout.unit == SAMPLES:
        return 1e9 / layout.rate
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
    if not layout.unit and whole:
        raise UserError(
            "its times have no unit: head their column 'Time [ns]' or the like, "
            "or, if it has no times, give --sample-rate"
        )
    return NS_IN[layout.unit or "s"]
