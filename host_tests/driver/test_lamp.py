"""Lamp: the light on the pin as the clock moves."""

from itertools import pairwise

import dawn_light
import numpy as np
import pytest

from driver.test_hdr import Loop
from helpers.clock import MOVED_CLOCK, REAL_CLOCK
from helpers.rig import ROOT, RUNTIMES, TM1804, TM1814
from tm18xx_host.twin.chain import Chain
from tm18xx_host.twin.chips import find_chip

START = "from tm18xx import Matrix, RGBCCT, Remap, Segment\nfrom tm18xx.lamp import Lamp\n"
EFFECTS = """
from tm18xx import effects
def dot(strip, ms):
    if ms == 0:
        strip[0] = (200, 0, 0)
    else:
        effects.scroll(strip)
def still(strip, ms):
    strip.fill((0, 0, 200))
def broken(strip, ms):
    strip.fill((255, 255, 255))
    raise KeyError("mine")
EFFECTS = {"dot": dot, "still": still, "broken": broken}
"""
STATE = "(lamp.on, lamp.colour, lamp.kelvin, lamp.brightness, lamp.effect, lamp.fading)"


def _moved(rig):
    rig.exec(START + MOVED_CLOCK)
    yield rig
    rig.exec(REAL_CLOCK)


@pytest.fixture
def board(rig):
    yield from _moved(rig)


@pytest.fixture
def bench(virtual):
    yield from _moved(virtual)


def shown(rig, ms, chip=TM1804):
    rig.exec(f"at({ms}, lamp)")
    return rig.sent(chip)[-1]


def lightness(light):
    return 1.16 * light ** (1 / 3) - 0.16 if light > 0.008856 else 9.033 * light


@pytest.mark.parametrize("start", [0, (1 << 28) - 5000, (1 << 29) - 40_000_000])
def test_a_day_goes_by_the_clock_across_the_wrap_and_ends_on_the_target(board, start):
    board.exec(f"""
        clock[0] = {start}
        strip = TM1804(0, 2, brightness=0.5)
        lamp = Lamp(strip)
        lamp.set(on=True, colour=(255, 128, 0), seconds=86400)
        """)
    assert shown(board, start + 43_200_000) == bytes([22, 11, 0] * 2)  # 18% of a half
    assert board.eval("strip.brightness") == pytest.approx(0.092, abs=0.001)
    shown(board, start + 86_399_980)
    assert board.eval("lamp.fading")
    assert shown(board, start + 86_400_000) == bytes([127, 64, 0] * 2)
    assert board.eval("(lamp.fading, strip.brightness, strip[0])") == (False, 0.5, (255, 128, 0))


@pytest.mark.parametrize("target", ["strip", "Segment(strip, 0, 1)"])
@pytest.mark.parametrize("options", ["", "gamma=2.2", "hdr=True", "hdr=True, gamma=2.2"])
def test_brightness_is_even_to_the_eye_and_never_dark_while_on(bench, target, options):
    bench.exec(f"strip = TM1804(0, 1, {options}); lamp = Lamp({target})")
    bench.exec("lamp.set(on=True, seconds=10)")
    for tenth in range(2, 11):
        light = shown(bench, 1000 * tenth)[0] / 255
        assert lightness(light) == pytest.approx(tenth / 10, abs=0.03)
    bench.exec("lamp.set(brightness=1 / 255)")
    assert 1 <= shown(bench, 11_000)[0] <= 2
    bench.exec("lamp.set(brightness=0)")
    assert shown(bench, 12_000) == bytes(3)


@pytest.mark.parametrize("options", ["gamma=2.2", "hdr=True", "correction=0.3", "brightness=0.05"])
def test_the_dimmest_light_is_not_black(bench, options):
    bench.exec(f"strip = TM1804(0, 1, {options}); lamp = Lamp(strip)")
    bench.exec("lamp.set(on=True, brightness=0.0001)")
    assert 1 <= shown(bench, 0)[0] <= 2


