"""For programs written against adafruit_tm1814 or pi_pico_neopixel."""

from ._background import TM1814PixelBackground

__all__ = ("TM1814PixelBackground",)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._neopixel import Neopixel as Neopixel


def __getattr__(name: str) -> object:
    if name != "Neopixel":
        raise AttributeError(name)
    from ._neopixel import Neopixel  # it takes no memory until it is asked for

    return Neopixel
