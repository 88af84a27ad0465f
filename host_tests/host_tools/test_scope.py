"""Oscilloscopes' CSVs: their layouts, the edges in their volts, and their levels."""

import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.rig import ROOT
from tm18xx_host.capture import model, read, scope
from tm18xx_host.capture.read import read_capture
from tm18xx_host.errors import UserError
from tm18xx_host.twin.chips import find_chip
from tm18xx_host.twin.encoder import waveform

LINE = waveform(find_chip("TM1809"), [bytes.fromhex("f0a512")], reset=4003)


def probe(step=10.0, high=5.0, rise=15.0, ring=0.0, noise=0.0, line=LINE):
    """The line's volts every `step` ns. Each edge takes `rise` ns, and then rings."""
    times = np.arange(0, line.end, step)
    volts = np.full(len(times), float(line.initial))
    for at, edge in enumerate(line.edges):
        late = np.clip(times - edge - rise, 0, None)
        ringing = ring * np.exp(-late / 40) * np.sin(late / 8)
        volts += (-1) ** (at + line.initial) * (
            0.5 + 0.5 * np.tanh(2 * (times - edge) / rise) + ringing
        )
    volts = high * volts + np.random.default_rng(1).normal(0, noise, len(times))
    return np.round(volts / 0.04) * 0.04


def rows(form, volts, step=10.0):
    """In `form`, i is a sample's number, s and us its time, v its volts, q a quiet channel's.

    mv is v in millivolts, and n in steps of 40 mV.
    """
    return "".join(
        form.format(
            i=i, s=i * step / 1e9, us=i * step / 1e3, v=v, mv=v * 1e3, n=v * 25, q=i % 3 / 25
        )
        + "\n"
        for i, v in enumerate(volts)
    )


def tektronix_tds(volts):
    beside = ["Record Length,2.5e+03", "Sample Interval,1.0e-08", "Source,CH2", "Yzero,0.0e+00"]
    lines = rows("{s:15.12f},{v:9.5f},", volts).splitlines()
    return "".join(f"{(beside[at:] or [','])[0]},,{line}\n" for at, line in enumerate(lines))


def keysight(volts):
    return "x-axis,1,2\nsecond,Volt,Volt\n-10.0E-09,,\n" + rows("{s:+.5E},{q:+.2E},{v:+.3E}", volts)


def gw_instek(form, *scales):
    """Each channel has two columns. Without times, its values are 25ths of a division."""
    settings = [
        ("Memory Length,3801", "Trigger Level,-12.0mV", "Source,CH{n}", "Vertical Units,V"),
        ("Probe Ratio,1.000E+01", "Vertical Scale,{scale:.3E}", "Vertical Position,-1.720E+00"),
        ("Horizontal Units,S", "Horizontal Scale,5.000E-06", "Sampling Period,1.000E-08"),
        ("Time,01-Jan-24 12:00:00", "Waveform Data,"),
    ]
    head = "".join(
        "".join(f"{line},".format(n=n, scale=scale) for n, scale in enumerate(scales, 1)) + "\n"
        for line in sum(settings, ())
    )
    return headed(head, form)


def plain(volts, step=10.0):
    return "Time (s),CH1 (V)\n" + rows("{s:.12f},{v:.2f}", volts, step)


def headed(head, form):
    return lambda volts: head + rows(form, volts)


