"""MicroPython, beside its built-in neopixel."""

from bench.common import COLOUR, HDR, LIMITED, SHAPED, Bench, ms
from helpers.packets import picture

WIRE_US = 30_000


def measure():
    bench = Bench("MicroPython")
    rig = bench.rig
    size = bench.import_bytes
    bench.target("heap for `import tm18xx`", f"{size} B", "", f"{size / 1024:.1f} KB", "36 KB")
    bench.make("TM1804(0, 1)")
    rig.exec("def load():\n import tm18xx._light.shaper, tm18xx._light.changes")
    size = rig.eval("held(load)[1]")
    bench.target(
        "heap for the code of brightness, gamma, limit and strands", f"{size} B", "", "once", ""
    )
    rig.exec("def load():\n import tm18xx._light.hdr")
    size = rig.eval("held(load)[1]")
    bench.target(
        "heap for the code of `hdr` and `dither`, beyond that", f"{size} B", "", "once", ""
    )

    rig.exec("import machine, neopixel; peer = neopixel.NeoPixel(machine.Pin(20), 1000)")
    bench.make("TM1804(0, 1000)")
    for work, call, target in (
        ("`strip[i] = (r, g, b)`", "set_each, {}, " + str(COLOUR), "2x, aim 4x"),
        ("`fill`", "{}.fill, " + str(COLOUR), "50x"),
    ):
        ours, theirs = (bench.time(call.format(name)) for name in ("strip", "peer"))
        bench.versus(work, ours, "`neopixel`", theirs, target)
    write = bench.time("peer.write, turns=1")
    rig.exec("del peer")
    times = bench.options()
    for work, options, target in (
        ("brightness and gamma", SHAPED, "25x"),
        ("the power limit too", LIMITED, "12x"),
        ("`hdr`", HDR, "20x, aim 50x"),
    ):
        bench.versus(f"`show()` with {work}", times[options], "`write()`", write, target)

    bench.make(f"TM1804(0, 1000, {LIMITED})")
    rig.exec("data = bytes(range(250)) * 12")
    calls = [f"set_each, strip, {COLOUR}", "strip.fill, 0x123456", "strip.blit, data", "strip.show"]
    size = sum(rig.eval(f"allocated({call})") for call in calls)
    bench.target("heap taken by set, `fill`, `blit`, `show`", f"{size} B", "", f"{size} B", "0 B")
    bench.make(f"TM1814(0, 60, dither=True, auto_white=True, strands=2, {LIMITED})")
    size = rig.eval("allocated(strip.show)")
    bench.target("heap taken by `show` with every option", f"{size} B", "", f"{size} B", "0 B")
    bench.dithered_rainbow()

    bench.heap("a strip", "TM1804(0, 1000)", 3000, 3)
    bench.heap("8 x 1000", "TM1804(0, 8000, strands=8)", 24_000, 3)
    bench.frame_rates()
    bench.rainbow_on_eight_strands("", "30/s")
    bench.rainbow_on_eight_strands(LIMITED, "97%, aim 99.9%")
    bench.lengths()

    views(bench)
    receivers(bench, "", "TM1804(0, 1000)", "strip")
    receivers(
        bench, " through a `Segment`", "TM1804(0, 1001)", "Segment(strip, 1, 1000, reverse=True)"
    )
    return dict(bench.rows)


def views(bench):
    bench.make("TM1812(0, 2000)")
    bench.rig.exec("from tm18xx import RGBCCT, Matrix, Segment")
    for name, view in (
        ("a reversed `Segment`", "Segment(strip, 1, 1000, reverse=True)"),
        ("a `Segment` with `group=2`", "Segment(strip, 0, 1000, group=2)"),
        ("a 40 x 25 `Matrix`", "Matrix(strip, 40, 25, columns=True)"),
        ("`RGBCCT`", "RGBCCT(strip)"),
    ):
        bench.rig.exec(f"view = {view}; data = bytes(view.bpp * len(view))")
        bench.target(f"`blit` through {name}", ms(bench.time("view.blit, data")), "", "", "3 ms")


def receivers(bench, how, strip, target):
    rig = bench.rig
    bench.make(strip)
    rig.exec("from tm18xx import stream")
    for protocol in ("DDP", "E131", "ArtNet", "Adalight"):
        pictures = [picture(protocol, b"x" * 3000, sequence) for sequence in (2, 1)]
        rig.exec(f"receiver = stream.{protocol}({target}); pictures = {pictures}")
        time = bench.time("feed_all, receiver, pictures, before=strip.wait, turns=1")
        assert rig.eval("receiver.frames") == 2
        work = f"`{protocol}`{how}, packets to `show()`"
        bench.target(work, ms(time), "the wire, 30 ms", f"{time / WIRE_US:.0%}", "20%")
