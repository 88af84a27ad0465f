"""`compat.Neopixel`. The expected values are those of pi_pico_neopixel itself."""

import pytest

from helpers.rig import TM1809, TM1814, VirtualRig

IMPORT = "from tm18xx.compat import Neopixel\n"


def test_it_loads_only_when_it_is_named(virtual):
    virtual.exec("from tm18xx.compat import *; TM1814PixelBackground(0, 1)")
    assert "tm18xx.compat._neopixel" not in virtual.pico.importer.modules
    virtual.exec(IMPORT)
    assert "tm18xx.compat._neopixel" in virtual.pico.importer.modules


def test_what_reaches_the_wire(rig):
    machine = 1 if rig.runtime == "micropython" else None
    rig.exec(f"{IMPORT}np = Neopixel(6, {machine}, 0, 'GRB')")
    rig.exec("""
        np.fill((10, 20, 30))
        np.brightness(51)
        np.set_pixel(1, (255, 100, 3))
        np.set_pixel_line(2, 3, (255, 0, 0, 9), 128)
        np[4::2] = (0, 0, 250)
        np.rotate_right()
        np.show()
        """)
    assert not rig.eval("np.strip.busy")
    assert list(rig.sent(TM1809)[-1]) == [
        *(20, 10, 30, 20, 10, 30, 20, 51, 1),
        *(0, 128, 0, 0, 128, 0, 0, 0, 50),
    ]
    assert rig.eval("(np[2], np.get_pixel(-1), np.brightness(), len(np), np.pixels[2])") == (
        (255, 100, 5),
        (0, 0, 250),
        51,
        6,
        0x143301,
    )
    rig.exec(f"""
        np = Neopixel(2, {machine}, 0, chip=TM1814, current_ma=7, transfer_mode="DMA")
        np[:] = [(9, 9, 9), (1, 2, 3, 200)]
        np.show()
        np.strip.wait()
        """)
    rig.forget()
    rig.idle(0.002)
    assert rig.sent(TM1814)[-1].hex(" ", 4) == "01010101 fefefefe 00090909 c8010203"


@pytest.mark.parametrize(
    ("code", "reds"),
    [
        ("np.set_pixel_line_gradient(4, 1, (0, 0, 0), (100, 0, 0))", [1, 0, 33, 67, 100]),
        ("np.set_pixel_line_gradient(2, 2, (9, 0, 0), (9, 0, 0))", [1, 2, 3, 4, 5]),
        ("np.set_pixel_line(3, 1, (9, 0, 0))", [1, 2, 3, 4, 5]),
        ("np.set_pixel_line(3, 70, (9, 0, 0))", [1, 2, 3, 9, 9]),
        ("np.rotate_left(2)", [3, 4, 5, 1, 2]),
        ("np.rotate_right(0); np.rotate_left(7)", [1, 2, 3, 4, 5]),
        ("np.clear()", [0] * 5),
        ("np.brightness(-4); np.fill((200, 0, 0)); np.brightness(999)", [1] * 5),
    ],
)
def test_drawing(code, reds):
    rig = VirtualRig("micropython")
    rig.exec(f"{IMPORT}np = Neopixel(5, 0, 0); np[:] = [(r, 0, 0) for r in range(1, 6)]; {code}")
    assert rig.eval("[colour[0] for colour in np]") == reds


def test_hues_and_errors(micropython):
    rig = micropython
    rig.exec(f"{IMPORT}np = Neopixel(3, 0, 0)")
    hues = [(0, 255, 255), (5000, 255, 150), (30000, 100, 200), (65535 + 50000, 255, 255)]
    assert rig.eval(f"[np.colorHSV(*each) for each in {hues}]") == [
        (255, 0, 0),
        (150, 69, 0),
        (121, 200, 179),
        (147, 0, 255),
    ]
    for code, message in (
        ("np[0] = [1, 2, 3]", "must be a slice"),
        ("np[3] = (1, 2, 3)", "IndexError"),
        ("np.fill(0xFF0000)", "a colour must be (r, g, b)"),
        ("Neopixel(3, 1, 1, chip='TM1814')", "chip must be a class"),
        ("Neopixel(3, 1, 1, transfer_mode='FAST')", "transfer_mode must be"),
        ("Neopixel(3, 1, 1, 'GRB', chip=TM1814)", "the letters RGBW"),
    ):
        assert message in rig.fails(code)