TEKTRONIX = "Model,MSO54\nHorizontal Units,s\nSample Interval,1e-08\nProbe Attenuation,1\n,\n"
SIGLENT = "Sample Interval,CH1:0.00000001\nHorizontal Units,us,,,\nSource,CH1\nSecond,Volt\n"
RIGOL = "X,CH1,CH4,Start,Increment,\nSequence,Volt,Volt,0,1.000000e-08\n"
OWON = (
    "Channel\t:,CH1\nPeriod \t:,T=667.4us\nVertical pos\t:,-760.00mV\n"
    "PK-PK\t:,Vpp=5.000V\nProbe attenuation\t:,10X\n"
    "Voltage per ADC value:,40.00mV\nTime interval\t:,0.01uS\n\nindex,CH1_Voltage(mV)\n"
)
PICOSCOPE = headed("Zeit;Kanal A\n(us);(mV)\n\n", "{us:.5f};{mv:.1f}")
LAYOUTS = {
    "Keysight": (keysight, "2", "rows"),
    "Tektronix": (headed(TEKTRONIX + "TIME,CH1\n", "{s:.5e},{v:g}"), "CH1", "file"),
    "Tektronix TDS": (tektronix_tds, "CH2", "file"),
    "Siglent": (headed(SIGLENT, " {s:.11f},{v:.2f}"), "CH1", "file"),
    "Rigol": (headed(RIGOL, "{i},{q:.2e},{v:.2e},"), "CH4", "file"),
    "Rigol without numbers": (
        headed("CH1,Start,Increment,\nVolt,0,1e-08\n", "{v:.2e},"),
        "CH1",
        "file",
    ),
    "Rigol DHO": (headed("CH1V,t0 =0.0e+00, tInc = 1.0e-08,\n", "{v:.2e},,"), "CH1V", "file"),
    "PicoScope in German": (lambda volts: PICOSCOPE(volts).replace(".", ","), "Kanal A", "rows"),
    "Owon": (headed(OWON, "{i},{mv:.2f}"), "CH1_Voltage(mV)", "file"),
    "GW Instek": (gw_instek("{s:.6e},{q:.2e},{s:.6e},{v:.2e},", 5, 1), "CH2", "file"),
    "GW Instek in steps": (gw_instek("{n:.0f},", 1), "CH1", "file"),
    "GW Instek in steps, twice": (gw_instek("0, ,{n:.0f}, ,", 5, 1), "CH2", "file"),
    "spaces": (headed("time v(out)\n", " {s:.6e}  {v: .3e} "), "v(out)", "rows"),
    "spaces in titles": (headed("t in us C1 in mV\n", "{us:.2f} {mv:.0f}"), "C1 in mV", "rows"),
    "long titles": (
        headed("Scope time (us) Data line (mV)\n", "{us:.2f} {mv:.0f}"),
        "Data line (mV)",
        "rows",
    ),
    "numpy": (headed("# t_us data_mV\n", "{us:.18e} {mv:.18e}"), "data_mV", "rows"),
    "units in cells": (headed("t,A\n", "{us:.2f} us,{mv:.0f}mV"), "A", "rows"),
    "units among spaces": (headed("t  A (mV)\n", "{us:.2f} µs {v:.2f} V"), "A (mV)", "rows"),
    "times of three figures": (headed("t,A,B\n", '"{s:.2e}",0,{v:.2f}'), "B", "rows"),
}


@pytest.fixture
def load(tmp_path):
    def load(text, *args):
        (tmp_path / "scope.csv").write_text(text, encoding="utf-8")
        return read_capture(tmp_path / "scope.csv", *args)

    return load


def error_of(capture):
    """The most by which a time from edge to edge is off."""
    assert (capture.trace.initial, len(capture.trace.edges)) == (LINE.initial, len(LINE.edges))
    return np.abs(np.diff(capture.trace.edges) - np.diff(LINE.edges)).max()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(load, layout):
    writer, channel, source = LAYOUTS[layout]
    capture = load(writer(probe(noise=0.03)))
    assert (capture.channel, capture.rate_source) == (channel, source)
    assert capture.sample_rate == pytest.approx(100e6, rel=2e-3)
    assert (capture.volts.low, capture.volts.high) == pytest.approx((0, 5), abs=0.05)
    assert capture.trace.edges[0] == pytest.approx(LINE.edges[0], abs=6)
    assert error_of(capture) < 3


