"""What a strip is made to show, and the questions about it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, TypeVar

from tm18xx_host.twin.chips import Chip

Answer = TypeVar("Answer")

DIM = 40
# The line rests this long after each step. A TM1814 starts its own pattern after 0.45 s.
DARK_SECONDS = 0.2


class Signal(NamedTuple):
    """What one class sends. `chip` is its record."""

    chip: Chip
    inverted: bool = False

    @property
    def idle(self) -> int:
        return self.chip.idle ^ self.inverted


class Step(NamedTuple):
    """A frame of `size` bytes, dark but for those at `lit`. It shows, and then black is sent."""

    size: int
    lit: tuple[int, ...]
    seconds: float
    level: int = DIM


@dataclass(frozen=True)
class Scene:
    """Steps that repeat until the question is answered.

    A chip of the other polarity sees no reset between frames, and would pass them further and
    further along the strip. `both_resets` gives it one after each step.
    """

    signal: Signal
    steps: tuple[Step, ...]
    keep_alive: bool = False
    both_resets: bool = False
    lead_seconds: float = 0.001  # before each step, the line rests or `keep_alive` repeats black


@dataclass(frozen=True)
class Question(Generic[Answer]):
    text: str
    hint: str  # what an answer looks like
    parse: Callable[[str], Answer | None]  # None for one that makes no sense


class Ask(Protocol):
    def __call__(self, scene: Scene, question: Question[Answer]) -> Answer: ...


def yes_or_no(text: str) -> Question[bool]:
    return Question(text, "y or n", {"y": True, "yes": True, "n": False, "no": False}.get)


def how_many(text: str, most: int) -> Question[int]:
    counts = {str(count): count for count in range(1, most + 1)}
    return Question(text, f"a number from 1 to {most}", counts.get)


def colours(text: str, white: bool) -> Question[str]:
    """`white` is for chips that always have it."""

    def parse(answer: str) -> str | None:
        words = answer.replace(",", " ").split()
        names = all(word in ("red", "green", "blue", "white") for word in words)
        order = "".join(word[0] if names else word for word in words).upper()
        letters = "".join(sorted(order))
        return order if letters == "BGRW" or (letters == "BGR" and not white) else None

    return Question(
        text, f"their first letters, such as {'wrgb' if white else 'grb or grbw'}", parse
    )
