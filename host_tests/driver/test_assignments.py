"""An assignment works or raises, and viper trusts nothing that a user can change."""

import pytest

from helpers.rig import TM1804
from tm18xx_host.twin.encoder import wire_bytes

MADE = "TM1804(4, 6, pixel_order='grb', strands=[2, 4], khz=400, channel_ma=[10, 12, 14])"
# Each attribute: spellings of the value that it has, another value, and the constructor's argument.
FIXED = {
    "n": (["6"], "10", "n"),
    "pin": (["4", "strip.pin"], "5", "pin"),
    "bpp": (["3"], "4", "pixel_order"),
    "byteorder": (["'GRB'"], "'RGB'", "pixel_order"),
    "pixel_order": (["'GRB'", "'grb'"], "'RGB'", "pixel_order"),
    "ORDER": (["(1, 0, 2, 3)", "[1, 0, 2]", "'GRB'"], "'RGB'", "pixel_order"),
    "khz": (["400"], "800", "khz"),
    "channel_ma": (["(10, 12, 14)", "[10, 12, 14]"], "60", "channel_ma"),
    "strands": (["(2, 4)"], "2", "strands"),
    "timing": (["None"], "1", "timing"),
    "state_machine": (["None"], "5", "state_machine"),
    **{
        flag: (["False"], "True", flag)
        for flag in ["hdr", "dither", "keep_alive", "inverted", "replace"]
    },
}


def test_what_only_the_constructor_sets_refuses_another_value(rig):
    rig.exec(f"strip = {MADE}")
    for name, (same, other, argument) in FIXED.items():
        rig.exec("\n".join(f"strip.{name} = {value}" for value in same) or "pass")
        error = rig.fails(f"strip.{name} = {other}")
        assert f"{name} cannot be changed: pass {argument}=" in error
    read = "strip.n, strip.khz, strip.pixel_order, strip.hdr, strip.ORDER, len(strip)"
    assert rig.eval(f"({read})") == (6, 400, "GRB", False, (1, 0, 2, 3), 6)


def test_a_chip_without_a_current_has_no_current_ma_and_takes_none(rig):
    rig.exec("strip = TM1804(0, 1)")
    assert rig.eval("(hasattr(strip, 'current_ma'), getattr(strip, 'current_ma', 7))") == (False, 7)
    is_seen_late = rig.real and rig.runtime == "circuitpython"  # which has no __setattr__
    error = rig.fails("strip.current_ma = 60" + "; strip.show()" * is_seen_late)
    assert "current_ma cannot be changed: pass channel_ma=" in error
    rig.exec("strip.show(); strip.wait()")
    assert rig.sent(TM1804) == [bytes(3)]


def test_a_limit_that_a_subclass_hides_still_acts(rig):
    rig.exec("class Mine(TM1804): max_ma = 20")
    light = "strip.fill(0xFFFFFF); strip.show(); strip.wait()"
    rig.exec(f"strip = Mine(0, 1); {light}; strip.max_ma = 10; {light}")
    rig.exec(f"strip = Mine(0, 1, max_ma=5, replace=True); {light}")
    assert [data[0] for data in rig.sent(TM1804)] == [84, 41, 0, 20]


def test_what_a_subclass_could_do_with_its_own_names_it_still_can(rig):
    rig.exec("""
        class Timed(TM1804):
            n, pin = 0, None
            def start(self):
                self.timing, self.current_ma = [1], 7
            def __getattr__(self, name):
                return self.extras[name]
        class Wrapping(TM1804):
            def __init__(self, order):
                self.channel_ma = 18
                super().__init__(1, 1, pixel_order=order, channel_ma=18, replace=True)
        Timed.extras = {}
        strip, other = Timed(0, 4), Wrapping("RGB")
        strip.start(); strip.show(); other.__init__("GRB")
        """)
    read = "strip.n, strip.pin is None, strip.timing, strip.current_ma, other.pixel_order"
    assert rig.eval(f"({read})") == (4, False, [1], 7, "GRB")
    assert "pass channel_ma=" in rig.fails("other.channel_ma = 60")


def test_options_read_back_as_they_act(rig):
    rig.exec("strip = TM1814(0, 1, dither=1)")
    assert rig.eval("(strip.dither, strip.hdr, strip.keep_alive)") == (True, True, True)
    assert "pass current_ma=" in rig.fails("strip.channel_ma = 20")


def test_another_order_names_the_pixel_order_to_pass(rig):
    rig.exec("strip = TM1804(0, 1)\nclass Mine(TM1804): ORDER = (1, 0, 2, 3)")
    for code in ("strip.ORDER = (1, 0, 2, 3)", "Mine(0, 1, replace=True)"):
        assert "pixel_order='GRB'" in rig.fails(code)
    rig.exec("strip.show(); Mine(1, 1, pixel_order='GRB')")