@pytest.mark.parametrize(
    ("titles", "form"),
    [
        ("in s,C1 in mV", "{s:.8f},{mv:.0f}"),
        ("Time in us,CH1 mV", "{us:.2f},{mv:.0f}"),
        ("t/µs,U/mV", "{us:.2f},{mv:.0f}"),
        ("TimeUs,VoltageMv", "{us:.2f},{mv:.0f}"),
        ("Time (usec) since trigger,mV on channel 1", "{us:.2f},{mv:.0f}"),
        ("Zeit in Mikrosekunden,Spannung in Millivolt", "{us:.2f},{mv:.0f}"),
        ("TIME_US,CH1MV", "{us:.2f},{mv:.0f}"),
        ("Time,V\nmicroseconds,millivolts", "{us:.2f},{mv:.0f}"),
        ("in s,C1 in mV\ns,-", "{s:.8f},{mv:.0f}"),
        ("in s,C1 in mV\nNaN,6.6", "{s:.8f},{mv:.0f}"),
        ("Timestamps,V [µV]", "{s:.8f},{mv:.0f}000"),
        ("Time (2 us/div),CH1 500mV", "{s:.8f},{v:.2f}"),
        ("Times,HDMV at 500 mV/div", "{s:.8f},{v:.2f}"),
        ("Time (s) 2 us per div,CH1 500 mV", "{s:.8f},{v:.2f}"),
        ("Seconds at 10 ns,MV data [V]", "{s:.8f},{v:.2f}"),
        ("Time,UV strip", "{s:.8f},{v:.2f}"),
        ("us at 1 GS/s,Channel 1 mV", "{us:.2f},{mv:.0f}"),
        ("us by the scope's clock,C1 [1mV]", "{us:.2f},{mv:.0f}"),
        ("Time (micro seconds),Milli_Volts", "{us:.2f},{mv:.0f}"),
        ("timeInUs,VoutmV", "{us:.2f},{mv:.0f}"),
        ("Time (femtoseconds),C1 (mVdc)", "{i}0000000,{mv:.0f}"),
        ("时间㎲,电压(毫伏)", "{us:.2f},{mv:.0f}"),
        ("Время (мкс),Канал 1 (мВ)", "{us:.2f},{mv:.0f}"),
        ("Time (us),C1 (mV)\n---,---", "{us:.2f},{mv:.0f}"),
        ("Time (us)  C1 (mV)\n-------  -----", "{us:.2f}  {mv:.0f}"),
        ("My scope\n# Time (us),C1 (mV)\n# saved today\n", "{us:.2f},{mv:.0f}"),
        ("# Offset,mV\nZeit,Kanal", "{s:.8f},{v:.2f}"),
        ("Zeit us Kanal A mV", "{us:.2f} {mv:.0f}"),
        ("Sampling Period,10,ns\nindex,mV", "{i},{mv:.0f}"),
        ("Sample Interval,CH1:10ns\nindex,mV", "{i},{mv:.0f}"),
        ("Sample Rate,100,MSa/s\nindex,mV", "{i},{mv:.0f}"),
    ],
)
def test_a_unit_in_a_title_counts_however_it_is_spelled(load, titles, form):
    capture = load(f"{titles}\n{rows(form, probe())}")
    assert (capture.sample_rate, capture.volts.high) == pytest.approx((100e6, 5))


def test_a_given_rate_takes_the_place_of_an_interval_that_is_the_same_but_rounded(load):
    text = LAYOUTS["Owon"][0](probe())
    assert [load(text, None, hz).sample_rate for hz in (125e6, 250e6)] == [125e6, 100e6]
    with pytest.raises(UserError, match="--sample-rate"):
        load(text.replace("0.01uS", "0.00uS"))


@pytest.mark.parametrize(
    ("given", "status", "warned"), [(None, 1, True), ("125M", 0, False), ("100M", 1, False)]
)
def test_a_fail_by_a_rounded_interval_says_so(cli, tmp_path, given, status, warned):
    (tmp_path / "a.csv").write_text(LAYOUTS["Owon"][0](probe(step=8.0)))
    options = ["--sample-rate", given] if given else []
    result, printed = cli("check", tmp_path / "a.csv", "--chip", "TM1809", *options)
    assert (result, "every time may be 50% off" in printed) == (status, warned)


def test_a_digital_channel_may_have_a_unit_in_its_name(load):
    lines = (f"{at}e-8,{int(v > 2.5)}\n" for at, v in enumerate(probe()))
    assert load("".join(["Time [s],mV_OK\n", *lines])).volts is None


