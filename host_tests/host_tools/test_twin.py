"""The twin against itself and against figures worked by hand from the datasheets."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tm18xx_host.errors import UserError
from tm18xx_host.twin.chain import Chain, to_pixels
from tm18xx_host.twin.chips import CHIPS, MS, US, Window, find_chip
from tm18xx_host.twin.decoder import decode, merge_times
from tm18xx_host.twin.encoder import waveform, wire_bytes
from tm18xx_host.twin.faults import data_faults, timing_faults
from tm18xx_host.twin.light import levels

TM1804, TM1809, TM1814 = map(find_chip, ("TM1804", "TM1809", "TM1814"))


def faults(trace, chip):
    frames = list(decode(trace, chip))
    found = timing_faults(merge_times(frame.times for frame in frames), chip)
    return found + [fault for frame in frames for fault in data_faults(frame, chip)]


def play(chip, length, frames):
    chain = Chain(chip, length)
    for frame in decode(waveform(chip, frames), chip):
        chain.hear(frame)
    return chain


def test_tm1814_frame_is_c1_c2_and_wrgb():
    data = wire_bytes(TM1814, [(1, 2, 3, 4)], current_ma=(7, 18, 38, 6.5))
    assert data.hex(" ", 4) == "0001173f fffee8c0 04010203"


def test_frames_are_padded_to_whole_chips():
    assert wire_bytes(TM1809, [(1, 2, 3)] * 4, order="grb") == b"\2\1\3" * 4 + bytes(6)


def test_bits_go_most_significant_first():
    edges = waveform(TM1804, [b"\x80"], reset=0).edges
    assert list(edges[:4]) == [0, 875, 1250, 1625]


def test_levels_apply_brightness_then_gamma_then_the_limit():
    assert levels([(255, 128, 0)], brightness=0.5, gamma=2) == [(63, 16, 0)]
    assert levels([(255, 255, 255)] * 10, max_ma=300) == [(127, 127, 127)] * 10


@given(st.sampled_from(CHIPS), st.permutations("RGBW"), st.data())
def test_what_is_encoded_is_latched(chip, letters, data):
    order = "".join(letters)
    pixels = data.draw(st.lists(st.tuples(*[st.integers(0, 255)] * 4), min_size=1, max_size=9))
    frame = wire_bytes(chip, pixels, order=order)
    assert faults(waveform(chip, [frame, frame]), chip) == []
    (latch,) = play(chip, (len(frame) - chip.header) // chip.keeps, [frame]).latches
    assert to_pixels(latch.outputs, order)[: len(pixels)] == pixels


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        ({"aim": (400, 875)}, "0 pulse of 400 ns is outside 300-390 ns"),
        ({"aim": (375, 625)}, "1 pulse of 625 ns"),
        ({"bit": Window(1300, 1300)}, "bit of 1300 ns"),
        ({"reset": Window(20 * US)}, "reset of 20"),
        ({"idle": 1}, "outside"),
    ],
)
def test_a_wrong_waveform_is_caught(wrong, named):
    trace = waveform(replace(TM1804, **wrong), [b"\x0f\xf0\x55"] * 2)
    assert any(named in fault for fault in faults(trace, TM1804))


def test_a_wrong_c2_is_named_and_not_latched():
    bad = bytes.fromhex("00000000 fffffffe 01020304")
    assert "not the complement" in faults(waveform(TM1814, [bad]), TM1814)[0]
    assert play(TM1814, 1, [bad]).latches == []


def test_a_frame_that_ends_inside_a_chip_leaves_that_chip_as_it_was():
    frames = [b"\1" * 18, b"\2" * 12]
    assert "ends inside a chip" in faults(waveform(TM1809, frames), TM1809)[0]
    assert play(TM1809, 2, frames).latches[-1].outputs == b"\2" * 9 + b"\1" * 9


def test_frames_cut_by_the_ends_of_a_trace_are_marked_and_not_blamed():
    trace = waveform(TM1804, [bytes(3)] * 3)
    cut = replace(trace, initial=1, edges=trace.edges[5:-5], start=trace.edges[4])
    cut.end = trace.edges[-5]
    marks = [(frame.cut_start, frame.cut_end) for frame in decode(cut, TM1804)]
    assert marks == [(True, False), (False, False), (False, True)]
    assert faults(cut, TM1804) == []


def test_a_tm1814_plays_its_own_pattern_after_half_a_second():
    chain = play(TM1814, 1, [wire_bytes(TM1814, [(0, 0, 9, 0)])])
    chain.idle_until(499 * MS)
    assert [latch.own_pattern for latch in chain.latches] == [False]
    chain.idle_until(1100 * MS)
    shown = [to_pixels(latch.outputs, "WRGB")[0] for latch in chain.latches]
    assert shown == [(0, 0, 9, 0), (255, 0, 0, 0), (0, 255, 0, 0)]


def test_an_unknown_chip_or_rate_lists_what_there_is():
    with pytest.raises(UserError, match="TM1804, TM1809"):
        find_chip("WS2812")
    with pytest.raises(UserError, match="800 kHz, not 400"):
        find_chip("tm1812", 400)
