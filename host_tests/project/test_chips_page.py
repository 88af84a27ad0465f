"""The page on the chips agrees with the twin's records."""

from helpers.rig import ROOT
from tm18xx_host.twin.chips import CHIPS


def test_the_windows():
    text = (ROOT / "docs/chips.md").read_text()
    for chip in CHIPS:
        pulses = " | ".join(f"{window.low}-{window.high}" for window in (chip.zero, chip.one))
        assert f"| {pulses} | {chip.bit.middle:.0f} | {chip.reset.low // 1000} µs" in text
