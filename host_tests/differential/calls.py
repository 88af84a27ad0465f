"""Reads the calls in calls/, and names the files of answers.

A line that starts with `>` is the setup of the lines below it. Any other is a call: statements
with `; ` between them, and an expression last. The stand-ins refuse one that starts with `?`.
"""

from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent
ON_BOARD = (HERE / "on_board.py").read_text()


@dataclass(frozen=True)
class Call:
    setup: str
    text: str
    is_refused: bool


def calls_for(runtime):
    """In the order in which they are put, to one board."""
    calls = []
    for name in ("both", runtime):
        for line in (HERE / f"calls/{name}.txt").read_text().splitlines():
            if line.startswith(">"):
                setup = line[2:]
            elif line and not line.startswith("#"):
                calls.append(Call(setup, line.removeprefix("? "), line.startswith("?")))
    return calls


def recording_of(runtime):
    return HERE / f"answers/{runtime}.json"
