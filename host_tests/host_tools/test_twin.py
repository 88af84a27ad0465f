"""The twin against itself and against figures worked by hand from the datasheets."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tm18xx_host.errors import UserError
from tm18xx_host.twin.chain import Chain, Supply, to_pixels
from tm18xx_host.twin.chips import CHIPS, MS, US, Window, find_chip
from tm18xx_host.twin.decoder import decode, merge_times
from tm18xx_host.twin.encoder import command_bytes, is_command, waveform, wire_bytes
from tm18xx_host.twin.faults import data_faults, timing_faults
from tm18xx_host.twin.light import levels

TM1804, TM1809, TM1814 = map(find_chip, ("TM1804", "TM1809", "TM1814"))
TM1829, TM1908, TM1914 = map(find_chip, ("TM1829", "TM1908", "TM1914"))


def faults(trace, chip):
    frames = list(decode(trace, chip))
    found = timing_faults(merge_times(frame.times for frame in frames), chip)
    return found + [fault for frame in frames for fault in data_faults(frame, chip)]


def play(chip, length, frames, **options):
    chain = Chain(chip, length, **options)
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
    pixels = data.draw(st.lists(st.tuples(*[st.integers(0, 254)] * 4), min_size=1, max_size=9))
    frame = wire_bytes(chip, pixels, order=order)
    assert faults(waveform(chip, [frame, frame]), chip) == []
    (latch,) = play(chip, (len(frame) - chip.header) // chip.keeps, [frame]).latches
    assert to_pixels(latch.outputs, order)[: len(pixels)] == pixels


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        ({"aim": (400, 875, 1250)}, "0 pulse of 400 ns is outside 300-390 ns"),
        ({"aim": (375, 625, 1250)}, "1 pulse of 625 ns"),
        ({"aim": (375, 875, 1300)}, "bit of 1300 ns"),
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


def test_the_usual_rates():
    names = ("TM1803", "TM1804", "TM1815B", "TM1908")
    assert [find_chip(name).khz for name in names] == [400, 800, 400, 1200]


@pytest.mark.parametrize(
    ("name", "current_ma", "expected"),
    [
        ("TM1815B", 38, "3f3f3f3f c0c0c0c0 04010203"),
        ("TM1914", None, "ffffff 000000 010203"),
        ("TM1908", None, "ffffff 000000 000000 010203"),
        ("TM1908", (2, 13.5, 25), "ffffff 000000 00407f 010203"),
        ("TM1934", None, "010203"),
    ],
)
def test_headers(name, current_ma, expected):
    data = wire_bytes(find_chip(name), [(1, 2, 3, 4)], current_ma=current_ma)
    assert data == bytes.fromhex(expected)


def test_currents_follow_the_order_and_four_colours_share_one():
    frame = wire_bytes(TM1908, [(1, 2, 3)], order="BRG", current_ma=(2, 2, 25))
    assert play(TM1908, 1, [frame]).latches[0].currents_ma == (25, 2, 2)
    assert command_bytes(TM1829, 1, order="RGBW", current_ma=41).hex() == "fffffe"
    with pytest.raises(UserError, match="the same current"):
        command_bytes(TM1829, 1, order="RGBW", current_ma=(10, 10, 10, 41))
    with pytest.raises(UserError, match="from 10 to 41 mA, not 42"):
        command_bytes(TM1829, 1, current_ma=42)


@pytest.mark.parametrize(
    ("chip", "header", "named", "shown"),
    [
        (TM1914, "fffffa 000005", "DIN only, which", True),
        (TM1914, "fffff5 00000a", "FDIN only", False),
        (TM1914, "ffffff 000001", "not the complement", False),
        (TM1908, "fffff0 00000f 000000", "not a mode", False),
        (TM1908, "ffffff 000000 008000", "C3 (008000) has the top bit", False),
    ],
)
def test_a_header_other_than_the_automatic_one(chip, header, named, shown):
    frame = bytes.fromhex(header + "010203")
    (fault,) = faults(waveform(chip, [frame]), chip)
    assert named in fault
    assert bool(play(chip, 1, [frame]).latches) == shown


def test_a_tm1829s_first_byte_stops_short_of_a_command():
    frame = wire_bytes(TM1829, [(255,) * 4] * 2, order="RGBW")
    assert frame.hex(" ", 3) == "feffff feffff feff00"
    assert not is_command(frame, TM1829)


def test_a_tm1829s_commands_set_currents_and_leave_levels():
    commands = command_bytes(TM1829, 2, current_ma=(11, 26, 41))
    assert commands.hex(" ", 3) == "ff0c3e ff0c3e"  # 00001 10000 11111 0
    assert is_command(commands, TM1829)
    assert not is_command(commands, TM1804)
    mixed = bytes.fromhex("070809 ff0000")
    chain = play(TM1829, 2, [b"\1\2\3\4\5\6", commands, mixed])
    shown = [(latch.outputs.hex(), latch.currents_ma) for latch in chain.latches]
    assert shown == [("010203040506", (10, 10, 10)), ("070809040506", (11, 26, 41))]
    assert chain.currents_ma == [(11, 26, 41), (10, 10, 10)]
    assert faults(waveform(TM1829, [commands]), TM1829) == []
    assert "test bit" in faults(waveform(TM1829, [b"\xff\0\1"]), TM1829)[0]


def test_a_tm1903_leaves_its_picture_after_600_ms():
    chain = play(find_chip("TM1903"), 1, [b"\1\2\3"])
    chain.idle_until(599 * MS)
    assert [latch.own_pattern for latch in chain.latches] == [False]
    chain.idle_until(5000 * MS)
    assert [latch.own_pattern for latch in chain.latches] == [False, True]


def test_a_command_changes_the_draw_of_the_levels_that_are_latched():
    lit, dim = b"\0\xff\xff" * 2, b"\0\x33\x33" * 2
    first_only = command_bytes(TM1829, 1, current_ma=41)
    chain = play(TM1829, 2, [lit, lit, first_only, command_bytes(TM1829, 2, current_ma=41), dim])
    assert [draw.ma for draw in chain.draws] == [40, 102, 164, 32.8]
    assert chain.draws[1].currents_ma == ((41, 41, 41), (10, 10, 10))
    assert chain.latches[1].time < chain.draws[1].time < chain.latches[2].time
    assert chain.draws[-1].time == chain.latches[2].time
    assert chain.peak_ma == 164


def test_the_draw_is_by_the_header_or_else_by_each_colours_current():
    frame = wire_bytes(TM1814, [(255, 0, 51, 0)] * 2, current_ma=(7, 38, 20, 38))
    assert play(TM1814, 2, [frame]).peak_ma == 22
    assert play(TM1914, 1, [wire_bytes(TM1914, [(255, 255, 0)])]).peak_ma == 36
    white_leds = wire_bytes(TM1804, [(0, 0, 0, 255)] * 3, order="RGBW")
    assert play(TM1804, 4, [white_leds], channel_ma=(1, 2, 3, 60)).peak_ma == 180


def test_the_chips_own_pattern_draws_too_and_is_marked():
    chain = play(TM1814, 2, [wire_bytes(TM1814, [(0, 0, 0, 0)] * 2, current_ma=20)])
    chain.idle_until(600 * MS)
    assert [(draw.ma, draw.own_pattern) for draw in chain.draws] == [(0, False), (40, True)]
    assert chain.peak_ma == 0
    assert [draw.own_pattern for draw in Supply([chain]).take()] == [False, True]


def test_a_test_bit_counts_if_a_chip_of_the_chain_gets_it():
    frames = [bytes.fromhex("ff0000 ff0001"), bytes.fromhex("ff0000 ff0000")]
    assert [play(TM1829, length, frames).test_bit_set for length in (1, 2)] == [False, True]
    assert not play(TM1804, 2, frames).test_bit_set
    modes = [bytes.fromhex(mode) + bytes(6) for mode in ("ffffff 000000", "fffff0 00000f")]
    assert [play(TM1908, 1, [mode]).test_bit_set for mode in modes] == [False, True]


def test_strands_that_trade_their_light_draw_no_more_between_them():
    lit, dark = b"\xff" * 3, bytes(3)  # their last pulses end 500 ns apart
    strands = [play(TM1804, 1, frames) for frames in ([lit, dark, lit], [dark, lit, lit])]
    supply = Supply(strands)
    assert [draw.ma for draw in supply.take()] == [60, 60, 120]
    assert supply.take() == []