def test_a_dawn_is_smooth_where_the_current_changes():
    """The whole dawn is in the interpreter tier. Here is its first change of current on the pin."""
    red = dawn_light.lights(range(1_195_000, 1_205_000, 330))[:, 0]
    assert red[0] < 6.5 / 18 < red[-1]
    assert -1 / 2040 <= min(np.diff(red)) <= max(np.diff(red)) <= 1.5 / 2040


def test_a_new_target_starts_from_what_shows_and_leaves_the_rest_alone(board):
    board.exec("strip = TM1804(0, 1); lamp = Lamp(strip)")
    board.exec("lamp.set(on=True, colour=0xFF0000, seconds=100)")
    before = shown(board, 80_000)
    board.exec("lamp.set(colour=0x0000FF, seconds=2)")
    assert shown(board, 80_000) == before
    assert shown(board, 82_000) == bytes([0, 0, 153])  # the dawn goes on
    board.exec("clock[0] = 90_000; lamp.set(on=False, seconds=10)")
    assert shown(board, 90_000) == bytes([0, 0, 153])
    board.exec("lamp.set(brightness=0.5)")
    assert 20 < shown(board, 95_000)[2] < 40  # and so does the dusk
    assert shown(board, 100_000) == bytes(3)
    assert board.eval(STATE) == (False, 0xFF, None, 0.5, None, False)
    board.exec("lamp.set(on=True)")
    assert shown(board, 100_001) == bytes([0, 0, 46])


def test_the_strips_own_settings_go_on_working(board):
    board.exec("""
        strip = TM1814(0, 1, current_ma=18, hdr=True, auto_write=True)
        lamp = Lamp(strip)
        lamp.set(on=True, brightness=0.5)
        at(0, lamp)
        strip.current_ma = 38
        strip.wait()
        """)
    loop = Loop(board, TM1814)
    assert (loop.currents[3], loop.light(38)[0][3]) == (7, pytest.approx(0.184 * 255, abs=0.3))
    board.exec("strip.brightness = 1; lamp.set(brightness=0.25); at(20, lamp)")
    assert board.eval("strip.brightness") == pytest.approx(0.044, abs=0.001)
    board.exec("lamp = Lamp(strip); lamp.set(on=True); at(40, lamp)")
    assert board.eval("strip.brightness") == 1


@pytest.mark.parametrize("target", ["strip", "Segment(strip, 0, 2)"])
def test_a_new_limit_reaches_a_lamp_at_rest(board, target):
    board.exec(f"strip = TM1804(0, 2); lamp = Lamp({target}); lamp.set(on=True); at(0, lamp)")
    board.exec("strip.max_ma = 30; at(20, lamp); at(40, lamp)")
    black, full, limited = board.sent(TM1804)
    assert 0 < max(limited) < max(full) / 2


@pytest.mark.parametrize("effect", [None, "still"])
@pytest.mark.parametrize("target", ["strip", "Segment(strip, 0, 2)"])
def test_set_takes_the_pixels_back_from_whoever_drew_on_them(bench, target, effect):
    bench.exec(f"{EFFECTS}strip = TM1804(0, 2); lamp = Lamp({target}, effects=EFFECTS)")
    bench.exec(f"lamp.set(on=True, colour=200, effect={effect!r}); at(0, lamp)")
    bench.exec("strip[1] = 0xFF0000; strip.show(); lamp.set(on=True)")
    assert shown(bench, 20) == bytes([0, 0, 200] * 2)


def test_it_dims_a_strip_that_had_nothing_to_shape(bench):
    bench.exec("strip = TM1804(0, 1); lamp = Lamp(strip)")
    bench.exec("strip.brightness = 1; strip.gamma = 1; lamp.set(on=True, brightness=0.5)")
    assert shown(bench, 0) == bytes([46] * 3)
    bench.exec("strip.gamma = 2.2; lamp.set(brightness=0.5)")
    assert shown(bench, 20) == bytes([46] * 3)


