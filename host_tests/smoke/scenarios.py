"""What every image must get right: each viper function, and each path of the transport.

A scenario is a function of a rig, and uses only the driver's public names. They run in this
order on one board. After each, every strip that a global holds is deinitialised.
"""

import pytest

from helpers.packets import adalight, ddp, e131
from helpers.rig import MODES, TM1804, TM1809, TM1812, TM1814, VirtualRig, distinct
from tm18xx_host.twin.chips import find_chip
from tm18xx_host.twin.decoder import decode
from tm18xx_host.twin.encoder import command_bytes, wire_bytes

SCENARIOS = []
BLACK = (0, 0, 0, 0)


def scenario(*needs):
    """Add one, for the boards that have all these traits: see `Image.traits`."""

    def add(function):
        function.needs = frozenset(needs)
        SCENARIOS.append(function)
        return function

    return add


def play(function, rig):
    rig.forget()
    function(rig)
    tidy(rig)


def tidy(rig):
    rig.exec("""
        for value in list(globals().values()):
            if hasattr(value, "deinit") and not isinstance(value, type):
                value.deinit()
        """)


def colours(n):
    """Pixels that all differ, with levels that use every bit."""
    return [tuple((37 * i + 83 * channel + 1) % 256 for channel in range(4)) for i in range(n)]


def rgb(pixels):
    return bytes(level for pixel in pixels for level in pixel[:3])


def shows(rig, code, chip, pixels, pin=0, **encoding):
    """After `code`, `strip.show()` puts these pixels on the pin, with every time in its window."""
    rig.exec(f"{code}\nstrip.show()\nstrip.wait()")
    assert rig.sent(chip, pin)[-1] == wire_bytes(chip, pixels, **encoding)


def needs_micropython(rig, version):
    rig.exec("import sys")
    if rig.eval("sys.implementation.version[:2]") < version:
        pytest.skip(f"the firmware can do this only from {version[0]}.{version[1]}")


@scenario()
def fill(rig):
    shows(rig, "strip = TM1804(0, 61); strip.fill(0x102030)", TM1804, [(16, 32, 48)] * 61)
    shows(rig, "strip.fill(0)", TM1804, [BLACK] * 61)


@scenario()
def every_chip_and_rate(rig):
    for chip in MODES:
        code = f"strip = tm18xx.{chip.name}(2, 7, khz={chip.khz}); strip[:] = "
        pixels = [pixel[: len(chip.order)] for pixel in colours(7)]
        rig.exec(f"import tm18xx; {code}{pixels}")
        rig.forget()
        shows(rig, "", chip, pixels, pin=2)
        rig.exec("strip.deinit()")


@scenario()
def pixels_one_by_one(rig):
    code = """strip = TM1814(1, 5, pixel_order="GRBW", current_ma=18)
strip.fill((9, 8, 7, 6))
strip[0], strip[1], strip[2], strip[-1] = 0x010203, [4, 5, 6], (7, 7, 7), (1, 2, 3, 4)"""
    pixels = [(1, 2, 3, 0), (4, 5, 6, 0), (0, 0, 0, 7), (9, 8, 7, 6), (1, 2, 3, 4)]
    shows(rig, code, TM1814, pixels, pin=1, order="GRBW", current_ma=18)
    assert rig.eval("list(strip)") == pixels


