"""Captures tier: the twin and the driver tier against edges from real firmware.

Any VCD from `tm18xx selftest --save` that is put into captures/ is tested here too.
"""

import json
import re
import shutil
import subprocess
from itertools import pairwise

import pytest

from captures.record import CAPTURES, record
from helpers.rig import MODES, RUNTIMES, VirtualRig, clean_frames, every_mode
from tm18xx_host.capture.read import read_capture
from tm18xx_host.twin.chain import to_pixels
from tm18xx_host.twin.chips import find_chip
from tm18xx_host.twin.encoder import is_command, waveform, wire_bytes

every_capture = pytest.mark.parametrize(
    "path", sorted(CAPTURES.glob("*.vcd")), ids=lambda p: p.stem
)


class Recording:
    def __init__(self, path):
        capture = read_capture(path)
        self.facts, self.trace = capture.facts, capture.trace
        self.chip = find_chip(self.facts["chip"], int(self.facts["khz"]))
        self.pixels = [tuple(pixel) for pixel in json.loads(self.facts["pixels"])]
        self.hz = int(self.facts["clock"].split()[0])

    def agrees_with(self, trace):
        """Whether each time from edge to edge is the same to one system clock."""
        ours, theirs = (intervals(each, self.chip) for each in (self.trace, trace))
        return ours == pytest.approx(theirs, abs=1e9 / self.hz + 1)  # a VCD rounds to 1 ns


def pictures(trace, chip):
    return [frame for frame in clean_frames(trace, chip) if not is_command(frame.data, chip)]


def intervals(trace, chip):
    frame = pictures(trace, chip)[0]
    return [b - a for a, b in pairwise(trace.edges) if frame.start <= a and b <= frame.end]


def hold_against_twin_and_driver(path):
    recording = Recording(path)
    chip, pixels = recording.chip, recording.pixels
    assert all(recording.facts[name] for name in ("recorder", "board", "firmware"))
    frames = pictures(recording.trace, chip)
    assert {frame.data for frame in frames} == {wire_bytes(chip, pixels)}
    assert to_pixels(frames[0].data[chip.header :], chip.order)[: len(pixels)] == pixels
    assert recording.agrees_with(waveform(chip, [wire_bytes(chip, pixels)]))
    rig = VirtualRig(recording.facts["firmware"].split()[0].lower())
    rig.set_clock(recording.hz)
    assert recording.agrees_with(record(rig, chip))


def test_there_is_one_for_each_firmware_and_mode():
    names = {f"{runtime}-{chip.name.lower()}-{chip.khz}" for runtime in RUNTIMES for chip in MODES}
    assert names <= {path.stem for path in CAPTURES.glob("*.vcd")}


@every_capture
def test_twin_and_driver_tier_match(path):
    hold_against_twin_and_driver(path)


@every_mode
def test_the_firmware_still_sends_what_was_recorded(firmware, chip):
    path = CAPTURES / f"{firmware.runtime}-{chip.name.lower()}-{chip.khz}.vcd"
    assert Recording(path).agrees_with(record(firmware, chip))


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
@every_capture
def test_sigroks_own_decoder_agrees(path):
    recording = Recording(path)
    if recording.chip.idle or recording.chip.header:
        pytest.skip("sigrok's decoder knows only lines that idle low, with no header")
    decoder = ["-P", "rgb_led_ws281x", "-A", "rgb_led_ws281x=rgb"]
    printed = subprocess.check_output(["sigrok-cli", "-I", "vcd", "-i", path, *decoder], text=True)
    # It takes the wire to be GRB.
    colours = [
        to_pixels(bytes.fromhex(text), "GRB")[0] for text in re.findall(r"#(\w{6})", printed)
    ]
    count = len(recording.pixels)
    assert any(colours[at : at + count] == recording.pixels for at in range(len(colours)))
