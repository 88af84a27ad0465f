"""Buttons on a board's pins. A press takes a pin to the level that its pull does not give."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from math import inf

from tm18xx_host.boards import Board
from tm18xx_host.errors import UserError

PRESS_SECONDS = 0.1
_NUMBER = r"\d+\.?\d*|\.\d+"
_PRESS = re.compile(rf"(\w+)@({_NUMBER})(?:\+({_NUMBER}))?", re.ASCII)


@dataclass(frozen=True)
class Press:
    pin: int
    start: float
    end: float


def read_press(text: object, board: Board) -> Press:
    """From PIN@SECONDS or PIN@SECONDS+LENGTH."""
    found = _PRESS.fullmatch(text) if isinstance(text, str) else None
    if not found:
        raise UserError(
            f"a press is PIN@SECONDS or PIN@SECONDS+LENGTH, as in 2@0.5 or GP2@0.5+1, not {text!r}"
        )
    pins = {f"{gp}{pin}": pin for gp in ("", "GP", "GPIO") for pin in range(board.gpios)}
    pin = (pins | board.names).get(found[1].upper())
    if pin is None:
        raise UserError(
            f"a {board.name} has no pin {found[1]} to press: "
            f"choose from 0 to {board.gpios - 1}, {', '.join(board.names)}"
        )
    start, length = float(found[2]), float(found[3] or PRESS_SECONDS)
    if not length:
        raise UserError(f"the length of a press must be above 0, and that of {text} is not")
    return Press(pin, start, round(start + length, 9))  # or the next may not join it


class Buttons:
    def __init__(self, presses: Iterable[Press] = ()) -> None:
        self.presses = list(presses)
        self.inputs: dict[int, float] = {}  # when the script first read each pin, or waited for it
        self.last_read: dict[int, float] = {}
        self.noticed: set[Press] = set()

    def _holding(self, pin: int, seconds: float) -> list[Press]:
        return [it for it in self.presses if it.pin == pin and it.start <= seconds < it.end]

    def is_down(self, pin: int, seconds: float) -> bool:
        return bool(self._holding(pin, seconds))

    def read(self, pin: int, seconds: float) -> bool:
        """`is_down`, when it is the script that looks."""
        self.inputs.setdefault(pin, seconds)
        self.last_read[pin] = seconds
        self.noticed.update(holding := self._holding(pin, seconds))
        return bool(holding)

    def level(self, pin: int, seconds: float, *, pulled_up: bool) -> bool:
        return pulled_up != self.read(pin, seconds)

    def next_change(self, pin: int, seconds: float) -> float:
        """When a press of this pin next starts or ends, or infinity."""
        times = (at for each in self.presses if each.pin == pin for at in (each.start, each.end))
        return min((at for at in times if at > seconds), default=inf)
