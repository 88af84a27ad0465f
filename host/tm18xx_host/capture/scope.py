"""An oscilloscope's CSV: a row of volts for every sample.

The edges can be found only when the two levels are known, which takes the whole file. So the
numbers wait in a temporary file, and memory does not grow with the capture.
"""

import tempfile
import weakref
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from io import StringIO
from math import inf, isclose, isnan, nan

import numpy as np

from tm18xx_host.capture.cells import Clock, voltage
from tm18xx_host.capture.heading import SAMPLES
from tm18xx_host.capture.layout import NO_UNIT, SLOWEST, Layout
from tm18xx_host.capture.model import (
    NS_IN,
    Capture,
    Channels,
    Floats,
    Request,
    check_size,
    needed_rate,
)
from tm18xx_host.capture.slicer import Slicer
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError

_BLOCK_ROWS = 1 << 17


class _Samples:
    """Rows of a time, in the file's own unit, and of each channel's value."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._line = layout, layout.line
        self._clock = Clock(layout.spelled)
        self._width = 1 + len(layout.channels)
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 - it lasts as long as the capture
        weakref.finalize(self, self._file.close)
        self._first, self._repeats = nan, False
        self.count = 0
        # Set by `settle`, in ns: the first sample, a unit of time, and the even step if any.
        self._start, self._scale, self._step = 0.0, 1.0, 0.0

    def add(self, block: str) -> None:
        rows = self._quickly(block)
        if rows is None:
            rows = self._row_by_row(block)
        self._line += block.count("\n")
        if not len(rows):
            return
        if self._layout.time_column is None:
            rows = np.column_stack((self.count + np.arange(len(rows)), rows))
        self._first = self._first if self.count else float(rows[0, 0])
        self._repeats |= not np.diff(rows[:, 0]).all()
        self._clock.now = float(rows[-1, 0])
        self.count += len(rows)
        check_size(8 * self._width * self.count)
        self._file.write(rows.tobytes())

    def _quickly(self, block: str) -> Floats | None:
        """None unless the block is plain numbers in good order."""
        layout = self._layout
        columns = [] if layout.time_column is None else [layout.time_column]
        columns += [column.at for column in layout.channels]
        text = block if layout.delimiter == "," else block.replace(",", ".")
        if text.strip() and not layout.spelled and '"' not in text:
            with suppress(ValueError):
                rows = np.loadtxt(
                    StringIO(text),
                    delimiter=layout.delimiter,
                    usecols=columns,
                    comments=None,
                    ndmin=2,
                )
                if (np.abs(rows) < 1e20).all() and (
                    layout.time_column is None
                    or (np.diff(rows[:, 0], prepend=self._clock.now) >= 0).all()
                ):
                    return rows
        return None

    def _row_by_row(self, block: str) -> Floats:
        layout, rows = self._layout, []
        for line, text in enumerate(block.split("\n"), self._line):
            if not (cells := layout.cells(text, line)):
                continue
            at = layout.time_column
            row = [] if at is None else [self._clock.read(cells[at], line)]
            for column in layout.channels:
                row.append(voltage(cell := cells[column.at], column.volts or 1.0))
                # A channel may have no sample in a row, as at the ends of a Keysight's file.
                if (isnan(row[-1]) and cell.lower() not in ("", "nan")) or 1e20 < abs(
                    row[-1]
                ) < inf:
                    raise UserError(
                        f"line {line}: '{plain(cell[:40])}' in '{plain(column.name)}' is no voltage"
                    )
            rows.append(row)
        return np.array(rows, np.float64)

    def _blocks(self) -> Iterator[tuple[Floats, Floats]]:
        """The numbers of some rows, and those rows."""
        for first in range(0, self.count, _BLOCK_ROWS):
            self._file.seek(8 * self._width * first)
            data = self._file.read(8 * self._width * _BLOCK_ROWS)
            rows = np.frombuffer(data).reshape(-1, self._width)
            yield first + np.arange(len(rows), dtype=np.float64), rows

    def settle(self, request: Request) -> float | None:
        """Fix the samples' times. The result is their rate in Hz, if they are evenly spaced."""
        layout, first, last = self._layout, self._first, self._clock.now
        if not last > first:
            raise UserError("its time stands still: it may be truncated")
        step = (last - first) / (self.count - 1)
        if layout.unit == SAMPLES:
            self._scale = 1e9 / needed_rate(layout.rate, request)[0]
        elif not layout.unit and step > SLOWEST:
            raise UserError(NO_UNIT)
        else:
            self._scale = NS_IN[layout.unit or "s"]
        self._start = first * self._scale + layout.origin * (layout.unit == SAMPLES)
        # Times of three figures repeat, and are up to a hundredth off. The even step is finer.
        slack = step + self._repeats * max(abs(first), abs(last)) / 100
        if any(np.abs(first + at * step - rows[:, 0]).max() > slack for at, rows in self._blocks()):
            return None
        self._step = step * self._scale
        if layout.rate and abs(self._step * layout.rate / 1e9 - 1) < 0.02:
            self._step = 1e9 / layout.rate
        return 1e9 / self._step

    def _times(self, numbers: Floats, written: Floats) -> Floats:
        since = numbers * self._step if self._step else (written - self._first) * self._scale
        return self._start + since

    @property
    def end(self) -> float:
        return float(self._times(np.array([self.count - 1.0]), np.array([self._clock.now]))[0])

    def channel(self, index: int) -> Iterator[tuple[Floats, Floats]]:
        """Blocks of times in ns, and of volts."""
        for numbers, rows in self._blocks():
            volts = rows[:, 1 + index] * (self._layout.channels[index].volts or 1.0)
            if (taken := ~np.isnan(volts)).any():
                yield self._times(numbers, rows[:, 0])[taken], volts[taken]


def read_scope(blocks: Iterable[str], layout: Layout, request: Request) -> Capture:
    samples = _Samples(layout)
    for block in blocks:
        samples.add(block)
    rate = samples.settle(request)
    names = [column.name for column in layout.channels]
    channels = Channels(names, None)
    slicers = [Slicer(partial(samples.channel, index)) for index in channels.indices]
    for index, slicer in enumerate(slicers):
        slicer.slice(channels, index)
    if not any(len(trace.edges) > 1 for trace in channels.traces.values()):
        ranges = (f"'{plain(n)}' ({s.describe()})" for n, s in zip(names, slicers, strict=True))
        raise UserError(f"there is no pulse on {', '.join(ranges)}")
    index = channels.active()
    capture, slicer = channels.choose(samples.end), slicers[index]
    if rate and layout.rate and abs(rate / layout.rate - 1) < 1e-6:
        capture.set_rate(layout.rate, "file")
    else:
        capture.set_rate(rate, "option" if layout.unit == SAMPLES and not layout.rate else "rows")
    capture.resolution = slicer.resolution
    is_confirmed = isclose(request.sample_rate or 0, capture.sample_rate or 0)
    capture.rate_rounding = 0.0 if is_confirmed else layout.rounding
    capture.volts = slicer.volts(capture.trace)
    return capture
