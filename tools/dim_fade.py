"""Draws docs/dim_fade.png: what `tm18xx sim` sees of one dim fade, sent three ways."""

from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageDraw, ImageFont

from tm18xx_host.sim.run import Simulation
from tm18xx_host.sim.terminal import screen_colour

_WAYS = {"as it comes": "", "hdr=True": "hdr=True", "dither=True": "dither=True"}
_PIXELS, _BRIGHTNESS = 48, 0.1
_SCRIPT = """
from tm18xx import TM1809, effects
strip = TM1809(0, {n}, gamma=2.2, brightness={brightness}, {options})
effects.gradient(strip, 0, (255, 140, 0))
strip.show()
"""
_PITCH, _ROW, _LEFT = 15, 44, 120


def draw(path: Path) -> None:
    image = Image.new("RGB", (_LEFT + _PIXELS * _PITCH + 12, len(_WAYS) * _ROW + 12), (16, 16, 20))
    pen = ImageDraw.Draw(image)
    with TemporaryDirectory() as folder:
        script = Path(folder, "main.py")
        for row, (label, options) in enumerate(_WAYS.items()):
            script.write_text(_SCRIPT.format(n=_PIXELS, brightness=_BRIGHTNESS, options=options))
            top = 12 + row * _ROW
            pen.text((12, top + 16), label, (220, 220, 220), ImageFont.load_default(16), "lm")
            for at, pixel in enumerate(Simulation(script, 0.06).run().strip.pixels):
                # As an eye sees it that has got used to the dim light.
                colour = screen_colour(tuple(level / _BRIGHTNESS for level in pixel))
                left = _LEFT + at * _PITCH
                pen.rounded_rectangle(
                    (left, top, left + _PITCH - 2, top + 32), 3, colour, "#34343a"
                )
    image.save(path)


if __name__ == "__main__":
    draw(Path("docs/dim_fade.png"))
