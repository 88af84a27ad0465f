"""`make bench-network`: how many of a sender's pictures reach a Pico W's strip whole."""

import os
import sys

from helpers.rig import RUNTIMES
from pico_w.board import pico_w_rig
from pico_w.show import Show

PICTURES = 100
HEADS = ("Firmware", "Pixels", "Frames a second", "Protocol", "Whole pictures", "Target")
NAMES = {"micropython": "MicroPython", "circuitpython": "CircuitPython"}
ALL, UNIVERSES = ("DDP", "E131", "ArtNet"), ("E131", "ArtNet")
# The strands, the pixels on each, the frames a second, the protocols, and the target.
CASES = {
    "micropython": [
        (1, 800, 40, UNIVERSES, "99%"),
        (1, 1000, 30, ALL, "99%"),
        (8, 400, 40, ("DDP",), "99%"),
        (8, 400, 20, UNIVERSES, "99%, aim 30 a second"),
    ],
    "circuitpython": [(1, 300, 40, ALL, "aim 99%")],
}


def measure(runtimes=RUNTIMES):
    """Each case starts a new Node on a fresh heap, and counts from the sender's first picture."""
    rows = []
    for runtime in runtimes:
        if not os.environ.get(f"{runtime.upper()}_PICO_W_UF2"):
            print(f"{runtime.upper()}_PICO_W_UF2 names no image: left out.", file=sys.stderr)
            continue
        rig = pico_w_rig(runtime)
        for strands, length, rate, protocols, target in CASES[runtime]:
            for protocol in protocols:
                rig.soft_reset()
                rig.connect()
                show = Show(rig, strands * length, strands)
                show.start()
                whole = show.play(protocol, rate, PICTURES)
                show.stop()
                pixels = f"{strands} x {length}".removeprefix("1 x ")
                rows.append((NAMES[runtime], pixels, str(rate), protocol, f"{whole:.0%}", target))
                print(*rows[-1], sep="; ", file=sys.stderr)
    return {"network": rows}


if __name__ == "__main__":
    for row in (HEADS, ["---"] * len(HEADS), *measure(sys.argv[1:] or RUNTIMES)["network"]):
        print(f"| {' | '.join(row)} |")
