"""Where a CSV keeps what: its delimiter, its first row, its times, its levels and its volts.

Instruments write all sorts of things above their rows. So the rows' shape is learnt from the end
of the first block, and the first line of that shape is the first row.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import islice, pairwise

from tm18xx_host.capture.cells import COMMENT, LEVELS, is_spelled_time, is_value, number, split_row
from tm18xx_host.capture.heading import SAMPLES, Heading, listed_channels, time_unit
from tm18xx_host.capture.model import Request, matching
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError

_SHAPES, _SAMPLED = 50, 2000  # rows to learn the shape from, and what the columns hold
_MOST_COLUMNS = 256
NO_UNIT = "its times have no unit: head their column 'Time [ns]' or the like"
SLOWEST = 1e-4  # times without a unit are not seconds if even the shortest is longer than this


@dataclass(frozen=True)
class Column:
    at: int
    name: str
    volts: float | None  # what a 1 in it stands for; None if it holds levels


class Layout:
    """What the first block of a file shows. `channels` are all digital, or all `analogue`."""

    def __init__(self, block: str, request: Request) -> None:
        lines = block.split("\n")
        self.delimiter, columns = _shape(lines)
        first = self._first_row(lines, columns)
        self.line, self.offset = first + 1, sum(len(line) + 1 for line in lines[:first])
        self.width = columns[-1] + 1
        heading = Heading(lines[:first], lines[first:], self.delimiter, columns)
        self.rate = heading.rate(request.sample_rate)
        self.origin, self.sigrok = heading.origin, heading.sigrok

        # The first rows, then rows from all over the block, at a stride that no bit period shares.
        body = [line for line in lines[first:] if not COMMENT.match(line)]
        some = body[:20] + body[20 :: 1 if len(body) < 2 * _SAMPLED else len(body) // _SAMPLED | 1]
        rows = [row for line in some if len(row := split_row(line, self.delimiter)) >= self.width]
        cells = {at: [row[at] for row in rows if is_value(row[at])] for at in columns}
        clocks = {
            at: unit for at in columns if (unit := _clock(heading, at, cells[at])) is not None
        }
        self.time_column = min(
            clocks, key=lambda at: (clocks[at] == SAMPLES, not heading.calls_time(at)), default=None
        )
        self.unit = SAMPLES if self.time_column is None else clocks[self.time_column]
        self.spelled = self.time_column is not None and _is_spelled(cells[self.time_column])
        # Only where nothing but the stated rate tells the time does its rounding matter.
        self.rounding = heading.rounding if self.rate and self.unit == SAMPLES else 0.0
        if self.unit == SAMPLES and not (self.rate or request.sample_rate):
            raise UserError(
                "it has neither a sample rate nor a column such as 'Time [s]': "
                "give the rate with --sample-rate"
            )
        others = [at for at in columns if at not in clocks]
        self._find_channels(heading, {at: cells[at] for at in others}, request.channel)

    def cells(self, line: str, number: int) -> list[str] | None:
        """Those of a row. None if the line is blank, or a comment."""
        cells = split_row(line, self.delimiter)
        if not any(cells) or COMMENT.match(line):
            return None
        if len(cells) < self.width:
            raise UserError(f"line {number} is truncated, or not a row: '{plain(line[:60])}'")
        return cells

    def _first_row(self, lines: list[str], columns: tuple[int, ...]) -> int:
        above: list[str] = []
        listed: list[str] = []
        for index, line in enumerate(lines):
            row = split_row(line, self.delimiter)
            if COMMENT.match(line):
                listed = listed or listed_channels(line)
            elif len(row) > columns[-1] and any(row):
                values = [at for at in columns if is_value(row[at])]
                full = values and all(at in values or not row[at] for at in columns)
                # A damaged first row is still a row, if it comes under the title of the times.
                timed = any(t.lower()[:4] == "time" and time_unit(t) is not None for t in above)
                if timed and values and not any(time_unit(cell) is not None for cell in row):
                    return index
                if full and (above or row != listed):  # sigrok's channels may be named 0 and 1
                    return index
                above = [row[at] for at in columns]
        raise _no_rows()

    def _find_channels(
        self, heading: Heading, cells: dict[int, list[str]], wanted: str | None
    ) -> None:
        if not cells:
            raise UserError("it has times, but no column of levels or volts")
        found = []
        for at, name in zip(cells, heading.names(list(cells)), strict=True):
            varied = sum(cell not in LEVELS for cell in cells[at]) >= 3
            found.append(Column(at, name, heading.volts(at, varied)))
        found = [found[index] for index in matching([column.name for column in found], wanted)]
        digital = [column for column in found if not column.volts]
        analogue = [column for column in found if column.volts]
        # Beside volts, a column of nothing but zeros is a scope's unused channel.
        in_use = self.sigrok or any(LEVELS.get(c) for column in digital for c in cells[column.at])
        self.analogue = bool(analogue) and not (digital and in_use)
        self.channels = analogue if self.analogue else digital


def _no_rows() -> UserError:
    return UserError(
        "it has no rows of samples: a CSV needs a column for each channel, of 0s and 1s or of volts"
    )


def _shape(lines: list[str]) -> tuple[str, tuple[int, ...]]:
    """The delimiter, and the columns that hold values, in most of the last rows."""

    def shape(line: str) -> tuple[str, tuple[int, ...]]:
        delimiter = next((mark for mark in "\t;|" if mark in line), ",")
        cells = split_row(line, delimiter)[:_MOST_COLUMNS]
        return delimiter, tuple(at for at, cell in enumerate(cells) if is_value(cell))

    shapes = (shape(line) for line in reversed(lines) if not COMMENT.match(line))
    counts = Counter(islice((found for found in shapes if found[1]), _SHAPES))
    if not counts:
        raise _no_rows()
    return max(counts, key=lambda found: (counts[found], len(found[1])))


def _is_spelled(cells: list[str]) -> bool:
    return 2 * sum(map(is_spelled_time, cells[:20])) > len(cells[:20])


def _clock(heading: Heading, column: int, cells: list[str]) -> str | None:
    """The unit of a column that its title or its ever larger values show to be time. Else None."""
    if _is_spelled(cells):
        return "ns"
    only_levels = all(cell in LEVELS for cell in cells)
    if heading.calls_time(column) and not (only_levels and len(cells) > 2):
        return heading.time_unit(column)
    steps = [later - earlier for earlier, later in pairwise(map(number, cells))]
    ups, downs = sum(step > 0 for step in steps), sum(step < 0 for step in steps)
    # A line that is pulled up slowly rises in most rows too, but it falls back as far each time.
    falls_back = downs > 2 and -sum(s for s in steps if s < 0) > sum(s for s in steps if s > 0) / 2
    if only_levels or falls_back or ups <= 3 * downs + 1:
        return None
    return heading.time_unit(column) or (SAMPLES if set(steps[:19]) == {1} else "")
