"""Oscilloscopes' CSVs: their layouts, the edges in their volts, and their levels."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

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
    """In `form`, i is a sample's number, s and us its time, v its volts, q a quiet channel's."""
    return "".join(
        form.format(i=i, s=i * step / 1e9, us=i * step / 1e3, v=v, mv=v * 1e3, q=i % 3 * 0.04)
        + "\n"
        for i, v in enumerate(volts)
    )


def tektronix_tds(volts):
    beside = ["Record Length,2.5e+03", "Sample Interval,1.0e-08", "Source,CH2", "Yzero,0.0e+00"]
    lines = rows("{s:15.12f},{v:9.5f},", volts).splitlines()
    return "".join(f"{(beside[at:] or [','])[0]},,{line}\n" for at, line in enumerate(lines))


def keysight(volts):
    return "x-axis,1,2\nsecond,Volt,Volt\n-10.0E-09,,\n" + rows("{s:+.5E},{q:+.2E},{v:+.3E}", volts)


def plain(volts, step=10.0):
    return "Time (s),CH1 (V)\n" + rows("{s:.12f},{v:.2f}", volts, step)


def headed(head, form):
    return lambda volts: head + rows(form, volts)


TEKTRONIX = "Model,MSO54\nHorizontal Units,s\nSample Interval,1e-08\nProbe Attenuation,1\n,\n"
SIGLENT = "Sample Interval,CH1:0.00000001\nHorizontal Units,us,,,\nSource,CH1\nSecond,Volt\n"
RIGOL = "X,CH1,CH4,Start,Increment,\nSequence,Volt,Volt,0,1.000000e-08\n"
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
        (plain(probe(high=0, noise=0.3)), r"no pulse on 'CH1 \(V\)' \(-1.\d+ to 1.\d+ V\)"),
        (plain(probe()).replace("5.00", "∞"), "over the scope's range"),
        (plain(probe()) + "0.1,high\n", "line 3803: 'high' in .* is no voltage"),
        (plain(probe()) + "0.1", "line 3803 is truncated"),
        (plain(probe()) + "0,0\n", "line 3803: time runs backwards"),
        ("Time,A,B\n" + rows("{s:.9f},{v:.2f},{v:.2f}", probe()), "--channel: 'A', 'B'"),
        ("Time,A\n" + rows("{us:.2f},{v:.2f}", probe()), "no unit"),
        (rows("{v:.2f}", probe()), "--sample-rate"),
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
    ],
)
def test_the_high_level_is_reported_and_a_low_one_warned_of(cli, tmp_path, high, options, warning):
    (tmp_path / "a.csv").write_text(plain(probe(high=high)))
    status, printed = cli("check", tmp_path / "a.csv", "--json", *options)
    result = json.loads(printed)
    assert (status, result["high_v"], result["frames"][0]["pixels"]) == (0, high, ["f0a512"])
    assert [warning in text for text in result["warnings"] if " V" in text] == [True] * bool(
        warning
    )


def test_the_text_and_the_plot_show_volts(cli, tmp_path):
    (tmp_path / "a.csv").write_text(plain(probe(high=3.28)))
    printed = cli("check", tmp_path / "a.csv", "--chip", "TM1809", "--plot", tmp_path / "a.svg")[1]
    assert ("high at 3.28 V" in printed, "- warning: the high level" in printed) == (True, True)
    assert "volts; dotted: 3.8" in (tmp_path / "a.svg").read_text()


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
