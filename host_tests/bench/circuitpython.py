"""CircuitPython, beside adafruit_tm1814 and NeoPxl8."""

from bench.common import COLOUR, Bench, ms

PEERS = (
    ("adafruit_tm1814", "TM1814PixelBackground(board.GP20, 1000)", "TM1814(0, 1000)", (*COLOUR, 4)),
    ("NeoPxl8", "NeoPxl8(board.GP8, 1000, auto_write=False)", "TM1804(0, 1000, strands=8)", COLOUR),
)


def measure():
    bench = Bench("CircuitPython", ("adafruit_pioasm", "adafruit_neopxl8", "adafruit_tm1814"))
    rig = bench.rig
    bench.options()
    rig.exec("data = bytes(range(250)) * 12")
    bench.make("TM1804(0, 1000, gamma=2.2)")
    rig.exec("strip.blit(data)")
    bench.target(
        "`show()` of 250 levels with gamma", ms(bench.show_time()), "", "", "22 ms, aim 12"
    )
    for work, options, target in (
        ("in the wire's order", "", "1 ms"),
        ("in another order", "pixel_order='GRB'", "4 ms"),
        ("in another order, dimmed", "pixel_order='GRB', brightness=0.5", "aim 4 ms"),
    ):
        bench.make(f"TM1804(0, 1000, {options})")
        bench.target(f"`blit` {work}", ms(bench.time("strip.blit, data")), "", "", target)
    bench.dithered_rainbow()
    bench.heap("a strip", "TM1804(0, 1000)", 3000, 3)
    bench.heap("a dimmed strip", "TM1804(0, 1000, brightness=0.5)", 3000, 4)
    bench.lengths()
    bench.rainbow_on_eight_strands("", "14/s, aim 30")

    bench.fresh_heap()
    rig.exec("""
        import board
        from adafruit_neopxl8 import NeoPxl8
        from adafruit_tm1814 import TM1814PixelBackground
        """)
    for name, peer, ours, colour in PEERS:
        bench.make(ours)
        rig.exec(f"peer = {peer}")
        for work, call in (("set", "set_each, {}, "), ("`fill`", "{}.fill, ")):
            mine, theirs = (bench.time(call.format(who) + str(colour)) for who in ("strip", "peer"))
            bench.versus(work, mine, name, theirs, "0.95x")
        rig.exec("peer._sm.deinit(); del peer")
        rig.forget()

    bench.fresh_heap()
    rig.exec("strip = TM1804(0, 8000, strands=8)")
    our_first = rig.eval("timed_once(strip.show)")
    ours = bench.time("strip.show, before=strip.wait, turns=6")
    bench.fresh_heap()
    rig.exec("import board; from adafruit_neopxl8 import NeoPxl8")
    rig.exec("peer = NeoPxl8(board.GP8, 8000, auto_write=False)")
    their_first = rig.eval("timed_once(peer.show)")
    bench.versus("the first `show()` of 8 x 1000", our_first, "NeoPxl8", their_first, "0.9x")
    theirs = bench.time("peer.show, before=lambda: time.sleep(0.032), turns=6")
    bench.versus("`show()` of 8 x 1000", ours, "NeoPxl8", theirs, "0.9x")
    rig.exec("peer._sm.deinit(); del peer")
    bench.frame_rates()
    return dict(bench.rows)
