"""A stretch of the waveform, and the pulse widths against their windows."""

import warnings
from bisect import bisect_left
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from tm18xx_host.check.judge import Measurement
from tm18xx_host.check.report import Report
from tm18xx_host.console import plain
from tm18xx_host.errors import UserError
from tm18xx_host.twin.faults import show_times

_BITS = 24
_INK, _WINDOW = "#1f3b73", "#cdeccd"
_VERDICT_INK = {"ok": "#1b7a2f", "unsure": "#c07a00", "fail": "#c62828"}


def write_plot(report: Report, path: Path) -> None:
    """The format follows the file's ending."""
    ending = path.suffix.lower().lstrip(".") or "png"
    if ending not in FigureCanvasBase.get_supported_filetypes() or ending == "pgf":
        raise UserError(f"cannot draw a .{ending} file: end the name with .png, .svg or .pdf")
    measured = report.measured
    figure = Figure(figsize=(9, 5), layout="constrained")
    title = f"{measured.chip}, channel {plain(measured.capture.channel)[:60]}: {report.verdict}"
    figure.suptitle(title, parse_math=False)
    wave, widths = figure.subplots(2, height_ratios=(1, 1.5))
    _draw_wave(wave, measured)
    _draw_widths(widths, measured, report.verdicts)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        figure.savefig(path, format=ending, dpi=100)


def _draw_wave(axes: Axes, measured: Measurement) -> None:
    trace, chip = measured.capture.trace, measured.chip
    whole = [frame for frame in measured.frames if not frame.cut_start] or measured.frames
    # A frame that is not all black shows both pulses.
    frame = next((f for f in whole if any(f.data[:3])), whole[0] if whole else None)
    origin = frame.start if frame else trace.edges[0]
    bit = frame.times["bit"].low if frame and "bit" in frame.times else chip.aim[2]
    stretch = trace.since(origin - 2 * bit)
    end = min(origin + _BITS * bit, trace.end)
    edges = stretch.edges[: bisect_left(stretch.edges, end - 0.1 * bit)]
    times = (np.array([stretch.start, *edges, end]) - origin) / 1000
    levels = [stretch.initial ^ (index & 1) for index in range(len(edges) + 1)]
    axes.step(times, [*levels, levels[-1]], where="post", color=_INK, linewidth=1.2)
    pulses = [time for time in edges if time >= origin]
    for start, stop in zip(pulses[::2], pulses[1::2], strict=False):
        digit = "01"[stop - start > chip.threshold]
        axes.text(((start + stop) / 2 - origin) / 1000, 1.08, digit, ha="center", fontsize=9)
    axes.set(xlabel=f"µs after {origin / 1e6:.3f} ms", ylim=(-0.15, 1.35), xmargin=0)
    axes.set_yticks((0, 1), ("low", "high"))


def _draw_widths(axes: Axes, measured: Measurement, verdicts: dict[str, str]) -> None:
    trace, chip = measured.capture.trace, measured.chip
    edges = np.array(trace.edges)[int(trace.initial != chip.idle) :]
    limit = 1.05 * max(
        chip.aim[2], min(measured.times["bit"].high, 5000) if "bit" in measured.times else 0
    )
    pulses = np.minimum(np.diff(edges)[::2].round(), round(0.99 * limit))
    widths, counts = np.unique(pulses, return_counts=True)
    for name, window in (("0 pulse", chip.zero), ("1 pulse", chip.one)):
        axes.axvspan(window.low, window.high, color=_WINDOW, linewidth=0)
        label = f"{name}\n{show_times(window)}"
        axes.text(
            window.middle, 0.97, label, transform=axes.get_xaxis_transform(), ha="center", va="top"
        )
        chosen = (widths > chip.threshold) == (name == "1 pulse")
        ink = _VERDICT_INK[verdicts.get(name, "ok")]
        axes.vlines(widths[chosen], 0.5, counts[chosen], color=ink, linewidth=2.5)
        if error := measured.capture.resolution:
            axes.errorbar(
                widths[chosen], counts[chosen], xerr=error, fmt="none", ecolor=ink, capsize=3
            )
    uncertain = "; the bars show one sample either way" if measured.capture.resolution else ""
    axes.set(xlabel=f"pulse width in ns{uncertain}", ylabel="pulses", yscale="log", xlim=(0, limit))
    axes.set_ylim(0.5, 2 * max(counts.max(initial=1), 10) ** 1.35)
