"""The questions, in order: the signal, the class, the colours, the length.

At most 16 find the signal, 1 the colours and 3 the length. The signals that several classes share
take up to 4 more, and come early enough to leave room for them.
"""

from dataclasses import dataclass

from tm18xx_host.identify.scenes import Ask, Scene, Signal, Step, colours, how_many, yes_or_no
from tm18xx_host.twin.chips import find_chip

MOST_PIXELS = 2000
FEW = 12  # bytes: what a TM1812 needs before it shows anything
_BLINK, _LOOK, _FOREVER = 0.2, 0.7, 3600.0  # seconds

BLINKS = yes_or_no("Does the first pixel blink, in one colour, about twice a second?")
STEADY = yes_or_no("Does the first pixel keep one colour? Watch it for five seconds.")
FLASHES = "The first pixel flashes, then rests. How many flashes come between two rests?"
SPARKS = yes_or_no("Does the first pixel give short flashes?")
COLOURS = "The first pixel shows three or four colours, then rests. Which, after the rest?"
LIT = "How many pixels are lit, along the whole strip?"

# The likelier ones come first, within two rules. Chips without a header would show one at full
# brightness, and a TM1829 take it for a command. And a slow signal is all ones to a fast chip.
_TRIED = (
    ("TM1934", 800),  # a TM1804's bits, with a reset that is long enough for any chip
    ("TM1803", 800),
    ("TM1814", 800),
    ("TM1914", 800),
    ("TM1804", 400),
    ("TM1803", 400),
    ("TM1908", 1200),
    ("TM1815B", 400),
)
SIGNALS = tuple(Signal(find_chip(*mode), inverted) for mode in _TRIED for inverted in (False, True))

# Chips that can give the same answers, as real ones take more than their datasheets promise.
ALIKE = {
    ("TM1804", 800): ("TM1803 at 800 kHz", "TM1934"),
    ("TM1804", 400): ("TM1803 at 400 kHz",),
    ("TM1809", 800): ("TM1809 of 2011 (Rev.01)",),
    ("TM1809", 400): ("TM1809 of 2011 (Rev.01)",),
    ("TM1903", 800): ("TM1934",),
    ("TM1934", 800): ("TM1903",),
}


@dataclass(frozen=True)
class Strip:
    signal: Signal
    order: str
    n: int
    longer: bool  # it goes on beyond what can be counted


def identify(ask: Ask) -> Strip | None:
    """None if no signal lights it."""
    for signal in SIGNALS:
        if ask(Scene(signal, (Step(FEW, (0,), _BLINK),), both_resets=True), BLINKS):
            if signal.chip.name in ("TM1934", "TM1804"):
                signal = _among_the_plain(ask, signal)
            order = _order(ask, signal)
            n = _length(ask, signal, len(order))
            return Strip(signal, order, min(n, MOST_PIXELS), n > MOST_PIXELS)
    return None


def _among_the_plain(ask: Ask, signal: Signal) -> Signal:
    """Which of the chips that understand a TM1804's bits it is."""

    def as_chip(name: str) -> Signal:
        chip = find_chip(name, signal.chip.khz)
        return Signal(chip, chip.idle != signal.idle)

    # A chip shows nothing of a frame that is shorter than its own share.
    fast = signal.chip.khz == 800
    names = ("TM1812", "TM1809", "TM1804") if fast else ("TM1809", "TM1804")
    flashes = tuple(Step(find_chip(name).keeps, (0,), _BLINK * 2) for name in names)
    question = how_many(FLASHES, len(names))
    name = names[ask(Scene(signal, (*flashes, Step(FEW, (), 2 * _LOOK))), question) - 1]
    if name != "TM1804" or not fast:
        return as_chip(name)
    # To a TM1829 this is the command for its lowest current. To the rest it is bright, so brief.
    if not ask(Scene(signal, (Step(3, (0,), 0.02, level=255),)), SPARKS):
        return as_chip("TM1829")
    if not ask(Scene(signal, (Step(FEW, (0,), _FOREVER),)), STEADY):
        return as_chip("TM1903")
    # Frames that repeat have only a TM1804's short reset between them. A chip that misses it passes
    # them all on, so enough black goes first to fill the strip.
    tm1804 = as_chip("TM1804")
    repeating = Scene(tm1804, (Step(FEW, (0,), _BLINK),), keep_alive=True, lead_seconds=0.1)
    return tm1804 if ask(repeating, BLINKS) else as_chip("TM1934")


def _order(ask: Ask, signal: Signal) -> str:
    """The fourth byte lights the first pixel only if that has four colours."""
    steps = (*(Step(FEW, (at,), _LOOK) for at in range(4)), Step(FEW, (), 2 * _LOOK))
    scene = Scene(signal, steps, signal.chip.needs_refresh)
    return ask(scene, colours(COLOURS, white="W" in signal.chip.order))


def _length(ask: Ask, signal: Signal, bpp: int) -> int:
    """Every 100th pixel is lit; then every 10th from the last of those; then each."""
    last = 0
    for stride, marks in ((100, MOST_PIXELS // 100 + 1), (10, 10), (1, 10)):
        lit = tuple(bpp * (last + stride * mark) for mark in range(marks))
        step = Step((lit[-1] // FEW + 1) * FEW, lit, _FOREVER)
        count = ask(Scene(signal, (step,), signal.chip.needs_refresh), how_many(LIT, marks))
        last += stride * (count - 1)
        if last == MOST_PIXELS:
            break
    return last + 1
