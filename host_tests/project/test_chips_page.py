"""The page on the chips agrees with the twin's records."""

from math import inf

import pytest

from helpers.rig import ROOT
from tm18xx_host.twin.chips import CHIPS, MS, NAMES, US, find_chip

PAGE = (ROOT / "docs/chips.md").read_text(encoding="utf-8")


def row(section, first):
    """The other cells of the row of a section's table that starts with `first`."""
    lines = PAGE.split(f"\n## {section}\n")[1].split("\n## ")[0].splitlines()
    (found,) = [line for line in lines if line.startswith(f"| {first} |")]
    return [cell.strip() for cell in found.split("|")[2:-1]]


def span(window, unit=1):
    low, high = (f"{time / unit:.0f}" for time in (window.low, window.high))
    return f"{low} or more" if window.high == inf else f"{low}-{high}"


@pytest.mark.parametrize("chip", CHIPS, ids=str)
def test_the_timing(chip):
    assert row("Timing", f"{chip.name}, {chip.khz} kHz") == [
        ("low", "high")[chip.idle],
        *map(span, (chip.zero, chip.one, chip.bit)),
        span(chip.reset, US),
        f"{chip.pause.high / US:g}",
        " / ".join(map(str, chip.aim)),
    ]


@pytest.mark.parametrize("chip", list(map(find_chip, NAMES)), ids=NAMES)
def test_the_frames_and_outputs(chip):
    keeps, header, current, refresh, pwm, *levels = row("Frames and outputs", chip.name)
    assert keeps == f"{8 * chip.keeps}, {chip.order}"
    parts = ["mode"] * chip.opening.mode + ["currents"] * bool(chip.opening.currents)
    assert header == (f"{', '.join(parts)}: {chip.header} bytes" if parts else "none")
    if chip.current:
        assert (
            current == f"{chip.current.low:g}-{chip.current.high:g}, {chip.current.top + 1} steps"
        )
    else:
        assert current == ("by resistor" if chip.channel_ma == 20 else f"{chip.channel_ma:g}")
    assert refresh.startswith("yes" if chip.needs_refresh else "no")
    assert chip.silence == inf or f"{chip.silence // MS} ms" in refresh
    assert pwm == f"{chip.pwm / MS:g}"
    for rate in (each for each in CHIPS if each.name == chip.name):
        assert levels == [f"{rate.logic_low:g}", f"{rate.logic_high:g}"]


@pytest.mark.parametrize("name", NAMES)
def test_each_chip_has_its_sheet_named(name):
    sheet, _ = row("Sheets", name)
    assert sheet
