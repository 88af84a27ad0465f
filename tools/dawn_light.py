"""Draws docs/dawn.png: the light on the pin through a dawn of 30 minutes, with the clock moved."""

import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from tm18xx_host.pico.virtual import VirtualPico
from tm18xx_host.twin.chain import Chain, to_pixels
from tm18xx_host.twin.chips import find_chip
from tm18xx_host.twin.decoder import decode

DAWN_MS, _PIXELS, _MA = 1_800_000, 24, 18
_SCRIPT = """
from tm18xx import TM1814
from tm18xx._runtime import transport
from tm18xx.lamp import Lamp
clock = [0]
transport.ticks_ms = lambda: clock[0]
strip = TM1814(0, {n}, current_ma={ma}, {options})
lamp = Lamp(strip)
lamp.set(on=True, kelvin=2700, brightness=1, seconds={seconds})
"""


def lights(times_ms: Iterable[int], options: str = "dither=True") -> NDArray[np.float64]:
    """At each time: the mean light of r, g, b and w, where 1 is fully on."""
    pico, chip = VirtualPico("micropython"), find_chip("TM1814")
    pico.silicon.take_strides(pico.memory.read_bytes)
    pico.exec(_SCRIPT.format(n=_PIXELS, ma=_MA, options=options, seconds=DAWN_MS // 1000))
    strip, lamp, seen = pico.globals["strip"], pico.globals["lamp"], []
    frames, frame_seconds = strip.dither_frames, strip.frame_us / 1e6
    for pico.globals["clock"][0] in times_ms:
        strip.wait()
        lamp.poll()
        pico.spend(frames * frame_seconds)
        pico.catch_up()
        pico.silicon.take()
        pico.spend((frames + 2) * frame_seconds)
        pico.catch_up()
        chain = Chain(chip, _PIXELS)
        for frame in decode(pico.silicon.take()[0], chip):
            chain.hear(frame)
        loop = chain.latches[-frames:]
        levels = np.mean([to_pixels(latch.outputs, chip.order) for latch in loop], axis=(0, 1))
        currents = [loop[-1].currents_ma[chip.order.index(letter)] for letter in "RGBW"]
        seen.append(levels * currents / (255 * _MA))
    return np.array(seen)


def draw(path: Path) -> None:
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    ways = {"as it comes": "", "hdr=True": "hdr=True", "dither=True": "dither=True"}
    for axes, minutes in zip(figure.subplots(1, 2), (30, 3), strict=True):
        times = np.linspace(0, minutes * 60_000, 181).astype(int)
        for label, options in ways.items():
            red = lights(times.tolist(), options)[:, 0]
            style = "default" if minutes == 30 else "steps-post"  # there each step is sampled
            axes.plot(times / 60_000, 100 * red, label=label, drawstyle=style, linewidth=1.2)
        axes.set(xlabel="minutes", ylabel="light of the red LED, %", xlim=(0, minutes))
        axes.set_title("A dawn of 30 minutes" if minutes == 30 else "Its start")
        axes.legend(frameon=False)
    figure.savefig(path, dpi=90)


def count_steps() -> None:
    """The figures in docs/lamp.md. It takes a few minutes."""
    seen = lights(range(0, DAWN_MS + 1, 300))
    changes = np.diff(seen, axis=0) * 255 * 8  # in steps of the dither at the full current
    print(f"{len(set(seen[:, 0]))} steps; changes from {changes.min():.2f} to {changes.max():.2f}")


if __name__ == "__main__":
    if sys.argv[1:] == ["--steps"]:
        count_steps()
    else:
        draw(Path("docs/dawn.png"))
