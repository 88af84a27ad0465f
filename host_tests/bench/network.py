"""`make bench-network`: how many of a sender's pictures reach a Pico W's strip whole."""

import argparse
import os
import sys
from typing import NamedTuple

from helpers.rig import RUNTIMES
from pico_w.board import pico_w_rig
from pico_w.show import Show

HEADS = ("Firmware", "Pixels", "Frames a second", "Sender", "Protocol", "Whole", "Target", "Lost")
NAMES = {"micropython": "MicroPython", "circuitpython": "CircuitPython"}
ALL, UNIVERSES = ("DDP", "E131", "ArtNet"), ("E131", "ArtNet")
SENDERS = {
    "usual": {},
    "unnumbered": {"numbered": False},
    "polling": {"polled": True},
    "no gaps": {"gaps": False},
}
_MOST_LISTED = 12


class Case(NamedTuple):
    strands: int
    length: int
    rate: int
    protocols: tuple[str, ...]
    sender: str = "usual"
    target: str = "99%"


CASES = {
    "micropython": [
        Case(1, 800, 40, ALL),
        Case(1, 1000, 30, ALL),
        Case(8, 400, 40, ("DDP",)),
        Case(8, 400, 30, UNIVERSES),
        Case(8, 400, 40, ("DDP",), "unnumbered", ""),
        Case(8, 400, 30, ("ArtNet",), "unnumbered", ""),
        Case(1, 1000, 30, ("ArtNet",), "polling", ""),
        Case(8, 400, 30, ("ArtNet",), "polling", ""),
        Case(1, 680, 40, UNIVERSES, "no gaps", ""),
        Case(8, 240, 40, ("DDP",), "no gaps", ""),
        Case(1, 800, 40, ("E131",), "no gaps", ""),
    ],
    "circuitpython": [Case(1, 300, 40, ALL)],
}


def lost_in(rig, case, protocol, pictures):
    """With a new Node on a fresh heap, counted from the sender's first picture."""
    rig.soft_reset()
    rig.connect()
    show = Show(rig, case.strands * case.length, case.strands, **SENDERS[case.sender])
    show.start()
    lost = show.play(protocol, case.rate, pictures)
    show.stop()
    return lost


def rows(runtime, pictures):
    if not os.environ.get(f"{runtime.upper()}_PICO_W_UF2"):
        print(f"{runtime.upper()}_PICO_W_UF2 names no image: left out.", file=sys.stderr)
        return
    rig = pico_w_rig(runtime)
    for case in CASES[runtime]:
        pixels = f"{case.strands} x {case.length}".removeprefix("1 x ")
        for protocol in case.protocols:
            lost = lost_in(rig, case, protocol, pictures)
            whole = f"{1 - len(lost) / pictures:.1%}"
            listed = " ".join(map(str, lost[:_MOST_LISTED])) + " ..." * (len(lost) > _MOST_LISTED)
            sent = (NAMES[runtime], pixels, str(case.rate), case.sender, protocol)
            yield (*sent, whole, case.target, listed)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--firmware", choices=RUNTIMES, help="only this one")
    parser.add_argument("--pictures", type=int, default=100, help="in each row")
    options = parser.parse_args()
    print(f"| {' | '.join(HEADS)} |\n{'| --- ' * len(HEADS)}|")
    for runtime in [options.firmware] if options.firmware else RUNTIMES:
        for row in rows(runtime, options.pictures):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
