"""`tm18xx identify`, with the chain model giving the answers."""

import builtins
import re
import shlex
import subprocess
import sys
import threading
from contextlib import nullcontext
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest

from helpers.bridge import circuitpy, desk, serial_port  # noqa: F401
from helpers.rig import (
    RUNTIMES,
    TM1804,
    TM1814,
    VirtualRig,
    clean_frames,
    every_mode,
    firmware_pico,
)
from helpers.watcher import Watcher
from tm18xx_host.device import repl
from tm18xx_host.identify import console, offer, program, questions, scenes, search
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
        assert found == search.Strip(scenes.Signal(chip, inverted), order, 12)
        assert len(watcher.asked) <= 21


@every_mode
@pytest.mark.parametrize("inverted", [False, True])
def test_chips_that_take_any_timing(short, chip, inverted):
    """They are found, or named as looking the same. Until then, only their first pixels light."""
    watcher = Watcher(wired(chip, inverted), chip.order, 48, strict=False)
    found = search.identify(watcher.ask)
    assert (found.order, found.n, found.signal.idle) == (chip.order, 48, chip.idle ^ inverted)
    assert found.signal.chip == chip or str(chip) in console.conclusion(found, 0)
    assert found.confirmed
    for scene, latches in watcher.asked[:-4]:
        assert not any(any(latch.outputs[2 * search.FEW :]) for latch in latches), scene
    for _, latches in watcher.asked[-5:]:
        assert max(max(latch.outputs) for latch in latches) == scenes.DIM
        assert all(ma == chip.current.low for latch in latches for ma in latch.currents_ma)


@pytest.mark.parametrize("n", [1, 3, 4, 10, 11, 100, 101, 1234, 2000, 2001])
def test_lengths(n):
    found = search.identify(Watcher(TM1804, "RGB", n).ask)
    assert (found.n, found.longer, found.confirmed) == (min(n, 2000), n > 2000, True)
    assert ("raise n" in console.conclusion(found, 0)) == found.longer


@pytest.mark.parametrize("n", [10, 100, 199])
def test_no_pixel_is_left_to_its_own_pattern_while_they_are_counted(n):
    watcher = Watcher(find_chip("TM1903"), "RGB", n)
    search.identify(watcher.ask)
    assert all(scene.steps[0].size >= 3 * n for scene, _ in watcher.asked[-4:])


def talk(watcher, *slips):
    """Each slip is the start of a heading or a question, and what is typed there once, in turn.

    Returns the strip that is found, and the headings that were asked under.
    """
    slips, headings = list(slips), []

    def ask(scene, question):
        headings.append(question.heading or question.text)
        if slips and headings[-1].startswith(slips[0][0]):
            return question.parse(slips.pop(0)[1])
        return watcher.ask(scene, question)

    found = search.identify(ask)
    assert not slips
    return found, headings


def test_if_nothing_lights_it_says_what_to_check():
    found, headings = talk(Watcher(TM1804, "RGB", 0))
    assert found is None
    numbered = [f"Signal {number} of 16" for number in range(1, 17)]
    assert headings == [*numbered[:4], search.GO_ON.text, *numbered[4:]]
    assert all(word in console.conclusion(None, 7) for word in ("GP7", "ground", "DIN", "shifter"))


def test_no_two_questions_look_the_same():
    _, headings = talk(Watcher(TM1804, "RGB", 123))
    assert len(set(headings)) == len(headings) == 10
    assert [each.partition(": ")[2] for each in headings[-4:-1]] == [
        "the hundreds",
        "the tens",
        "the last few",
    ]


SLIPS = {
    "back at the start": [("Signal 1", "back")],
    "back twice": [("The colours", "rgb"), ("The length, 2", "back"), ("The length, 1", " Back")],
    "back from the picture": [("The length, 3", "9"), ("The last check", "b")],
    "not sure of the signal": [("Signal 1", "?")],
    "not sure of a count": [("The length, 2", "not sure"), (search.LENGTH, "23")],
    "a wrong count": [("The length, 2", "2"), (search.AGAIN.text, "y")],
    "wrong colours": [("The colours", "rgb"), (search.AGAIN.text, "y")],
}


@pytest.mark.parametrize("slips", SLIPS.values(), ids=SLIPS)
def test_a_slip_is_forgiven(short, slips):
    found, _ = talk(Watcher(TM1804, "GRB", 23), *slips)
    assert found == search.Strip(scenes.Signal(TM1804), "GRB", 23)


def test_none_takes_back_a_wrong_yes(short):
    found, headings = talk(Watcher(TM1814, "WRGB", 9), ("Signal 1", "y"), ("The chip", "none"))
    assert found == search.Strip(scenes.Signal(TM1814), "WRGB", 9)
    assert headings[2] == "Signal 2 of 16"


