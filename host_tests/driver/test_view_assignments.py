"""On a view and on a Neopixel, an assignment works or raises, and none misleads viper."""

import pytest

IMPORTS = "from tm18xx import RGBCCT, Matrix, Remap, Segment\nfrom tm18xx.compat import Neopixel\n"
FRONTS = {
    "Segment": "Segment(Segment(TM1814(0, 8), 0, 8), 1, 3, reverse=True, group=2)",
    "Matrix": "Matrix(TM1814(0, 8), 4, 2)",
    "Remap": "Remap(TM1814(0, 8), [2, 1, 0])",
    "RGBCCT": "RGBCCT(TM1814(0, 8))",
    "Neopixel": "Neopixel(8, None, 0, chip=TM1814)",
}
# Each attribute: the value that it has, another, and the constructor's argument.
OWN = {
    "Segment": {
        "n": (3, 8, "n"),
        "start": (1, 0, "start"),
        "reverse": (True, False, "reverse"),
        "group": (2, 1, "group"),
        "pixel_order": ("wrgb", "RGBW", "pixel_order"),
        "bpp": (4, 3, "pixel_order"),
    },
    "Matrix": {
        "n": (8, 9, "width= and height"),
        "width": (4, 8, "width"),
        "height": (2, 8, "height"),
        "serpentine": (True, False, "serpentine"),
        "columns": (False, True, "columns"),
        "origin": ("top-left", "top-right", "origin"),
    },
    "Remap": {"n": (3, 9, "indices"), "indices": ([2, 1, 0], [0, 1, 2], "indices")},
    "RGBCCT": {"n": (4, 9, "n"), "pixel_order": ("rgbcw", "RGBWC", "pixel_order")},
    "Neopixel": {"num_leds": (8, 20, "num_leds"), "mode": ("wrgb", "RGBW", "mode")},
}
STRIPS = {"hdr": (False, True, "hdr"), "pin": (0, 1, "pin"), "khz": (800, 400, "khz")}


@pytest.mark.parametrize("kind", FRONTS)
def test_an_assignment_works_or_raises(rig, kind):
    rig.exec(f"{IMPORTS}it = {FRONTS[kind]}; strip = getattr(it.strip, 'strip', it.strip)")
    settings = {"gamma": 2, "correction": 0.5, "max_ma": 50, "auto_white": True}
    settings |= {"current_ma": 20}
    settings |= {} if kind == "Neopixel" else {"brightness": 0.5, "auto_write": True}
    for name, value in settings.items():
        rig.exec(f"it.{name} = {value}")
        assert rig.eval(f"(it.{name}, strip.{name})") == (value, value)
    assert "gamma must be" in rig.fails("it.gamma = 99")
    for name, (same, other, argument) in (OWN[kind] | STRIPS).items():
        rig.exec(f"it.{name} = {same!r}")
        error = rig.fails(f"it.{name} = {other!r}")
        assert f"{name} cannot be changed: pass {argument}=" in error
    assert "cannot be changed" in rig.fails("it.channel_ma = 60")
    assert "cannot be changed" in rig.fails("it.strip = None")
    assert "use blit()" in rig.fails("it.buf = bytearray(32)")


def test_an_option_of_the_strip_is_said_to_be_that(virtual):
    virtual.exec(f"{IMPORTS}view = Matrix(TM1804(0, 4), 2, 2); view.channel_ma = 20")
    assert "pass channel_ma= to the strip's" in virtual.fails("view.channel_ma = 60")
    assert "pass channel_ma=" in virtual.fails("view.current_ma = 60")


def test_a_subclass_keeps_its_own_attributes_and_they_move_no_pixel(rig):
    rig.exec(f"""{IMPORTS}
class Shelf(Segment):
    def __init__(self, strip):
        self.start, self.max_ma = "left", 90
        super().__init__(strip, 1, 2)
        self.n, self.bpp, self.timing = 20, 9, 5
class Sign(Matrix):
    def __init__(self, strip):
        super().__init__(strip, 1, 1)
        self.width = self.height = 30
strip = TM1804(0, 4)
shelf, sign = Shelf(strip), Sign(strip)
shelf.fill(1); sign.fill(2)
""")
    read = "(shelf.start, shelf.n, shelf.timing, sign.width, len(shelf), strip.max_ma)"
    assert rig.eval(read) == ("left", 20, 5, 30, 2, 90)
    for use in ("shelf.blit(bytes(60))", "shelf[2] = 1", "sign.blit(bytes(2700))", "sign[1, 0]"):
        assert "must be" in rig.fails(use)
    assert [colour[2] for colour in rig.eval("strip[:]")] == [2, 1, 1, 0]


