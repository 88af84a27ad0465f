"""Capture files, as programs write them and as people save them."""

import re
import shutil
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.analysers import (
    OTHERS,
    SILENT,
    TABLES,
    TEXTS,
    WRITERS,
    dsview,
    lac,
    saleae_2,
    saleae_binary,
    saleae_binary_1,
    saleae_dates,
    sampled,
    samples,
    sigrok_csv,
    sigrok_session,
    units_in_cells,
    zipped,
)
from helpers.rig import ROOT, TM1804, TM1809
from tm18xx_host.capture import archive, model, read, session
from tm18xx_host.capture import dsview as dsview_reader
from tm18xx_host.capture.read import read_capture
from tm18xx_host.errors import UserError
from tm18xx_host.twin.chain import to_pixels
from tm18xx_host.twin.decoder import decode
from tm18xx_host.twin.encoder import waveform

REAL = ROOT.parent / "shared/captures/ws2812b_neopixel24_24mhz.sr"
FRAMES = [b"\x12\xf0\x5a", b"\xc3\x00\xff"]
LINE = sampled(waveform(TM1804, FRAMES), 24)


@pytest.fixture
def load(tmp_path):
    def load(data, *args):
        (tmp_path / "capture").write_bytes(data)
        return read_capture(tmp_path / "capture", *args)

    return load


def is_the_line(capture, line=LINE, mhz=24):
    times = [(time - capture.trace.edges[0]) * mhz / 1000 for time in capture.trace.edges]
    assert times == pytest.approx([time - line.edges[0] for time in line.edges], abs=0.15)
    assert capture.trace.initial == line.initial
    assert capture.trace.end - capture.trace.edges[-1] >= TM1804.reset.low
    assert capture.sample_rate == pytest.approx(mhz * 1e6, rel=1e-4)
    return True


@given(
    st.sampled_from(WRITERS),
    st.lists(st.binary(min_size=2, max_size=4), min_size=2, max_size=3),
    st.sampled_from([12, 24, 48]),
    st.sampled_from(["D0x", "Channel 3", "Données"]),
    st.sampled_from([1 << 20, 300]),
)
@settings(max_examples=80)
def test_what_is_written_is_read(load, monkeypatch, writer, frames, mhz, name, block):
    monkeypatch.setattr(read, "_BLOCK", block)
    monkeypatch.setattr(archive, "_BLOCK_BYTES", block + 1)
    line = sampled(waveform(TM1804, frames), mhz)
    capture = load(writer(line, mhz, name))
    assert capture.channel == name
    assert is_the_line(capture, line, mhz)


@pytest.mark.parametrize("block", [1 << 20, 301])
@pytest.mark.parametrize("writer", OTHERS)
def test_the_other_formats(load, monkeypatch, writer, block):
    monkeypatch.setattr(read, "_BLOCK", block)
    capture = load(writer(LINE, 24, "Données"))
    assert capture.channel == ("capture" if "binary" in writer.__name__ else "Données")
    assert is_the_line(capture)
    assert capture.rate_source == ("grid" if writer in SILENT else "file")