@pytest.mark.parametrize("name", ["TM1804", "TM1812", "TM1829", "TM1903", "TM1934"])
@pytest.mark.parametrize("doubt", ["The chip, 1", "The colours"])
def test_in_doubt_it_takes_what_works(short, name, doubt):
    found, _ = talk(Watcher(find_chip(name), "RGB", 9), (doubt, "?"))
    assert (found.confirmed, found.guessed_chip) == (True, doubt == "The chip, 1")
    assert (found.signal.chip.name == "TM1829") == (name == "TM1829")


@pytest.mark.parametrize("slip", [("The colours", "bgr"), ("The last check", "?")])
def test_only_a_yes_makes_it_sure(short, slip):
    assert "This drives your" in console.conclusion(talk(Watcher(TM1804, "GRB", 5))[0], 0)
    said = console.conclusion(talk(Watcher(TM1804, "GRB", 5), slip)[0], 0)
    assert ("This drives your" in said, "only a guess" in said) == (False, True)


@pytest.mark.parametrize("guess", ["?", "3"])
def test_the_picture_shows_up_a_length_that_leaves_no_room_for_yellow(short, guess):
    found, _ = talk(Watcher(TM1804, "GRB", 60), ("The length, 1", "?"), (search.LENGTH, guess))
    assert (found.n <= 3, found.confirmed) == (True, False)


@pytest.mark.parametrize(
    ("typed", "order"),
    [("grb", "GRB"), ("g, r, b, w", "GRBW"), ("blue red green", "BRG"), ("grg", None), ("", None)],
)
def test_ways_to_type_colours(typed, order):
    assert questions.colours("", white=False).parse(typed) == order


class Board:
    """Stands for a Repl that has nothing to do."""

    port = "COM5"
    load = start = interrupt = lambda *args: None


def type_in(monkeypatch, *lines):
    lines = list(lines)

    def read(prompt):
        print(prompt)
        if not lines:
            raise EOFError
        return lines.pop(0)

    monkeypatch.setattr(builtins, "input", read)


def test_a_senseless_answer_is_asked_for_again_and_none_is_an_error(monkeypatch, capsys):
    type_in(monkeypatch, "maybe", "4", " 2 ")
    person, scene = console.Person(Board(), 0), scenes.Scene(search.SIGNALS[0], ())
    assert person.ask(scene, questions.how_many("", 3)) == 2
    assert capsys.readouterr().out.count("from 1 to 3; none; ? if not sure; or back") == 3
    with pytest.raises(console.UserError, match="in a terminal"):
        person.ask(scene, search.BLINKS)


@pytest.mark.parametrize(
    ("terminal", "answers", "status", "said"),
    [
        (False, "y 1 grb 1 6 10", 0, 'TM1812(0, 60, khz=800, inverted=False, pixel_order="GRB")'),
        (False, "n n n n y wrgb 2 5 4", 0, "TM1814(0, 144, khz=800, inverted=False"),
        (False, "n " * 16, 1, "No signal made"),
        (False, "y 1 grb 1 6 10 n n", 1, "only a guess"),
        (False, "y 1 grb 1 6", 2, "no answer could be read"),
        (True, "n n n n n", 1, "If you stopped at the warning"),
        (True, "n n n n y y wrgb 2 5 4 ?", 1, "TM1814(0, 144, "),
    ],
)
def test_a_pipe_needs_only_the_answers_that_a_release_took(
    cli, monkeypatch, terminal, answers, status, said
):
    monkeypatch.setattr(repl, "connect", lambda port: nullcontext(Board()))
    monkeypatch.setattr(console, "WARNING_SECONDS", 0)
    monkeypatch.setattr(sys.stdin, "isatty", lambda: terminal)
    type_in(monkeypatch, *answers.split())
    got, printed = cli("identify", "--port", "COM5")
    assert (got, said in printed, "This drives your" in printed) == (status, True, False), printed
    if "Signal 5" in printed:
        assert search.WARNING in " ".join(printed.partition("Signal 5")[0].split())


@pytest.mark.parametrize(
    ("text", "ma"),
    [("", 400), ("1500 ma", 1500), ("1,5a", 1500), ("2", None), ("1.500", None), ("-9", None)],
)
def test_ways_to_type_a_limit(text, ma):
    assert offer.read_ma(text) == ma


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_the_program_that_is_offered(desk, monkeypatch, tmp_path, capsys, tm18xx_sim, runtime):
    monkeypatch.chdir(tmp_path)
    desk.plug_in("COM5", serial_number="E661")
    desk.drives.append(circuitpy(Path("MY PICO")))
    monkeypatch.setattr(program.shutil, "which", lambda name: name)
    monkeypatch.setattr(program.windows, "HERE", runtime == "circuitpython")
    (tmp_path / "my_strip.py").write_text("mine")
    strip = search.Strip(scenes.Signal(TM1814), "WGRB", 70)
    for declined in (["n"], []):
        type_in(monkeypatch, *declined)
        offer.offer_program(strip, 3, "COM5", runtime)
    assert [path.name for path in tmp_path.glob("*.py")] == ["my_strip.py"]
    type_in(monkeypatch, "what", "y", "lots", "100")
    offer.offer_program(strip, 3, "COM5", runtime)
    code = Path("MY PICO/code.py")
    lines = ("mpremote connect COM5 run my_strip_2.py", f'copy my_strip_2.py "{code}"')
    printed = capsys.readouterr().out
    assert f"    {lines[RUNTIMES.index(runtime)]}\n" in printed
    assert "in the place of" in printed, "what a line would write over is named"
    assert (tmp_path / "my_strip.py").read_text() == "mine"
    run = tm18xx_sim(tmp_path / "my_strip_2.py", 0.03, runtime=runtime)
    pixels = run.strip.pictures[-1].pixels
    assert len(pixels) == 70
    assert 80 < sum(map(sum, pixels)) * TM1814.current.low / 255 <= 100