def test_an_owons_volts_and_a_gw_insteks_times_may_be_negative(load):
    owon = load(LAYOUTS["Owon"][0](probe(high=3.2) - 3.12))
    assert (owon.volts.low, owon.volts.high) == pytest.approx((-3.12, 0.08))
    timed = (f"{(at - 1900) * 0.99999e-8:.6e},{v:.2e},\n" for at, v in enumerate(probe()))
    gw = load("".join([gw_instek("", 1)([]), *timed]))
    assert (gw.sample_rate, gw.rate_source) == (pytest.approx(100e6), "file")
    assert gw.trace.edges[0] == pytest.approx(LINE.edges[0] - 19_000, abs=3)


@pytest.mark.parametrize(
    ("name", "hz", "low", "high"),
    [("owon_hds242_7.csv", 12.5e6, -3.12, 0.08), ("gw_uov.csv", 50e3, 0.12, 3.44)],
)
def test_real_files(name, hz, low, high):
    if not (path := ROOT.parent / "shared/captures/scopes" / name).exists():
        pytest.skip(f"{path} is not there")
    capture = read_capture(path)
    assert (capture.sample_rate, capture.rate_source) == (pytest.approx(hz), "file")
    assert (capture.volts.low, capture.volts.high) == pytest.approx((low, high))


@pytest.mark.parametrize(
    ("step", "shape", "at_most"),
    [
        (40, {"rise": 1}, 40),
        (20, {"rise": 60}, 10),
        (10, {"ring": 0.9}, 10),
        (4, {"rise": 150, "noise": 0.2}, 60),
        (4, {"rise": 20, "noise": 0.1, "ring": 0.5}, 4),
    ],
)
def test_ringing_and_noise_make_no_edges_and_the_stated_error_holds(load, step, shape, at_most):
    capture = load(plain(probe(step, **shape), step))
    assert error_of(capture) <= capture.resolution <= at_most + 1e-6
    assert capture.volts.high == pytest.approx(5, abs=0.25)
    assert not any((runts.ends - runts.starts >= 100).any() for runts in capture.volts.runts)


def test_the_ends_of_blocks_change_nothing(load, monkeypatch):
    text = plain(probe(rise=100, noise=0.1))
    whole = load(text)
    monkeypatch.setattr(read, "_BLOCK", 700)
    monkeypatch.setattr(scope, "_BLOCK_ROWS", 7)
    assert list(load(text).trace.edges) == pytest.approx(list(whole.trace.edges))


def test_a_spike_or_a_sample_over_the_range_moves_no_level(load):
    volts = probe()
    volts[420:423] = 19
    volts[430] = np.inf
    capture = load(plain(volts).replace("inf", "∞"))
    assert (capture.volts.high, error_of(capture) < 3) == (pytest.approx(5), True)


def test_beside_a_digital_channel_volts_are_read_only_when_asked_for(load):
    volts = probe()
    lines = (f"{at}e-8,{int(v > 2.5)},{v:.2f}\n" for at, v in enumerate(volts))
    text = "".join(["Time [s],D0,A0\n", *lines])
    assert (load(text).channel, load(text).volts) == ("D0", None)
    assert load(text, "A0").volts.high == pytest.approx(5)


def test_uneven_times_are_taken_as_written(load):
    header, *lines = plain(probe()).splitlines(keepends=True)
    capture = load("".join([header, lines[0], *lines[300:]]))
    assert (capture.sample_rate, error_of(capture) < 3) == (None, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            plain(probe(high=0, noise=0.3)),
            r"no pulse on 'CH1 \(V\)' \(-1.\d+ to 1.\d+ V, with no two",
        ),
        (plain(probe(high=0, noise=0.02)), r"no pulse on 'CH1 \(V\)' \(-0.\d+ to 0.\d+ V\)"),
        (plain(probe()).replace("5.00", "∞"), "over the scope's range"),
        (plain(probe()) + "0.1,high\n", "line 3803: 'high' in .* is no voltage"),
        (plain(probe()) + "0.1", "line 3803 is truncated"),
        (plain(probe()) + "0,0\n", "line 3803: time runs backwards"),
        ("Time,A,B\n" + rows("{s:.9f},{v:.2f},{v:.2f}", probe()), "--channel: 'A', 'B'"),
        ("Time,A\n" + rows("{us:.2f},{v:.2f}", probe()), "no unit"),
        (rows("{v:.2f}", probe()), "--sample-rate"),
        (plain(probe()) + "0.1,3 ms\n", "line 3803: '3 ms' in .* is no voltage"),
        ("the time the mV that it saw\n" + rows("{s:.8f} {mv:.0f} 0", probe()), "two spaces"),
        ("t (1e-6 s),A\n" + rows("{us:.2f},{v:.2f}", probe()), "no unit"),
        (gw_instek("{n:.0f},", 0)(probe()), "no 'Vertical Scale'"),
    ],
    ids=lambda value: value if len(value) < 99 else "",
)
def test_a_bad_file_gets_its_cause_named(load, text, cause):
    with pytest.raises(UserError, match=cause):
        load(text)


