"""`tm18xx identify`, with the chain model giving the answers."""

import builtins
import re
import threading
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest

from helpers.bridge import desk, serial_port  # noqa: F401
from helpers.rig import RUNTIMES, TM1804, TM1814, VirtualRig, every_mode, firmware_pico
from helpers.watcher import Watcher
from tm18xx_host.identify import console, scenes, search
from tm18xx_host.twin.chips import find_chip
from tm18xx_host.twin.decoder import decode
from tm18xx_host.twin.encoder import wire_bytes

pytestmark = pytest.mark.usefixtures("desk")

REST = 0.1  # seconds after each step, on a board


@pytest.fixture
def short(monkeypatch):
    monkeypatch.setattr(search, "MOST_PIXELS", 100)


def wired(chip, inverted):
    return chip.inverted() if inverted else chip


def orders(chip):
    return ["".join(each) for letters in {chip.order, "WRGB"} for each in permutations(letters)]


@every_mode
@pytest.mark.parametrize("inverted", [False, True])
def test_every_chip_order_and_polarity(short, chip, inverted):
    for order in orders(chip):
        watcher = Watcher(wired(chip, inverted), order, 12)
        found = search.identify(watcher.ask)
        assert found == search.Strip(scenes.Signal(chip, inverted), order, 12, longer=False)
        assert len(watcher.asked) <= 20


@every_mode
@pytest.mark.parametrize("inverted", [False, True])
def test_chips_that_take_any_timing(short, chip, inverted):
    """They are found, or named as looking the same. Until then, only their first pixels light."""
    watcher = Watcher(wired(chip, inverted), chip.order, 48, strict=False)
    found = search.identify(watcher.ask)
    assert (found.order, found.n, found.signal.idle) == (chip.order, 48, chip.idle ^ inverted)
    assert found.signal.chip == chip or str(chip) in console.conclusion(found, 0)
    assert len(watcher.asked) <= 20
    for scene, latches in watcher.asked[:-3]:
        assert not any(any(latch.outputs[2 * search.FEW :]) for latch in latches), scene
    for _, latches in watcher.asked[-4:]:
        assert max(max(latch.outputs) for latch in latches) == scenes.DIM
        assert all(ma == chip.current.low for latch in latches for ma in latch.currents_ma)


@pytest.mark.parametrize("n", [1, 10, 11, 100, 101, 1234, 2000, 2001])
def test_lengths(n):
    found = search.identify(Watcher(TM1804, "RGB", n).ask)
    assert (found.n, found.longer) == (min(n, 2000), n > 2000)
    assert ("raise n" in console.conclusion(found, 0)) == found.longer


def test_if_nothing_lights_it_says_what_to_check():
    asked = []
    assert search.identify(lambda scene, question: asked.append(scene)) is None
    assert len(asked) <= 20
    assert all(word in console.conclusion(None, 7) for word in ("GP7", "ground", "DIN", "shifter"))


@pytest.mark.parametrize(
    ("typed", "order"),
    [("grb", "GRB"), ("g, r, b, w", "GRBW"), ("blue red green", "BRG"), ("grg", None), ("", None)],
)
def test_ways_to_type_colours(typed, order):
    assert scenes.colours("", white=False).parse(typed) == order


class Board:
    """Stands for a Repl that has nothing to do."""

    load = start = interrupt = lambda *args: None


def test_a_senseless_answer_is_asked_for_again_and_none_is_an_error(monkeypatch):
    typed = ["maybe", "0", " 2 "]

    def read(prompt):
        if not typed:
            raise EOFError
        return typed.pop(0)

    monkeypatch.setattr(builtins, "input", read)
    person, scene = console.Person(Board(), 0), scenes.Scene(search.SIGNALS[0], ())
    assert person.ask(scene, scenes.how_many("", 3)) == 2
    with pytest.raises(console.UserError, match="in a terminal"):
        person.ask(scene, search.BLINKS)


def test_a_pin_that_no_board_has(cli):
    status, printed = cli("identify", "--pin", -1)
    assert (status, "--pin must be" in printed) == (2, True)


