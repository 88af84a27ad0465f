"""The plain loop over pixels, beside the firmware's own pixel buffer.

`python -m bench.per_pixel [micropython | circuitpython]` runs this part alone. If PI_PICO_NEOPIXEL
names the neopixel.py of blaz-r's pi_pico_neopixel, `compat.Neopixel` is also timed beside that.
"""

import os
import sys
from pathlib import Path

from bench.common import Bench, ms
from helpers.rig import exit_without_images

N = 100
PEERS = {
    "MicroPython": (
        "`neopixel`",
        f"import machine, neopixel; peer = neopixel.NeoPixel(machine.Pin(20), {N})",
    ),
    "CircuitPython": (
        "PixelBuf",
        f"import adafruit_pixelbuf; peer = adafruit_pixelbuf.PixelBuf({N}, byteorder='RGB')",
    ),
}
SET, READ = "it[i] = colour", "it[i]"
REVERSED = f"Segment(strip, 1, {N}, reverse=True)"
GROUPED = f"Segment(strip, 0, {N}, group=2, pixel_order='GRB')"
REMAP = f"Remap(strip, [7 * i % {N} for i in range({N})])"
# The work, what `it` is, what is done for each `i`, the peer's work, and the most that it may take
# beside that on MicroPython and on CircuitPython.
LOOPS = (
    ("set on a strip", "strip", SET, SET, "", ""),
    ("set through a reversed `Segment`", REVERSED, SET, SET, "0.75x", "5x"),
    ("the same with `group=2` and its own order", GROUPED, SET, SET, "1x", "10x"),
    ("set through a `Remap`", REMAP, SET, SET, "0.75x", "5x"),
    ("`matrix[x, y] = colour`", f"Matrix(strip, {N}, 2)", "it[i, 1] = colour", SET, "1x", "7x"),
    ("`strip[i] =` floats", "strip", "it[i] = floats", SET, "2x", "1.9x"),
    ("set through `RGBCCT`", "RGBCCT(strip)", "it[i] = five", SET, "", ""),
    ("`Neopixel.set_pixel`", "np", "it.set_pixel(i, colour)", SET, "2x", "12x"),
    ("read on a strip", "strip", READ, READ, "", ""),
    ("read through a `Segment`", REVERSED, READ, READ, "1x", "1.6x"),
    ("the same with `group=2` and its own order", GROUPED, READ, READ, "", ""),
    ("read through a `Remap`", REMAP, READ, READ, "1x", "1.6x"),
    ("read through `RGBCCT`", "RGBCCT(strip)", READ, READ, "", ""),
    ("`effects.hsv`", "effects", "it.hsv(i, 200, 100)", READ, "0.8x", "1.6x"),
)
SLICES = (
    ("set a slice of a strip", "strip", f"it[:{N}] = colours", SET),
    ("set a slice of a `Segment`", REVERSED, "it[:] = colours", SET),
    ("set a slice of a `Remap`", REMAP, "it[:] = colours", SET),
    ("read a slice of a strip", "strip", f"it[:{N}]", READ),
    ("read a slice of a `Segment`", REVERSED, "it[:]", READ),
)
# Each of Neopixel's methods, and how many calls are timed.
METHODS = (
    ("np.set_pixel(i, colour)", N),
    ("np[i] = colour", N),
    ("np[:] = colours", 1),
    ("np.get_pixel(i)", N),
    ("np[i]", N),
    ("np.set_pixel_line(10, 29, colour)", 5),
    ("np.set_pixel_line_gradient(0, 99, colour, floats)", 1),
    ("np.fill(colour)", 5),
    ("np.clear()", 5),
    ("np.rotate_left(1)", 5),
    ("np.rotate_right(1)", 5),
    ("np.colorHSV(650 * i, 200, 100)", N),
    ("np.brightness(200)", N),
    ("np.brightness()", N),
    ("len(np)", N),
    ("np.show()", 2),
)
FADING = "TM1814(0, 60, hdr=True, gamma=2.2, max_ma=500, correction=(1, 0.9, 0.8, 0.7))"