@pytest.mark.parametrize(("limit", "named"), [("MOST_BYTES", "limit is"), ("MOST_EDGES", "edges")])
def test_the_limits(load, monkeypatch, limit, named):
    monkeypatch.setattr(model, limit, 40)
    with pytest.raises(UserError, match=named):
        load(plain(probe()))


@pytest.mark.parametrize(
    ("high", "options", "warning"),
    [
        (5.0, ["--chip", "TM1809"], None),
        (3.6, ["--chip", "TM1934"], None),
        (
            3.6,
            ["--chip", "TM1809"],
            "3.60 V, under the 3.8 V that a TM1809 needs. Put a level shifter",
        ),
        (3.2, ["--chip", "TM1829", "--inverted"], None),
        (0.48, ["--chip", "TM1809"], "1x or 10x"),
        (50.0, ["--chip", "TM1809"], "1x or 10x"),
        (5000.0, ["--chip", "TM1809"], "if these are millivolts"),
    ],
)
def test_the_high_level_is_reported_and_a_low_one_warned_of(cli, tmp_path, high, options, warning):
    (tmp_path / "a.csv").write_text(plain(probe(high=high)))
    status, printed = cli("check", tmp_path / "a.csv", "--json", *options)
    result = json.loads(printed)
    assert (status, result["frames"][0]["pixels"]) == (0, ["f0a512"])
    assert result["high_v"] == pytest.approx(high, rel=1e-4)
    assert [warning in text for text in result["warnings"] if " V" in text] == [True] * bool(
        warning
    )


def clipped(zeros, level=1, line=LINE):
    """With the 0 pulses, or the gaps after the 1s, reaching only so many volts."""
    volts, times = probe(noise=0.03, line=line), np.arange(0, line.end, 10.0)
    first = int(level == line.initial)
    for start, end in zip(line.edges[first::2], line.edges[first + 1 :: 2], strict=False):
        if end - start < 500:
            part = (start - 50 < times) & (times < end + 50)
            volts[part] = (np.minimum if level else np.maximum)(volts[part], zeros)
    return volts


def pulled_up(line, ns):
    """Through a transistor that pulls down at once, and a resistor that takes `ns` to pull up."""
    times, edges = np.arange(0, line.end, 10.0), np.array([-1e9, *line.edges])
    passed = np.searchsorted(edges, times, "right") - 1
    return 5 * (1 - np.exp((edges[passed] - times) / ns)) * ((passed + line.initial) % 2)


def through_a_cable(chip, trip=130):
    """At the open end of a cable, whose echoes take `trip` ns each and come back inverted."""
    line = waveform(find_chip(chip), [b"abc" * 3], reset=60_003)
    times = np.arange(0, line.end, 10.0)
    echoes = (np.searchsorted(line.edges, times - n * trip) + line.initial for n in range(14))
    return 5 * 1.6 * sum((-0.6) ** n * (echo % 2) for n, echo in enumerate(echoes))


