"""What the pin carries, against the twin."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers.rig import MODES, RUNTIMES, TM1804, TM1814, USUAL, VirtualRig, distinct, every_mode
from tm18xx_host.twin.encoder import wire_bytes


def some_pixels(n, bpp, seed=1):
    generator = random.Random(seed)
    return [tuple(generator.randbytes(bpp)) for _ in range(n)]


@every_mode
def test_each_snapshot_arrives_whole_and_in_order_and_deinit_sends_black(rig, chip):
    pictures = [some_pixels(5, len(chip.order), seed) for seed in range(4)]
    rig.exec(f"""
        with {chip.name}(0, 5, khz={chip.khz}) as strip:
            for picture in {pictures}:
                strip[:] = picture
                strip.show()
                strip.fill(0x123456)
        """)
    black = [[(0, 0, 0, 0)] * 5]
    expected = [wire_bytes(chip, each) for each in black * chip.needs_refresh + pictures + black]
    sent = rig.sent(chip)
    assert (distinct(sent) if chip.needs_refresh else sent) == expected
    assert rig.trace().final == chip.idle
    assert (0 in rig.silicon.floating) == (rig.runtime == "circuitpython")


@given(st.sampled_from(RUNTIMES), st.sampled_from(MODES), st.data())
def test_any_length_order_and_colours(runtime, chip, data):
    letters = "RGBW" if "W" in chip.order else data.draw(st.sampled_from(["RGB", "rgbw"]))
    order = "".join(data.draw(st.permutations(letters)))
    colours = st.tuples(*[st.integers(0, 255)] * len(order))
    pixels = data.draw(st.lists(colours, min_size=1, max_size=14))
    rig = VirtualRig(runtime)
    rig.exec(f"""
        strip = {chip.name}(3, {len(pixels)}, khz={chip.khz}, pixel_order={order!r})
        strip[:] = {pixels}
        strip.write()
        strip.wait()
        """)
    frame = rig.frames(chip, 3)[-1]
    assert frame.data == wire_bytes(chip, pixels, order=order)
    assert frame.bits == 8 * len(frame.data)


@every_mode
def test_show_returns_at_once_and_wait_returns_at_the_latch(rig, chip):
    rig.exec(f"strip = {chip.name}(0, 200, khz={chip.khz}); strip.wait(); strip[0] = 0x804020")
    busy = rig.exec("""
        strip.show()
        print(strip.busy)
        strip.wait()
        strip.fill(0xFFFFFF)
        print(strip.busy)
        """)
    assert busy.split() == ["True", "False"]
    now = rig.silicon.now
    lit = (f for f in rig.frames(chip) if 0x80 in f.data[chip.header :])
    latch = next(lit).end + chip.reset.low
    assert 0 <= now - latch < 3e6, "the REPL takes a few ms, and a further frame would take more"


@every_mode
def test_frame_us_is_the_time_from_frame_to_frame(rig, chip):
    rig.exec(f"strip = {chip.name}(0, 7, khz={chip.khz}, keep_alive=True)")
    rig.idle(0.003)
    first, second = rig.frames(chip)[-2:]
    assert rig.eval("strip.frame_us") == pytest.approx((second.start - first.start) / 1000, abs=8)


def test_an_rgb_strip_sends_nothing_unless_asked_and_auto_write_asks(rig):
    rig.exec("strip = TM1804(0, 1); strip[0] = 1; strip.brightness = 0.9")
    assert len(rig.trace().edges) == 0 or rig.sent(TM1804) == []
    rig.exec("""
        strip.auto_write = True
        strip.brightness = 1
        strip[0] = 2
        strip.fill(3)
        strip[:] = [4]
        strip.blit(b"\\0\\0\\x80")
        strip.gamma = 2
        strip.max_ma = 0
        strip.wait()
        """)
    assert [data[2] for data in rig.sent(TM1804)] == [1, 2, 3, 4, 128, 64, 0]


def test_tm1814_currents_follow_their_colours_and_take_effect_with_show(rig):
    rig.exec("""
        strip = TM1814(0, 1, pixel_order="grbw", current_ma=(7, 8.2, 9.25, 38))
        strip.wait()
        strip.current_ma = 18
        time.sleep(0.002)
        """)
    assert rig.eval("strip.current_ma") == 18
    assert {data[:8].hex() for data in rig.sent(TM1814)} == {"0301063ffcfef9c0"}
    rig.exec("strip.show(); strip.wait()")
    assert rig.sent(TM1814)[-1][:8].hex() == "17171717e8e8e8e8"


def test_a_tm1814_line_is_never_low_before_its_first_frame(rig):
    pin = 27  # no other test on a shared board drives it
    rig.exec(f"strip = TM1814({pin}, 1); strip.wait()")
    trace = rig.trace(pin)
    assert trace.initial == 1
    assert trace.edges[0] == rig.frames(TM1814, pin)[0].start >= trace.start + TM1814.reset.low


@pytest.mark.parametrize("chip", [TM1804, TM1814], ids=str)
@pytest.mark.parametrize("strands", [1, 2])
def test_inverted_flips_the_whole_waveform(rig, chip, strands):
    rig.exec(f"strip = {chip.name}(4, 2, inverted=True, strands={strands}); strip.wait()")
    rig.forget()
    rig.exec("strip.fill((1, 2, 3, 4)); strip.show(); strip.deinit()")
    assert wire_bytes(chip, [(1, 2, 3, 4)] * (2 // strands)) in rig.sent(chip.inverted(), 4)
    assert rig.trace(4).final == 1 - chip.idle


def test_keep_alive_can_be_turned_either_way(rig):
    rig.exec("""
        repeats, single = TM1804(0, 1, keep_alive=True), TM1814(1, 1, keep_alive=False)
        time.sleep(0.001)
        for strip in (repeats, single):
            strip.fill(0x010203)
            strip.show()
        time.sleep(0.002)
        """)
    assert distinct(rig.sent(TM1804)) == [bytes(3), b"\1\2\3"]
    assert rig.sent(TM1804).count(b"\1\2\3") > 10
    assert rig.sent(TM1814, 1) == [wire_bytes(TM1814, [(1, 2, 3, 0)])]


def test_no_repeated_frame_mixes_two_pictures(rig):
    rig.exec("""
        with TM1814(0, 30) as strip:
            for level in range(1, 25):
                for index in range(30):
                    strip[index] = (level,) * 4
                strip.show()
        """)
    bodies = [set(data[8:]) for data in rig.sent(TM1814)]
    assert distinct(bodies) == [{level} for level in (*range(25), 0)]


@every_mode
@pytest.mark.parametrize("strands", [3, 8])
def test_each_strand_gets_its_part_and_other_pins_are_left_alone(rig, chip, strands):
    pixels = some_pixels(2 * strands, len(chip.order))
    rig.exec(f"strip = {chip.name}(10, {len(pixels)}, khz={chip.khz}, strands={strands})")
    rig.forget()
    rig.exec(f"strip[:] = {pixels}; strip.show(); strip.wait()")
    for strand in range(strands):
        expected = wire_bytes(chip, pixels[2 * strand : 2 * strand + 2])
        assert rig.sent(chip, 10 + strand)[-1] == expected
    moved = {pin for pin, trace in rig.silicon.traces().items() if trace.edges}
    assert moved == set(range(10, 10 + strands))
    assert rig.real or {9, 10 + strands} <= rig.silicon.floating


def test_several_strips_of_different_chips_at_once(rig):
    makes = [f"{chip.name}({pin}, 4, khz={chip.khz})" for pin, chip in enumerate(USUAL)]
    rig.exec(f"parallel = TM1804(6, 8, strands=2); strips = [{', '.join(makes)}, parallel]")
    rig.forget()
    rig.exec("""
        for pin, strip in enumerate(strips):
            strip.fill((pin, 2, 3, 4))
            strip.show()
        for strip in strips:
            strip.wait()
        """)
    for pin, chip in enumerate([*USUAL, TM1804]):
        assert rig.sent(chip, pin)[-1] == wire_bytes(chip, [(pin, 2, 3, 4)] * 4)
