"""`tm18xx check`: verdicts, and the causes that it names."""

import json
import re
from array import array
from dataclasses import replace
from itertools import groupby
from xml.etree import ElementTree

import pytest
from PIL import Image

from helpers.analysers import WRITERS, saleae_2, saleae_vcd, sampled, sigrok_vcd
from helpers.rig import MODES, TM1804, TM1809, TM1812, TM1814
from tm18xx_host.capture.model import Capture
from tm18xx_host.check.judge import Measurement
from tm18xx_host.check.report import Report
from tm18xx_host.twin.chips import CHIPS, MS, US, find_chip
from tm18xx_host.twin.encoder import command_bytes, waveform, wire_bytes
from tm18xx_host.twin.faults import show_rate, show_time
from tm18xx_host.twin.trace import Trace

PIXELS = [(0xF0, 0x0F, 0x55, 0x81)] * 12


def line(chip, count=3, **options):
    return waveform(chip, [wire_bytes(chip, PIXELS, current_ma=18)] * count, **options)


def paused(trace, after_bits, ns):
    edges = array("d", (t + ns * (at >= 2 * after_bits) for at, t in enumerate(trace.edges)))
    return replace(trace, edges=edges, end=trace.end + ns)


@pytest.fixture
def check(cli, tmp_path):
    def check(trace, chip, *args, mhz=500, writer=sigrok_vcd, name="Data", text=False):
        (tmp_path / "capture").write_bytes(writer(sampled(trace, mhz), mhz, name))
        args += ("--chip", chip.name.lower(), "--khz", chip.khz, *["--json"] * (not text))
        status, printed = cli("check", tmp_path / "capture", *args)
        return status, printed if text else json.loads(printed)

    return check


@pytest.mark.parametrize("chip", CHIPS, ids=str)
def test_a_right_line_passes(check, chip):
    status, result = check(line(chip), chip)
    assert (status, result["verdict"], result["causes"]) == (0, "pass", [])
    expected = wire_bytes(chip, PIXELS, current_ma=18).hex()
    assert [frame["data"] for frame in result["frames"]] == [expected] * 3


def test_the_text_shows_pixels_currents_and_windows(check):
    printed = check(line(TM1814), TM1814, text=True)[1]
    for part in ("frames 1-3", "W 18 R 18 G 18 B 18 mA", "f00f5581", "310-410 ns", "pass:"):
        assert part in printed


def test_an_exact_waveform_is_not_taken_for_a_coarse_one(cli, tmp_path):
    (tmp_path / "a.vcd").write_bytes(saleae_vcd(line(TM1809), 1000, "Data"))  # all on 125 ns
    assert cli("check", tmp_path / "a.vcd", "--chip", "TM1809")[0] == 0


BAD_C2 = bytes.fromhex("00000000 ffff7fff 01020304")
FAULTS = [
    (line(TM1804.inverted()), TM1804, "inverted line"),
    (line(TM1814.inverted()), TM1814, "inverted line"),
    (line(TM1814), TM1809, "fits another chip: TM1814"),
    (line(MODES[1]), TM1804, "wrong rate: the bits come at 400 kHz"),
    (line(TM1809), MODES[3], "wrong rate: the bits come at 800 kHz"),
    (line(TM1812, reset=50 * US), TM1812, "short reset"),
    (line(TM1814, reset=150 * US), TM1814, "short reset"),
    (line(TM1814, reset=50 * US), TM1814, "short reset"),
    (line(TM1814, reset=25 * MS), TM1814, "long reset"),
    (paused(line(TM1804), 40, 10 * US), TM1804, "pause inside a frame"),
    (paused(line(TM1804), 144, 10 * US), TM1804, "pause inside a frame"),
    (waveform(TM1814, [BAD_C2]), TM1814, "bad C2"),
    (waveform(TM1814, [bytes.fromhex("40000000 bfffffff 01020304")]), TM1814, "bad C1"),
    (waveform(TM1812, [bytes(15)]), TM1812, "ends inside a chip"),
    (line(replace(TM1804, aim=(420, 850, 1250))), TM1804, "fits another chip: TM1809 at 800 kHz"),
    (line(find_chip("TM1809-REV01")), TM1809, "fits another chip: TM1809-REV01"),
]


