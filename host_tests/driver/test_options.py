"""Bad input is named, with what is allowed, before anything is claimed."""

import re

import pytest

from helpers.rig import TM1814, distinct
from tm18xx_host.twin.encoder import wire_bytes

WRONG = [
    ("TM1804(0, 0)", "ValueError: n must be a whole number from 1 to"),
    ("TM1804(0, 10**12)", "ValueError: n must .* fit in RAM"),
    ("TM1804(0, 2.0)", "TypeError: n must"),
    ("TM1804(0, True)", "TypeError: n must"),
    ("TM1804(30, 1)", "ValueError: pin must be a GPIO number or Pin from 0 to 29"),
    ("TM1804(-1, 1)", "ValueError: pin must"),
    ("TM1804(None, 1)", "TypeError: pin must"),
    ("TM1804('GP0', 1)", "TypeError: pin must"),
    ("TM1804(0, 1, khz=500)", "ValueError: khz must be 400 or 800"),
    ("TM1812(0, 1, khz=400)", "ValueError: khz must be 800 on a TM1812"),
    ("TM1814(0, 1, khz=[])", "ValueError: khz must be 800"),
    ("TM1804(0, 1, pixel_order='RRB')", "ValueError: pixel_order must be the letters RGB or RGBW"),
    ("TM1814(0, 1, pixel_order='RGB')", "ValueError: pixel_order must be the letters RGBW"),
    ("TM1804(0, 1, pixel_order=(1, 0, 2))", "TypeError: pixel_order must"),
    ("TM1814(0, 1, current_ma=6)", "ValueError: current_ma must be a number from 6.5 to 38"),
    ("TM1814(0, 1, current_ma=(7, 7, 7, 39))", "ValueError: current_ma must"),
    ("TM1814(0, 1, current_ma=(7, 7, 7))", r"ValueError: current_ma must .* \(r, g, b, w\)"),
    ("TM1814(0, 1, current_ma='7')", "TypeError: current_ma must"),
    ("TM1804(0, 1, current_ma=7)", "TypeError: .* of a TM1804 must be one of .*khz.*'current_ma'"),
    ("TM1814(0, 1, channel_ma=7)", "TypeError: .*current_ma.*not 'channel_ma'"),
    ("TM1804(0, 1, brightness='x')", "TypeError: brightness must"),
    ("TM1804(0, 1, gamma=0)", "ValueError: gamma must be a number from 0.1 to 5"),
    ("TM1804(0, 1, gamma=float('nan'))", "ValueError: gamma must"),
    ("TM1804(0, 1, correction=(1, 1, 1.2))", "ValueError: correction must be a number from 0 to 1"),
    ("TM1804(0, 1, correction=(1, 1))", r"ValueError: correction must .* \(r, g, b\)"),
    ("TM1804(0, 1, auto_white=True)", "ValueError: auto_white must be False unless pixel_order"),
    ("TM1829(0, 1, current_ma=42)", "ValueError: current_ma must be a number from 10 to 41"),
    ("TM1908(0, 1, current_ma=1)", "ValueError: current_ma must be a number from 2 to 25"),
    ("TM1908(0, 1, khz=800)", "ValueError: khz must be 1200 on a TM1908"),
    (
        "TM1908(0, 1, pixel_order='RGBW', current_ma=(2, 3, 4, 5))",
        "ValueError: current_ma must be one number where RGBW pixels lie across",
    ),
    ("TM1914(0, 1, current_ma=18)", "TypeError: .* of a TM1914 must be one of .*channel_ma"),
    ("TM1814(20, 1, replace=True, gamma=9)", "ValueError: gamma must"),
    ("TM1804(0, 1, max_ma=-1)", "ValueError: max_ma must"),
    ("TM1804(0, 1, channel_ma=0)", "ValueError: channel_ma must"),
    ("TM1804(0, 9, strands=9)", "ValueError: strands must be a whole number from 1 to 8"),
    ("TM1804(0, 7, strands=2)", "ValueError: n must be a multiple of strands=2"),
    ("TM1804(27, 4, strands=4)", "ValueError: pin must .* 0 to 26 with strands=4"),
    ("TM1804(0, 1, timing=5)", "TypeError: timing must be a Timing"),
    ("TM1804(0, 1, state_machine=12)", "ValueError: state_machine must"),
]