def with_a_bump(high, bump, ns=200):
    """In the first reset."""
    volts = probe(high=high)
    volts[20 : 20 + ns // 10] = bump
    return volts


def with_one_weak_pulse():
    volts = probe(noise=0.03)
    volts[400:495] = np.minimum(volts[400:495], 3.6)
    return volts


TM1829 = find_chip("TM1829")
DARK = waveform(find_chip("TM1809"), [bytes(8) + b"\1"], reset=4003)
BUSY = waveform(TM1829, [b"abcdef"], reset=4003)
LONG = waveform(TM1829, [bytes(range(90))], reset=4003)
LEVELS = {
    "low at 2 V": (2 + probe(high=3), "TM1809", "the low level is 2.00 V, over the 1.5 V.* ground"),
    "low at 1.4 V": (1.4 + probe(high=3.6), "TM1809", None),
    "lower limit": (1.4 + probe(high=3.6, line=waveform(TM1829, [b"abc"])), "TM1829", "the 1.35 V"),
    "overshoot": (probe(high=3.28, ring=0.6), "TM1809", "the high level is 3.2.* a level shifter,"),
    "ringing": (probe(ring=0.9, noise=0.1), "TM1809", None),
    "weak 0s": (clipped(3.7), "TM1809", "pulses reach only 3.70 V.* slow level shifter.* 14 of 24"),
    "one weak 1": (with_one_weak_pulse(), "TM1809", "pulses reach only 3.60 V.* 1 of 24"),
    "noise at 3.3 V": (probe(high=3.36, noise=0.3, line=LONG), "TM1829", "the high level is 3.3"),
    "shallow 0s": (clipped(1.42, 0, BUSY), "TM1829", "pulses reach only 1.4.* 1.35 V or less"),
    "10x and an offset": (probe(high=50) - 0.8, "TM1809", "1x or 10x"),
    "strong enough": (clipped(3.7), "TM1934", None),
    "weak gaps": (clipped(1.45, 0), "TM1809", None),
    "mostly weak 0s": (
        pulled_up(DARK, 260),
        "TM1809",
        "pulses reach only 3.[67].* slow level shifter",
    ),
    "idle high": (pulled_up(BUSY, 500), "TM1829", "gaps reach only 3.[12]"),
}


@pytest.mark.parametrize("case", LEVELS)
def test_both_levels_and_the_weakest_pulses_are_judged(cli, tmp_path, case):
    volts, chip, expected = LEVELS[case]
    (tmp_path / "a.csv").write_text(plain(volts))
    result = json.loads(cli("check", tmp_path / "a.csv", "--json", "--chip", chip)[1])
    said = [text for text in result["warnings"] if " V" in text]
    assert [bool(re.search(expected, text)) for text in said] == [True] * bool(expected), said
    assert not any("threshold" in cause for cause in result["causes"])


@pytest.mark.parametrize(
    ("volts", "level", "noun", "count"),
    [(3.1, 1, "pulses", 14), (1.8, 1, "pulses", 14), (2, 0, "gaps", 10)],
)
@pytest.mark.parametrize("block", [1 << 17, 50])
def test_pulses_that_make_no_edge_are_the_only_cause(
    cli, tmp_path, monkeypatch, volts, level, noun, count, block
):
    monkeypatch.setattr(scope, "_BLOCK_ROWS", block)
    (tmp_path / "a.csv").write_text(plain(clipped(volts, level)))
    status, printed = cli("check", tmp_path / "a.csv", "--json", "--chip", "TM1809")
    (fault,) = json.loads(printed)["faults"]
    assert (status, fault["count"], fault["frame"], fault["pixel"]) == (1, count, 1, 0)
    assert re.match(f"{noun} fall short .* at {volts:.2f} V.* slow level shifter", fault["cause"])


@pytest.mark.parametrize(
    ("volts", "chip", "strays"),
    [
        (through_a_cable("TM1809"), "TM1809", ["high", "low"]),
        (through_a_cable("TM1829"), "TM1829", ["high", "low"]),
        (through_a_cable("TM1809")[:-6690], "TM1809", ["high", "low"]),
        (through_a_cable("TM1809")[6040:], "TM1809", ["high", "low"]),
        (with_a_bump(5, 2), "TM1809", ["low"]),
        (with_a_bump(3.3, 1.2), "TM1809", []),
        (with_a_bump(5, 2, ns=60), "TM1809", []),
        (with_a_bump(5, 2, ns=3400), "TM1809", []),
    ],
    ids=[
        "a long cable",
        "idle high",
        "cut in a pulse",
        "cut in a gap",
        "crosstalk",
        "unheard crosstalk",
        "a spike",
        "a floating pin",
    ],
)
def test_a_runt_where_no_bit_is_missing_is_no_fail(cli, tmp_path, volts, chip, strays):
    (tmp_path / "a.csv").write_text(plain(volts))
    status, printed = cli("check", tmp_path / "a.csv", "--chip", chip)
    assert (status, re.findall(r"strays from its (\w+)", printed)) == (0, strays)
    assert "slow level shifter" not in printed


def test_noise_on_a_few_of_many_pulses_is_not_blamed_on_the_shifter(cli, tmp_path):
    line = waveform(find_chip("TM1809"), [bytes(range(90))], reset=4003)
    (tmp_path / "a.csv").write_text(plain(probe(100.0, 3.92, noise=0.1, line=line), 100.0))
    assert read_capture(tmp_path / "a.csv").volts.stretches[1].volts.min() < 3.79
    assert "shifter" not in cli("check", tmp_path / "a.csv", "--chip", "TM1809")[1]


def test_nor_is_slow_noise_that_reaches_a_runts_height(cli, tmp_path):
    volts = probe()
    volts += np.repeat(np.random.default_rng(2).normal(0, 0.7, len(volts)), 15)[: len(volts)]
    (tmp_path / "a.csv").write_text(plain(volts))
    assert not any(len(runts.starts) for runts in read_capture(tmp_path / "a.csv").volts.runts)


def test_nor_is_a_pulse_whose_few_samples_lie_on_its_edges(load):
    highs = load(plain(probe(200.0, rise=100), 200.0)).volts.stretches[1]
    assert (len(highs.volts), highs.volts.min() > 4.5) == (10, True)  # only the 1s


@pytest.mark.parametrize("count", [40, 50])
def test_nor_is_what_a_slow_scope_averages(cli, tmp_path, count):
    volts = probe(line=waveform(find_chip("TM1809"), [bytes(range(9))], reset=40_003))
    means = volts[: len(volts) // count * count].reshape(-1, count).mean(axis=1)
    (tmp_path / "a.csv").write_text(plain(means, 10.0 * count))
    assert "slow level shifter" not in cli("check", tmp_path / "a.csv", "--chip", "TM1809")[1]


def test_the_plot_marks_the_weakest_pulse_and_says_where_it_is(cli, tmp_path):
    (tmp_path / "a.csv").write_text(plain(clipped(3.7)))
    cli("check", tmp_path / "a.csv", "--chip", "TM1809", "--plot", tmp_path / "a.svg")
    drawn = (tmp_path / "a.svg").read_text()
    assert ("#fbe8c4" in drawn, "#c62828" in drawn, "[...]" in drawn) == (True, False, False)


def test_the_text_and_the_plot_show_volts(cli, tmp_path):
    (tmp_path / "a.csv").write_text(plain(probe(high=3.28)))
    printed = cli("check", tmp_path / "a.csv", "--chip", "TM1809", "--plot", tmp_path / "a.svg")[1]
    assert ("high at 3.28 V" in printed, "- warning: the high level" in printed) == (True, True)
    assert "the chip's limits" in (tmp_path / "a.svg").read_text()


@given(st.sampled_from(sorted(LAYOUTS)), st.data())
@settings(max_examples=100)
def test_no_damage_gives_a_traceback(cli, tmp_path, layout, data):
    damaged = bytearray(LAYOUTS[layout][0]([0, 0, 5, 5.1, 0, 0.1, 5, 0]).encode())
    places = st.integers(0, len(damaged) - 1)
    scraps = st.sampled_from([b"", b",", b"\n", b'"', b"e99", b"-", b"0", b"nan", b"x"])
    for at, scrap in data.draw(st.lists(st.tuples(places, scraps), max_size=3)):
        damaged[at : at + 1] = scrap
    (tmp_path / "damaged").write_bytes(damaged[: data.draw(st.none() | places)])
    status, printed = cli("check", tmp_path / "damaged", "--chip", "TM1804")
    assert printed.startswith("tm18xx: cannot use" if status == 2 else "TM1804 at 800 kHz")
