"""Draws a run in the terminal: live and in colour, or as plain letters."""

import colorsys
import os
import shutil
import sys
import time
from bisect import bisect
from collections.abc import Iterator

from tm18xx_host.console import counted, paint, times_table
from tm18xx_host.sim.eye import Pixel
from tm18xx_host.sim.layout import Panel
from tm18xx_host.sim.run import Run
from tm18xx_host.twin.decoder import windows

_PLAIN_PICTURES = 8
_PLAIN_WIDTH = 100
_REDRAW_SECONDS = 1 / 30
_CUBE_BOUNDS = (48, 115, 155, 195, 235)  # between the six levels of the 256 colours' cube
# By the number of a pixel's levels: the red, green and blue of each of its whites.
_WHITES: dict[int, list[Pixel]] = {3: [], 4: [(1, 1, 1)], 5: [(0.7, 0.82, 1), (1, 0.55, 0.2)]}


def screen_colour(pixel: Pixel) -> tuple[int, int, int]:
    """The sRGB colour that looks like these PWM levels."""
    light = list(pixel[:3])
    for level, tint in zip(pixel[3:], _WHITES[len(pixel)], strict=True):
        light = [each + level * share for each, share in zip(light, tint, strict=True)]
    red, green, blue = (round(255 * min(each / 255, 1) ** (1 / 2.2)) for each in light)
    return red, green, blue


def _background(pixel: Pixel) -> str:
    """Apple's Terminal has only 256 colours, unless it says otherwise."""
    colour = screen_colour(pixel)
    if os.getenv("TERM_PROGRAM") != "Apple_Terminal" or os.getenv("COLORTERM"):
        return f"\x1b[48;2;{';'.join(map(str, colour))}m"
    red, green, blue = (bisect(_CUBE_BOUNDS, level) for level in colour)
    return f"\x1b[48;5;{16 + (36 * red) + (6 * green) + blue}m"


def _letter(pixel: Pixel) -> str:
    hue, saturation, value = colorsys.rgb_to_hsv(*(level / 255 for level in screen_colour(pixel)))
    letter = "W" if saturation < 0.25 else "RYGCBM"[round(hue * 6) % 6]
    if len(pixel) == 5 and pixel[4] > max(pixel[:4]):
        letter = "A"
    return "." if value == 0 else letter if value > 0.5 else letter.lower()


def _rows(
    panels: list[Panel], pixels: list[Pixel], width: int
) -> Iterator[tuple[list[Pixel], str]]:
    """Each row, and a name to go after it. Of a row that is too long, every so many pixels."""
    for panel in panels:
        name = f"  {panel.name}" if len(panels) > 1 else ""
        room = max(width - len(name), 1)
        for index, row in enumerate(panel.rows(pixels)):
            yield row[:: -(-len(row) // room)], "" if index else name


class LiveView:
    """Redraws the strips in place, no faster than they would run."""

    def __init__(self) -> None:
        self._height = 0
        self._started = self._drawn = 0.0

    def print(self, text: str) -> None:
        self._erase()
        sys.stdout.write(text)

    def _erase(self) -> None:
        if self._height:
            sys.stdout.write(f"\x1b[{self._height}F\x1b[J")
        self._height = 0

    def show(self, run: Run, seconds: float) -> None:
        self._started = self._started or time.monotonic()
        time.sleep(max(self._started + seconds - time.monotonic(), 0))
        if time.monotonic() - self._drawn >= _REDRAW_SECONDS:
            self.draw(run, seconds)

    def draw(self, run: Run, seconds: float) -> None:
        self._drawn = time.monotonic()
        width, height = shutil.get_terminal_size()
        width, height = width or 80, height or 24  # Python 3.10 gives 0 for a size not set
        lines = []
        for strip in run.strips:
            lines.append(f"{strip}, at {seconds:.2f} s"[: width - 1])
            panels = strip._layout.panels
            widest = max(max(each.row_lengths) * 2 + len(each.name) + 2 for each in panels)
            cell = "  " if widest < width else " "
            for row, name in _rows(panels, strip.pixels, width - 1):
                lines.append("".join(_background(pixel) + cell for pixel in row) + f"\x1b[0m{name}")
        lines = lines[-(height - 1) :]
        self._erase()
        sys.stdout.write("".join(f"{line}\n" for line in lines))
        sys.stdout.flush()
        self._height = len(lines)


def print_pictures(run: Run) -> None:
    """Some of each strip's pictures, from first to last, as the initials of their colours."""
    for strip in run.strips:
        count, panels = len(strip.pictures), strip._layout.panels
        key = "initials of colours, small when dim; . is off"
        if any(panel.sources.shape[-1] == 5 for panel in panels):
            key += "; A is warm white"
        print(f"{strip}: {counted(count, 'picture')} ({key})")
        shown = min(count, _PLAIN_PICTURES if sum(len(p.row_lengths) for p in panels) == 1 else 3)
        for step in range(shown):
            picture = strip.pictures[step * (count - 1) // max(shown - 1, 1)]
            label = f"{picture.seconds:8.3f} s"
            for row, name in _rows(panels, picture.pixels, _PLAIN_WIDTH):
                print(label, "".join(map(_letter, row)) + name)
                label = " " * len(label)
        start = " ".join(bytes(map(round, pixel)).hex() for pixel in strip.pixels[:8])
        print(f"  last picture: {start}{' ...' if strip.n > 8 else ''}")


def print_summary(run: Run) -> None:
    """The measured times beside their windows, and the verdict."""
    for strip in run.strips:
        print(f"\n{strip}: {counted(strip.frames, 'frame')}, drawing up to {strip.peak_ma:.0f} mA")
        allowed = windows(strip._chip)
        verdicts = {
            name: "ok" if span.within(allowed[name]) else "fail"
            for name, span in strip._times.items()
        }
        if verdicts:
            print(times_table(strip._times, allowed, verdicts))
    if run._interrupted:
        print(
            paint("warning:", "unsure"), f"interrupted at {run._reached:.2f} s of {run.seconds:g}"
        )
    if not run.strips and not run.error:
        print(paint("warning:", "unsure"), "the script made no strip")
    for warning in run.warnings:
        print(paint("warning:", "unsure"), warning)
    for violation in run.violations:
        print(paint("violation:", "fail"), violation)
    if run.error:
        sys.stdout.flush()
        sys.stderr.write(run.error)
    elif any(strip.frames for strip in run.strips) and not run.violations:
        print(paint("\nEvery time is inside its window", "ok"), f"on {run._ran_on}.")
