"""CSV as Saleae Logic 1 and 2, PulseView and sigrok-cli write it, and as spreadsheets save it.

A row is a change with its time, or a sample with or without one.
"""

import csv
import re
from array import array
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain
from math import isfinite

from tm18xx_host.capture.grid import infer_rate
from tm18xx_host.capture.model import NS_IN, Capture, Channels, parse_rate
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.I)
_COMMENT = re.compile(r'\s*"?(;\s*[^\s\d;]|#|//|META )')
_LEVELS = {"0": 0, "1": 1}
_PREFIXES = {"": "", "milli": "m", "micro": "u", "nano": "n", "pico": "p", "femto": "f"}
_SAMPLES = "samples"
_PRECISE_ROWS = 1000  # as many rows are enough to see how many digits the times have


def _fields(line: str, delimiter: str) -> list[str]:
    line = line.replace("−", "-")
    if '"' in line:
        try:
            return [
                f.strip()
                for f in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            ]
        except csv.Error:
            return []
    return [field.strip() for field in line.split(delimiter)]


def _time_unit(title: str) -> str | None:
    """The unit of a time column: a key of NS_IN, "samples", or "" if it has none. Else None."""
    title = re.sub("[µμ]", "u", title.lower())
    if re.fullmatch(r"samples?( ?(number|#))?", title):
        return _SAMPLES
    match = re.fullmatch(r"(?:(?:time(?:stamp)?|t)\b|time(?=_))?[\s_\[(]*([a-z]*)[\s\])]*", title)
    if not (match and title):
        return None
    unit = re.sub(r"^(\w*?)sec(ond)?s?$", lambda m: _PREFIXES.get(m[1], m[1]) + "s", match[1])
    return unit if unit in NS_IN or not unit else None


class _Layout:
    """What the lines up to the first row of data say."""

    def __init__(self, block: str, rate: float | None) -> None:
        self.rate, self.sigrok = rate, False
        listed: list[str] = []
        above: list[str] = []
        self.offset = 0
        for line in block.split("\n"):
            if _COMMENT.match(line):
                if match := re.search(r"samplerate: *([\d.,]+ ?\w*)", line, re.I):
                    self.rate, self.sigrok = parse_rate(match[1].rstrip(",")) or rate, True
                elif match := re.search(r"Channels \(\d+/\d+\): (.*?)[\";,\s]*$", line):
                    listed = match[1].split(", ")
            elif row := self._as_data(line):
                break
            else:
                above.append(line)
            self.offset += len(line) + 1
        else:
            raise UserError(
                "it has no rows of samples: a capture is a VCD, a sigrok .sr, or a CSV with a "
                "column of 0s and 1s for each channel, and times as numbers"
            )
        headers = (_fields(line, self.delimiter) for line in reversed(above))
        titles = next((h for h in headers if len(h) >= len(row) and any(h)), [])[: len(row)]
        self._find_time(titles, row)
        others = [column for column in range(len(row)) if column != self.time_column]
        self.columns = [column for column in others if row[column] in _LEVELS]
        self.width = len(row)
        named = dict(enumerate(titles))
        if len(listed) == len(others) and (not titles or "logic" in titles):
            named = dict(zip(others, listed, strict=True))
        self.names = [
            f"D{others.index(column)}" if named.get(column, "") in ("", "logic") else named[column]
            for column in self.columns
        ]

    def _as_data(self, line: str) -> list[str] | None:
        for self.delimiter in [d for d in "\t;|," if d in line] or [","]:  # noqa: B020
            row = _fields(line, self.delimiter)
            while row and not row[-1]:
                row.pop()
            filled = [field for field in row if field]
            if all(map(_NUMBER.fullmatch, filled)) and any(field in _LEVELS for field in filled):
                return row
        return None

    def _find_time(self, titles: list[str], row: list[str]) -> None:
        units = {i: unit for i, t in enumerate(titles) if (unit := _time_unit(t)) is not None}
        self.time_column: int | None = min(units, key=lambda i: units[i] == _SAMPLES, default=None)
        self.unit = _SAMPLES if self.time_column is None else units[self.time_column]
        if not titles and len(row) > 1 and (row[0] not in _LEVELS or not self.rate):
            self.time_column, self.unit = 0, ""
        if self.unit == _SAMPLES and not self.rate:
            raise UserError(
                "it has neither a sample rate nor a column such as 'Time [s]': "
                "give the rate with --sample-rate"
            )

    def runs(self) -> re.Pattern[str]:
        """Matches a row and all after it that differ only in time. Such rows cost no Python."""
        if self.time_column is None:
            return re.compile(r"(.*\n)\1*")
        delimiter = re.escape(self.delimiter)
        field = rf'(?:"[^"\n]*"|[^{delimiter}\n]*)'
        before = f"{field}{delimiter}" * self.time_column
        return re.compile(rf"({before}){field}((?:{delimiter}.*)?\n)(?:\1{field}\2)*|.*\n")