@pytest.mark.parametrize(("trace", "chip", "cause"), FAULTS, ids=[fault[2] for fault in FAULTS])
def test_the_cause_is_named(check, trace, chip, cause):
    status, result = check(trace, chip)
    assert (status, result["verdict"]) == (1, "fail")
    assert cause in result["causes"][-1 if "fits" in cause else 0]
    assert len(result["causes"]) == 1 or "fits" in result["causes"][-1]


def test_a_legal_pause_and_a_probe_before_an_inverter_pass(check):
    assert check(paused(line(TM1804), 40, 3 * US), TM1804)[0] == 0
    assert check(line(TM1814.inverted()), TM1814, "--inverted")[0] == 0


@pytest.mark.parametrize("chip", [TM1809, TM1814], ids=str)
def test_frames_cut_by_the_ends_are_marked_and_not_blamed(check, chip):
    whole = line(chip)
    edges = array("d", (time - whole.edges[50] for time in whole.edges[51:-51]))
    cut = replace(whole, initial=1 - chip.idle, edges=edges, end=edges[-1] + 100)
    status, result = check(cut, chip)
    assert (status, [frame["cut"] for frame in result["frames"]]) == (0, [True, False, True])


@pytest.mark.parametrize("writer", WRITERS)
def test_24_mhz_is_unsure_and_the_rate_that_it_asks_for_is_enough(check, writer):
    status, result = check(line(TM1809, 2), TM1809, mhz=24, writer=writer)
    assert (status, result["verdict"], result["sample_rate_hz"]) == (3, "unsure", 24_000_000)
    needed = result["sample_rate_needed_hz"] // 10**6
    assert check(line(TM1809, 2), TM1809, mhz=needed, writer=writer)[0] == 0


def test_a_coarse_capture_can_still_prove_a_fault_but_not_a_hopeless_one(check):
    assert check(line(replace(TM1804, aim=(200, 875, 1250))), TM1804, mhz=24)[0] == 1
    status, printed = check(line(TM1804), TM1804, mhz=2, text=True)
    assert (status, "Sample at 50 MHz or more" in printed) == (3, True)


def seen_at(trace, chip, mhz):
    """The report on a line that has lost the pulses and gaps between two samples."""
    seen = sampled(trace, mhz)
    kept = (at for at, edges in groupby(seen.edges) if len(list(edges)) % 2)
    edges = array("d", (at * US / mhz for at in kept))
    capture = Capture("D0", replace(seen, edges=edges, end=seen.end * US / mhz))
    capture.set_rate(mhz * 1e6, "file")
    return Report(Measurement(capture, chip)) if len(edges) > 1 else None


@pytest.mark.parametrize("chip", CHIPS, ids=str)
def test_a_right_line_fails_at_no_rate(chip):
    greys = [wire_bytes(chip, [(level,) * 4] * 6) for level in (0, 255, 0x55, 0xF0)]
    for mhz in (1, 2, 3, 4, 5, 6, 8, 10, 12):
        for frames in (greys[:1], greys[1:2], greys):
            if report := seen_at(waveform(chip, frames * 2), chip, mhz):
                assert report.causes == [], f"at {mhz} MHz"


def test_ones_that_run_together_are_no_inverted_line():
    chip = find_chip("TM1803")
    assert seen_at(waveform(chip, [b"\xff" * 90] * 2), chip, 1).causes == []


def test_a_fail_is_warned_of_where_the_shortest_gap_of_a_sheet_may_be_missed():
    chip = find_chip("TM1809-REV01")
    trace = waveform(replace(chip, aim=(320, 670, 785)), [b"\xff" * 9] * 2)
    assert "miss pulses" in seen_at(trace, chip, 6).warnings[0]


def test_a_capture_that_misses_pulses_still_shows_a_long_reset_and_a_fast_rate():
    assert seen_at(line(TM1814, reset=25 * MS), TM1814, 2).causes[0].startswith("long reset")
    fast = waveform(replace(MODES[3], aim=(300, 600, 1250)), [b"\xff" * 9] * 2)
    assert seen_at(fast, MODES[3], 2).causes[0].startswith("wrong rate")


LONG_PULSES = Trace(0, array("d", (1000e3, 1012e3, 1300e3, 1314e3)), end=2000e3)