@scenario()
def brightness_gamma_and_the_limit(rig):
    pixels = colours(23)
    levels = [[round(255 * (level // 2 / 255) ** 2) for level in pixel[:3]] for pixel in pixels]
    code = f"strip = TM1812(0, 23, brightness=0.5, gamma=2); strip.blit({rgb(pixels)})"
    shows(rig, code, TM1812, levels)
    scale = int(256 * 50 / (sum(rgb(levels)) * 20 / 255))
    assert scale < 256
    limited = [[level * scale // 256 for level in pixel] for pixel in levels]
    shows(rig, "strip.max_ma = 50", TM1812, limited)
    code = "strip.deinit(); strip = TM1812(0, 46, strands=2, brightness=0.5, gamma=2)"
    shows(rig, f"{code}; strip.blit({rgb(pixels[::-1] + pixels)})", TM1812, levels, pin=1)


@scenario()
def hdr_dither_and_white(rig):
    pixels = colours(6)
    options = "brightness=0.3, gamma=2.2, correction=(1, 0.5, 1, 1), current_ma=18, auto_white=True"
    for more in ("hdr=True", "dither=True, max_ma=15, strands=2"):
        code = f"strip = TM1814(1, 6, {options}, {more}); strip[:] = {pixels}; strip.show()"
        virtual = VirtualRig(rig.runtime)  # which the driver tier holds against the formula
        rig.forget()
        for each in (rig, virtual):
            each.exec(f"{code}; strip.wait(); time.sleep(0.012); strip.deinit()")
        assert set(rig.sent(TM1814, 1)) == set(virtual.sent(TM1814, 1))


@scenario()
def tm1829_commands(rig):
    chip = find_chip("TM1829")
    for strands in (1, 2):
        code = f"strip = TM1829(20, {2 * strands}, strands={strands}, current_ma=33)"
        rig.forget()
        shows(rig, f"{code}; strip.fill(0xFFFF01)", chip, [(255, 255, 1)] * 2, pin=20)
        assert rig.frames(chip, 20)[0].data == command_bytes(chip, 2, current_ma=33)
        rig.exec("strip.deinit()")


@scenario("micropython")
def a_stopped_state_machine(rig):
    rig.exec("import rp2; strip = TM1814(1, 1, state_machine=2); rp2.StateMachine(2).active(0)")
    assert "has stopped" in rig.fails("strip.show(); strip.wait()")
    rig.exec("strip = TM1814(1, 1, replace=True); strip.fill((1, 2, 3, 4))")
    rig.forget()
    shows(rig, "", TM1814, [(1, 2, 3, 4)], pin=1)


@scenario()
def effects(rig):
    ramp = [(10 * i, 200 - 20 * i, 7) for i in range(11)]
    code = "from tm18xx import effects; strip = TM1804(0, 11)"
    shows(rig, f"{code}; effects.gradient(strip, {ramp[0]}, {ramp[-1]})", TM1804, ramp)
    faded = [[level // 2 for level in pixel] for pixel in ramp[-3:] + ramp[:-3]]
    shows(rig, "effects.scroll(strip, 3); effects.fade(strip, 0.5)", TM1804, faded)


@scenario()
def a_matrix(rig):
    pixels = colours(8)
    code = "from tm18xx import Matrix; strip = TM1804(0, 8)"
    code += f"; Matrix(strip, 4, 2).blit({rgb(pixels)})"
    shows(rig, code, TM1804, pixels[:4] + pixels[:3:-1])


@scenario()
def views_and_uneven_strands(rig):
    pixels = colours(3)
    code = "from tm18xx import RGBCCT, Segment; strip = TM1804(8, 9, strands=(7, 2))"
    code += f"; Segment(strip, 1, 3, reverse=True, group=2).blit({rgb(pixels)})"
    code += "; RGBCCT(strip)[-1] = (1, 2, 3, 4, 5)"
    shows(rig, code, TM1804, [BLACK, *(p for p in pixels[::-1] for _ in range(2))], pin=8)
    assert rig.sent(TM1804, 9) == [bytes((1, 2, 3, 4, 5)) + bytes(16)]


@scenario()
def views_one_pixel_at_a_time(rig):
    code = """from tm18xx import Matrix, Segment
strip = TM1804(0, 8)
pairs, matrix = Segment(strip, 0, 2, group=2, pixel_order="GRB"), Matrix(Segment(strip, 4, 4), 2, 2)
pairs[-1] = (1, 2.5, 3)
matrix[0, 1] = pairs[1]
matrix[0, 0] = matrix[0, 1]"""
    shows(rig, code, TM1804, [BLACK] * 2 + [(2, 1, 3)] * 2 + [(1, 2, 3), BLACK, BLACK, (1, 2, 3)])


@scenario()
def a_remap(rig):
    pixels = colours(6)
    code = "from tm18xx import Remap, effects; strip = TM1804(0, 6)"
    code += f"; view = Remap(strip, [2, 1, 0, 5, 4, 3]); view.blit({rgb(pixels)})"
    shows(rig, f"{code}; effects.scroll(view, 3)", TM1804, pixels[::-1])


@scenario("micropython")
def a_framebuf(rig):
    rig.exec("""
        import framebuf
        from tm18xx import Matrix
        strip = TM1804(0, 3)
        def draw(format, values, *colour):
            picture = framebuf.FrameBuffer(bytearray(6), 3, 1, format)
            for x, value in enumerate(values):
                picture.pixel(x, 0, value)
            Matrix(strip, 3, 1).blit(picture, *colour)
        """)
    primaries = [(255, 0, 0), (0, 255, 0), (0, 0, 255)]
    shows(rig, "draw(framebuf.RGB565, (0xF800, 0x07E0, 0x001F))", TM1804, primaries)
    shades = [(255, 0, 255), (51, 0, 51), (1, 0, 1)]
    shows(rig, "draw(framebuf.GS8, (255, 51, 1), 0xFF00FF)", TM1804, shades)


@scenario()
def receivers(rig):
    rig.exec("from tm18xx.stream import DDP, E131, Adalight; strip = TM1809(0, 9)")
    pictures = [colours(27)[at::3] for at in range(3)]
    packets = {"DDP": ddp, "E131": e131, "Adalight": adalight}
    for (name, packet), pixels in zip(packets.items(), pictures, strict=True):
        rig.exec(f"{name}(strip).feed({packet(rgb(pixels))}); strip.wait()")
    assert rig.sent(TM1809) == [wire_bytes(TM1809, pixels) for pixels in pictures]


@scenario()
def each_snapshot_once_and_in_order(rig):
    rig.exec("""
        strip = TM1804(0, 100)
        for level in (1, 2, 3):
            strip.fill((level, 0, 0))
            strip.show()
        busy = strip.busy
        strip.wait()
        """)
    assert rig.eval("(busy, strip.busy)") == (True, False)
    assert rig.sent(TM1804) == [wire_bytes(TM1804, [(level, 0, 0)] * 100) for level in (1, 2, 3)]


@scenario()
def keep_alive(rig):
    rig.exec("""
        strip = TM1814(1, 60)
        for level in (1, 2, 3):
            strip.fill((level, 0, 0, 9))
            strip.show()
        busy = strip.busy
        strip.wait()
        """)
    frames = [wire_bytes(TM1814, [(level, 0, 0, 9)] * 60) for level in (1, 2, 3)]
    assert distinct(rig.sent(TM1814, 1)) == [wire_bytes(TM1814, [BLACK] * 60), *frames]
    assert rig.eval("(busy, strip.busy)") == (True, False)
    rig.forget()
    rig.idle(0.012)
    assert rig.sent(TM1814, 1)[-3:] == frames[-1:] * 3


@scenario()
def strands(rig):
    for count, options in ((8, "keep_alive=True"), (3, "")):
        pixels = colours(count * 5)
        rig.exec(f"strip = TM1804(8, {count * 5}, strands={count}, {options})")
        shows(rig, f"strip.blit({rgb(pixels)})", TM1804, pixels[:5], pin=8)
        for k in range(1, count):
            assert rig.sent(TM1804, 8 + k)[-1] == wire_bytes(TM1804, pixels[5 * k : 5 * k + 5])
        rig.exec("strip.deinit()")


@scenario()
def inverted(rig):
    for pin, chip in ((3, TM1804), (4, TM1814)):
        code = f"strip = {chip.name}({pin}, 4, inverted=True); strip.fill((1, 2, 3, 4))"
        shows(rig, code, chip.inverted(), [(1, 2, 3, 4)] * 4, pin)
        rig.exec("strip.deinit()")


@scenario()
def deinit_sends_black_and_frees_everything(rig):
    # Nine turns would use up the state machines or the DMA channels, if they were kept.
    for pin, chip, turns in ((0, TM1804, 1), (1, TM1814, 9)):
        rig.exec(f"""
            for _ in range({turns}):
                with {chip.name}({pin}, 1) as strip:
                    strip.fill((1, 2, 3, 4))
                    strip.show()
            """)
        ended = rig.silicon.now
        rig.idle(0.002)
        last = list(decode(rig.trace(pin), chip))[-1]
        assert (last.data, last.end < ended) == (wire_bytes(chip, [BLACK]), True)
        assert rig.trace(pin).final == chip.idle
        assert rig.fails("strip.show()").startswith("ValueError")


@scenario()
def a_change_of_clock(rig):
    usual = rig.silicon.hz
    rig.exec("strip = TM1804(0, 4)")
    for level, hz in enumerate((48_000_000, 200_000_000, usual), 1):
        rig.set_clock(hz)
        assert rig.silicon.hz == hz
        shows(rig, f"strip.fill(({level}, 85, 0))", TM1804, [(level, 85, 0)] * 4)


@scenario("rp2350")
def twelve_strips_on_three_pio_blocks(rig):
    needs_micropython(rig, (1, 26))
    pixels = colours(12)
    for pin, pixel in enumerate(pixels):
        code = f"strip = strip{pin} = TM1804({pin + 5}, 3); strip.fill({pixel})"
        shows(rig, code, TM1804, [pixel] * 3, pin + 5)


@scenario("rp2350")
def keep_alive_on_the_third_pio_block(rig):
    needs_micropython(rig, (1, 26))
    code = "strip = TM1814(1, 4, state_machine=11); strip.fill((1, 2, 3, 4))"
    shows(rig, code, TM1814, [(1, 2, 3, 4)] * 4, pin=1)


@scenario("rp2350b")
def pins_above_31(rig):
    needs_micropython(rig, (1, 27))
    code = "strip = high = TM1814(47, 4); strip.fill((1, 2, 3, 4))"
    shows(rig, code, TM1814, [(1, 2, 3, 4)] * 4, pin=47)
    pixels = colours(4)
    code = f"strip = across = TM1804(30, 4, strands=4); strip.blit({rgb(pixels)})"
    shows(rig, code, TM1804, pixels[3:], pin=33)
    assert rig.sent(TM1804, 30) == [wire_bytes(TM1804, pixels[:1])]
    shows(rig, "strip = TM1804(0, 1); strip.fill(0x010203)", TM1804, [(1, 2, 3)])


# The last one, because the library has to be compiled again after it.
@scenario()
def a_soft_reset_in_mid_frame(rig):
    rig.exec("""
        strips = TM1814(1, 200), TM1804(0, 600, keep_alive=True), TM1804(5, 900)
        for strip in strips:
            strip.fill((1, 2, 3, 4))
            strip.show()
        """)
    rig.soft_reset()
    if rig.runtime == "circuitpython":  # the exit hook lets the last frames end
        for pin, chip, n in ((1, TM1814, 200), (0, TM1804, 600), (5, TM1804, 900)):
            assert rig.sent(chip, pin)[-1] == wire_bytes(chip, [(1, 2, 3, 4)] * n)
    # Before MicroPython 1.27 the old DMA goes on. These two take its state machines, and fewer
    # channels than it has.
    rig.exec("first, second = TM1804(0, 5), TM1809(1, 5)")
    rig.forget()
    for pin, chip, name in ((0, TM1804, "first"), (1, TM1809, "second")):
        rig.exec(f"{name}.fill(0x050607); {name}.show(); {name}.wait()")
        assert rig.sent(chip, pin) == [wire_bytes(chip, [(5, 6, 7)] * 5)]
