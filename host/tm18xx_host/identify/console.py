"""The talk with the person who watches the strip."""

import sys
import time
from pathlib import Path
from textwrap import fill
from typing import cast

from tm18xx_host.device.repl import BoardRaised, Repl
from tm18xx_host.errors import UserError
from tm18xx_host.identify.program import constructor
from tm18xx_host.identify.questions import Answer, Back, Doubt, Question
from tm18xx_host.identify.scenes import DARK_SECONDS, Scene
from tm18xx_host.identify.search import ALIKE, GO_ON, MOST_PIXELS, PICTURE, WARNING, Strip

_ON_BOARD = Path(__file__).with_name("on_board.py")
_COLUMNS = 79
WARNING_SECONDS = 10  # to read the warning and stop, where the answers come through a pipe

OPENING = """\
Driving GP{pin} of the board at {port}. Ctrl-C stops.
Watch the pixel nearest to the data wire. LEDs that always light together are
one pixel. Until the right signal is found, the first few pixels may glare, or
the strip play colours of its own: that counts as no. A faint glow is dark.
Say yes only to a clear blink. After a wrong answer the strip may glare, and a
TM1829 take the signal for a command that sets its highest current and its test
mode: then go back, and switch the strip off and on."""

_NOTHING_LIT = """
No signal made the first pixel blink. Check, in this order:
  1. The strip has power, at its own voltage, and its ground is joined to the board's.
  2. The data wire goes from GP{pin} to DIN, the end that the arrows point away from. A GPIO's
     number is not that of its pin on the header: --pin chooses another.
  3. A level shifter, such as a 74AHCT125, raises the board's 3.3 V to 5 V.
  4. `tm18xx selftest --pin {pin}` passes, which shows that the pin works.
  5. The first pixel is not dead: feed the second one.
If you stopped at the warning, most signals were not tried: a TM1814, for one, needs a later one.
A TM1809 of 2011 may need timing=Timing.TM1809_REV01_800, and other makers' chips another driver.
Switch the strip off and on before the next try: it may have taken a signal for a command."""


def playing(scene: Scene, pin: int) -> str:
    """The call of on_board.py that plays a scene."""
    chip, inverted = scene.signal
    options = {
        "khz": chip.khz,
        "inverted": inverted,
        "keep_alive": scene.keep_alive,
        "pixel_order": scene.order or "RGBW"[: len(chip.order)],
    }
    arguments = {
        "chip": chip.name,
        "pin": pin,
        "options": options,
        "steps": [tuple(step) for step in scene.steps],
        "idle": scene.signal.idle,
        "glow": scene.glow,
        "both_resets": scene.both_resets,
        "lead_seconds": scene.lead_seconds,
        "dark_seconds": DARK_SECONDS,
    }
    return f"play(**{arguments})"


class Person:
    """Or a list of answers in a pipe, which needs none for the warning or for the last check."""

    def __init__(self, repl: Repl, pin: int) -> None:
        self._repl, self._pin = repl, pin
        self.left_before_the_check = False
        repl.load(_ON_BOARD)

    def ask(self, scene: Scene | None, question: Question[Answer]) -> Answer | Doubt:
        if question is GO_ON and not sys.stdin.isatty():
            notice = f"{WARNING} They start in {WARNING_SECONDS} seconds: Ctrl-C stops."
            print(f"\n{_paragraph(notice)}", flush=True)
            time.sleep(WARNING_SECONDS)
            return cast(Answer, True)
        if scene:
            self._start(scene)
        try:
            answer = _answer(question)
        except Back:
            self._stop(scene)
            raise
        except NoAnswer:
            if PICTURE not in question.text:
                raise
            self.left_before_the_check, answer = True, Doubt.NOT_SURE
        self._stop(scene)
        if answer is Doubt.NONE:
            print("  Then that was not the strip's signal after all.")
        return answer

    def _start(self, scene: Scene) -> None:
        """On CircuitPython, the Ctrl-C that ended the last scene can come just as the pin has been
        claimed, before any name holds it. Only a reset frees it then.
        """
        try:
            self._repl.start(playing(scene, self._pin))
        except BoardRaised as error:
            if not error.line.endswith(" in use"):
                raise
            self._repl.reset()
            self._repl.load(_ON_BOARD)
            self._repl.start(playing(scene, self._pin))

    def _stop(self, scene: Scene | None) -> None:
        if scene:
            self._repl.interrupt()


def _paragraph(text: str) -> str:
    return fill(text, _COLUMNS, initial_indent="  ", subsequent_indent="  ")


def _answer(question: Question[Answer]) -> Answer | Doubt:
    heading = f"{question.heading}\n" if question.heading else ""
    prompt = f"\n{heading}{_paragraph(question.text)}\n  Type {question.choices}: "
    while (answer := question.parse(typed(prompt))) is None:
        prompt = f"  That is none of the answers. Type {question.choices}: "
    return answer


class NoAnswer(UserError):
    pass


def typed(prompt: str) -> str:
    try:
        return input(prompt).strip().lower()
    except (EOFError, UnicodeDecodeError) as error:
        raise NoAnswer("no answer could be read: run `tm18xx identify` in a terminal") from error


def conclusion(strip: Strip | None, pin: int) -> str:
    if strip is None:
        return _NOTHING_LIT.format(pin=pin)
    chip = strip.signal.chip
    guess = "The last picture was not confirmed, so this is only a guess:"
    lines = [
        "\nThis drives your strip:\n" if strip.confirmed else f"\n{guess}\n",
        f"    from tm18xx import {chip.name}",
        f"    strip = {constructor(strip, pin)}\n",
    ]
    if strip.guessed_chip:
        lines.append("Not every answer about the chip was sure: it may be a sibling of that one.")
    elif alike := ALIKE.get((chip.name, chip.khz)):
        lines.append(f"A {' or a '.join(alike)} could look the same.")
    elif strip.confirmed:
        lines.append("No other chip that tm18xx knows would look the same.")
    if strip.longer:
        lines.append(f"It has more than the {MOST_PIXELS} pixels that can be counted: raise n.")
    if chip.current:
        lines.append("That is its lowest current: current_ma raises it, to what the LEDs allow.")
    return "\n".join(lines)
