"""The questions, in order: the signal, the class, the colours, the length, and a last picture."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import ceil
from typing import Any

from tm18xx_host.identify.questions import (
    Answer,
    Ask,
    Back,
    Doubt,
    Question,
    colours,
    decision,
    how_many,
    yes_or_no,
)
from tm18xx_host.identify.scenes import GLOW, Scene, Signal, Step
from tm18xx_host.twin.chips import find_chip

MOST_PIXELS = 2000
FEW = 12  # bytes: what a TM1812 needs before it shows anything
_BLINK, _LOOK, _FOREVER = 0.2, 0.7, 3600.0  # seconds

BLINKS = yes_or_no("Does the first pixel blink, in one colour, about twice a second?")
WARNING = (
    "The other signals are for a TM1814, a TM1914, a TM1908 and chips at 400 kHz. They can harm "
    "only a TM1829, which takes them for commands that set its highest current, 41 mA, and its "
    "test mode. Wired right, a TM1829 would have blinked by now."
)
GO_ON = decision(f"{WARNING} If yours may be TM1829s, say no and check the wiring. Go on?")
FLASHES = "The first pixel flashes, then rests. How many flashes come between two rests?"
SPARKS = yes_or_no("Does the first pixel give short flashes?")
STEADY = yes_or_no("Does the first pixel keep one colour? Watch it for five seconds.")
COLOURS = "The first pixel shows three or four colours, then rests. Which, after the rest?"
LIT = "How many are lit, along the whole strip?"
LENGTH = "How many pixels has the strip, by its label or at a guess?"
ENDS = "The strip should end there, with no more pixels."
PICTURE = "Is that what you see?"
AGAIN = decision("Then one of the last answers was wrong. Go through those questions again?")

# How far apart the lit pixels are, how many there are at most, and what that counts.
_COUNTS = (
    (100, 21, "the hundreds", "Every 100th pixel is lit, starting with the first."),
    (10, 10, "the tens", "Every 10th pixel is lit, starting with pixel {first}."),
    (1, 10, "the last few", "Each pixel from number {first} to the end is lit."),
)
# The last picture: a colour's name, and which of r, g, b and w make it.
_FIRST_PIXELS = (("red", (0,)), ("green", (1,)), ("blue", (2,)), ("white", (3,)))
_LAST_PIXEL = ("yellow", (0, 1))


def _both_ways(*modes: tuple[str, int]) -> tuple[Signal, ...]:
    return tuple(Signal(find_chip(*mode), inverted) for mode in modes for inverted in (False, True))


# No chip can take these for a command. A TM1934's has a TM1804's bits, and a long reset.
GENTLE = _both_ways(("TM1934", 800), ("TM1803", 800))
# A TM1829 finds commands in a header, and in a slow signal, which is all ones to it. Chips without
# a header show either at full level. Otherwise, the likelier signals come first.
HARSH = _both_ways(
    ("TM1814", 800),
    ("TM1914", 800),
    ("TM1804", 400),
    ("TM1803", 400),
    ("TM1908", 1200),
    ("TM1815B", 400),
)
SIGNALS = GENTLE + HARSH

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
    longer: bool = False  # it goes on beyond what can be counted
    confirmed: bool = True  # the last picture was right
    guessed_chip: bool = False  # a question that tells chips apart got no sure answer


class _NothingLit(Exception):
    """So the signal was the wrong one after all."""


def identify(ask: Ask) -> Strip | None:
    """None if no signal lights it.

    The answers alone decide what is asked next. So to go back is to start again, with all of them
    but the last already given.
    """
    answers: list[Any] = []

    def recall_or_ask(scene: Scene | None, question: Question[Answer]) -> Answer | Doubt:
        if not to_recall:
            answers.append(ask(scene, question))
        answer: Answer | Doubt = to_recall.pop(0) if to_recall else answers[-1]
        return answer

    while True:
        to_recall = answers.copy()
        try:
            return _search(recall_or_ask)
        except Back:
            del answers[-1:]


def _search(ask: Ask) -> Strip | None:
    for signal in _signals_that_blink(ask):
        try:
            strip = _describe(ask, signal)
            while (seen := _is_picture_right(ask, strip)) is False:
                if not ask(None, AGAIN):
                    break
                strip = _describe(ask, signal)
        except _NothingLit:
            continue
        return replace(strip, confirmed=seen is True)
    return None


def _signals_that_blink(ask: Ask) -> Iterator[Signal]:
    yield from _try(ask, GENTLE)
    if ask(None, GO_ON):
        yield from _try(ask, HARSH)


def trial(signal: Signal) -> Scene:
    """A blink, for a strip of which nothing is known yet."""
    glow = GLOW if signal in GENTLE else 0
    return Scene(signal, (Step(FEW, (0,), _BLINK),), both_resets=True, glow=glow)


def _try(ask: Ask, signals: tuple[Signal, ...]) -> Iterator[Signal]:
    """One that was not sure gets a second look, once the others have been seen."""
    doubtful: list[Signal] = []
    for these, again in ((signals, ""), (doubtful, ", again")):
        for signal in tuple(these):
            heading = f"Signal {SIGNALS.index(signal) + 1} of {len(SIGNALS)}{again}"
            answer = ask(trial(signal), BLINKS.under(heading))
            if answer is Doubt.NOT_SURE:
                doubtful.append(signal)
            elif answer:
                yield signal


def _seen(ask: Ask, scene: Scene, question: Question[Answer]) -> Answer | None:
    """None for not sure."""
    answer = ask(scene, question)
    if answer is Doubt.NONE:
        raise _NothingLit
    return None if isinstance(answer, Doubt) else answer


def _describe(ask: Ask, signal: Signal) -> Strip:
    answers: list[object] = []

    def noting(scene: Scene | None, question: Question[Answer]) -> Answer | Doubt:
        answers.append(answer := ask(scene, question))
        return answer

    if signal.chip.name in ("TM1934", "TM1804"):
        signal = _among_the_plain(noting, signal)
    order = _order(ask, signal)
    n = _length(ask, signal, len(order))
    longer = n > MOST_PIXELS
    return Strip(signal, order, min(n, MOST_PIXELS), longer, guessed_chip=Doubt.NOT_SURE in answers)


def _among_the_plain(ask: Ask, signal: Signal) -> Signal:
    """Which of the chips that understand a TM1804's bits it is.

    In doubt, it is a class that also drives the other chips that it could be.
    """
    is_fast = signal.chip.khz == 800

    def as_chip(name: str) -> Signal:
        chip = find_chip(name, signal.chip.khz)
        return Signal(chip, chip.idle != signal.idle)

    def seen(number: int, scene: Scene, question: Question[Answer]) -> Answer | None:
        heading = f"The chip, {number} of at most 4" if is_fast else "The chip"
        return _seen(ask, scene, question.under(heading))

    # A chip shows nothing of a frame that is shorter than its own share.
    names = ("TM1812", "TM1809", "TM1804") if is_fast else ("TM1809", "TM1804")
    flashes = tuple(Step(find_chip(name).keeps, (0,), _BLINK * 2) for name in names)
    scene = Scene(signal, (*flashes, Step(FEW, (), 2 * _LOOK)))
    count = seen(1, scene, how_many(FLASHES, len(names)))
    name = names[(count or 1) - 1]
    if count is None and is_fast and signal.idle:  # it is likelier a TM1829 than behind an inverter
        name = "TM1804"
    if name != "TM1804" or not is_fast:
        return as_chip(name)
    # To a TM1829 this is the command for its lowest current. To the rest it is bright, so brief.
    sparks = seen(2, Scene(signal, (Step(3, (0,), 0.02, level=255),)), SPARKS)
    if sparks is None:  # no class drives both kinds, but of these only a TM1829 idles high
        sparks = not signal.idle
    if not sparks:
        return as_chip("TM1829")
    if not seen(3, Scene(signal, (Step(FEW, (0,), _FOREVER),)), STEADY):
        return as_chip("TM1903")
    # Frames that repeat have only a TM1804's short reset between them. A chip that misses it passes
    # them all on, so enough black goes first to fill the strip.
    tm1804 = as_chip("TM1804")
    repeating = Scene(tm1804, (Step(FEW, (0,), _BLINK),), keep_alive=True, lead_seconds=0.1)
    return tm1804 if seen(4, repeating, BLINKS) else as_chip("TM1934")


def _order(ask: Ask, signal: Signal) -> str:
    """The fourth byte lights the first pixel only if that has four colours."""
    steps = (*(Step(FEW, (at,), _LOOK) for at in range(4)), Step(FEW, (), 2 * _LOOK))
    scene = Scene(signal, steps, signal.chip.needs_refresh)
    question = colours(COLOURS, white="W" in signal.chip.order).under("The colours")
    return _seen(ask, scene, question) or signal.chip.order


def _length(ask: Ask, signal: Signal, bpp: int) -> int:
    """Each count starts at the last pixel that the one before found."""
    last = 0
    for number, (stride, marks, counted, shown) in enumerate(_COUNTS, 1):
        marks = min(marks, MOST_PIXELS // stride + 1)
        lit = tuple(bpp * (last + stride * mark) for mark in range(marks))
        # The frame reaches every pixel that there may be: a TM1903 beyond it would play a pattern.
        reach = min(last + stride * marks, MOST_PIXELS + 1)
        step = Step(ceil(bpp * reach / FEW) * FEW, lit, _FOREVER)
        question = how_many(f"{shown.format(first=last + 1)} {LIT}", marks)
        heading = f"The length, {number} of {len(_COUNTS)}: {counted}"
        scene = Scene(signal, (step,), signal.chip.needs_refresh)
        count = _seen(ask, scene, question.under(heading))
        if count is None:
            typed = ask(None, replace(how_many(LENGTH, MOST_PIXELS), doubts=(Doubt.NOT_SURE,)))
            return last + 1 if isinstance(typed, Doubt) else typed
        last += stride * (count - 1)
        if last == MOST_PIXELS:
            break
    return last + 1


def _is_picture_right(ask: Ask, strip: Strip) -> bool | None:
    """It is drawn through the very constructor that will be printed."""
    bpp = len(strip.order)
    first = _FIRST_PIXELS[: min(bpp, strip.n)]
    marks: dict[int, tuple[str, tuple[int, ...]]] = dict(enumerate(first))
    words = f"From the data wire on, the pixels should be {', '.join(name for name, _ in first)}."
    if strip.n > len(first):
        marks[strip.n - 1] = _LAST_PIXEL
        end = f"Pixel {strip.n}" if strip.longer else "The very last one"
        words += f" {end} should be {_LAST_PIXEL[0]}. Any others should be dark."
    else:
        words += f" {ENDS}"
    lit = tuple(bpp * pixel + at for pixel, (_, channels) in marks.items() for at in channels)
    step = Step(bpp * strip.n, lit, _FOREVER)
    scene = Scene(strip.signal, (step,), strip.signal.chip.needs_refresh, order=strip.order)
    question = yes_or_no(f"{words} {PICTURE}")
    return _seen(ask, scene, question.under("The last check"))