@pytest.mark.parametrize(
    ("trace", "mhz", "time", "cause"),
    [
        (LONG_PULSES, 0.5, "1 pulse", "1 pulse of 12-14 us is outside 700-1000 ns"),
        (replace(LONG_PULSES, edges=array("d", (1e6, 1.3e6))), 0.1, "1 pulse", "of 300 us"),
        (line(replace(TM1809, aim=(375, 3000, 5000))), 2, "1 pulse", "1 pulse of 3000 ns"),
        (line(TM1809, reset=50 * US), 2, "reset", "short reset or long pause: the line idles"),
        (line(TM1809, reset=50 * US), 5, "reset", "short reset: the line idles"),
        (line(MODES[3]), 5, "bit", "wrong rate: the bits come at 400 kHz"),
    ],
)
def test_a_time_that_is_far_off_fails_however_coarse_the_capture(check, trace, mhz, time, cause):
    status, result = check(trace, TM1809, "--sample-rate", mhz * 1e6, mhz=mhz, writer=saleae_2)
    assert (status, result["times"][time]["verdict"]) == (1, "fail")
    assert cause in result["causes"][0]
    assert any("miss pulses" in warning for warning in result["warnings"]) == (mhz < 5)


def test_rates_and_times_have_a_fitting_unit(cli, tmp_path):
    (tmp_path / "a.csv").write_text("A\n0\n0\n1\n0\n0\n")
    printed = cli("check", tmp_path / "a.csv", "--chip", "TM1809", "--sample-rate", 50)[1]
    assert ("sampled at 50 Hz" in printed, "may be 20 ms off" in printed) == (True, True)
    assert [show_rate(hz) for hz in (0.5, 999_990, 2.5e9)] == ["0.5 Hz", "1 MHz", "2.5 GHz"]
    assert [show_time(ns) for ns in (41.666, 12_500, 2e12)] == ["41.67 ns", "12.5 us", "2000 s"]


@pytest.mark.parametrize("where", ["capture.table.Layout", "check.judge.decode"])
def test_running_out_of_memory_is_a_message(check, monkeypatch, where):
    monkeypatch.setattr(f"tm18xx_host.{where}", lambda *args: bytearray(1 << 62))
    status, printed = check(line(TM1804, 1), TM1804, writer=saleae_2, text=True)
    assert (status, printed.startswith("tm18xx: there is not enough memory")) == (2, True)


def test_the_plot_and_names_that_stay_text(check, tmp_path):
    name = "$\\frac{<b>&\x1b[31m$"
    for ending in ("png", "svg"):
        plot = ("--plot", tmp_path / f"a.{ending}")
        status, printed = check(line(TM1804), TM1804, *plot, writer=saleae_2, name=name, text=True)
        assert (status, "\x1b" in printed) == (0, False)
        assert "$\\frac{<b>&\\x1b[31m$" in printed
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
    with Image.open(tmp_path / "a.png") as picture:
        assert (0x1B, 0x7A, 0x2F) in {rgb for _, rgb in picture.convert("RGB").getcolors(1 << 20)}


def stretched(trace, by_pulse):
    """With the pulses of these numbers made so many ns longer."""
    edges = trace.edges[:]
    for number, ns in by_pulse.items():
        edges[2 * number + 1] += ns
    return replace(trace, edges=edges)


TM1829, TM1914 = find_chip("TM1829"), find_chip("TM1914")
GOOD = wire_bytes(TM1814, PIXELS[:1])
# A TM1804's frames here have 288 bits, and each pixel starts 11110000. A pulse is 375 or 875 ns.
PLACES = [
    (
        stretched(line(TM1804), {4: 40, 364: 90}),
        TM1804,
        (2, 2, 3, 535),
        "2 of 432 such pulses, the",
    ),
    (stretched(line(TM1814), {0: -150}), TM1814, (1, 1, None, 200), "in frame 1, the header, at"),
    (paused(paused(line(TM1804), 30, 8e3), 100, 9e3), TM1804, (2, 2, 4, 173), "2 times, the worst"),
    (line(TM1812, reset=50 * US), TM1812, (2, 1, None, 410), "in frame 1's reset"),
    (line(TM1914, 2, reset=40 * US), TM1914, (1, 1, 12, 459), "C1 and C2 come again"),
    (waveform(TM1814, [GOOD, BAD_C2, BAD_C2]), TM1814, (2, 2, None, 520), "the first in frame 2"),
    (waveform(TM1812, [bytes(12), bytes(15)]), TM1812, (1, 2, 4, 640), "Once, in frame 2, pixel 4"),
    (waveform(TM1829, [b"\1\2\3\xff\xff\xff"]), TM1829, (1, 1, 1, 170), "test bit"),
]


