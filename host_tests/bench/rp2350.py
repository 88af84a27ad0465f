"""MicroPython on an RP2350, if MICROPYTHON_RP2350_UF2 names an image."""

import os
from pathlib import Path

from smoke.boards import boot


def measure():
    if not (image := os.environ.get("MICROPYTHON_RP2350_UF2")):
        return {}
    rig = boot(Path(image))
    rig.exec(Path(__file__).with_name("on_board.py").read_text())
    rig.exec("strips = [TM1804(8 * k, 8000, strands=8) for k in range(3)]")
    rate = rig.eval("pictures_a_second(strips, 3)")
    share = rate * rig.eval("strips[0].frame_us") / 1e6
    work = "MicroPython on an RP2350: moving rainbow, three strips of 8 x 1000"
    return {"targets": [(work, f"{rate:.1f}/s", "the wire", f"{share:.1%}", "aim 30/s")]}
