"""No scene of `tm18xx identify` raises a chip's current or sets its test bit without a warning.

The chips here make bits of any timing, which is the worst case.
"""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from helpers.rig import MODES, RUNTIMES, TM1814, FirmwareRig, VirtualRig, firmware_pico
from helpers.watcher import Watcher, line_for
from tm18xx_host.identify import console, search
from tm18xx_host.twin.chain import Chain
from tm18xx_host.twin.chips import CHIPS, MS, find_chip
from tm18xx_host.twin.decoder import decode
from tm18xx_host.twin.trace import Trace

ON_BOARD = Path(console.__file__).with_name("on_board.py").read_text()
# Only these have a current or a test bit to set.
AT_RISK = [wired for chip in CHIPS if chip.current for wired in (chip, chip.inverted())]
TM1829 = find_chip("TM1829")


def joined(lines):
    """One after the other. After the last, the line rests at each level, as a next user has it."""
    whole = Trace(lines[0].initial)
    for line in [*lines, Trace(0, end=2 * MS), Trace(1, end=2 * MS), Trace(0, end=2 * MS)]:
        if whole.final != line.initial:
            whole.edges.append(whole.end)
        whole.edges.extend(whole.end + edge - line.start for edge in line.edges)
        whole.end += line.end - line.start
    return whole


def is_harmed(chip, line):
    # It may have been at either level before, which decides where a chip's bytes begin.
    for before in (0, 1):
        chain = Chain(chip, 40)
        for frame in decode(joined([Trace(before, end=2 * MS), line]), chip):
            chain.hear(frame)
        currents = (ma for draw in chain.draws for each in draw.currents_ma for ma in each)
        if chain.test_bit_set or max(currents, default=0) > chip.current.low:
            return True
    return False


def scenes_for(chip):
    """Those that a strip of these gets, with None for the warning."""
    watcher, played = Watcher(chip, chip.order, 12, strict=False), []
    search.identify(lambda scene, question: played.append(scene) or watcher.ask(scene, question))
    return played


@pytest.fixture(autouse=True)
def short(monkeypatch):
    monkeypatch.setattr(search, "MOST_PIXELS", 100)


@pytest.mark.parametrize("chip", AT_RISK, ids=lambda chip: f"{chip}, idle {chip.idle}")
def test_right_answers_harm_no_chip(chip):
    assert not is_harmed(chip, joined([line_for(scene) for scene in scenes_for(chip) if scene]))


def test_every_scene_on_every_chip():
    """Wrong answers can bring any scene to any chip. The screen names the only one at risk."""
    every = {
        scene for chip in MODES for each in (chip, chip.inverted()) for scene in scenes_for(each)
    }
    every -= {None}
    assert every >= set(map(search.trial, search.SIGNALS))
    lines = {scene: line_for(scene) for scene in every}
    harmed = {(scene, chip) for scene in every for chip in AT_RISK if is_harmed(chip, lines[scene])}
    assert {chip.name for _, chip in harmed} == {"TM1829"}
    assert not {scene for scene, _ in harmed} & set(map(search.trial, search.GENTLE))
    for warning in (console.OPENING, search.GO_ON.text):
        said = " ".join(warning.split())
        assert all(words in said for words in ("TM1829", "highest current", "test mode"))


def test_the_harsh_signals_wait_for_a_yes():
    played = []
    assert search.identify(lambda scene, question: played.append(scene) or False) is None
    assert played == [*map(search.trial, search.GENTLE), None]


def interrupt(rig, code, seconds):
    if rig.real:
        rig.pico.start(code)
        rig.pico.run_until(lambda: re.search(rb"\x06|\x04>", rig.pico.received), 60)
        if b" in use" in rig.pico.received:  # and so as Person does
            rig.pico.expect(b"\x04>")
            rig.pico.soft_reset()
            rig.exec(ON_BOARD)
            rig.pico.start(code)
        rig.pico.expect(b"\x06", 60)
        rig.idle(seconds)
        rig.pico.send(b"\x03")
        assert b"KeyboardInterrupt" in rig.pico.expect(b"\x04>")
        return

    def ctrl_c():
        raise KeyboardInterrupt

    rig.pico.timers[ctrl_c] = rig.pico.seconds + seconds
    with pytest.raises(KeyboardInterrupt):
        rig.exec(code)


def gentle_line(rig, moments):
    """What the board itself sends, as Ctrl-C cuts the scenes short at these moments."""
    rig.exec(ON_BOARD)
    for number, seconds in enumerate(moments):
        scene = search.trial(search.GENTLE[number % len(search.GENTLE)])
        hurried = scene.steps[0]._replace(seconds=0.001)
        interrupt(rig, console.playing(replace(scene, steps=(hurried,)), 0), seconds)
        rig.idle(0.002)
    return rig.trace()


@pytest.mark.parametrize(
    ("runtime", "real"),
    [(runtime, False) for runtime in RUNTIMES]
    + [pytest.param(runtime, True, marks=pytest.mark.firmware) for runtime in RUNTIMES],
)
def test_the_line_from_the_board_between_scenes_too(monkeypatch, runtime, real):
    monkeypatch.setattr(console, "DARK_SECONDS", 0.001)
    rig = FirmwareRig(firmware_pico(runtime)) if real else VirtualRig(runtime)
    moments = [0.007 * step for step in range(12)] if real else [0.0003 * s for s in range(1, 41)]
    line = gentle_line(rig, moments)
    assert len(line.edges) > 8 * 2 * 8 * search.FEW
    assert [str(chip) for chip in AT_RISK if is_harmed(chip, line)] == []


def test_the_model_sees_the_harm_of_plain_black():
    black = replace(search.trial(search.GENTLE[0]), glow=0)
    assert is_harmed(TM1829, line_for(black))
    assert not is_harmed(TM1814, line_for(black))
