"""Colours, indexing and the bulk effects, which must be the same on both runtimes."""

import numpy as np
import pytest

from helpers import pixel_cases
from helpers.rig import TM1804, TM1814, VirtualRig
from tm18xx_host.twin.encoder import wire_bytes

EFFECTS = """
from tm18xx import effects
for chip, n in ((TM1804, 1), (TM1809, 7), (TM1814, 33), (TM1812, 290)):
    order = "BWGR" if chip is TM1814 else "GBR"
    with chip(0, n, pixel_order=order, brightness=0.5, keep_alive=False) as strip:
        for effect, args in (
            (effects.rainbow, ()),
            (effects.rainbow, (-40.5, 0.75)),
            (effects.rainbow, (1000, min(n, 5))),
            (effects.scroll, ()),
            (effects.scroll, (-3,)),
            (effects.fade, (0.7,)),
            (effects.gradient, ((255, 0, 7, 1), 0x0A0A0A)),
            (effects.fade, (1,)),
        ):
            effect(strip, *args)
            digest = 0
            for pixel in strip:
                for level in pixel:
                    digest = (digest * 31 + level) % 1000003
            print(digest, strip.brightness)
"""


def effects_reference():
    return VirtualRig("micropython").exec(EFFECTS)


def test_a_strip_behaves_as_the_native_pixelbuf(rig):
    assert rig.exec(pixel_cases.script()).splitlines() == pixel_cases.EXPECTED


def test_on_circuitpython_a_strip_is_a_pixelbuf(circuitpython):
    circuitpython.exec("from adafruit_pixelbuf import PixelBuf")
    assert circuitpython.eval("isinstance(TM1814(0, 1), PixelBuf)")


def test_fill_reaches_every_byte_of_any_length(micropython):
    wrong = micropython.exec("""
        for order in ("RGB", "RGBW"):
            for n in range(1, 11):
                with TM1804(0, n, pixel_order=order) as strip:
                    strip.fill((1, 2, 3, 4))
                    if strip.buf != bytes((1, 2, 3, 4)[: len(order)]) * n:
                        print(order, n)
        """)
    assert wrong == ""


def test_effects_give_the_same_pixels_everywhere(rig):
    assert rig.exec(EFFECTS) == effects_reference()


@pytest.mark.parametrize(
    ("n", "hue", "cycles"), [(6, 0, 1), (300, 100.5, 1), (50, -3, 2.5), (4, 9, 0)]
)
def test_rainbow_is_the_colour_wheel(virtual, n, hue, cycles):
    virtual.exec(
        f"from tm18xx import effects; s = TM1804(0, {n}); effects.rainbow(s, {hue}, {cycles})"
    )
    for index, pixel in enumerate(virtual.eval("s[:]")):
        third = (hue / 256 + cycles * index / n) % 1 * 3
        ideal = [255 * max(0, 1 - min((third - c) % 3, (c - third) % 3)) for c in range(3)]
        assert pixel == pytest.approx(ideal, abs=0.52)


def test_gradient_scroll_and_fade(virtual):
    virtual.exec(
        "from tm18xx import effects; s = TM1804(0, 3); effects.gradient(s, 0x0000FF, (200, 1, 0))"
    )
    first, middle, last = (0, 0, 255), (100, 1, 128), (200, 1, 0)
    assert virtual.eval("s[:]") == (first, middle, last)
    assert virtual.eval("effects.scroll(s) or s[:]") == (last, first, middle)
    assert virtual.eval("effects.scroll(s, -5) or s[:]") == (middle, last, first)
    assert virtual.eval("effects.fade(s, 0.5) or s[:]") == ((50, 0, 64), (100, 0, 0), (0, 0, 127))
    assert virtual.fails("effects.fade(s, 2)").startswith("ValueError: factor must")
    assert virtual.fails("effects.rainbow([0])").startswith("TypeError: strip must")
    assert virtual.fails("effects.scroll(s, 0.5)").startswith("TypeError: by must")


def test_under_auto_write_an_effect_is_one_frame(rig):
    rig.exec("""
        from tm18xx import effects
        strip = TM1804(0, 3, auto_write=True, brightness=0.5)
        effects.rainbow(strip)
        effects.scroll(strip)
        strip.wait()
        """)
    assert [data.hex(" ", 3) for data in rig.sent(TM1804)] == [
        "7f0000 007f00 00007f",
        "00007f 7f0000 007f00",
    ]


def test_hsv_has_the_hues_of_rainbow(rig):
    rig.exec("from tm18xx import effects; s = TM1804(0, 32); effects.rainbow(s, 3)")
    assert rig.eval("[effects.hsv(3 + 8 * i) for i in range(32)]") == list(rig.eval("s[:]"))
    calls = "effects.hsv(0, 0), effects.hsv(256, 255, 100), effects.hsv(-256, value=0)"
    assert rig.eval(f"({calls})") == ((255, 255, 255), (100, 0, 0), (0, 0, 0))
    assert rig.eval("effects.hsv(0, 128, 200)") == (200, 100, 100)
    assert rig.fails("effects.hsv(0, 256)").startswith("ValueError: saturation must")


def glow(kelvin):
    """sRGB of the Planckian locus by the cubics of Kim et al., which the driver does not use."""
    t = 1000 / kelvin
    if kelvin <= 4000:
        x = np.polyval([-0.2661239, -0.2343589, 0.8776956, 0.179910], t)
        y = np.polyval([-0.9549476, -1.37418593, 2.09137015, -0.16748867], x)
    else:
        x = np.polyval([-3.0258469, 2.1070379, 0.2226347, 0.240390], t)
        y = np.polyval([3.0817580, -5.87338670, 3.75112997, -0.37001483], x)
    to_srgb = [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]]
    linear = np.dot(to_srgb, (x, y, 1 - x - y))
    return 255 * (1.055 * (linear / linear.max()) ** (1 / 2.4) - 0.055)


def test_kelvin_follows_a_black_body(rig):
    rig.exec("from tm18xx.effects import kelvin")
    for k in (2300, 2700, 3500, 5000, 6500, 9000, 25_000):
        assert rig.eval(f"kelvin({k})") == pytest.approx(tuple(glow(k)), abs=3), k
    assert rig.eval("(kelvin(1000)[2], kelvin(40000.0)[2])") == (0, 255)
    assert rig.fails("kelvin(999)").startswith("ValueError: k must be a number from 1000 to 40000")


def test_auto_white_lights_the_white_led_and_leaves_the_pixels_as_they_were_set(rig):
    rig.exec("""
        from tm18xx.stream import Adalight
        strip = TM1814(0, 2, auto_white=True)
        Adalight(strip).feed(b"Ada\\0\\1\\x54" + bytes((200, 150, 100, 9, 9, 9)))
        strip.wait()
        """)
    assert rig.sent(TM1814)[-1] == wire_bytes(TM1814, [(100, 50, 0, 100), (0, 0, 0, 9)])
    assert rig.eval("strip[:]") == ((200, 150, 100, 0), (9, 9, 9, 0))
    rig.exec("strip.auto_white = False; strip.show(); strip.wait()")
    assert rig.sent(TM1814)[-1] == wire_bytes(TM1814, rig.eval("strip[:]"))
