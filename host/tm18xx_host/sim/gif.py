"""A run as an animated GIF."""

from math import ceil
from pathlib import Path

from PIL import Image, ImageDraw

from tm18xx_host.errors import UserError
from tm18xx_host.sim.layout import Panel
from tm18xx_host.sim.run import Run
from tm18xx_host.sim.terminal import screen_colour

_FRAME_MS = 40
_MOST_FRAMES = 500  # a longer run gets fewer pictures a second
_ROW = 100  # a longer strand is folded
_BACKGROUND, _RIM = (16, 16, 20), (52, 52, 58)


def _places(panels: list[Panel]) -> list[tuple[float, float]]:
    """Of each pixel of each panel, in units of the pitch."""
    places, y = [], 0.5
    for panel in panels:
        for length in panel.row_lengths:
            fold = length if panel.is_grid else _ROW
            places += [(0.5 + at % fold, y + at // fold) for at in range(length)]
            y += ceil(length / fold) + (0 if panel.is_grid else 0.3)
        y += 0.7
    return places


def write_gif(run: Run, path: Path) -> None:
    panels = [(strip, panel) for strip in run.strips for panel in strip._layout.panels]
    places = _places([panel for _, panel in panels])
    if not places:
        raise UserError(f"{path} was not written: the script made no strip")
    columns, rows = max(x for x, _ in places) + 1.5, max(y for _, y in places) + 1.5
    pitch = max(6, min(24, int(860 / columns)))
    step_ms = _FRAME_MS * max(ceil(run._reached * 1000 / _FRAME_MS / _MOST_FRAMES), 1)
    images = []
    for ms in range(step_ms, max(round(run._reached * 1000), step_ms) + 1, step_ms):
        seconds = min(ms / 1000, run._reached)
        shown = (row for strip, panel in panels for row in panel.rows(strip.at(seconds)))
        image = Image.new("RGB", (round(columns * pitch), round(rows * pitch)), _BACKGROUND)
        draw = ImageDraw.Draw(image)
        for (x, y), pixel in zip(places, (pixel for row in shown for pixel in row), strict=True):
            left, top = round(x * pitch), round(y * pitch)
            box = (left + 1, top + 1, left + pitch - 2, top + pitch - 2)
            draw.rounded_rectangle(box, pitch // 4, screen_colour(pixel), _RIM)
        images.append(image.quantize(dither=Image.Dither.NONE))
    images[0].save(path, "GIF", save_all=True, append_images=images[1:], duration=step_ms, loop=0)
