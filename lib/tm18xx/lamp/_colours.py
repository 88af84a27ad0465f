"""A lamp's colour as levels: from what the user wrote, or from a temperature."""

from micropython import const

from .._checks import BYTES, number, per_channel, refuse, whole
from .._colour import parse

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._colour import Colour

_FORMS = {3: "(r, g, b)", 4: "(r, g, b[, w])", 5: "(r, g, b[, cool, warm])"}
_USUAL_WHITES = {3: (), 4: (4000,), 5: (6500, 2700)}
_SRGB_GAMMA = 2.2


def levels_of(colour: "Colour", bpp: int) -> "list[int]":
    """As a strip reads it, except that nothing is cut to fit."""
    if type(colour) is int:
        whole("colour", colour, 0, 0xFFFFFF)
    elif not isinstance(colour, (tuple, list) + BYTES):
        refuse("colour", "0xRRGGBB or " + _FORMS[bpp], colour, TypeError)
    elif len(colour) not in (3, bpp):
        refuse("colour", "0xRRGGBB or " + _FORMS[bpp], colour)
    else:
        colour = [whole("a level of colour", level, 0, 255) for level in colour]
        if len(colour) == bpp:
            return colour
    return parse(colour, 3) + [0, 0] if bpp == 5 else parse(colour, bpp)


def whites_of(white_kelvin: object, bpp: int) -> "tuple[float, ...]":
    """The temperature of each white LED of a pixel."""
    if white_kelvin is None:
        return _USUAL_WHITES[bpp]
    given = white_kelvin if isinstance(white_kelvin, (tuple, list)) else (white_kelvin,)
    whites = tuple([number("white_kelvin", each, 1000, 40_000) for each in given])
    if len(whites) != (bpp - 3) or (bpp == 5 and whites[0] <= whites[1]):
        allowed = ("None with no white LED", "one number", "(cool, warm), the higher first")
        refuse("white_kelvin", allowed[bpp - 3], white_kelvin)
    return whites


def glow(kelvin: float, whites: "tuple[float, ...]", gamma: object) -> "list[int]":
    """The white LEDs give what they can of it, and r, g and b add what is missing."""
    if len(whites) == 2 and whites[1] <= kelvin <= whites[0]:
        # Mixed light lies between its sources by the reciprocals of their temperatures.
        warm = (1 / kelvin - 1 / whites[0]) / (1 / whites[1] - 1 / whites[0])
        lights = [0, 0, 0, max(1 - warm, 0), warm]
    else:
        lights = _rgb_lights(kelvin) + [0] * len(whites)
        if whites:
            nearest = 0 if kelvin > whites[-1] else len(whites) - 1
            own = _rgb_lights(whites[nearest])
            white = min([lights[at] / own[at] for at in range(3) if own[at]])
            lights[:3] = [max(lights[at] - white * own[at], 0) for at in range(3)]
            lights[3 + nearest] = white
        most = max(lights)
        lights = [light / most for light in lights]
    if isinstance(gamma, tuple) and len(lights) == 5:
        gamma = gamma[1]  # an RGBCCT's outputs take each of the strip's in turn
    gammas = per_channel("gamma", gamma, 0.1, 5, "RGBWW"[: len(lights)])
    return [round(255 * light ** (1 / each)) for light, each in zip(lights, gammas)]


def _rgb_lights(kelvin: float) -> "list[float]":
    from .. import effects

    return [(level / 255) ** _SRGB_GAMMA for level in effects.kelvin(kelvin)]
