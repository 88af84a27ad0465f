"""A strip or a view as one light, with slow fades by the clock."""

from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from . import _Lights

class Lamp:
    """A strip or a view as one light. It starts off."""

    def __init__(
        self,
        strip: _Lights,
        *,
        effects: dict[str, Callable[[Any, int], object]] | None = None,
        white_kelvin: float | tuple[float, float] | None = None,
    ) -> None:
        """It shows black.

        :param effects: names, each with a function `draw(strip, ms)`
        :param white_kelvin: the temperature of the white LEDs; (cool, warm) for an RGBCCT
        """
    def set(
        self,
        *,
        on: bool | None = None,
        colour: int | Sequence[int] | None = None,
        kelvin: float | None = None,
        brightness: float | None = None,
        effect: str | None = ...,
        seconds: float = 0,
    ) -> None:
        """Go to these in that time, from what shows now. What is left out stays."""
    def poll(self) -> bool:
        """Do what is due. True if a picture was shown."""
    async def run(self) -> NoReturn:
        """Poll as an asyncio task, until it is cancelled."""
    @property
    def fading(self) -> bool:
        """True until the last picture of a change has been handed to the strip."""
    @property
    def on(self) -> bool:
        """As last asked for."""
    @property
    def colour(self) -> int | tuple[int, ...]:
        """As last asked for, or the levels that `kelvin` gave."""
    @property
    def kelvin(self) -> float | None:
        """As last asked for, or None after a `colour`."""
    @property
    def brightness(self) -> float:
        """As last asked for: 0 to 1, even to the eye."""
    @property
    def effect(self) -> str | None:
        """As last asked for."""
    @property
    def effects(self) -> tuple[str, ...]:
        """The names that `effect` may have."""
    @property
    def bpp(self) -> int:
        """The levels of a colour: 3, 4 or 5."""