@pytest.mark.parametrize("writer", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_ends(load, writer, encoding, newline):
    text = "My capture\n\n" + writer(LINE, 24, "Données").decode().rstrip()
    capture = load(text.replace("\n", newline).encode(encoding))
    assert capture.channel == "Données"
    assert is_the_line(capture)


@pytest.mark.parametrize("writer", TABLES)
@pytest.mark.parametrize(
    "save",
    [
        lambda row: row.replace(",", ";").replace(".", ","),
        lambda row: row.replace(",", "\t"),
        lambda row: re.sub(", ?", " ", row),
        lambda row: " " + row.replace(",", "   ").replace(".", ","),
        lambda row: ",".join(f'"{field.strip().replace(".", ",")}"' for field in row.split(",")),
        lambda row: ",".join(reversed(row.split(","))),
        lambda row: row + ",,",
        lambda row: row + ",note",
        lambda row: re.sub(r"(?<![\w.])(\d+)(?=,|$)", r"\1.0", row),
        lambda row: re.sub(r"(?<=,) ?([01])(?=,|$)", r"\1.000E+00", row),
    ],
    ids=[
        *("semicolons", "tabs", "spaces", "aligned", "quotes", "reordered", "padded", "notes"),
        *("floats", "exponents"),
    ],
)
def test_spreadsheets(load, writer, save):
    rows = writer(LINE, 24, "Data").decode().splitlines()
    rows = [row if row[0] == ";" else save(row) for row in rows]
    rows[20:20] = ["# a remark", ""]
    assert is_the_line(load("\n".join(rows).encode()))


@pytest.mark.parametrize(
    ("title", "per_second"),
    [("Time [ms]", 1e3), ("time (µs)", 1e6), ("Time_us", 1e6), ("nanoseconds", 1e9), ("Time", 1)],
)
def test_time_units(load, title, per_second):
    text = saleae_2(LINE, 24, "Data").decode().replace("Time [s]", title)
    text = re.sub(r"^[\d.]+", lambda time: f"{float(time[0]) * per_second:.9g}", text, flags=re.M)
    assert is_the_line(load(text.encode()))


def test_a_file_without_times_needs_the_rate(load):
    bare = sigrok_csv(LINE, 24, "Data").split(b"MHz\n")[1]
    with pytest.raises(UserError, match="--sample-rate"):
        load(bare)
    assert is_the_line(load(bare, None, 24e6))


@pytest.mark.parametrize("title", ["Zeit", "Zeit [s]", "x-axis", ""])
@pytest.mark.parametrize("rate", [None, 24e6])
def test_times_are_known_by_their_values_whatever_their_title(load, title, rate):
    text = saleae_2(LINE, 24, "Data").decode().replace("Time [s]", title)
    assert is_the_line(load(text.encode(), None, rate))


def test_a_row_for_every_sample_shows_the_rate_and_rows_at_changes_do_not(load):
    rows = [f"{at / 24e6:.9f},{level}\n" for at, level in enumerate(samples(LINE))]
    capture = load("".join(["Time [s],A\n", *rows]).encode(), None, 500e6)
    assert (is_the_line(capture), capture.rate_source) == (True, "rows")
    # Three strips, a little apart: most rows change another channel than the one asked for.
    edges = waveform(TM1804, FRAMES).edges
    moves = sorted((time + lag, pin) for pin, lag in enumerate((0, 130, 290)) for time in edges)
    levels, rows = [0, 0, 0], ["Time [ns],A,B,C", "0,0,0,0"]
    for time, pin in moves:
        levels[pin] ^= 1
        rows.append(",".join(map(str, [int(time), *levels])))
    capture = load("\n".join(rows).encode(), "B")
    assert (capture.sample_rate, capture.rate_source, capture.resolution) == (None, "unknown", 0)


def test_times_with_few_digits_are_no_finer_than_those(load):
    text = saleae_2(sampled(waveform(TM1804, FRAMES), 500), 500, "Data").decode()
    text = re.sub(r"^[\d.]+", lambda time: f"{float(time[0]):.3E}", text, flags=re.M)
    capture = load(text.encode(), None, 500e6)
    assert (capture.sample_rate, round(capture.resolution)) == (500e6, 100)


def test_channels(load):
    data = b"Time [s],A\x1b[2J,B,Still\n0,0,0,1\n0.1,1,1,1\n0.2,0,0,1\n"
    with pytest.raises(UserError, match=r"--channel: 'A\\x1b\[2J', 'B'$"):
        load(data)
    with pytest.raises(UserError, match="no channel 'C', only .*'B', 'Still'"):
        load(data, "C")
    with pytest.raises(UserError, match="no pulse on 'Still'"):
        load(data, "Still")
    assert load(data, "b").channel == "B"


VCD_HEAD = b"$timescale 1ns $end $var wire 1 ! a $end $enddefinitions $end\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"\x7fELF\2\1\1\0\0\0\0", "binary file"),
        (b"Dear reader,\nthis is a letter.\n", "no rows of samples"),
        (b"Time [s],A\n", "no rows of samples"),
        (b"Time [s],A,B\n0.1,0,1\n0.2,1", "line 3 is truncated"),
        (b"Time [s],A\n0.2,0\n0.1,1\n", "line 3: time runs backwards"),
        (b"Time [s],A\n0.1,0\n0.2,7\n", "'7' in 'A' is not 0 or 1"),
        (b"Time [s],A\n0.1,0\n#REF!,1\n0.3,0\n", "line 3: '#REF!' is not a time"),
        (b"Time [s],A\nnan,0\n0.3,1\n", "line 2: 'nan' is not a time"),
        (b"Times;A\n0 ns;n/a\n9 ns;1\n20 ns;0\n", "line 2: 'n/a' in 'A'"),
        (b"Time,A\n10,0\n20,1\n30,0\n", "no unit"),
        (b"Zeit,A\n0.0,0\n250.0,1\n250.4,0\n251.25,1\n", "no unit"),
        (b"Time [s],A\n0.1,0\n0.2,1\n0.3,X\n0.4,0\n0.5,1\n", "has a gap"),
        (saleae_binary_1(LINE, 24, "a", gap=2), "has a gap"),
        (saleae_binary(LINE, 24, "a")[:-3], "truncated"),
        (saleae_binary(LINE, 24, "a")[:-8] + bytes(8), "backwards"),
        (saleae_dates(LINE, 24, "a").replace(b"2026-01", b"2026-13"), "2026-13.* is not a time"),
        (units_in_cells(LINE, 24, "a") + b"900;1\n", "'900' is not a time"),
        (dsview(LINE, 24, "a").replace(b"L-12/10", b"M-12/10"), "part of its samples is missing"),
        (lac(LINE, 24, "a")[:-90], "LogicAnalyzer .* truncated"),
        (lac(LINE, 24, "a", LoopCount=2), "without burst mode"),
        (b"$timescale 1ns $end $var wire 1 ! a", "truncated"),
        (VCD_HEAD, "no samples"),
        (VCD_HEAD + b"#100 1! #1", "truncated"),
        (VCD_HEAD + b"#100 1! #200 0", "truncated"),
        (VCD_HEAD.replace(b"1ns", b"1 yard"), "timescale"),
        (sigrok_session(LINE, 24, "a")[:-30], "truncated"),
        (b"x" * 3_000_000, "over a megabyte"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_its_cause_named(load, data, cause):
    with pytest.raises(UserError, match=cause):
        load(data)


SHORT = sampled(waveform(TM1804, [b"\x5a"], reset=500), 12)


@given(st.sampled_from(WRITERS + OTHERS), st.data())
@settings(max_examples=300)
def test_no_damage_gives_a_traceback(cli, tmp_path, writer, data):
    damaged = bytearray(writer(SHORT, 12, "Data"))
    places = st.integers(0, len(damaged) - 1)
    scraps = st.binary(max_size=2) | st.sampled_from([b",", b"\n", b'"', b"$", b"e99", b"-", b"0"])
    for at, scrap in data.draw(st.lists(st.tuples(places, scraps), max_size=3)):
        damaged[at : at + 1] = scrap
    (tmp_path / "damaged").write_bytes(damaged[: data.draw(st.none() | places)])
    status, printed = cli("check", tmp_path / "damaged", "--chip", "TM1804")
    assert printed.startswith("tm18xx: cannot use" if status == 2 else "TM1804 at 800 kHz")


@pytest.mark.parametrize(("writer", "reader"), [(sigrok_session, session), (dsview, dsview_reader)])
def test_an_archive_over_the_limit_is_refused_unread(load, monkeypatch, writer, reader):
    monkeypatch.setattr(model, "MOST_BYTES", 500)
    monkeypatch.setattr(reader, "blocks", None)
    with pytest.raises(UserError, match="the limit is"):
        load(writer(LINE, 24, "Data"))


@pytest.mark.parametrize("writer", WRITERS + OTHERS)
def test_the_limit_on_edges(load, monkeypatch, writer):
    monkeypatch.setattr(model, "MOST_EDGES", len(LINE.edges) - 1)
    with pytest.raises(UserError, match="over 95 edges"):
        load(writer(LINE, 24, "Data"))


@pytest.mark.parametrize(
    ("name", "data", "advice"),
    [
        ("a", zipped({"meta.json": "{}"}), "Saleae .sal file.*Export Raw Data"),
        ("a", zipped({"xl/workbook.xml": ""}), "spreadsheet: save it as CSV"),
        ("a", zipped({"digital.csv": ""}), "unpack it"),
        ("a", zipped({"header": "[header]\ndevice mode = 1"}), "DSView's oscilloscope.*CSV"),
        ("a", b"<SALEAE>\0\0\0\0\1\0\0\0", "analogue binary export from Logic 2.*CSV"),
        ("a", b'name,type,start_time,duration\n"LED","pixel",0.1,0.2\n', "Export Raw Data"),
        ("a", b"AG10(\x1f\0\0\1\0\0\0", "Keysight.*CSV"),
        ("a", b"\x01\xff\xff\xff\xa6\xa5", "Rigol.*CSV"),
        ("a", b":WFMPRE:BYT_NR 2;", "Tektronix.*CSV"),
        ("a", b"\x89PNG\r\n", "picture"),
        ("a.logicdata", b"\x7f\1\0", "Logic 1.*Export Data"),
        ("a.PSDATA", b"\1\0", "PicoScope.*CSV"),
        ("SDS00001.bin", b"\1\0", "Siglent.*CSV"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_tools_file_is_named_with_the_export_to_choose(tmp_path, name, data, advice):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(UserError, match=advice):
        read_capture(tmp_path / name)


@pytest.mark.skipif(not REAL.exists(), reason="the public capture is not beside the checkout")
def test_a_real_analysers_capture():
    progress = []
    capture = read_capture(REAL, progress=progress.append)
    frames = list(decode(capture.trace, TM1809))
    assert (capture.channel, capture.sample_rate, progress[-1]) == ("DATA_IN", 24e6, 1)
    assert {frame.bits for frame in frames[:-1]} == {24 * 24}
    if shutil.which("sigrok-cli"):
        command = ["sigrok-cli", "-i", REAL, "-P", "rgb_led_ws281x", "-A", "rgb_led_ws281x=rgb"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as sigrok:
            theirs = [sigrok.stdout.readline().split("#")[1].strip() for _ in range(24 * 20)]
            sigrok.kill()
        ours = [pixel for frame in frames[:20] for pixel in to_pixels(frame.data, "GRB")]
        assert [bytes(pixel).hex() for pixel in ours] == theirs


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
@pytest.mark.parametrize(
    "form", ["vcd", "csv", "csv:time=true", "csv:time=true:dedup=true:label=channel"]
)
def test_what_sigrok_cli_itself_writes(load, tmp_path, form):
    source = tmp_path / "a.bin"
    source.write_bytes(samples(LINE))
    command = [
        "sigrok-cli",
        "-I",
        "binary:samplerate=24000000",
        "-i",
        source,
        "-o",
        tmp_path / "a.sr",
    ]
    subprocess.run(command, check=True)
    assert is_the_line(read_capture(tmp_path / "a.sr"))
    assert is_the_line(
        load(subprocess.check_output(["sigrok-cli", "-i", tmp_path / "a.sr", "-O", form]))
    )