def test_buf_on_circuitpython_can_be_written_to_and_not_replaced(circuitpython):
    circuitpython.exec("strip = TM1804(0, 1, pixel_order='GRB'); strip.buf[0] = 9")
    assert circuitpython.eval("strip[0]") == (0, 9, 0)
    assert "use blit()" in circuitpython.fails("strip.buf = bytearray(3)")


def test_a_subclass_with_methods_keeps_its_own_attributes(rig):
    rig.exec("""
        class Doubled(TM1804):
            def __init__(self, pin, n):
                self.timing = [1, 2]
                super().__init__(pin, 2 * n)
                self.n, self.pin, self.inverted = n, pin, True
        class Bare(TM1804):
            pass
        strip = Doubled(0, 1)
        strip.fill((1, 2, 3)); strip.blit(bytes(3), 1); strip.show(); strip.wait()
        """)
    assert rig.eval("(strip.timing, strip.n, strip.pin, strip.inverted)") == ([1, 2], 1, 0, True)
    assert rig.sent(TM1804) == [wire_bytes(TM1804, [(1, 2, 3), (0, 0, 0)])]
    assert "pass hdr=" in rig.fails("Bare(1, 1).hdr = True")
    rig.exec("from tm18xx.compat import TM1814PixelBackground")
    assert "pass hdr=" in rig.fails("TM1814PixelBackground(2, 1).hdr = True")


def test_bulk_work_does_not_go_through_a_subclasss_own_indexing(rig):
    rig.exec("""
        from tm18xx._pixels import ALL
        class Reversed(TM1804):
            def __setitem__(self, index, colour):
                super().__setitem__(super().__len__() - 1 - index, colour)
            def held(self):
                return super().__getitem__(0), super().__getitem__(ALL)
        strip = Reversed(0, 3)
        strip.fill((9, 0, 0))
        strip[0] = (7.0, 0, 0)
        """)
    assert rig.eval("strip[:]") == ((9, 0, 0), (9, 0, 0), (7, 0, 0))
    assert rig.eval("strip.held()") == ((9, 0, 0), rig.eval("strip[:]"))
    assert rig.fails("strip[-1] = 0").startswith("IndexError")
    rig.exec("strip.auto_write = True; strip[2] = 0x010203; strip.wait()")
    assert rig.sent(TM1804) == [wire_bytes(TM1804, [(1, 2, 3), (9, 0, 0), (7, 0, 0)])]


@pytest.mark.parametrize("order", ["RGB", "GRB"])
def test_a_buffer_of_wider_items_gives_levels(rig, order):
    rig.exec(f"from array import array; strip = TM1804(0, 2, pixel_order={order!r})")
    for code in "HIf":
        for wrap in ("", "memoryview"):
            for levels in ([10, 20, 300], [10, 20, 300, 40, 50, 60]):
                rig.exec(f"strip.fill(0); strip.blit({wrap}(array({code!r}, {levels})))")
                second = tuple(levels[3:]) or (0, 0, 0)
                assert rig.eval("strip[:]") == ((10, 20, 44), second), (code, wrap)


def test_a_buffer_whose_len_lies_is_not_believed(micropython):
    micropython.exec("""
        class Liar(bytearray):
            def __len__(self):
                return 6
        strip = TM1804(0, 2, pixel_order="GRB")
        strip.blit(Liar(b"abc"))
        """)
    assert micropython.eval("bytes(strip.buf)") == b"bac\0\0\0"


@pytest.mark.parametrize("size", [12, 36])
def test_a_resized_buf_is_an_error_until_it_has_its_size_again(micropython, size):
    rig = micropython
    rig.exec("""
        from tm18xx import Segment, effects, stream
        strip = TM1804(0, 8, gamma=2, max_ma=100)
        shelf, receiver = Segment(strip, 2, 6, reverse=True), stream.DDP(strip)
        """)
    rig.exec(f"strip.buf[:] = bytes({size})")
    uses = ["show()", "fill(1)", "blit(bytes(24))", "estimated_ma", "__setitem__(7, 1)"]
    uses = [f"strip.{use}" for use in uses] + ["strip[:] = [1] * 8", "effects.fade(strip, 0.5)"]
    uses += ["shelf.fill(1)", "shelf[0] = 1", "receiver.feed(b'A\\0\\x0b\\1\\0\\0\\0\\0\\0\\3abc')"]
    for use in uses:
        assert rig.fails(use).startswith("ValueError: len(buf) must be 24"), use
    assert rig.eval("bytes(strip.buf)") == bytes(size)
    assert "24 bytes long" in rig.fails(f"strip.buf = bytearray({size})")
    rig.exec("strip.buf = bytearray(24); strip[7] = 0xFF0000; strip.show(); strip.wait()")
    assert rig.sent(TM1804) == [bytes(21) + b"\xff\0\0"]