class _Rows:
    """Yields the time, in the file's own unit, and the fields of each row that may be a change."""

    def __init__(self, layout: _Layout, blocks: Iterable[str], line: int) -> None:
        self._layout, self._blocks, self.line = layout, blocks, line
        self.count = 0
        self.end = float("-inf")
        self.exponent = 0  # of the last digit of the times

    def __iter__(self) -> Iterator[tuple[float, list[str]]]:
        layout, runs = self._layout, self._layout.runs()
        for block in self._blocks:
            for run in runs.finditer(block):
                start, end = run.span()
                rows = block.count("\n", start, end)
                first = block[start : block.index("\n", start)]
                fields = _fields(first, layout.delimiter)
                if any(fields) and not _COMMENT.match(first):
                    yield self._time(first, fields), fields
                    self.count += rows
                    if rows > 1:
                        last = block[block.rfind("\n", start, end - 1) + 1 : end - 1]
                        self._time(last, _fields(last, layout.delimiter))
                self.line += rows

    def _time(self, line: str, fields: list[str]) -> float:
        if len(fields) < self._layout.width:
            raise UserError(f"line {self.line} is truncated, or not a row: '{plain(line[:60])}'")
        if self._layout.time_column is None:
            self.end = self.count
            return self.end
        text = fields[self._layout.time_column].replace(",", ".")
        time = float(text) if _NUMBER.fullmatch(text) else float("nan")
        if not (isfinite(time) and abs(time) < 1e20):
            raise UserError(f"line {self.line}: '{plain(text[:40])}' is not a time")
        if time < self.end:
            raise UserError(f"line {self.line}: time runs backwards, to {text}")
        if self.count < _PRECISE_ROWS or not self.exponent:
            self.exponent = min(self.exponent, int(Decimal(text).as_tuple().exponent))
        self.end = time
        return time


def read_table(blocks: Iterable[str], wanted: str | None, rate: float | None) -> Capture:
    blocks = iter(blocks)
    head = next(blocks)
    layout = _Layout(head, rate)
    channels = Channels(layout.names, wanted)
    rows = _Rows(
        layout, chain([head[layout.offset :]], blocks), head.count("\n", 0, layout.offset) + 1
    )
    changes = 0
    for time, fields in rows:
        changes += 1
        for index in channels.indices:
            level = fields[layout.columns[index]]
            if level not in _LEVELS:
                raise UserError(
                    f"line {rows.line}: '{plain(level[:40])}' in '{plain(layout.names[index])}' "
                    "is not 0 or 1; it is truncated, or needs --channel"
                )
            channels.note(index, time, _LEVELS[level])

    capture = channels.choose(rows.end)
    trace = capture.trace
    scale = _nanoseconds(layout, trace.edges, rows.exponent)
    trace.edges = array("d", (time * scale for time in trace.edges))
    trace.start, trace.end = trace.start * scale, trace.end * scale
    capture.sample_rate = layout.rate
    if not layout.rate and rows.count > 2 * changes:  # a row for every sample
        capture.sample_rate = (rows.count - 1) * 1e9 / (trace.end - trace.start)
    elif not layout.rate:
        capture.sample_rate = infer_rate(trace, scale * 10.0**rows.exponent)
    return capture


def _nanoseconds(layout: _Layout, times: "array[float]", exponent: int) -> float:
    """How many of them one step of the time column is."""
    if layout.rate and layout.unit == _SAMPLES:
        return 1e9 / layout.rate
    if layout.rate and layout.sigrok and exponent == 0:
        # sigrok counts in the largest of s, ms, us and ns that is no longer than a sample. Version
        # 0.5 adds up periods that it has rounded down: 41 ns at 24 MHz, which is 1.6% short.
        per_second = next((1000**n for n in range(5) if 1000**n >= layout.rate), 1e15)
        step = per_second // layout.rate
        if step and not any(time % step for time in times):
            return 1e9 / layout.rate / step
        if not layout.unit:
            return 1e9 / per_second
    if not layout.unit and exponent == 0:
        raise UserError(
            "its times have no unit: head their column 'Time [ns]' or the like, "
            "or, if it has no times, give --sample-rate"
        )
    return NS_IN[layout.unit or "s"]