@pytest.mark.parametrize(("trace", "chip", "where", "words"), PLACES, ids=[p[3] for p in PLACES])
def test_a_fault_says_how_many_and_where(check, trace, chip, where, words):
    status, result = check(trace, chip)
    fault = result["faults"][0]
    assert (status, words in result["causes"][0]) == (1, True)
    assert (fault["count"], fault["frame"], fault["pixel"]) == where[:3]
    assert fault["time_ns"] / US == pytest.approx(where[3], abs=1)


def test_a_wrong_rate_names_the_chips_other_one(check):
    fast, slow = find_chip("TM1803", 800), find_chip("TM1803")
    assert check(line(fast), slow)[1]["causes"][0].endswith("use --khz 800")
    assert "--khz" not in check(line(slow), TM1812)[1]["causes"][0]


def test_a_tm1829s_commands_are_listed_as_currents(check):
    frames = [command_bytes(TM1829, 1, current_ma=(10, 20, 41)), b"\1\2\3"]
    status, printed = check(waveform(TM1829, frames), TM1829, text=True)
    assert (status, "24 bits, commands, R 10 G 20 B 41 mA\n  frame 2" in printed) == (0, True)


@pytest.mark.parametrize(("current_ma", "verdict"), [(None, "pass"), (11, "fail")])
def test_a_selftest_allows_the_commands_that_it_expects(current_ma, verdict):
    frames = [command_bytes(TM1829, 12, current_ma=current_ma), wire_bytes(TM1829, PIXELS)]
    report = Report(Measurement(Capture("GP0", waveform(TM1829, frames)), TM1829))
    report.expect(PIXELS)
    assert report.verdict == verdict


@pytest.mark.parametrize("idle", [5 * US, 300])
def test_one_frame_with_little_idle_is_listed_and_marked(check, idle):
    trace = line(TM1814, 1, reset=idle)
    status, result = check(trace, TM1814)
    (frame,) = result["frames"]
    assert (status, frame["cut"], frame["pixels"]) == (0, True, ["f00f5581"] * 12)
    assert "length is not checked" in result["warnings"][0]


def test_little_idle_hides_neither_an_inverted_line_nor_a_doubtful_frame(check):
    inverted = line(replace(TM1809, aim=(400, 850, 1250)).inverted(), 1, reset=4 * US)
    assert check(inverted, TM1809)[1]["causes"][0].startswith("inverted line")
    warnings = check(waveform(TM1814, [BAD_C2 + b"\0"], reset=5 * US), TM1814)[1]["warnings"]
    assert ("not the complement" in warnings[1], "inside a chip" in warnings[2]) == (True, True)


def test_only_a_known_rate_is_printed_as_one(check):
    def printed(*args, **options):
        return check(line(TM1804, 1), TM1804, *args, name="Channel 0", text=True, **options)[1]

    assert "kHz, 'Channel 0', sampled at 24 MHz\n1 frame, " in printed(mhz=24)
    silent = printed(mhz=24, writer=saleae_2)
    assert ("rate not stated" in silent, "24 MHz" in silent) == (True, False)
    assert "24 MHz, by --sample-rate" in printed("--sample-rate", "24M", mhz=24, writer=saleae_2)
    assert "--sample-rate is not used" in printed("--sample-rate", "500M", mhz=24)


def test_the_plot_shows_the_worst_pulse_and_reddens_only_the_wrong_ones(check, tmp_path):
    trace, plot = stretched(line(TM1804), {4: 40, 364: 90}), tmp_path / "a.svg"
    check(trace, TM1804, "--plot", plot, mhz=1000)
    text = plot.read_text()
    assert "after 0.535 ms" in text
    # The worst pulse; the bars of the two wrong widths; and how far each may be off.
    assert len(re.findall(r"stroke: #c62828", text)) == 1 + 2 + 2


def test_a_plot_that_cannot_be_drawn_is_refused_before_the_work(check, tmp_path):
    for name, cause in (("a.txt", "cannot draw a .txt"), ("capture", "would overwrite")):
        status, printed = check(line(TM1804, 1), TM1804, "--plot", tmp_path / name, text=True)
        assert (status, cause in printed, "frame" in printed) == (2, True, False)


def test_a_missing_file_or_an_unknown_chip(cli):
    assert cli("check", "none.sr", "--chip", "TM1804")[0] == 2
    status, printed = cli("check", "none.sr", "--chip", "WS2812")
    assert (status, "choose from TM1804" in printed) == (2, True)
