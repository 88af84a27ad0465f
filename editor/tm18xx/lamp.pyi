"""A strip or a view as one light, with slow fades by the clock."""

from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from typing_extensions import Self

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

class HomeAssistant:
    """A lamp as a light in Home Assistant, by MQTT discovery."""

    def __init__(self, lamp: Lamp, client: object, *, name: str) -> None:
        """`client` is one of umqtt.simple or adafruit_minimqtt. `poll` connects it.

        :param name: the light's name there, which also tells it from other lights
        """
    def poll(self) -> bool:
        """Do what is due, for the lamp too. True if a picture was shown."""
    async def run(self) -> None:
        """Poll as an asyncio task, until it is cancelled or closed."""
    def close(self) -> None:
        """Say that the light is unavailable, and disconnect. The lamp stays as it is."""
    def __enter__(self) -> Self: ...
    def __exit__(self, *error: object) -> None: ...
    @property
    def connected(self) -> bool:
        """Whether it has a connection to the broker."""
    @property
    def last_error(self) -> str | None:
        """Why the broker was last out of reach."""
    @property
    def dropped(self) -> int:
        """The commands that were not JSON, too large or wrong."""
    @property
    def last_drop(self) -> str | None:
        """Why the last of those was dropped."""