def test_lamps_on_views_fade_apart_and_none_starves(board):
    board.exec("""
        strip = TM1804(0, 6, auto_write=True)
        strip[5] = 0x010203
        lamp, other = Lamp(Segment(strip, 0, 1)), Lamp(Matrix(Segment(strip, 1, 4), 2, 2))
        lamp.set(on=True, colour=0xFF0000, seconds=10)
        other.set(on=True, colour=0x00FF00)
        strip.wait()
        for clock[0] in (4000, 5000):  # the first always finds the wire free
            lamp.poll()
            other.poll()
            strip.wait()
        """)
    assert board.sent(TM1804)[-1] == bytes([47, 0, 0] + [0, 255, 0] * 4 + [1, 2, 3])
    assert board.eval("(lamp.fading, other.fading, strip.brightness)") == (True, False, 1)


@pytest.mark.parametrize(
    ("lamp", "kelvin", "colour"),
    [
        ("TM1814(0, 1)", 4000, (0, 0, 0, 255)),
        ("TM1814(0, 1), white_kelvin=2700", 2700, (0, 0, 0, 255)),
        ("RGBCCT(TM1804(0, 2))", 6500, (0, 0, 0, 255, 0)),
        ("RGBCCT(TM1804(0, 2))", 4000, (0, 0, 0, 142, 113)),
    ],
)
def test_kelvin(bench, lamp, kelvin, colour):
    bench.exec(f"lamp = Lamp({lamp}); lamp.set(kelvin={kelvin})")
    assert bench.eval("(lamp.colour, lamp.kelvin)") == (colour, kelvin)


@pytest.mark.parametrize("kelvin", [2000, 9000])
@pytest.mark.parametrize(
    ("lamp", "gamma", "whites"),
    [
        ("TM1804(0, 1, gamma=2.2)", 2.2, []),
        ("TM1804(0, 1)", 1, []),
        ("TM1814(0, 1, gamma=2), white_kelvin=3000", 2, [3000]),
        ("RGBCCT(TM1804(0, 2))", 1, [6500, 2700]),
    ],
)
def test_the_leds_add_up_to_the_glow_with_all_the_white_that_fits(
    bench, lamp, gamma, whites, kelvin
):
    bench.exec(f"from tm18xx import effects; lamp = Lamp({lamp}); lamp.set(kelvin={kelvin})")
    glows = (np.array(bench.eval(f"list(map(effects.kelvin, {[kelvin, *whites]}))")) / 255) ** 2.2
    lights = (np.array(bench.eval("lamp.colour")) / 255) ** gamma
    mixed = lights[:3] + lights[3:] @ glows[1:]
    assert mixed / max(mixed) == pytest.approx(glows[0], abs=0.01)
    assert max(lights) == 1
    assert not whites or min(lights[:3]) == 0


def test_both_whites_reach_the_pin(board):
    board.exec("strip = TM1804(0, 2); lamp = Lamp(RGBCCT(strip)); lamp.set(on=True, kelvin=4000)")
    assert shown(board, 0) == bytes([0, 0, 0, 142, 113, 0])


def test_nothing_is_shown_twice(bench):
    bench.exec(f"{EFFECTS}strip = TM1804(0, 1); lamp = Lamp(strip, effects=EFFECTS)")
    assert not bench.eval("lamp.fading")
    bench.exec("lamp.set(on=True, seconds=60)\nfor ms in range(0, 3000, 50): at(ms, lamp)")
    bench.exec("lamp.set(on=True, effect='still')\nfor ms in range(3000, 3500, 50): at(ms, lamp)")
    bench.exec("lamp.set(on=True, brightness=1); at(4000, lamp)")
    # 1/256 of 255 is black too.
    assert bench.sent(TM1804) == [bytes(3), bytes(3), bytes([0, 0, 200])]
    assert not bench.eval("lamp.fading")


