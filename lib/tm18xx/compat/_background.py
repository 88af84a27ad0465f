"""`compat.TM1814PixelBackground`: the interface of adafruit_tm1814."""

from micropython import const

from .._chips import TM1814
from .._output import Output
from .._runtime import load

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._options import Options


class TM1814PixelBackground(TM1814):
    """A TM1814 strip on which every change shows by itself, and none waits for the wire.

    `current_control` is one number, or four in the order of the wire: (w, r, g, b).
    """

    def __init__(
        self,
        pin: object,
        n: int,
        *,
        brightness: float = 1.0,
        pixel_order: "str | None" = "WRGB",
        current_control: "float | tuple[float, ...]" = 6.5,
        inverted: bool = False,
    ) -> None:
        super().__init__(
            pin,
            n,
            brightness=brightness,
            pixel_order=pixel_order,
            current_ma=_by_colour(current_control, pixel_order or "WRGB"),
            auto_write=True,
            inverted=inverted,
        )
        self._current_control = current_control

    @property
    def auto_write(self) -> bool:
        """Always True, whatever is assigned."""
        return True

    @auto_write.setter
    def auto_write(self, value: bool) -> None:
        pass

    @property
    def current_control(self) -> "float | tuple[float, ...]":
        return self._current_control

    @current_control.setter
    def current_control(self, value: "float | tuple[float, ...]") -> None:
        self.current_ma = _by_colour(value, self.byteorder)
        self._current_control = value

    def _new_output(self, options: "Options") -> Output:
        return Output(options, load("latest").Transport)  # to wait would cost a frame a pixel


def _by_colour(currents: "float | tuple[float, ...]", order: object) -> object:
    """Currents in the order of the wire, as `current_ma` takes them."""
    if isinstance(currents, (int, float)):
        return currents
    by_letter = dict(zip(str(order).upper(), currents))
    return tuple([by_letter.get(letter) for letter in "RGBW"]) if len(currents) == 4 else currents
