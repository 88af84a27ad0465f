"""`hdr` and `dither`: the light on the pin against the formula."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers.rig import MODES, ROOT, RUNTIMES, TM1804, TM1809, TM1814, VirtualRig, every_mode
from tm18xx_host.twin.chain import Chain, to_pixels
from tm18xx_host.twin.chips import MS, find_chip
from tm18xx_host.twin.light import draw_ma, each, exact_light, lowest_ma

DIM = {"gamma": 2.2, "brightness": 0.1}


class Loop:
    """A strip's last loop on the pins: `levels` by frame, pixel and colour, and the currents."""

    def __init__(self, rig, chip, strands=1):
        self.frames, n, order = rig.eval("(strip.dither_frames, len(strip), strip.byteorder)")
        rig.idle(rig.eval("strip.frame_us") * self.frames / 1e6)
        parts = []
        for pin in range(strands):
            chain = Chain(chip, -(-n // strands * len(order) // chip.keeps), rig.trace(pin).start)
            for frame in rig.frames(chip, pin):
                chain.hear(frame)
            # Every loop is whole, so the count of frames says where one starts.
            latches = chain.latches[: len(chain.latches) // self.frames * self.frames]
            latches = latches[-self.frames :]
            parts.append([to_pixels(latch.outputs, order)[: n // strands] for latch in latches])
        self.levels = np.concatenate(parts, axis=1)
        on_wire = dict(
            zip(order, latches[0].currents_ma * 2 or [chip.channel_ma] * 4, strict=False)
        )
        self.currents = [on_wire[letter] for letter in "RGBW"[: len(order)]]

    def light(self, set_ma):
        """The mean, where 255 is full at `set_ma`."""
        return self.levels.mean(axis=0) * self.currents / each(set_ma)[: len(self.currents)]


def show(rig, chip, pixels, strands=1, **options):
    rig.exec(f"""
        strip = {chip.name}(0, {len(pixels)}, khz={chip.khz}, strands={strands}, **{options})
        strip.blit({b"".join(map(bytes, pixels))})
        strip.show()
        strip.wait()
        """)
    return Loop(rig, chip, strands)


def check(rig, chip, pixels, strands, options):
    loop = show(rig, chip, pixels, strands, **options)
    set_ma = options.get("current_ma", chip.current.low if chip.current else chip.channel_ma)
    shape = {
        name: options[name] for name in ("brightness", "gamma", "correction") if name in options
    }
    exact = np.array(exact_light(pixels, channel_ma=set_ma, **shape))
    if chip.command:
        exact[:, 0] = np.minimum(exact[:, 0], 254)
    gains = np.array(loop.currents) / each(set_ma)[: len(loop.currents)]
    assert max(gains) <= 1
    draws = [draw_ma(frame, loop.currents) for frame in loop.levels]
    max_ma = options.get("max_ma")
    if max_ma is None:  # rounded to the nearest step
        assert np.all(abs(loop.light(set_ma) - exact) <= (0.5 / loop.frames + 0.01) * gains)
    else:  # rounded down, with room for a frame to be a level over the mean in each channel
        assert max(draws) <= max_ma
        room = draw_ma([[1] * len(gains)], loop.currents) * (loop.frames > 1)
        asked = draw_ma(exact, set_ma) or 1
        # The driver counts currents in whole half milliamps.
        coarse = min(ma / (np.ceil(2 * ma) / 2) for ma in loop.currents)
        least = exact * min(1, max(coarse * max_ma - room, 0) / asked)
        assert np.all(loop.light(set_ma) <= exact * min(1, max_ma / asked) + gains / loop.frames)
        assert np.all(loop.light(set_ma) >= least * 0.995 - (1 / loop.frames + 0.01) * gains)
    assert np.ptp(loop.levels, axis=0).max() <= 1
    assert chip.command or np.ptp(loop.levels.sum(axis=1), axis=0).max() <= 1
    assert rig.eval("strip[:]") == tuple(pixels)
    slack = len(pixels) * sum(loop.currents) / 255
    assert rig.eval("strip.estimated_ma") == pytest.approx(np.mean(draws), rel=0.2, abs=slack)
    return loop


SHARES = st.integers(0, 1000).map(lambda thousandths: thousandths / 1000)


@given(
    st.sampled_from(MODES),
    st.sampled_from([1, 1, 3, 8]),
    st.sampled_from([{"hdr": True}, {"dither": True}]),
    st.fixed_dictionaries(
        {"brightness": SHARES, "gamma": st.integers(10, 500).map(lambda steps: steps / 100)},
        optional={"correction": st.tuples(*[SHARES] * 4), "max_ma": st.integers(0, 200)},
    ),
    st.data(),
)
def test_the_mean_light_is_the_formulas_and_both_runtimes_agree(chip, strands, way, options, data):
    bpp = len(chip.order)
    if "correction" in options:
        options["correction"] = options["correction"][:bpp]
    if chip.current:
        options["current_ma"] = chip.current.ma(data.draw(st.integers(0, chip.current.top)))
    colours = st.tuples(*[st.integers(0, 255)] * bpp)
    pixels = data.draw(st.lists(colours, min_size=2 * strands, max_size=2 * strands))
    first, second = (check(VirtualRig(r), chip, pixels, strands, way | options) for r in RUNTIMES)
    assert (first.levels.tolist(), first.currents) == (second.levels.tolist(), second.currents)


@pytest.mark.parametrize(
    ("chip", "n", "strands", "options"),
    [
        (TM1809, 90, 1, {"hdr": True, **DIM}),
        (TM1804, 30, 3, {"hdr": True, "gamma": (1, 2.8, 0.5), "max_ma": 300}),
        (TM1809, 24, 1, {"dither": True, "correction": (1, 0.7, 0.9), **DIM}),
        (TM1809, 100, 1, {"dither": True, "gamma": 1.8, "brightness": 0.6, "max_ma": 400}),
        (TM1814, 60, 1, {"dither": True, "current_ma": (18, 38, 7, 25), **DIM}),
        (TM1814, 12, 2, {"dither": True, "current_ma": 30, "brightness": 0.5, "max_ma": 90}),
        (find_chip("TM1908"), 9, 1, {"hdr": True, "current_ma": 25, "brightness": 0.3}),
    ],
    ids=str,
)
def test_settings_give_the_same_bytes_everywhere(rig, chip, n, strands, options):
    generator = random.Random(3)
    pixels = [tuple(generator.randbytes(len(chip.order))) for _ in range(n)]
    loop = check(rig, chip, pixels, strands, options)
    other = show(VirtualRig("micropython"), chip, pixels, strands, **options)
    assert loop.levels.tolist() == other.levels.tolist()


@pytest.mark.parametrize("gamma", [0.1, 1, 2.2, 5])
def test_the_fine_curve_is_right_to_its_last_bit(rig, gamma):
    rig.exec("from tm18xx._light.hdr import fine_curve")
    exact = 256 * 255 * (np.arange(256) / 255) ** gamma
    assert abs(rig.eval(f"list(fine_curve({round(100 * gamma)}))") - exact).max() < 0.52


@pytest.mark.parametrize(
    ("chip", "way", "steps"),
    [(TM1809, "hdr", 26), (TM1809, "dither", 160), (TM1814, "hdr", 70), (TM1814, "dither", 200)],
    ids=str,
)
def test_steps_of_dim_light(chip, way, steps):
    options, seen = {way: True, **DIM} | ({"current_ma": 18} if chip.current else {}), set()
    for first in range(0, 256, 72):  # every channel of 24 pixels at once
        levels = [min(level, 255) for level in range(first, first + 72)]
        pixels = [(*levels[at : at + 3], 0)[: len(chip.order)] for at in range(0, 72, 3)]
        loop = show(VirtualRig("micropython"), chip, pixels, **options)
        seen.update(loop.levels.sum(axis=0).flat)
    assert len(seen) >= steps
    row = next(
        r for r in (ROOT / "docs/colour.md").read_text().split("\n") if f"| {chip.name}" in r
    )
    assert row.split("|")[3 if way == "hdr" else 4].strip() == str(len(seen))


@every_mode
def test_a_loop_is_as_long_as_50_hz_and_the_pwm_allow(virtual, chip):
    for n in (2, 90):
        virtual.exec(f"strip = {chip.name}(0, {n}, khz={chip.khz}, dither=True, replace=True)")
        virtual.forget()
        frames, frame_us = virtual.eval("(strip.dither_frames, strip.frame_us)")
        virtual.idle((frames * bool(chip.command) + 3) * frame_us / 1e6)
        first, second = virtual.frames(chip)[-2:]
        period = second.start - first.start
        assert period == pytest.approx(1000 * frame_us, rel=0.003, abs=2000)
        assert chip.pwm <= period <= 20.02 * MS / frames
        assert frames == 8 or (frames + 1) * period > 20 * MS


def test_a_strip_too_long_for_two_frames_gets_plain_hdr(virtual):
    loop = show(virtual, TM1809, [(250, 140, 0)] * 340, dither=True, **DIM)
    assert loop.levels.tolist() == [[[24, 7, 0]] * 340]
    assert virtual.eval("TM1804(1, 1, hdr=True).dither_frames") == 1


def test_black_stays_black_full_stays_steady_and_neighbours_take_turns(rig):
    pixels = [(0, 255, 1)] * 8
    loop = show(rig, TM1809, pixels, dither=True, correction=(1, 1, 0.5))
    assert (loop.levels[..., :2] == (0, 255)).all()
    blue = loop.levels[..., 2]
    assert (blue[:, 1:] != blue[:, :-1]).all()
    assert (blue[1:] != blue[:-1]).all()


def test_the_loop_plays_with_no_python_and_never_mixes_two_pictures(rig):
    rig.exec("""
        strip = TM1814(0, 2, dither=True, brightness=0.125)
        for picture in range(1, 5):
            strip.fill((16 * picture + 1, 0, 0, 0))
            strip.show()
        """)
    rig.idle(0.05)
    reds = [data[9] for data in rig.sent(TM1814)]
    loops = [sum(reds[at : at + 8]) for at in range(0, len(reds) - 7, 8)]
    assert sorted(loops) == loops
    assert set(loops) == {0, 17, 33, 49, 65}
    assert loops.count(65) >= 3


def test_wait_returns_once_the_new_loop_is_latched_and_busy_is_not_stale(rig):
    rig.exec("strip = TM1814(0, 50, dither=True); strip.wait(); time.sleep(0.003)")
    rig.exec("strip.fill((9, 0, 0, 0)); strip.show(); strip.wait()")
    latch = next(f.end for f in rig.frames(TM1814) if f.data[9]) + TM1814.reset.low
    assert 0 <= rig.silicon.now - latch < 2 * MS
    assert rig.exec("strip.show(); time.sleep(0.05); print(strip.busy)") == "False\n"


def test_the_current_follows_the_settings_in_the_same_frame_as_the_levels(rig):
    rig.exec("strip = TM1814(0, 1, hdr=True, current_ma=30, keep_alive=False)")
    steps = [(1, 100), (0.5, 100), (0.5, 3), (0.31, 100), (0.05, 100)]
    rig.exec(f"""
        for strip.brightness, level in {steps}:
            strip[0] = (level,) * 4
            strip.show()
        strip.wait()
        """)
    for data, (brightness, level) in zip(rig.sent(TM1814), steps, strict=True):
        ma = TM1814.current.ma(data[0])
        assert ma == lowest_ma(TM1814.current, 30, brightness)
        assert data[8] == round(level * brightness * 30 / ma)
    assert rig.eval("strip.current_ma") == 30


def test_rgbw_pixels_across_rgb_chips_get_one_current(virtual):
    chip, shares = find_chip("TM1908"), (0.2, 0.6, 0.4, 0.1)
    options = {"hdr": True, "pixel_order": "GRBW", "current_ma": 25, "correction": shares}
    loop = check(virtual, chip, [(255, 200, 100, 50)] * 3, 1, options)
    assert loop.currents == [lowest_ma(chip.current, 25, 0.6)] * 4


def test_the_limit_holds_for_a_frame_in_which_every_channel_rounds_up(virtual):
    for max_ma in range(3, 9):
        loop = show(virtual, TM1804, [(255, 255, 255)], dither=True, max_ma=max_ma, replace=True)
        assert 0.9 * max_ma < max(draw_ma(frame, 20) for frame in loop.levels) <= max_ma