@pytest.mark.parametrize(
    "strip", ["TM1804(0, 300)", "TM1814(0, 60, dither=True)", "TM1829(0, 300, max_ma=900)"]
)
def test_poll_never_waits_for_the_wire(virtual, strip):
    """The driver's own lines are free on the virtual Pico, so only a wait takes time."""
    virtual.silicon.take_strides(virtual.pico.memory.read_bytes)
    virtual.exec(f"{START}strip = {strip}; lamp = Lamp(strip); lamp.set(on=True, seconds=1.3)")
    pico, longest, shows, end = virtual.pico, 0, 0, virtual.pico.seconds + 3
    while pico.globals["lamp"].fading:
        assert pico.seconds < end
        if shows == 3 and "1829" in strip:
            virtual.exec("strip.current_ma = 30")
        before = pico.seconds
        shows += pico.globals["lamp"].poll()
        longest = max(longest, pico.seconds - before)
        pico.spend(0.004 if shows < 6 or pico.seconds > 1 else 0.25)
    assert shows > 10
    assert longest < 0.0005


@pytest.mark.parametrize("pause", [0, 1500])
def test_max_ma_holds_while_a_tm1829s_current_rises(board, pause):
    board.exec(f"""
        strip = TM1829(0, 4, max_ma=100)
        lamp = Lamp(strip)
        lamp.set(on=True)
        at(0, lamp)
        strip.current_ma = 41
        lamp.set(colour=(250, 250, 250))
        for turn in range(1, 5):
            at(turn * {pause}, lamp)
        """)
    chip = find_chip("TM1829")
    chain = Chain(chip, 4)
    for frame in board.frames(chip):
        chain.hear(frame)
    assert not board.eval("lamp.fading")
    assert chain.currents_ma[0] == (41, 41, 41)
    assert 90 < chain.draws[-1].ma <= chain.peak_ma <= 100


@pytest.mark.parametrize("target", ["strip", "Segment(strip, 0, 3)", "Remap(strip, [0, 1, 2])"])
def test_an_effect_finds_its_own_picture_is_dimmed_and_blends(board, target):
    board.exec(f"""{EFFECTS}
strip = TM1804(0, 3, auto_write=True)
lamp = Lamp({target}, effects=EFFECTS)
lamp.set(on=True, brightness=0.5, effect="dot")
""")
    for step in range(3):
        assert shown(board, 20 * step)[3 * step] == pytest.approx(36, abs=1)
    assert max(map(max, board.sent(TM1804))) <= 37
    board.exec(
        "lamp.set(brightness=1); at(60, lamp); lamp.set(effect=None, colour=0x64, seconds=1)"
    )
    assert shown(board, 60) == bytes([200] + [0] * 8)
    assert shown(board, 1060) == bytes([0, 0, 100] * 3)
    board.exec("lamp.set(effect='still', seconds=1)")
    assert shown(board, 1560) == bytes([0, 0, 150] * 3)
    board.exec("lamp.set(effect='broken')")
    assert "mine" in board.fails("at(1600, lamp)")
    assert board.eval("(strip[0], strip.auto_write)") == ((0, 0, 150), True)


def test_an_effect_on_a_matrix(bench):
    bench.exec("""
        def corner(matrix, ms):
            matrix[0, 1] = 0xFF0000
        strip = TM1804(0, 4)
        lamp = Lamp(Matrix(strip, 2, 2), effects={"corner": corner})
        lamp.set(on=True, brightness=0.5, effect="corner")
        """)
    assert shown(bench, 0) == bytes(9) + bytes([47, 0, 0])


WRONG = {
    "on": ["'yes'", "2"],
    "colour": ["'red'", "(1, 2)", "(1, 2, 3, 4)", "(256, 0, 0)", "(0.5, 0, 0)", "-1", "True"],
    "kelvin": ["999", "'warm'", "2700, colour=0"],
    "brightness": ["255", "-0.1", "float('nan')", "'1'"],
    "effect": ["'none'", "[]"],
    "seconds": ["-1", "86401", "None", "float('inf')"],
}