class PerPixel(Bench):
    def __init__(self, name):
        super().__init__(name)
        self.on_micropython = name == "MicroPython"
        self.original = os.environ.get("PI_PICO_NEOPIXEL") if self.on_micropython else None
        if self.original:
            self.pico.install({"/lib/pi_pico_neopixel.py": Path(self.original).read_bytes()})
            self.fresh_heap()
        self.peer, make_peer = PEERS[name]
        self.rig.exec("from tm18xx import RGBCCT, Matrix, Remap, Segment, effects")
        self.rig.exec(f"from tm18xx.compat import Neopixel; {make_peer}")
        self.rig.exec(f"colours = [(1, 2, 3)] * {N}")

    def times(self, *loops, turns=N):
        """Of each (what `it` is, a statement). They run in one go, as the state of the heap decides
        what an allocation costs.
        """
        for at, (it, statement) in enumerate(loops):
            self.rig.exec(f"""
                it{at} = {it}
                def work{at}(it, colour=(1, 2, 3), floats=(1.5, 2.5, 3.5), five=(1, 2, 3, 4, 5)):
                    for i in range({turns}):
                        {statement}
                """)
        pairs = ", ".join(f"(work{at}, it{at})" for at in range(len(loops)))
        times = self.rig.eval(f"[timed(work, it, turns=1) for work, it in [{pairs}]]")
        self.rig.forget()
        return times

    def beside_peer(self, work, ours, peers_work, theirs, target):
        peer = f"{self.peer}'s {'set' if peers_work == SET else 'read'} of {N}, {ms(theirs)}"
        self.target(work, ms(ours), peer, f"{ours / theirs:.2f}x the time", target)

    def loops(self):
        self.make(f"TM1804(0, {2 * N})")
        self.rig.exec(f"np = Neopixel({N}, None, 2)")
        for work, it, statement, peers_work, *targets in LOOPS:
            ours, theirs = self.times((it, statement), ("peer", peers_work))
            self.beside_peer(work, ours, peers_work, theirs, targets[not self.on_micropython])
        for work, it, statement, peers_work in SLICES:
            (ours,) = self.times((it, statement), turns=1)
            self.beside_peer(work, ours, peers_work, *self.times(("peer", peers_work)), "")

    def neopixel(self):
        if self.original:
            self.rig.exec(f"import pi_pico_neopixel as p; original = p.Neopixel({N}, 7, 3)")
        for statement, turns in METHODS:
            names = ("np", "original") if self.original else ("np",)
            loops = [(name, statement.replace("np", "it")) for name in names]
            ours, *theirs = (time / turns for time in self.times(*loops, turns=turns))
            beside = ("", "", "")
            if theirs:
                beside = (f"the original, {ms(*theirs)}", f"{ours / theirs[0]:.2f}x the time", "1x")
            self.target(f"`Neopixel`, `{statement}`", ms(ours), *beside)
        self.rig.exec("np.strip.deinit()")

    def brightness(self):
        self.make(FADING)
        self.rig.exec("""
            effects.rainbow(strip)
            shares = [0.55, 0.5, 0.45, 0.4, 0.35, 0.3]
            def dim(strip, shares):
                strip.brightness = shares.pop()
                strip.show()
            """)
        work = "one change of `brightness`, and `show()`"
        time = self.time("dim, strip, shares, before=strip.wait")
        target = "0.4x" if self.on_micropython else "14x"
        self.beside_peer(work, time, SET, *self.times(("peer", SET)), target)
        size = self.rig.eval("allocated(dim, strip, shares)")
        target = "0 B" if self.on_micropython else ""
        self.target(f"heap taken by {work}", f"{size} B", "", f"{size} B", target)

    def remap_blit(self):
        self.make("TM1804(0, 1000)")
        self.rig.exec("it = Remap(strip, [7 * i % 1000 for i in range(1000)]); data = bytes(3000)")
        target = "3 ms" if self.on_micropython else ""
        self.target(
            "`blit` of 1000 through a `Remap`", ms(self.time("it.blit, data")), "", "", target
        )


def measure(names=tuple(PEERS)):
    rows = []
    for name in names:
        bench = PerPixel(name)
        bench.loops()
        bench.neopixel()
        bench.brightness()
        bench.remap_blit()
        rows += bench.rows["targets"]
    return {"targets": rows}


if __name__ == "__main__":
    exit_without_images()
    chosen = [name for name in PEERS if name.lower() in sys.argv[1:]] or PEERS
    for row in measure(chosen)["targets"]:
        print(f"| {' | '.join(row)} |")
