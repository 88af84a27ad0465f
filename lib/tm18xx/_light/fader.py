"""A way to set a strip's brightness with an integer. On MicroPython, to make a float takes heap."""

from micropython import const

from .shaper import in_q28

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._output import Output


class Fader:
    """Stands in the place of the float in `settings.brightness`, until a float is assigned again.

    `top_q28` is the brightness that the strip had before any Fader.
    """

    def __init__(self, output: "Output") -> None:
        self._output, before = output, output.settings.brightness
        self.q28 = in_q28(before)
        self.top_q28: int = getattr(before, "top_q28", self.q28)
        self._step_bits = 0 if output.settings.hdr else 20

    def __float__(self) -> float:
        return self.q28 / (1 << 28)

    def __repr__(self) -> str:
        return repr(float(self))

    def dim(self, brightness_q28: int) -> bool:
        """It shows nothing. False if the next frame is sure to be as the last."""
        output, settings = self._output, self._output.settings
        is_in_place = settings.brightness is self  # type: ignore[comparison-overlap]
        differs = not is_in_place or bool((brightness_q28 ^ self.q28) >> self._step_bits)
        shaper = output.shaper or output.shaper_for(settings, needed=True)
        self.q28, settings.brightness = brightness_q28, self  # type: ignore[assignment]
        if differs:
            output.use(settings, shaper)  # which has the next frame follow it
        return differs
