"""The talk with the person who watches the strip."""

from pathlib import Path

from tm18xx_host.device.repl import Repl
from tm18xx_host.errors import UserError
from tm18xx_host.identify.scenes import DARK_SECONDS, Answer, Question, Scene
from tm18xx_host.identify.search import ALIKE, MOST_PIXELS, Strip

OPENING = """\
Driving GP{pin} of the board at {port}. There are at most 20 questions; Ctrl-C stops.
Watch the pixel nearest to the data wire. LEDs that always light together are one pixel.
Until the right signal is found, the first few pixels may glare, or the strip play colours of its
own: that counts as no."""

_NOTHING_LIT = """
No signal made the first pixel blink. Check, in this order:
  1. The strip has power, at its own voltage, and its ground is joined to the board's.
  2. The data wire goes from GP{pin} to DIN, the end that the arrows point away from. A GPIO's
     number is not that of its pin on the header: --pin chooses another.
  3. A level shifter, such as a 74AHCT125, raises the board's 3.3 V to 5 V.
  4. `tm18xx selftest --pin {pin}` passes, which shows that the pin works.
  5. The first pixel is not dead: feed the second one.
A TM1809 of 2011 may need timing=Timing.TM1809_REV01_800, and other makers' chips another driver."""


def playing(scene: Scene, pin: int) -> str:
    """The call of on_board.py that plays a scene."""
    chip, inverted = scene.signal
    options = {
        "khz": chip.khz,
        "inverted": inverted,
        "keep_alive": scene.keep_alive,
        "replace": True,  # Ctrl-C may have come just as the last strip was being made
        "pixel_order": "RGBW"[: len(chip.order)],  # so that bytes go to the wire as they are
    }
    steps = [(step.size, step.lit, step.level, step.seconds) for step in scene.steps]
    rest = (scene.signal.idle, scene.both_resets, scene.lead_seconds, DARK_SECONDS)
    return f"play{(chip.name, pin, options, steps, *rest)}"


class Person:
    def __init__(self, repl: Repl, pin: int) -> None:
        self._repl, self._pin, self._asked = repl, pin, 0
        repl.load(Path(__file__).with_name("on_board.py"))

    def ask(self, scene: Scene, question: Question[Answer]) -> Answer:
        self._repl.start(playing(scene, self._pin))
        self._asked += 1
        prompt = f"\n{self._asked}. {question.text}\n   Type {question.hint}: "
        while (answer := question.parse(_typed(prompt))) is None:
            prompt = f"   Type {question.hint}. If nothing fits, press Ctrl-C and start again: "
        self._repl.interrupt()
        return answer


def _typed(prompt: str) -> str:
    try:
        return input(prompt).strip().lower()
    except (EOFError, UnicodeDecodeError) as error:
        raise UserError("no answer could be read: run `tm18xx identify` in a terminal") from error


def constructor(strip: Strip, pin: int) -> str:
    chip, inverted = strip.signal
    options = f'khz={chip.khz}, inverted={inverted}, pixel_order="{strip.order}"'
    return f"{chip.name}({pin}, {strip.n}, {options})"


def conclusion(strip: Strip | None, pin: int) -> str:
    if strip is None:
        return _NOTHING_LIT.format(pin=pin)
    chip = strip.signal.chip
    lines = [
        "\nThis drives your strip:\n",
        f"    from tm18xx import {chip.name}",
        f"    strip = {constructor(strip, pin)}\n",
    ]
    if alike := ALIKE.get((chip.name, chip.khz)):
        lines.append(f"A {' or a '.join(alike)} could look the same.")
    else:
        lines.append("No other chip that tm18xx knows would look the same.")
    if strip.longer:
        lines.append(f"It has more than the {MOST_PIXELS} pixels that can be counted: raise n.")
    if chip.current:
        lines.append("That is its lowest current: current_ma raises it, to what the LEDs allow.")
    return "\n".join(lines)