def test_each_mistake_is_named_and_a_running_strip_goes_on(rig):
    rig.exec("running = TM1814(20, 1); from tm18xx._transport import live")
    for code, expected in WRONG:
        assert re.match(expected, rig.fails(code)), code
        assert rig.eval("len(live)") == 1
    assert not any(trace.edges for pin, trace in rig.silicon.traces().items() if pin != 20)
    assert rig.real or len(rig.pico.sdk.machines) == 1
    rig.idle(0.001)
    assert rig.silicon.now - rig.frames(TM1814, 20)[-1].end < 1e6


@pytest.mark.parametrize(
    "setting", ["gamma = 9", "current_ma = 50", "max_ma = -5", "correction = 2"]
)
def test_a_wrong_setting_changes_nothing(rig, setting):
    rig.exec("strip = TM1814(0, 1, gamma=2, current_ma=10, max_ma=500)")
    assert rig.fails(f"strip.{setting}").startswith(f"ValueError: {setting.split()[0]} must")
    assert rig.eval("(strip.gamma, strip.current_ma, strip.max_ma)") == (2, 10, 500)


def test_the_runtimes_own_pin_objects_serve(rig):
    pin = "machine.Pin(5)" if rig.runtime == "micropython" else "board.GP5"
    rig.exec(f"import {pin.split('.')[0]}; strip = TM1814({pin}, 1); strip.wait()")
    assert rig.sent(TM1814, 5)


def test_a_pin_in_use_is_named_and_is_free_after_deinit(rig):
    rig.exec("first = TM1804(4, 4, strands=4)")
    assert rig.fails("TM1814(6, 1)").startswith("ValueError: pin GP6 is in use")
    assert rig.fails("TM1804(2, 3, strands=3)").startswith("ValueError: pin GP4 is in use")
    assert rig.exec("first.deinit(); print(len(TM1814(6, 1)))") == "1\n"


def test_use_after_deinit_is_an_error_but_a_second_deinit_is_not(rig):
    rig.exec("from tm18xx import effects\nstrip = TM1814(0, 2); strip.deinit(); strip.deinit()")
    uses = ["show()", "write()", "wait()", "busy", "frame_us", "fill(1)", "blit(bytes(4))"]
    uses += ["gamma = 2", "current_ma = 9", "brightness = 0.5", "max_ma = 9", "estimated_ma"]
    others = ["strip[0] = 1", "strip[:] = [1, 2]", "with strip: pass", "effects.rainbow(strip)"]
    others += ["strip[0]"] * (rig.runtime == "micropython")
    for use in [f"strip.{use}" for use in uses] + others:
        assert "deinitialised" in rig.fails(use), use


def test_replace_ends_just_the_strips_that_hold_its_pins(rig):
    rig.exec("wide, near, other = TM1804(4, 4, strands=2), TM1814(6, 1), TM1814(8, 1)")
    assert "replace=True" in rig.fails("TM1804(5, 2, strands=2)")
    rig.exec("near.fill(0x010203); near.show(); new = TM1814(5, 2, strands=2, replace=True)")
    for old in ("wide", "near"):
        assert "deinitialised" in rig.fails(f"{old}.show()")
    rig.exec("for strip in (new, other): strip.fill((1, 2, 3, 4)); strip.show(); strip.wait()")
    lit, black = wire_bytes(TM1814, [(1, 2, 3, 4)]), wire_bytes(TM1814, [(0, 0, 0, 0)])
    assert distinct(rig.sent(TM1814, 6))[-3:] == [wire_bytes(TM1814, [(1, 2, 3, 0)]), black, lit]
    assert rig.sent(TM1814, 8)[-1] == lit


def test_pin_reads_back_as_the_firmwares_own(rig):
    pin = "machine.Pin(5)" if rig.runtime == "micropython" else "microcontroller.pin.GPIO5"
    rig.exec(f"import {pin.split('.')[0]}; strip = TM1804(5, 2, strands=2)")
    assert rig.eval(f"strip.pin == {pin}")