@pytest.mark.firmware
def test_a_pin_that_a_ctrl_c_left_claimed_is_freed(monkeypatch):
    type_in(monkeypatch, "y")
    with serial_port(firmware_pico("circuitpython")) as port, repl.connect(port) as board:
        person = console.Person(board, 0)
        board.run("import board, digitalio; digitalio.DigitalInOut(board.GP0)")
        assert person.ask(search.trial(search.SIGNALS[0]), search.BLINKS) is True


def test_a_pin_that_stays_in_use_gets_one_reset():
    def start(code):
        raise repl.BoardRaised("ValueError: GP0 in use")

    board, resets = Board(), []
    board.start, board.reset = start, lambda: resets.append(1)
    with pytest.raises(console.UserError, match="GP0 in use"):
        console.Person(board, 0).ask(search.trial(search.SIGNALS[0]), search.BLINKS)
    assert resets == [1]


def test_in_a_folder_that_takes_no_file_the_program_is_printed(monkeypatch, tmp_path, capsys):
    def denied(*args):
        raise PermissionError(13, "Access is denied")

    monkeypatch.chdir(tmp_path)
    strip = search.Strip(scenes.Signal(TM1814), "WGRB", 70)
    type_in(monkeypatch, "y", "")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", denied)
        offer.offer_program(strip, 3, "COM5", "micropython")
    printed = capsys.readouterr().out
    assert "Access is denied" in printed
    assert program.source(strip, 3, offer.USUAL_MA) in printed


@pytest.mark.parametrize(("found", "start"), [("python", "python -m"), ("py", "py -3.")])
def test_the_line_for_powershell_starts_with_no_quote(monkeypatch, found, start):
    monkeypatch.setattr(program.windows, "HERE", True)
    monkeypatch.setattr(sys, "executable", "C:/Program Files/Python/python.exe")
    monkeypatch.setattr(sys, "prefix", sys.base_prefix)
    monkeypatch.setattr(program.shutil, "which", {found: sys.executable}.get)
    assert program.mpremote("COM5", "run", "my_strip.py").startswith(start)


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
    rests = [time for time in rests if time > trace.edges[4]]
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
    on_board = Path(console.__file__).with_name("on_board.py").read_text()

    def ask(scene, question):
        if scene is None:
            return watcher.ask(scene, question)
        rig = VirtualRig(runtime)
        rig.exec(on_board)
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
def test_through_mpremote_on_real_firmware(
    cli, desk, short, monkeypatch, tmp_path, runtime, chip, order
):
    monkeypatch.chdir(tmp_path)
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
        if prompt in (offer.OFFER, offer.LIMIT) or "Go on?" in " ".join(prompt.split()):
            return "50" if prompt == offer.LIMIT else "y"
        with lock:
            for _ in range(200):
                pico.run(0.01)
                if answer := watch_one_round(watcher, played[-1], prompt, pico.silicon.traces()[2]):
                    return answer
        raise TimeoutError(prompt)

    monkeypatch.setattr(console, "DARK_SECONDS", REST)
    monkeypatch.setattr(console, "playing", noting)
    monkeypatch.setattr(builtins, "input", look)
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    with serial_port(pico, lock) as port:
        desk.plug_in(port)
        status, printed = cli("identify", "--pin", 2)
        assert status == 0, printed
        assert f'{chip.name}(2, 8, khz=800, inverted=False, pixel_order="{order}")' in printed
        assert not any(channel.active for channel in pico.rp2040.dma.channels)
        if runtime == "micropython":
            *command, name = shlex.split(re.search(r"This runs it:\s+(.*)", printed)[1])
            subprocess.run([*command, "--no-follow", name], check=True, timeout=600)
    if runtime == "circuitpython":  # the emulator has no drive to copy to
        pico.enter_raw_repl()
        pico.install({"/code.py": Path("my_strip.py").read_bytes()})
        pico.send(b"\x02\x04")
        pico.expect(b"code.py output:")
    pico.silicon.take()

    def pictures():
        frames = clean_frames(pico.silicon.traces()[2], chip)
        return {frame.data[chip.header :] for frame in frames}

    for _ in range(100):
        pico.run(0.05)
        if len(pictures()) > 2:
            break
    assert len(pictures()) > 2, "the program's rainbow moves"
