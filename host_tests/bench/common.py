"""The measurements that both firmwares share."""

import sys
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path

from helpers.rig import MODES, TM1804, USUAL, FirmwareRig, distinct, firmware_pico
from tm18xx_host.twin.encoder import is_command, wire_bytes

COLOUR = (1, 2, 3)
SHAPED = "brightness=0.5, gamma=2.2"
LIMITED = f"{SHAPED}, max_ma=500"
HDR = f"hdr=True, {SHAPED}"
OPTIONS = ("", "brightness=0.5", "max_ma=500", "gamma=2.2", SHAPED, LIMITED, HDR)
OPTIONS += (f"hdr=True, {LIMITED}", 'pixel_order="RGBW", auto_white=True')


def ms(us):
    return f"{us / 1000:.3g} ms"


def import_bytes(pico):
    collect = "import gc; gc.collect(); "
    code = f"{collect}a = gc.mem_alloc(); import tm18xx; {collect}print(gc.mem_alloc() - a)"
    return int(pico.exec(code))


class Bench:
    def __init__(self, name, peers=()):
        self.name = name
        self.rows = defaultdict(list)
        self.pico = firmware_pico(name.lower())
        files = {f"/lib/{peer}.py": Path(find_spec(peer).origin).read_bytes() for peer in peers}
        files["/lib/on_board.py"] = Path(__file__).with_name("on_board.py").read_bytes()
        self.pico.install(files)
        self.import_bytes = import_bytes(self.pico)
        self.rig = FirmwareRig(self.pico)
        self.rig.exec("from on_board import *")

    def fresh_heap(self):
        """Large strips do not fit once smaller ones have cut the heap up."""
        self.rig.soft_reset()
        self.rig.exec("from on_board import *\nfrom tm18xx import effects")
        self.rig.forget()

    def add(self, table, *cells):
        print(*cells, sep="; ", file=sys.stderr)
        self.rows[table].append(cells)

    def target(self, work, ours, beside, result, target):
        self.add("targets", f"{self.name}: {work}", ours, beside, result, target)

    def versus(self, work, ours, peer, theirs, target):
        self.target(work, ms(ours), f"{peer}, {ms(theirs)}", f"{theirs / ours:.3g}x", target)

    def make(self, code):
        """Replace `strip`, and return the heap that the new one holds."""
        self.rig.exec("if globals().get('strip'): strip.deinit()\nstrip = None")
        self.rig.exec(f"def make():\n s = {code}\n s.show()\n s.wait()\n return s")
        self.rig.exec("strip, size = held(make)")
        return self.rig.eval("size")

    def time(self, call):
        return self.rig.eval(f"timed({call})")

    def show_time(self):
        return self.time("strip.show, before=strip.wait")

    def rate(self, work, chip, n, frames=12):
        """Frames a second on the pin, and their share of what the wire allows."""
        self.rig.forget()
        self.rig.exec(f"{work}(strip, {frames})")
        seen = [frame for frame in self.rig.frames(chip) if not is_command(frame.data, chip)]
        self.rig.forget()
        if chip.needs_refresh:  # repeats do not count
            firsts = [f for a, f in zip(seen, seen[1:], strict=False) if f.data != a.data]
            assert len(distinct([f.data for f in firsts])) >= frames - 1
            seen = firsts
        period = (seen[-1].start - seen[1].start) / (len(seen) - 2)
        bits = 8 * len(wire_bytes(chip, [(0, 0, 0, 0)] * n))
        return 1e9 / period, (bits * chip.aim[2] + chip.reset.low) / period

    def frame_rates(self):
        for work, what, target in (
            ("show_often", "frame rate", "99%"),
            ("moving_rainbow", "moving rainbow", "95%"),
        ):
            for n, modes, which in (
                (300, USUAL, "the six usual modes"),
                (1000, USUAL, "the six usual modes"),
                (300, MODES[len(USUAL) :], "the rest of the family"),
            ):
                rates = []
                for chip in modes:
                    self.make(f"{chip.name}(0, {n}, khz={chip.khz})")
                    rates.append((*reversed(self.rate(work, chip, n, 8 if n < 1000 else 6)), chip))
                share, fps, chip = min(rates, key=lambda rate: rate[0])
                row = f"{what}, {n} pixels, worst of {which}"
                goal = target if modes is USUAL else ""
                self.target(row, f"{fps:.1f}/s ({chip})", "the wire", f"{share:.1%}", goal)

    def dithered_rainbow(self):
        self.make("TM1814(0, 60, dither=True, current_ma=18, brightness=0.1, gamma=2.2)")
        rate = self.rig.eval("pictures_a_second([strip], 16)")
        loops = 1e6 / self.rig.eval("strip.frame_us * strip.dither_frames")
        self.rig.forget()
        work = "moving rainbow, 60 dithered TM1814s"
        self.target(work, f"{rate:.1f}/s", "its loop", f"{rate / loops:.1%}", "45/s")

    def heap(self, what, code, pixel_bytes, times):
        self.make(code)  # the first may load code
        size = self.make(code)
        over = "{}x + {} B".format(*divmod(size, pixel_bytes))
        self.target(
            f"heap for {what}", f"{size} B", f"{pixel_bytes} B of pixels", over, f"{times}x + 2 KB"
        )

    def lengths(self):
        for n in (100, 1000, 10_000):
            size = self.make(f"TM1804(0, {n})")
            self.rig.exec("data = a_frames_body(strip)")  # there is no room for another buffer
            calls = [f"set_each, strip, {COLOUR}", f"strip.fill, {COLOUR}", "strip.blit, data"]
            times = [self.time(f"{call}, turns=1") for call in (*calls, "effects.rainbow, strip")]
            times.append(self.time("strip.show, before=strip.wait, turns=1"))
            self.rig.exec("del data")
            self.rig.forget()
            self.add("lengths", f"{self.name}, {n}", *map(ms, times), f"{size} B")

    def options(self):
        """The time of show() under each set of options."""
        times = {}
        self.rig.exec("from tm18xx import effects")
        for options in OPTIONS:
            self.make(f"TM1804(0, 1000, {options})")
            size = self.make(f"TM1804(0, 1000, {options})")
            self.rig.exec("effects.rainbow(strip)")
            times[options] = self.show_time()
            label = f"{self.name}: " + (f"`{options}`" if options else "no option")
            self.add("options", label, ms(times[options]), f"{size} B")
            self.rig.forget()
        return times

    def rainbow_on_eight_strands(self, options, target):
        self.fresh_heap()
        self.make(f"TM1804(0, 8000, strands=8, {options})")
        fps, share = self.rate("moving_rainbow", TM1804, 1000, 6)
        work = "moving rainbow, 8 x 1000" + (f", with `{options}`" if options else "")
        self.target(work, f"{fps:.1f}/s", "the wire", f"{share:.1%}", target)
