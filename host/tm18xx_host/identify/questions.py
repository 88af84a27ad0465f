"""The kinds of question, and how their answers are typed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum
from typing import Generic, Protocol, TypeVar

from tm18xx_host.identify.scenes import Scene

Answer = TypeVar("Answer")


class Doubt(Enum):
    """What can be said in the place of an answer."""

    NOT_SURE = "not sure"
    NONE = "none"


class Back(Exception):
    """The question before is to be asked again."""


_NOT_SURE = ("?", "not sure", "unsure", "don't know", "dont know")
_NONE = ("0", "n", "no", "none", "nothing")
_YES_OR_NO = {"y": True, "yes": True, **dict.fromkeys(_NONE, False)}


@dataclass(frozen=True)
class Question(Generic[Answer]):
    text: str
    hint: str  # what an answer looks like
    read: Callable[[str], Answer | None]
    doubts: tuple[Doubt, ...] = (Doubt.NONE, Doubt.NOT_SURE)
    heading: str = ""  # how far along it is

    def under(self, heading: str) -> "Question[Answer]":
        return replace(self, heading=heading)

    @property
    def choices(self) -> str:
        words = {Doubt.NONE: "none", Doubt.NOT_SURE: "? if not sure"}
        return f"{'; '.join([self.hint, *map(words.__getitem__, self.doubts)])}; or back"

    def parse(self, typed: str) -> Answer | Doubt | None:
        """None for what makes no sense. Raises Back."""
        typed = " ".join(typed.lower().split())
        if typed in ("b", "back"):
            raise Back
        for doubt, words in ((Doubt.NONE, _NONE), (Doubt.NOT_SURE, _NOT_SURE)):
            if doubt in self.doubts and typed in words:
                return doubt
        return self.read(typed)


class Ask(Protocol):
    """Plays the scene, if there is one, until the question is answered. Raises Back."""

    def __call__(self, scene: Scene | None, question: Question[Answer]) -> Answer | Doubt: ...


def yes_or_no(text: str) -> Question[bool]:
    return Question(text, "y or n", _YES_OR_NO.get, (Doubt.NOT_SURE,))


def decision(text: str) -> Question[bool]:
    return Question(text, "y or n", _YES_OR_NO.get, ())


def how_many(text: str, most: int) -> Question[int]:
    counts = {str(count): count for count in range(1, most + 1)}
    return Question(text, f"a number from 1 to {most}", counts.get)


def colours(text: str, white: bool) -> Question[str]:
    """`white` is for chips that always have it."""

    def read(answer: str) -> str | None:
        words = answer.replace(",", " ").split()
        names = all(word in ("red", "green", "blue", "white") for word in words)
        order = "".join(word[0] if names else word for word in words).upper()
        letters = "".join(sorted(order))
        return order if letters == "BGRW" or (letters == "BGR" and not white) else None

    example = "wrgb" if white else "grb or grbw"
    return Question(text, f"their first letters, such as {example}", read)