def hurried(scene):
    """With its waits cut down to what the chips need."""
    steps = (
        step._replace(seconds=step.seconds if step.seconds > 60 else 0.001) for step in scene.steps
    )
    return replace(scene, steps=tuple(steps), lead_seconds=min(scene.lead_seconds, 0.001))


def watch_one_round(watcher, scene, text, trace):
    """The answer, or None if the line has not yet carried enough for one."""
    frames = [frame for frame in decode(trace, watcher.chip) if not frame.cut_end]
    if scene.steps[0].seconds > 60:
        return watcher.answer(scene, text, frames)
    # The line rests after each step, for longer than anywhere else.
    rests = [a for a, b in zip(trace.edges, trace.edges[1:], strict=False) if b - a > 0.9e9 * REST]
    rests = [time for time in rests if time > trace.edges[2]]
    if len(rests) < len(scene.steps):
        return None
    end = rests[len(scene.steps) - 1]
    return watcher.answer(
        scene, text, [frame for frame in frames if frame.start < end] or frames[:1]
    )


@pytest.mark.parametrize(
    ("runtime", "name", "inverted"),
    [(RUNTIMES[0], "TM1934", False), (RUNTIMES[1], "TM1829", False), (RUNTIMES[1], "TM1814", True)],
)
def test_the_boards_half_and_the_line_to_paste(short, monkeypatch, runtime, name, inverted):
    monkeypatch.setattr(console, "DARK_SECONDS", REST)
    chip = wired(find_chip(name), inverted)
    order = chip.order[::-1]
    watcher = Watcher(chip, order, 5)
    program = Path(console.__file__).with_name("on_board.py").read_text()

    def ask(scene, question):
        rig = VirtualRig(runtime)
        rig.exec(program)
        forever = scene.steps[0].seconds > 60
        with rig.pico.limit(0.02 if forever else (REST + 0.01) * len(scene.steps) + 0.02):
            rig.pico.exec(console.playing(hurried(scene), 3))
        return question.parse(watch_one_round(watcher, scene, question.text, rig.trace(3)))

    lines = re.findall(r"^    (.*)", console.conclusion(search.identify(ask), 3), re.M)
    assert lines[1].startswith(f"strip = {name}(3, 5, khz=800, inverted={inverted}, ")
    rig = VirtualRig(runtime)
    rig.exec("\n".join(lines))
    rig.forget()
    rig.exec("strip.fill((1, 2, 3)); strip.show(); strip.wait(); time.sleep(0.002)")
    assert rig.sent(chip, 3)[-1] == wire_bytes(chip, [(1, 2, 3, 0)] * 5, order=order)


@pytest.mark.firmware
@pytest.mark.parametrize(
    ("runtime", "chip", "order"),
    [("micropython", TM1814, "WGRB"), ("circuitpython", find_chip("TM1812"), "BRG")],
)
def test_through_mpremote_on_real_firmware(cli, desk, short, monkeypatch, runtime, chip, order):
    pico, lock, watcher, played = (
        firmware_pico(runtime),
        threading.Lock(),
        Watcher(chip, order, 8),
        [],
    )
    playing = console.playing

    def noting(scene, pin):
        with lock:
            pico.silicon.take()
        played.append(scene)
        return playing(hurried(scene), pin)

    def look(prompt):
        with lock:
            for _ in range(200):
                pico.run(0.01)
                if answer := watch_one_round(watcher, played[-1], prompt, pico.silicon.traces()[2]):
                    return answer
        raise TimeoutError(prompt)

    monkeypatch.setattr(console, "DARK_SECONDS", REST)
    monkeypatch.setattr(console, "playing", noting)
    monkeypatch.setattr(builtins, "input", look)
    with serial_port(pico, lock) as port:
        desk.plug_in(port)
        status, printed = cli("identify", "--pin", 2)
    assert status == 0, printed
    assert f'strip = {chip.name}(2, 8, khz=800, inverted=False, pixel_order="{order}")' in printed
    assert not any(channel.active for channel in pico.rp2040.dma.channels)