def test_a_wrong_argument_is_named_and_the_lamp_goes_on(board):
    board.exec("strip = TM1804(0, 1); lamp = Lamp(strip); lamp.set(on=True, seconds=10)")
    before = board.eval(STATE)
    for name, values in WRONG.items():
        other = "brightness=0.1" if name == "on" else "on=False"
        for value in values:
            assert f"{name} must be" in board.fails(f"lamp.set({other}, {name}={value})")
    assert "AttributeError" in board.fails("lamp.brightness = 0.5")
    assert board.eval(STATE) == before
    assert shown(board, 5000) == bytes([46] * 3)
    for name, arguments in (
        ("strip", "[0]"),
        ("effects", "strip, effects=[len]"),
        ("effects", "strip, effects={'a': 1}"),
        ("effects", "strip, effects={'off': len}"),
        ("white_kelvin", "strip, white_kelvin=3000"),
    ):
        assert name in board.fails(f"Lamp({arguments})").partition("must be")[0]
    assert board.eval("strip.brightness") > 0.18
    assert "deinitialised" in board.fails("strip.deinit(); lamp.set(on=False)")


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_sim_follows_a_setting_that_changes_under_a_lamp(cli, tmp_path, runtime):
    (tmp_path / "main.py").write_text("""from tm18xx import TM1804
from tm18xx.lamp import Lamp
strip = TM1804(0, 2)
lamp = Lamp(strip)
lamp.set(on=True, seconds=0.05)
strip.gamma = 2.2
while True:
    lamp.poll()
""")
    status, printed = cli("sim", tmp_path / "main.py", "--seconds", 0.1, "--runtime", runtime)
    assert (status, "leave" in printed) == (0, False), printed


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_the_example_in_sim(tm18xx_sim, tmp_path, runtime):
    source = (ROOT / "examples/dawn.py").read_text()
    (tmp_path / "main.py").write_text(source.replace("seconds=1800", "seconds=0.1"))
    run = tm18xx_sim(tmp_path / "main.py", 0.17, runtime=runtime)
    reds = [shown.pixels[0][0] for shown in run.strip.pictures]
    assert (reds[0], reds[-1], run.warnings) == (0, 255, [])
    assert len(set(reds)) > 4


def test_run_is_a_task(virtual):
    virtual.exec(f"""{START}
import asyncio
async def main():
    task = asyncio.create_task(lamp.run())
    lamp.set(on=True, seconds=0.05)
    await asyncio.sleep(0.07)
    task.cancel()
lamp = Lamp(TM1804(0, 1))
asyncio.run(main())
""")
    reds = [frame[0] for frame in virtual.sent(TM1804)]
    assert len(reds) > 4
    assert reds[-1] == 255
    assert all(first < second for first, second in pairwise(reds))


@pytest.mark.firmware
@pytest.mark.parametrize(
    ("strip", "target"),
    [
        ("TM1814(0, 24, current_ma=18, dither=True, max_ma=300)", "strip"),
        ("TM1829(0, 9, gamma=2.2, max_ma=100)", "Segment(strip, 1, 4, reverse=True)"),
    ],
)
@pytest.mark.parametrize("micropython", ["real-micropython"], indirect=True)
def test_poll_allocates_nothing(micropython, strip, target):
    printed = micropython.exec(f"""{START}{MOVED_CLOCK}
import micropython
def work(lamp):
    shows = 0
    micropython.heap_lock()
    try:
        while lamp.fading and clock[0] < 200_000_000:
            clock[0] += 7_000_001  # a Pico's small integers are shorter than the host's
            strip.wait()
            shows += lamp.poll()
        lamp.poll()
    finally:
        micropython.heap_unlock()
        transport.ticks_ms = transport.real_ticks_ms
    return shows
strip = {strip}
lamp = Lamp({target})
lamp.set(on=True, brightness=0.1)
lamp.set(brightness=1, kelvin=2000, seconds=86400)
print(work(lamp))
""")
    assert int(printed) >= 6  # a TM1829 takes two turns for a picture, as its commands are due
