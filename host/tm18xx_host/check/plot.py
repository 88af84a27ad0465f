"""The waveform at its worst fault, and the pulse widths against their windows."""

import warnings
from bisect import bisect_left
from pathlib import Path
from textwrap import shorten, wrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from tm18xx_host.check.fault import Place
from tm18xx_host.check.judge import Measurement, excess
from tm18xx_host.check.report import Report
from tm18xx_host.console import named_channel
from tm18xx_host.errors import UserError
from tm18xx_host.twin.faults import show_time, show_times

_BITS = 24
_MOST_DIGITS = 80  # more would overlap
_INK, _WINDOW, _MARK, _DOUBT = "#1f3b73", "#e4e7ec", "#f9dcdc", "#fbe8c4"
_PASS, _UNSURE, _FAIL = "#1b7a2f", "#c07a00", "#c62828"


def plot_format(path: Path) -> str:
    """The one that the file's ending stands for."""
    ending = path.suffix.lower().lstrip(".") or "png"
    if ending not in FigureCanvasBase.get_supported_filetypes() or ending == "pgf":
        raise UserError(f"cannot draw a .{ending} file: end the name with .png, .svg or .pdf")
    return ending


def write_plot(report: Report, path: Path) -> None:
    measured = report.measured
    figure = Figure(figsize=(9, 5), layout="constrained")
    title = f"{measured.chip}, {named_channel(measured.capture.channel[:40])}: {report.verdict}"
    figure.suptitle(title, parse_math=False)
    wave, widths = figure.subplots(2, height_ratios=(1, 1.5))
    if said := report.causes or report.warnings:
        lines = wrap(shorten(said[0], 350), 120)
        wave.set_title("\n".join(lines), fontsize=9, color=_FAIL if report.faults else _UNSURE)
    _draw_wave(wave, measured, report.place, _MARK if report.faults else _DOUBT)
    _draw_widths(widths, measured, _PASS if report.verdict == "pass" else _INK)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        figure.savefig(path, format=plot_format(path), dpi=100)


def _stretch(measured: Measurement, place: Place | None) -> tuple[float, float, float]:
    """The times at which the picture starts and ends, and the one that is its zero."""
    trace, chip = measured.capture.trace, measured.chip
    bit = measured.times["bit"].low if "bit" in measured.times else chip.aim[2]
    if place:
        origin, length = place.start, place.end - place.start
        margin = max((_BITS * bit - length) / 2, min(length / 8, 2000 * bit))
        start, end = origin - margin, place.end + margin
    else:
        whole = [frame for frame in measured.frames if not frame.cut_start] or measured.frames
        # A frame that is not all black shows both pulses.
        frame = next((f for f in whole if any(f.data[:3])), whole[0] if whole else None)
        origin = frame.start if frame else trace.edges[0]
        start, end = origin - 2 * bit, origin + (_BITS - 0.1) * bit
    return max(start, trace.start), min(end, trace.end), origin


def _inks(measured: Measurement, widths: np.ndarray, right: str) -> list[str]:
    """A colour for each pulse, by its own verdict."""
    chip, error = measured.chip, measured.capture.resolution
    outside = np.minimum(excess(widths, chip.zero), excess(widths, chip.one))
    doubtful = np.where((outside + error > 1e-3) | (not measured.readable), _UNSURE, right)
    return list(np.where(measured.wrong_pulses(widths), _FAIL, doubtful))


def _draw_wave(axes: Axes, measured: Measurement, place: Place | None, mark: str) -> None:
    chip, volts = measured.chip, measured.capture.volts
    start, end, origin = _stretch(measured, place)
    if volts:
        times, levels = volts.between(start, end)
        limits = (chip.logic_low, chip.logic_high)
        axes.secondary_yaxis("right", yticks=limits, ylabel="the chip's limits")
        for limit in limits:
            axes.axhline(limit, color="grey", linestyle=":", linewidth=1)
        bottom, top = levels[np.isfinite(levels)].min(initial=0), max(volts.high, chip.logic_high)
        top = levels[np.isfinite(levels)].max(initial=top)
        levels = levels.clip(bottom, top)
        axes.set_ylabel("volts")
    else:
        stretch = measured.capture.trace.since(start)
        edges = stretch.edges[: bisect_left(stretch.edges, end)]
        times = np.repeat([start, *edges, end], 2)[1:-1]
        levels = np.repeat((stretch.initial + np.arange(len(edges) + 1)) % 2, 2)
        bottom, top = 0, 1
        axes.set_yticks((0, 1), ("low", "high"))
    axes.plot((times - origin) / 1000, levels, color=_INK, linewidth=1.2)
    if place:
        axes.axvspan(0, (place.end - origin) / 1000, color=mark, linewidth=0, zorder=0)
    starts, widths = measured.pulses
    shown = slice(*np.searchsorted(starts, (start, end)))
    starts, widths, height = starts[shown], widths[shown], top - bottom
    if len(starts) <= _MOST_DIGITS and end - start <= 2 * _MOST_DIGITS * chip.aim[2]:
        for at, width, ink in zip(starts, widths, _inks(measured, widths, _INK), strict=True):
            if ink == _FAIL:
                part = (at - 1e-3 <= times) & (times <= at + width + 1e-3)
                axes.plot((times[part] - origin) / 1000, levels[part], color=_FAIL, linewidth=1.8)
            if at + width <= end:
                digit, x = "01"[bool(width > chip.threshold)], (at + width / 2 - origin) / 1000
                ink = _FAIL if ink == _FAIL else "black"
                axes.text(x, top + 0.08 * height, digit, ha="center", fontsize=9, color=ink)
    axes.set(xlabel=f"µs after {origin / 1e6:.3f} ms", xmargin=0)
    axes.set_ylim(bottom - 0.15 * height, top + 0.35 * height)


def _draw_widths(axes: Axes, measured: Measurement, right: str) -> None:
    chip, error = measured.chip, measured.capture.resolution
    bit = measured.times["bit"].high if "bit" in measured.times else 0
    limit = 1.05 * max(chip.aim[2], min(bit, 5000))
    pulses = np.minimum(measured.pulses[1], 0.99 * limit)
    # Each bar has the colour of one real pulse, so rounding changes no verdict.
    widths, first, counts = np.unique(pulses.round(), return_index=True, return_counts=True)
    inks = _inks(measured, measured.pulses[1][first], right)
    for name, window in (("0 pulse", chip.zero), ("1 pulse", chip.one)):
        axes.axvspan(window.low, window.high, color=_WINDOW, linewidth=0)
        label = f"{name}\n{show_times(window)}"
        axes.text(
            window.middle, 0.97, label, transform=axes.get_xaxis_transform(), ha="center", va="top"
        )
    axes.vlines(widths, 0.5, counts, colors=inks, linewidth=2.5)
    if error:
        true = measured.pulses[1][first]  # a bar at the right edge stands for all that are longer
        axes.hlines(counts, true - error, true + error, colors=inks, linewidth=1)
    uncertain = f"; each may be {show_time(round(error, 1))} off" if error else ""
    axes.set(xlabel=f"pulse width in ns{uncertain}", ylabel="pulses", yscale="log", xlim=(0, limit))
    axes.set_ylim(0.5, 2 * max(counts.max(initial=1), 10) ** 1.35)
