"""Colours, indexing and the bulk effects, which must be the same on both runtimes."""

import pytest

from helpers import pixel_cases
from helpers.rig import TM1804, VirtualRig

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
