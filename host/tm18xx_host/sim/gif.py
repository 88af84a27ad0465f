"""A run as an animated GIF."""

from math import ceil
from pathlib import Path

from PIL import Image, ImageDraw

from tm18xx_host.errors import UserError
from tm18xx_host.sim.run import Run
from tm18xx_host.sim.seen import SeenStrip
from tm18xx_host.sim.terminal import screen_colour

_FRAME_MS = 40
_MOST_FRAMES = 500  # a longer run gets fewer pictures a second
_ROW = 100  # a longer strand is folded
_BACKGROUND, _RIM = (16, 16, 20), (52, 52, 58)


def _lay_out(run: Run) -> list[tuple[SeenStrip, int, float, float]]:
    """Each LED: its strip, its index there, and its place in units of the pitch."""
    leds, y = [], 0.5
    for strip in run.strips:
        for row in strip._rows:
            fold = len(row) if strip._is_matrix else _ROW
            leds += [(strip, i, 0.5 + at % fold, y + at // fold) for at, i in enumerate(row)]
            y += ceil(len(row) / fold) + (0 if strip._is_matrix else 0.3)
        y += 0.7
    return leds


def write_gif(run: Run, path: Path) -> None:
    leds = _lay_out(run)
    if not leds:
        raise UserError(f"{path} was not written: the script made no strip")
    columns, rows = max(x for *_, x, _ in leds) + 1.5, max(y for *_, y in leds) + 1.5
    pitch = max(6, min(24, int(860 / columns)))
    step_ms = _FRAME_MS * ceil(run.seconds * 1000 / _FRAME_MS / _MOST_FRAMES)
    images = []
    for ms in range(step_ms, max(round(run.seconds * 1000), step_ms) + 1, step_ms):
        shown = {strip: strip.at(ms / 1000) for strip in run.strips}
        image = Image.new("RGB", (round(columns * pitch), round(rows * pitch)), _BACKGROUND)
        draw = ImageDraw.Draw(image)
        for strip, index, x, y in leds:
            left, top = round(x * pitch), round(y * pitch)
            box = (left + 1, top + 1, left + pitch - 2, top + pitch - 2)
            draw.rounded_rectangle(box, pitch // 4, screen_colour(shown[strip][index]), _RIM)
        images.append(image.quantize(dither=Image.Dither.NONE))
    images[0].save(path, "GIF", save_all=True, append_images=images[1:], duration=step_ms, loop=0)
