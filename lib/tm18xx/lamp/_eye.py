"""From a lamp's brightness, which is even to the eye, to a share that a strip multiplies by."""

from array import array

from micropython import const

from .._checks import per_channel

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._settings import Settings

FULL_Q14 = const(1 << 14)
_PIECES = const(64)  # of the curve, each straight and 256 long
# CIE 1976 lightness, from 0 to 1: light rises in a line up to the knee, and then as a cube.
_KNEE, _SLOPE = 0.08, 100 / 903.3


def _light(lightness: float) -> float:
    return lightness * _SLOPE if lightness <= _KNEE else ((lightness + 0.16) / 1.16) ** 3


def _lightness(light: float) -> float:
    return light / _SLOPE if light <= (_KNEE * _SLOPE) else 1.16 * light ** (1 / 3) - 0.16


class Curve:
    """Gamma acts after the share, unless that is the brightness of a strip under hdr. The curve
    undoes it. With a gamma for each channel it follows green's, of which the eye sees most.
    """

    def __init__(self, settings: "Settings", top_q28: int, by_pixels: bool) -> None:
        self.gamma, self._top_q28, self._by_pixels = settings.gamma, top_q28, by_pixels
        self._green: float = self.gamma[1] if isinstance(self.gamma, tuple) else self.gamma  # type: ignore[assignment]
        power = 1 if settings.hdr and not by_pixels else 1 / self._green
        self._shares_q28 = shares_q28 = array("i", [top_q28] * (_PIECES + 2))
        for at in range(_PIECES):
            shares_q28[at] = int(top_q28 * _light(at / _PIECES) ** power)

    def share_q28(self, level_q14: int) -> int:
        shares_q28, piece = self._shares_q28, level_q14 >> 8
        rise_q20 = (shares_q28[piece + 1] - shares_q28[piece]) >> 8
        return shares_q28[piece] + rise_q20 * (level_q14 & 255)

    def level_q14(self, brightness: float, settings: "Settings", frames: int) -> int:
        """Above 0, it is no less than the strip can show: a lamp that is on gives light."""
        if not brightness:
            return 0
        full = float(settings.brightness) if self._by_pixels else self._top_q28 / (1 << 28)
        if not settings.hdr:
            full, least = full**self._green, 2.1 / 255  # each step on the way rounds down
        else:
            least = 1 / (255 if self._by_pixels else 255 * frames)
        full *= max(per_channel("correction", settings.correction, 0, 1, settings.order))
        lowest = _lightness(least / full) if full > least else 1
        return round(FULL_Q14 * min(max(brightness, lowest), 1))