def test_wider_items_give_levels(rig):
    rig.exec(f"{IMPORTS}from array import array; strip = TM1804(0, 2)")
    for view in ("Segment(strip, 0, 2)", "Matrix(strip, 2, 1)"):
        rig.exec(f"strip.fill(0); {view}.blit(array('H', [10, 20, 300, 40, 50, 60]))")
        assert rig.eval("strip[:]") == ((10, 20, 44), (40, 50, 60))


def test_one_pixel_goes_through_a_subclasss_own_indexing_and_bulk_work_does_not(rig):
    rig.exec(f"""{IMPORTS}
class Doubling(TM1804):
    def __setitem__(self, index, colour):
        super().__setitem__(index, 2 * colour)
class Tripling(Segment):
    def __setitem__(self, index, colour):
        super().__setitem__(index, 3 * colour)
strip = Doubling(0, 8)
Segment(strip, 0, 8).fill(1)
Segment(strip, 0, 2, reverse=True)[0] = 2
Segment(strip, 2, 1)[:] = [3]
Segment(strip, 3, 1, group=2)[0] = 5
Matrix(Segment(strip, 5, 1), 1, 1)[0, 0] = 6
Matrix(Tripling(strip, 6, 1), 1, 1)[0, 0] = 7
""")
    assert [colour[2] for colour in rig.eval("strip[:]")] == [1, 4, 3, 5, 5, 12, 42, 1]


def test_a_neopixel_names_what_was_wrongly_assigned(rig):
    rig.exec(f"{IMPORTS}np = Neopixel(3, None, 0); np.pixels = np.pixels[:2]")
    assert "pixels must be an array('I') of 3" in rig.fails("np.show()")
    assert "call show()" in rig.fails("np.auto_write = False; np.auto_write = True")
    assert "brightness must be called" in rig.fails("np.clear(); np.brightness = 9; np.show()")


def test_a_matrix_or_a_remap_sends_you_to_its_strip_for_an_order(virtual):
    virtual.exec(f"{IMPORTS}strip = TM1804(0, 4); view = RGBCCT(strip); view.ORDER = view.ORDER")
    for view in ("Matrix(strip, 2, 2)", "Remap(strip, [1])"):
        assert "pixel_order= to the strip's" in virtual.fails(f"{view}.pixel_order = 'GRB'")
    assert "= to the constructor" in virtual.fails("Segment(strip, 0, 1).pixel_order = 'GRB'")


def test_the_constructor_sets_the_sizes_whatever_came_before(rig):
    rig.exec(f"""{IMPORTS}
class TwoPanels(Matrix):
    def __init__(self, strip, width):
        self.strip, self.width = None, width
        super().__init__(strip, 2 * width, 1)
strip = TM1804(0, 8)
wall, turned = TwoPanels(strip, 3), Matrix(strip, 4, 2)
turned.__init__(strip, 2, 4)
""")
    assert rig.eval("(wall.strip is strip, wall.width, turned.width)") == (True, 6, 2)


@pytest.mark.parametrize(
    ("base", "arguments", "limit"),
    [
        ("Matrix", "TM1804(0, 64), 8, 8", 500),
        ("Matrix", "TM1804(0, 64, max_ma=90), 8, 8", 90),
        ("Neopixel", "64, None, 0", 500),
    ],
)
def test_a_subclasss_constant_max_ma_limits_the_strip(rig, base, arguments, limit):
    rig.exec(f"{IMPORTS}class Sign({base}):\n max_ma = 500\nsign = Sign({arguments})")
    rig.exec("sign.fill((255, 255, 255)); sign.show()")
    assert 0.8 * limit < rig.eval("sign.strip.estimated_ma") <= limit


def test_a_neopixels_subclass_may_have_a_brightness_and_a_count_of_its_own(virtual):
    virtual.exec(f"""{IMPORTS}
class Chaser(Neopixel):
    def __init__(self):
        super().__init__(3, None, 0)
        self._brightness, self._count = 50, 0
np = Chaser()
np.fill((1, 2, 3))
""")
    assert virtual.eval("(len(np), np[2])") == (3, (1, 2, 3))


def test_a_subclass_may_have_a_max_ma_that_is_not_ready_in_the_constructor(rig):
    rig.exec("""
        from tm18xx import Segment
        class Shelf(Segment):
            def __init__(self, strip):
                super().__init__(strip, 0, 1)
                self.owner = strip
            @property
            def max_ma(self):
                return self.owner.max_ma
        """)
    assert rig.eval("Shelf(TM1804(0, 2, max_ma=9)).max_ma") == 9
